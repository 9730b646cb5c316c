"""Rows out of an XLSX workbook, and a table back into one."""

import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter, range_boundaries

from refnb.errors import InputError
from refnb.files.tables.numbers import looks_like_number
from refnb.files.tables.sheet import (
    MAX_UNPACKED_BYTES,
    Cell,
    Row,
    UnsavedFormula,
    check_extent,
    is_blank,
    quoted,
)

_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')
_LITERAL_IN_FORMAT = re.compile(r'"[^"]*"|\\.')
_SAMPLE_ROWS = 100


def read_rows(
    data: bytes, sheet: str | None, is_heading: Callable[[str], bool]
) -> tuple[list[Row], list[str]]:
    """The rows that are not empty on the sheet that holds the table, and notes for the user."""
    try:
        with warnings.catch_warnings(), zipfile.ZipFile(io.BytesIO(data)) as archive:
            warnings.simplefilter("ignore")  # about styles and extensions, which do not matter here
            _check_archive(archive)
            book = _open(data, formulas=False)
            chosen, notes = _choose_sheet(book, sheet, is_heading)
            # openpyxl's streaming reader tells neither of merged cells nor of formulas beside their values.
            markup = archive.read(chosen._worksheet_path)
            formulas = _open(data, formulas=True)[chosen.title] if _FORMULA.search(markup) else None
            rows = list(_rows(chosen, formulas))
            _fill_merged(rows, [match[1].decode() for match in _MERGED.finditer(markup)])
            return rows, notes
    except InputError:
        raise
    except Exception as error:  # a damaged workbook can make openpyxl raise nearly anything
        raise InputError("The file is damaged, or is not an XLSX workbook. Save it again.") from error


def _check_archive(archive: zipfile.ZipFile) -> None:
    # zipfile never unpacks more than a member declares, so the declared sizes can be trusted.
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        limit = MAX_UNPACKED_BYTES // 10**6
        raise InputError(f"The workbook unpacks to more than the limit of {limit} MB. Split it.")
    if not any(name.startswith("xl/") and name.endswith(".xml") for name in archive.namelist()):
        raise InputError("The file is an archive or another kind of document. Save the table as XLSX or CSV.")


def _open(data: bytes, *, formulas: bool) -> Any:
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=not formulas, keep_links=False)
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs declare too few rows
    return book


def _choose_sheet(book: Any, name: str | None, is_heading: Callable[[str], bool]) -> tuple[Any, list[str]]:
    if name is not None:
        for sheet in book.worksheets:
            if sheet.title.casefold() == name.casefold():
                return sheet, []
        names = ", ".join(quoted(sheet.title) for sheet in book.worksheets)
        raise InputError("There is no sheet {name}. The sheets are {names}.", name=quoted(name), names=names)
    visible = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"] or book.worksheets
    if len(visible) == 1:
        return visible[0], []
    samples = {sheet: [cells for _, cells in islice(_rows(sheet, None), _SAMPLE_ROWS)] for sheet in visible}

    def with_rows_of(test: Callable[[Cell], bool]) -> list[Any]:
        return [sheet for sheet in visible if any(sum(map(test, row)) >= 3 for row in samples[sheet])]

    tables = with_rows_of(lambda cell: isinstance(cell, str) and is_heading(cell)) or with_rows_of(
        looks_like_number
    )
    chosen = book.active if book.active in tables else (tables or visible)[0]
    others = ", ".join(quoted(sheet.title) for sheet in tables if sheet is not chosen)
    note = f"Only the sheet {quoted(chosen.title)} was read, not {others}."
    note += " To read another, save the workbook with that one showing."
    return chosen, [note] if others else []


def _rows(sheet: Any, formulas: Any) -> Iterator[Row]:
    sources = formulas.iter_rows(values_only=True) if formulas is not None else None
    count = 0
    for number, cells in enumerate(sheet.iter_rows(), start=1):
        count += len(cells)
        check_extent(
            number // 2, count
        )  # empty rows that are only formatted may run to the last of the sheet
        values = [_value(cell) for cell in cells]
        for position, source in enumerate(next(sources) if sources else ()):
            # A formula whose saved value is empty text has the type "str".
            if source is not None and values[position] == "" and cells[position].data_type == "n":
                values[position] = UnsavedFormula(getattr(source, "text", source))
        while values and is_blank(values[-1]):
            values.pop()
        if values:
            yield number, values


def _value(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    # The user sees 5% where 0.05 is stored, and may have headed the column either way.
    if cell.data_type == "n" and "%" in (shown_as := cell.number_format or ""):
        return f"{100 * value:.12g}%" if "%" in _LITERAL_IN_FORMAT.sub("", shown_as) else value
    return value


def _fill_merged(rows: list[Row], ranges: list[str]) -> None:
    """A cell merged down over several rows holds for each of them."""
    by_number = dict(rows)
    spanned = 0
    for merged in ranges:
        column, top, last_column, bottom = range_boundaries(merged)
        first = by_number.get(top, [])
        if column != last_column or column > len(first):
            continue
        spanned += bottom - top
        check_extent(0, spanned)
        for number in range(top + 1, bottom + 1):
            if cells := by_number.get(number):
                cells.extend([""] * (column - len(cells)))
                cells[column - 1] = first[column - 1]


def write_xlsx(headings: Sequence[str], columns: Sequence[Sequence[Cell]], title: str) -> bytes:
    """One sheet, in which text is stored as text: never as a formula."""
    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet(title)
    sheet.freeze_panes = "A2"
    for number, (heading, column) in enumerate(zip(headings, columns, strict=True), start=1):
        longest = max(len(str(cell)) for cell in (heading, *column[:200]))
        sheet.column_dimensions[get_column_letter(number)].width = min(max(longest + 2, 9), 60)

    def text_cell(text: str) -> Any:
        cell = WriteOnlyCell(
            sheet, ILLEGAL_CHARACTERS_RE.sub("", text).replace("\uffff", "").replace("\ufffe", "")
        )
        cell.data_type = "s"
        return cell

    def stored(cell: Cell) -> Any:
        if isinstance(cell, str):
            return (
                None if not cell else cell if cell[0] not in "=#" and cell.isprintable() else text_cell(cell)
            )
        return None if cell != cell else cell

    header = [text_cell(heading) for heading in headings]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in zip(*columns, strict=True):
        sheet.append([stored(cell) for cell in row])
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()
