"""For the cells of a lesson: exercises, and comparisons with a source. They need no running kernel."""

import dataclasses
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from markupsafe import Markup

from refnb.quantities import NUMBER, Kind
from refnb.ui import assets
from refnb.ui.blocks import Block, Table
from refnb.ui.wording import Wording
from refnb.units import US, format_number
from refnb.validation.comparison import Comparison


@dataclass(frozen=True)
class Exercise(Block):
    """A question, with a box that checks the student's number in either system of units.

    Parameters
    ----------
    question
        The text.
    answer
        In the SI unit of `kind`.
    kind
        The `Kind` of the value, from `refnb.quantities`.
    hint
        Shown when the student asks for it.
    tolerance
        The allowed error, as a fraction of the answer as shown.
    within
        The allowed error as a difference, in SI. It replaces `tolerance`.
    """

    question: str
    answer: float
    kind: Kind = NUMBER
    _: dataclasses.KW_ONLY
    hint: str
    tolerance: float = 0.02
    within: float | None = None
    title = ""

    def html(self, wording: Wording) -> Markup:
        answer = float(self.answer)
        within = self.within or self.tolerance * abs(answer - wording.units.to_si(0.0, self.kind))
        by_symbol = {units.symbol(self.kind): units for units in (wording.units, US)}
        options = Markup().join(
            Markup('<option data-low="{}" data-high="{}" data-answer="{}">{}</option>').format(
                units.from_si(answer - within, self.kind),
                units.from_si(answer + within, self.kind),
                units.show(answer, self.kind),
                symbol,
            )
            for symbol, units in by_symbol.items()
        )
        return Markup(
            "<style>{style}</style>"
            '<form class="refnb-exercise" onsubmit="{script}" data-lm-suppress-shortcuts><label>'
            '<span>{question}</span><input name="answer" autocomplete="off" placeholder="Your answer">'
            '</label><select name="unit" aria-label="Unit" {hidden}>{options}</select><button>Check</button>'
            '<output name="verdict" role="status"></output>'
            "<details><summary>Hint</summary>{hint}</details></form>"
        ).format(
            style=Markup(assets.text("exercise.css")),
            script=assets.text("exercise.js"),
            question=wording.say(self.question),
            hidden="" if any(by_symbol) else "hidden",
            options=options,
            hint=wording.say(self.hint),
        )


def comparison_table(comparisons: Iterable[Comparison], title: str = "") -> Table:
    """Published figures beside ours, in the source's own units.

    Parameters
    ----------
    comparisons
        From `validation.comparisons`.
    title
        Its heading. It may be empty.

    Returns
    -------
    A `Table`, with the notes numbered under it.
    """
    records = list(comparisons)
    notes = list(dict.fromkeys(record.note for record in records if record.note))
    runs = [(quantity, list(run)) for quantity, run in groupby(records, _quantity)]
    has_subheadings = 3 * len(runs) <= len(records)
    rows: list[Sequence[object]] = []
    differing = []
    for quantity, run in runs:
        rows += [quantity] if has_subheadings else []
        for record in run:
            differing += [] if record.agrees else [len(rows)]
            note = f" ({notes.index(record.note) + 1})" if record.note else ""
            figures = [float(record.published), float(record.ours), _deviation(record)]
            cells = [record.case, *figures, record.basis, _verdict(record) + note]
            rows.append(cells if has_subheadings else [quantity, *cells])
    columns = ["Case", "Published", "Ours", "Deviation", "Basis", "Verdict"]
    footnotes = [f"({number}) {note}" for number, note in enumerate(notes, 1)]
    return Table(
        title, columns if has_subheadings else ["Quantity", *columns], rows, differing, True, footnotes
    )


def _quantity(record: Comparison) -> str:
    return f"{record.quantity} [{record.unit}]" if record.unit else record.quantity


def _deviation(record: Comparison) -> str:
    if record.relative:
        return f"{round(100 * record.deviation, 1) + 0.0:+.1f}\N{NO-BREAK SPACE}%"
    sign = "+" if record.deviation > 0 else ""
    return f"{sign}{format_number(record.deviation, 2)}\N{NO-BREAK SPACE}{record.unit}".rstrip()


def _verdict(record: Comparison) -> str:
    scale, unit = (100, "%") if record.relative else (1, record.unit)
    if record.tolerance is None:
        if record.bounds is None:
            return "≠ differs"
        low, high = (f"{scale * bound:.3g}" for bound in record.bounds)
        bounds = f"{low} to {high} {unit}".rstrip().replace(" ", "\N{NO-BREAK SPACE}")
        return f"≠ differs, within {bounds}" if record.holds else f"✗ differs, beyond {bounds}"
    limit = f"{scale * record.tolerance:g} {unit}"
    verdict = f"✓ within {limit}" if record.agrees else f"✗ beyond {limit}"
    return verdict.rstrip().replace(" ", "\N{NO-BREAK SPACE}")
