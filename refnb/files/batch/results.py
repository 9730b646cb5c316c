"""A spreadsheet of capillary tubes, solved row by row and handed back with its results."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import lru_cache

import numpy as np

from refnb.capillary import TubeResult, inputs
from refnb.files.batch.columns import InputColumn, file_unit, find_columns, is_input
from refnb.files.batch.rows import RESULTS, InputRows, Progress, SolvedRows, read_cases, solve_cases
from refnb.files.tables.headings import split_heading, squashed
from refnb.files.tables.reader import read_table
from refnb.files.tables.sheet import Cell, Dialect, Sheet, is_blank
from refnb.files.tables.writer import table_bytes
from refnb.sentences import Amount, Sentence
from refnb.units import format_number

_SOLVED_FOR = "solved_for"
_ADDED = re.compile(rf"({'|'.join(map(squashed, (*RESULTS, 'warning', 'error')))})\d*")
_KINDS = {field.name: field.metadata.get("kind") for field in fields(TubeResult)}
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,8})(\.\d{0,5}[1-9])?")


@dataclass(frozen=True)
class Batch:
    """The user's table, with its results.

    Attributes
    ----------
    headings
        Of every column: the user's, then the added ones.
    answer_headings
        Those of the length and the mass flow.
    row_numbers
        The number of each row in the user's file.
    errors, warnings
        The sentences for each row that has any, by row number.
    notes
        Sentences about the whole file, such as columns that were not read.
    dialect
        How the file was saved: its format, encoding, delimiter and decimal mark.
    """

    headings: list[str]
    answer_headings: list[str]
    row_numbers: Sequence[int]
    errors: dict[int, str]
    warnings: dict[int, str]
    notes: list[str]
    dialect: Dialect
    _cells: list[Sequence[Cell]]
    _read: dict[int, np.ndarray]  # by column: the numbers that its cells were read as
    _found: dict[int, np.ndarray]  # by column: results, with NaN where the user's cell stays

    def __len__(self) -> int:
        return len(self.row_numbers)

    def summary(self) -> str:
        """One sentence that counts the solved rows and the warnings."""
        counts = [f"Solved {len(self) - len(self.errors):,} of {len(self):,} row{'s' * (len(self) > 1)}"]
        return ", ".join(counts + [f"{len(self.warnings):,} with warnings"] * bool(self.warnings)) + "."

    def head(self, count: int) -> "Batch":
        """The first rows only.

        Parameters
        ----------
        count
            How many.

        Returns
        -------
        A shorter `Batch`.
        """
        rows = self.row_numbers[:count]
        return replace(
            self,
            row_numbers=rows,
            errors={row: self.errors[row] for row in rows if row in self.errors},
            warnings={row: self.warnings[row] for row in rows if row in self.warnings},
            _cells=[column[:count] for column in self._cells],
            _read={at: numbers[:count] for at, numbers in self._read.items()},
            _found={at: numbers[:count] for at, numbers in self._found.items()},
        )

    def columns(self, dialect: Dialect | None = None) -> list[Sequence[Cell]]:
        """The cells: text for CSV, and real numbers for XLSX.

        Parameters
        ----------
        dialect
            How to write them. By default, as in the user's file.

        Returns
        -------
        A list of cells for each heading.
        """
        dialect = dialect or self.dialect
        return [self._column(position, dialect) for position in range(len(self.headings))]

    def to_bytes(self, dialect: Dialect | None = None) -> bytes:
        """The table and its results, as a file.

        Parameters
        ----------
        dialect
            How to write them. By default, as in the user's file.

        Returns
        -------
        The bytes of a CSV or XLSX file.
        """
        return table_bytes(self.headings, self.columns(dialect), dialect or self.dialect)

    def _column(self, position: int, dialect: Dialect) -> Sequence[Cell]:
        cells, workbook = self._cells[position], dialect.format == "xlsx"
        if position in self._read and (workbook or not _already_plain(cells, dialect.decimal)):
            pairs = zip(cells, self._read[position].tolist(), strict=True)
            cells = [
                cell if math.isnan(number) else _respelled(cell, number, dialect) for cell, number in pairs
            ]
        elif workbook and self.dialect.format == "csv":
            cells = [_as_number(cell, self.dialect.decimal) for cell in cells]
        if position not in self._found:
            return cells
        rows = np.flatnonzero(~np.isnan(self._found[position]))
        text = "%.6g\n" * len(rows) % tuple(self._found[position][rows].tolist())
        merged = np.array(cells, dtype=object)
        merged[rows] = (
            list(map(float, text.split())) if workbook else text.replace(".", dialect.decimal).split()
        )
        return merged.tolist()


def _already_plain(cells: Sequence[Cell], decimal: str) -> bool:
    try:
        return not re.search(rf"[^0-9{decimal}-]", "".join(cells))
    except TypeError:
        return False


@lru_cache(maxsize=100_000)
def _respelled(cell: Cell, number: float, dialect: Dialect) -> Cell:
    """The user's own digits with the output's decimal mark, where that is all that differs."""
    if dialect.format == "csv" and isinstance(cell, str):
        text = cell.strip().replace(",", ".").replace("−", "-")
        if re.fullmatch(r"-?[0-9]+(\.[0-9]+)?", text) and float(text) == number:
            return text.replace(".", dialect.decimal)
    return number


def _as_number(cell: str, decimal: str) -> Cell:
    """A number where nothing is lost by it: a part number such as 007 or 1.10 stays text."""
    text = cell.translate(str.maketrans(",.", ".,")) if decimal == "," else cell
    return float(text) if _PLAIN_NUMBER.fullmatch(text) else cell


def solve_batch(
    data: bytes,
    *,
    method: str = "distributed",
    encoding: str | None = None,
    sheet: str | None = None,
    progress: Progress = lambda done, total: None,
) -> Batch:
    """Solve a CSV or XLSX table of capillary tubes.

    Rows that give `length` are rated, and rows that give `mass_flow` are sized. Each heading has its unit in
    brackets.

    Parameters
    ----------
    data
        The bytes of the file.
    method
        As in `capillary.rate`. A `method` column replaces it, row by row.
    encoding
        Of a CSV file, if it is detected wrongly.
    sheet
        The name of the sheet to read, if several have tubes.
    progress
        Is called with the number of rows done, and the number of all rows.

    Returns
    -------
    A `Batch`. A row that cannot be solved has its reason in `errors`.

    Raises
    ------
    InputError
        The file cannot be read.

    Examples
    --------
    >>> header = b"refrigerant,diameter [mm],length [m],t_cond [C],t_evap [C]"
    >>> batch = solve_batch(header + b"\\nR134a,0.8,3,45,-10\\nR134a,0.8,-3,45,-10", method="fast")
    >>> batch.headings[5:8], batch.errors
    (['mass_flow [kg/h]', 'solved_for', 'choked'], {3: 'length is -3 m, but must be above 0 m.'})
    """
    inputs.METHOD.check(method)
    table, solved_before = _without_results(
        read_table(data, is_heading=is_input, encoding=encoding, sheet=sheet)
    )
    columns, notes = find_columns(table.headings)
    if solved_before is not None:
        table = _without_answers(table, columns, solved_before)
        notes.append(
            f"The file holds earlier results. They were calculated again, as its {_SOLVED_FOR} column says."
        )
    cases = read_cases(table, columns)
    solved = solve_cases(cases, columns, method, progress)
    return _with_results(table, columns, cases, solved, table.notes + notes)


def _without_results(table: Sheet) -> tuple[Sheet, Sequence[Cell] | None]:
    """For an earlier output: the table less the columns added then, and what each row solved for."""
    names = [squashed(split_heading(heading)[0]) for heading in table.headings]
    if squashed(_SOLVED_FOR) not in names:
        return table, None
    first = names.index(squashed(_SOLVED_FOR))
    kept = [at for at, name in enumerate(names) if at < first or (at > first and not _ADDED.fullmatch(name))]
    headings, cells = [table.headings[at] for at in kept], [table.columns[at] for at in kept]
    return replace(table, headings=headings, columns=cells), table.columns[first]


def _without_answers(table: Sheet, columns: dict[str, InputColumn], solved_for: Sequence[Cell]) -> Sheet:
    if "length" not in columns or "mass_flow" not in columns:
        return table
    cells = list(table.columns)
    for name, other in (("length", "mass_flow"), ("mass_flow", "length")):
        at = columns[name].position
        rows = zip(table.columns[at], table.columns[columns[other].position], solved_for, strict=True)
        # Clearing the other cell turns the question around, so then the old answer stays, as an input.
        cells[at] = [
            "" if squashed(str(unknown)) == squashed(name) and not is_blank(given) else cell
            for cell, given, unknown in rows
        ]
    return replace(table, columns=cells)


def _with_results(
    table: Sheet, columns: dict[str, InputColumn], cases: InputRows, solved: SolvedRows, notes: list[str]
) -> Batch:
    headings, cells = list(table.headings), list(table.columns)
    taken = {squashed(split_heading(heading)[0]) for heading in headings}
    found: dict[int, np.ndarray] = {}

    def add(name: str, column: Sequence[Cell], unit: str = "") -> int:
        name = f"{name}_2" if squashed(name) in taken else name
        headings.append(f"{name} [{unit}]" if unit else name)
        cells.append(column)
        return len(cells) - 1

    def add_numbers(name: str) -> None:
        unit = file_unit(_KINDS[name], columns, name)  # type: ignore[arg-type]
        at = columns[name].position if name in columns else add(name, [""] * len(table), unit.spelling)
        found[at] = (solved.values[name] - unit.offset) / unit.scale

    add_numbers("length")
    add_numbers("mass_flow")
    rated, sized = (~np.isnan(solved.values[name]) for name in ("mass_flow", "length"))
    add(_SOLVED_FOR, np.select([rated, sized], ["mass_flow", "length"], "").tolist())
    choked = solved.values["choked"]
    add("choked", np.select([choked == 1, choked == 0], ["yes", "no"], "").tolist())
    for name in RESULTS[1:]:
        if "exchanger_length" in columns or name not in ("t_suction_out", "heat_exchanged"):
            add_numbers(name)

    wording = {one: " ".join(_restate(part, columns) for part in one) for one in set(solved.warnings)}
    warnings = [wording[one] for one in solved.warnings]
    errors = [error and _restate(error, columns) for error in solved.errors]
    add("warning", warnings)
    add("error", errors)
    return Batch(
        headings,
        [headings[at] for at in list(found)[:2]],
        table.row_numbers,
        {row: error for row, error in zip(table.row_numbers, errors, strict=True) if error},
        {row: warning for row, warning in zip(table.row_numbers, warnings, strict=True) if warning},
        notes,
        replace(table.dialect, decimal=cases.decimal),
        cells,
        {columns[name].position: numbers for name, numbers in cases.numbers.items()},
        found,
    )


def _restate(sentence: str, columns: dict[str, InputColumn]) -> str:
    """In the file's own column names and units."""
    if not isinstance(sentence, Sentence):
        return sentence

    def show(amount: Amount) -> str:
        unit = file_unit(amount.kind, columns, amount.of)
        value = round((amount.value - unit.offset) / unit.scale, 9)
        return f"{format_number(value, 6, trim=True)} {unit.spelling}".rstrip()

    return sentence.restate(lambda name: columns[name].label if name in columns else name, show)
