"""A case's report, as one HTML file that needs nothing else, and its results as CSV."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from datetime import date

from markupsafe import Markup

from refnb import __version__
from refnb.files.tables.spreadsheet_text import as_text

_DOCUMENT = Markup("""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title}: report</title>
<style>{style}</style>
</head>
<body>
<main class="refnb refnb-report">
<h1>{title}</h1>
<p class="refnb-note">Calculated on {today} with refnb {version}</p>
{summary}
{sections}
<section><h2>Method</h2><p>{method}</p></section>
</main>
{scripts}
</body>
</html>
""")
_SECTION = Markup('<section><h2>{}</h2><div class="refnb-blocks">{}</div></section>\n')


def report_html(
    *,
    title: str,
    summary: Markup,
    sections: Sequence[tuple[str, Markup]],
    method: str,
    style: str,
    scripts: Sequence[str],
) -> bytes:
    """`style` and `scripts` are the program's own, and go in as they are. Other plain text is escaped."""
    return _DOCUMENT.format(
        title=title,
        today=date.today().isoformat(),
        version=__version__,
        summary=summary,
        sections=Markup().join(_SECTION.format(*section) for section in sections if section[1]),
        method=method,
        style=Markup(style),
        scripts=Markup("".join(f"<script>{script}</script>\n" for script in scripts)),
    ).encode(errors="replace")


def results_csv(rows: Iterable[Sequence[object]]) -> bytes:
    """Floats are written as numbers, and all else as text that cannot run as a formula."""
    text = io.StringIO()
    csv.writer(text).writerows(map(_written, row) for row in rows)
    # Without the byte-order mark, Excel garbles ° and µ.
    return text.getvalue().encode("utf-8-sig", errors="replace")


def _written(cell: object) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else f"{cell:.7g}"
    return as_text(str(cell))
