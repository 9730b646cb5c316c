"""The one reader of users' tables: CSV or XLSX, as people save them."""

import gc
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import zip_longest

from refnb.errors import InputError
from refnb.files.tables import csv_file
from refnb.files.tables.headings import looks_like_unit, split_heading
from refnb.files.tables.numbers import looks_like_number
from refnb.files.tables.sheet import Cell, Dialect, Row, Sheet, check_extent, check_file_size, is_blank
from refnb.units import tidy

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_HEADER_SEARCH_ROWS = 100


def read_table(
    data: bytes,
    *,
    is_heading: Callable[[str], bool] = lambda cell: False,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Sheet:
    """The table in a file's bytes. The content says which format it is, not the file's name.

    The header is the row with the most cells that `is_heading` knows, or failing that, the row of text above
    the numbers. Titles and empty rows are dropped, and a row of units joins the header.

    >>> table = read_table("Tests\\n\\nrun;gap\\n;mm\\n1;0,5\\n2;0,7".encode("utf-16"))
    >>> table.headings, table.columns, table.row_numbers
    (['run', 'gap [mm]'], [('1', '2'), ('0,5', '0,7')], [5, 6])
    """
    check_file_size(len(data))
    if data.startswith(_OLD_OFFICE):
        raise InputError("The file is an old XLS workbook, or has a password. Save it as plain XLSX or CSV.")
    with _no_garbage_collection():
        if data.startswith(_ZIP):
            from refnb.files.tables import xlsx_file

            (rows, notes), dialect = xlsx_file.read_rows(data, sheet, is_heading), Dialect("xlsx")
        else:
            rows, dialect, notes = csv_file.read_rows(data, encoding, is_heading)
        if not rows:
            raise InputError("The file is empty.")
        return _assemble(rows, _find_header(rows[:_HEADER_SEARCH_ROWS], is_heading), dialect, notes)


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """The collector would walk all the rows again and again as they pile up, doubling the time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if not is_blank(cell)]


def _find_header(rows: list[Row], is_heading: Callable[[str], bool]) -> int:
    known = [sum(isinstance(cell, str) and is_heading(cell) for cell in cells[:200]) for _, cells in rows]
    if max(known) >= 2:
        return known.index(max(known))
    counts = [sum(map(looks_like_number, cells[:200])) for _, cells in rows]
    enough = max(2, max(counts) // 2 + 1)
    first_data = next((position for position, count in enumerate(counts) if count >= enough), len(rows))
    widths = [0 if _is_unit_row(cells) else len(_filled(cells)) for _, cells in rows[:first_data]]
    if not widths:
        raise InputError("The table has no header. Put a row of column names above the numbers.")
    return max(range(len(widths)), key=lambda position: (widths[position], position * any(widths)))


def _is_unit_row(cells: list[Cell], headings: list[str] | None = None) -> bool:
    # Where a heading is merged down over the row of units, that row repeats it.
    filled = _filled(
        [cell for cell, above in zip_longest(cells, headings or [], fillvalue="") if cell != above]
    )
    units = [cell.strip() for cell in filled if isinstance(cell, str) and looks_like_unit(cell)]
    if not any(len(unit) > 1 for unit in units):  # A, B and C are factors, not amperes and degrees
        return False
    return 2 * len(units) > len(filled) and not any(
        looks_like_number(cell) and cell != "1" for cell in filled
    )


def _with_unit(heading: str, unit: Cell) -> str:
    if is_blank(unit) or unit == heading or tidy(str(unit)) in ("-", "–"):
        return heading
    name, bracketed = split_heading(str(unit))
    unit = str(unit).strip() if name else bracketed
    # If the heading names another unit, both stay, for the caller to refuse.
    return heading if split_heading(heading)[1] == tidy(unit) else f"{heading} [{unit}]"


def _assemble(rows: list[Row], header_at: int, dialect: Dialect, notes: list[str]) -> Sheet:
    header, body = rows[header_at][1], rows[header_at + 1 :]
    headings = [str(cell).strip() for cell in header]
    if body and _is_unit_row(body[0][1], headings):
        headings = [_with_unit(*pair) for pair in zip_longest(headings, body.pop(0)[1], fillvalue="")]
    body = [row for row in body if row[1] != header]  # files joined end to end repeat their header
    if not body:
        raise InputError(f"The table has no rows below its header, which is row {rows[header_at][0]}.")
    if any(sum(map(looks_like_number, cells)) >= 3 for _, cells in rows[:header_at]):
        notes.append(f"The numbers above the header, which is row {rows[header_at][0]}, were not used.")

    cells = [row for _, row in body]
    lengths = set(map(len, cells))
    width = max(len(headings), *lengths)
    check_extent(len(body), len(body) * width)
    faults = _too_long(cells, len(headings), len(lengths) == 1) if dialect.format == "csv" else {}
    if dialect.format == "csv" and len(cells[-1]) < len(_filled(header)) <= len(cells[0]):
        notes.append(f"Row {body[-1][0]}, the last, has too few cells. Check that the file is not cut short.")
    columns = zip_longest(zip_longest(*cells, fillvalue=""), headings)
    kept = [
        (heading or "", column or ("",) * len(body))
        for column, heading in columns
        if heading or (column and not all(map(is_blank, column)))
    ]
    numbers = [number for number, _ in body]
    return Sheet(
        [heading for heading, _ in kept], [column for _, column in kept], numbers, dialect, faults, notes
    )


def _too_long(rows: list[list[Cell]], width: int, all_alike: bool) -> dict[int, str]:
    """A row with a delimiter too many has its values under the wrong headings, even if it ends in blanks."""
    return {
        position: (
            f"The row has {len(cells)} cells, but the header has {width}. "
            "Put quotation marks around a decimal comma, or a name that holds the separator."
        )
        for position, cells in enumerate(rows)
        if len(cells) > width and (not all_alike or _filled(cells[width:]))
    }
