"""The numbers in a table's cells, with either decimal mark, and never a guess at what 1,234 means."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, time, timedelta
from typing import NamedTuple

import numpy as np

from refnb.files.tables.headings import tidy
from refnb.files.tables.sheet import Cell, Dialect, UnsavedFormula, quoted
from refnb.units import parse_number

_SIGNS = str.maketrans("−–—‐‑’", "-----'")
_NUMBER_THEN_UNIT = re.compile(r"([+-]? ?[.,]?\d(?:[\d.,'/ ]*\d)?[.,]?(?:[eE][+-]?\d+)?) ?([^\d.,/+-]\D*)?")
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")


def _by_mark(pattern: str) -> dict[str, re.Pattern[str]]:
    return {mark: re.compile(pattern.replace("@", re.escape(mark)), re.MULTILINE) for mark in ".,"}


# These search a whole column at once, a cell a line.
_SURELY_DECIMAL = _by_mark(
    r"^ *[+−-]?(?:0?@\d+|\d+@(?:\d\d?|\d{4,})|\d{4,}@\d+|\d+[ .,']\d{3}@\d\d?)(?![\d.,])"
)
_NOT_PLAIN = _by_mark(r"[^0-9@eE+\n -]")


class Numbers(NamedTuple):
    """NaN marks an empty or a bad cell. A problem finishes a sentence that begins with the heading."""

    values: np.ndarray
    problems: dict[int, str]


# Takes a number and the unit typed after it, and gives the number in the column's unit, or a ValueError.
UnitRule = Callable[[float, str], float]


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, with or without a unit after it."""
    if isinstance(cell, str):
        return (
            len(cell) < 60
            and "\t" not in cell
            and bool(_NUMBER_THEN_UNIT.fullmatch(tidy(cell).translate(_SIGNS)))
        )
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def decimal_marks(columns: Iterable[Sequence[Cell]]) -> set[str]:
    """The marks that are decimal beyond doubt somewhere in these columns."""
    found: set[str] = set()
    for column in columns:
        text = _lines(column)
        found |= {mark for mark in {".", ","} - found if mark in text and _SURELY_DECIMAL[mark].search(text)}
    return found


def _lines(column: Sequence[Cell]) -> str:
    try:
        return "\n".join(column)
    except TypeError:
        return "\n".join(cell for cell in column if isinstance(cell, str))


def _usual_mark(dialect: Dialect) -> str:
    return "," if dialect.delimiter == ";" else "."


def decimal_mark(marks: set[str], dialect: Dialect) -> str:
    """The one to write results with."""
    return next(iter(marks)) if len(marks) == 1 else _usual_mark(dialect)


def read_numbers(column: Sequence[Cell], marks: set[str], dialect: Dialect, unit_rule: UnitRule) -> Numbers:
    """`marks` are the `decimal_marks` of all the table's numeric columns."""
    text = _lines(column)
    own = decimal_marks([[text]]) if len(marks) > 1 else marks
    # The mark that is decimal in 1,234 or 1.234: the column's, else the file's, else its delimiter's.
    trusted = own or marks or {_usual_mark(dialect)}
    decimal = next(iter(trusted)) if len(trusted) == 1 else None
    if decimal and (values := _plain(column, text, decimal)) is not None:
        return Numbers(values, {})

    values, problems = np.full(len(column), np.nan), {}
    undecided: dict[int, str] = {}
    known: dict[str, float | str] = {}
    for position, cell in enumerate(column):
        if isinstance(cell, str) and cell in known:
            reading = known[cell]
        else:
            try:
                reading = _read_cell(cell, decimal, unit_rule)
            except _TwoReadings as doubt:
                undecided[position] = str(doubt)
                continue
            except ValueError as error:
                reading = f"is {quoted(cell)}, but {error}"
            if isinstance(cell, str):
                known[cell] = reading
        if isinstance(reading, str):
            problems[position] = reading
        else:
            values[position] = reading

    # The other mark groups thousands only if the file bears out its decimal mark, and the column is large.
    grouped = (
        bool(marks) and decimal is not None and _suits(decimal, dialect) and not (abs(values) < 100).any()
    )
    for position, number in undecided.items():
        whole = re.sub("[.,]", "", number)
        if grouped and number == tidy(column[position]):
            values[position] = float(whole)
        else:
            problems[position] = (
                f"is {quoted(column[position])}, which could be a decimal or thousands. "
                f"Write {number}0 or {whole}."
            )
    return Numbers(values, problems)


def _suits(decimal: str, dialect: Dialect) -> bool:
    return dialect.format == "csv" and (dialect.delimiter == "\t" or decimal == _usual_mark(dialect))


def _plain(column: Sequence[Cell], text: str, decimal: str) -> np.ndarray | None:
    """The quick way, for a column of text that holds nothing unusual."""
    if text.count("\n") != len(column) - 1 or _NOT_PLAIN[decimal].search(text):
        return None
    cells = text.replace(",", ".").split("\n") if decimal == "," else column
    try:
        values = np.array([float(cell) if cell else math.nan for cell in cells] if text else [])
    except (TypeError, ValueError):
        return None
    return values if len(values) == len(column) and not np.isinf(values).any() else None


class _TwoReadings(Exception):
    pass


def _read_cell(cell: Cell, decimal: str | None, unit_rule: UnitRule) -> float:
    if isinstance(cell, UnsavedFormula):
        raise ValueError(
            "the workbook holds no value for that formula. Open it in a spreadsheet and save it."
        )
    if isinstance(cell, date | time | timedelta):
        raise ValueError(
            "must be a number. The spreadsheet took it for a date: format it as a number, retype it."
        )
    if not isinstance(cell, str):
        if not is_number(cell) or not abs(cell) < 1e308:
            raise ValueError("must be a number.")
        return float(cell)
    text = tidy(cell).translate(_SIGNS).removeprefix("'")
    if text in ("", "-"):
        return math.nan
    if len(text) > 60 or not (match := _NUMBER_THEN_UNIT.fullmatch(text)):
        raise ValueError("must be a number.")
    number = re.sub(r"^([+-]) ", r"\1", match[1])
    if either := _EITHER_WAY.fullmatch(number):
        if either[1] != decimal:
            raise _TwoReadings(number)
        number = number.replace(",", ".")
    value = parse_number(number)
    return unit_rule(value, match[2]) if match[2] else value
