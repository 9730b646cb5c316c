"""A batch file's rows as cases: read into SI, grouped into array calls, and solved."""

import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from time import perf_counter
from typing import Any

import numpy as np

from refnb import capillary
from refnb.capillary import inputs
from refnb.capillary.inputs import EXCHANGER_INPUTS, EXCHANGER_NEEDS, exchanger_among
from refnb.errors import InputError, RefnbError
from refnb.files.batch.columns import CHOICES, InputColumn, is_input, unit_for
from refnb.files.tables.headings import squashed
from refnb.files.tables.numbers import decimal_mark, decimal_marks, read_numbers
from refnb.files.tables.sheet import Cell, Sheet, quoted
from refnb.inputs import Choice
from refnb.properties import refrigerant
from refnb.units import UnitRule, tidy

RESULTS = ("choked", "p_exit", "h_out", "x_out", "t_suction_out", "heat_exchanged")
Progress = Callable[[int, int], None]  # takes the rows done, and all the rows


@dataclass
class InputRows:
    """A column an input. Numbers are in the file's units with NaN for none, and words are tidied text."""

    numbers: dict[str, np.ndarray]
    words: dict[str, list[str]]
    errors: np.ndarray  # a sentence, or ""
    decimal: str


@dataclass
class SolvedRows:
    """In SI, with NaN where a row failed. `values` has the results, and the length or flow that was found."""

    values: dict[str, np.ndarray]
    warnings: np.ndarray  # a tuple of sentences
    errors: np.ndarray


def read_cases(table: Sheet, columns: dict[str, InputColumn]) -> InputRows:
    cells = {name: table.columns[column.position] for name, column in columns.items()}
    numeric = [name for name in columns if name in inputs.NUMBERS]
    marks = decimal_marks(cells[name] for name in numeric)
    errors = np.full(len(table), "", dtype=object)
    numbers = {}
    for name in numeric:
        numbers[name], problems = read_numbers(
            cells[name], marks, table.dialect, _unit_rule(name, columns[name])
        )
        for row, problem in problems.items():
            if str(cells[name][row]).endswith(("]", ")")) and is_input(str(cells[name][row])):
                raise InputError(
                    f"Row {table.row_numbers[row]} is a second header, and differs from the first. "
                    "Give each table a file of its own."
                )
            errors[row] = f"{errors[row]} {columns[name].label} {problem}".lstrip()
    for row, fault in table.faults.items():
        errors[row] = fault
    words = {name: _tidied(cells[name]) for name in columns if name not in numbers}
    return InputRows(numbers, words, errors, decimal_mark(marks, table.dialect))


def _tidied(cells: Sequence[Cell]) -> list[str]:
    texts = {cell: tidy(str(cell)) for cell in set(cells)}
    return [texts[cell] for cell in cells]


def _unit_rule(name: str, column: InputColumn) -> UnitRule:
    def convert(value: float, spelling: str) -> float:
        typed, own = unit_for(spelling, inputs.NUMBERS[name].kind), column.unit
        if typed is None or own is None or not typed.symbol:
            raise ValueError("must be a number.")
        if typed.symbol == own.symbol:
            return value
        return float(f"{(value * typed.scale + typed.offset - own.offset) / own.scale:.12g}")

    return convert


def solve_cases(
    cases: InputRows, columns: dict[str, InputColumn], method: str, progress: Progress
) -> SolvedRows:
    count = len(cases.errors)
    values = {name: np.full(count, math.nan) for name in ("length", "mass_flow", *RESULTS)}
    solved = SolvedRows(values, np.empty(count, dtype=object), cases.errors.copy())
    solved.warnings.fill(())
    si = {
        name: cases.numbers[name] * column.unit.scale + column.unit.offset
        for name, column in columns.items()
        if column.unit
    }
    # A zero is how people write "no exchanger" in a column of numbers.
    adiabatic = np.flatnonzero(si.get("exchanger_length", np.empty(0)) == 0)
    for name in si.keys() & EXCHANGER_NEEDS:
        si[name][adiabatic] = math.nan
    done = np.count_nonzero(cases.errors)
    progress(int(done), count)
    for group in _groups(cases, si):
        given = {name: column for name, column in si.items() if not math.isnan(column[group[0]])}
        words = {name: column[group[0]] for name, column in cases.words.items()}
        for rows in _chunks(group):
            try:
                _solve(solved, rows, {name: column[rows] for name, column in given.items()}, words, method)
            except RefnbError as error:
                solved.errors[rows] = np.array([error.sentence], dtype=object)
            done += len(rows)
            progress(int(done), count)
    return solved


def _groups(cases: InputRows, numbers: dict[str, np.ndarray]) -> list[np.ndarray]:
    """The rows that one array call can take: those with the same words, and the same numbers given."""
    keys = np.zeros(len(cases.errors), dtype=np.int64)
    for column in numbers.values():
        keys = 2 * keys + np.isnan(column)
    for texts in cases.words.values():
        codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
        keys = np.unique(keys * len(codes) + [codes[text] for text in texts], return_inverse=True)[1]
    rows = np.flatnonzero(cases.errors == "")
    rows = rows[np.argsort(keys[rows], kind="stable")]
    return np.split(rows, np.flatnonzero(np.diff(keys[rows])) + 1) if rows.size else []


def _chunks(rows: np.ndarray) -> Iterator[np.ndarray]:
    """Pieces that grow until each takes a few tenths of a second, whatever the method's speed."""
    start, size = 0, 100
    while start < len(rows):
        began = perf_counter()
        yield rows[start : start + size]
        start += size
        if perf_counter() - began < 0.1:
            size *= 4


def _solve(
    solved: SolvedRows, rows: np.ndarray, given: dict[str, Any], words: dict[str, str], method: str
) -> None:
    if not words["fluid"]:
        raise InputError("`fluid` is empty.")
    fluid = refrigerant(words["fluid"])
    given = given | {
        name: _option(CHOICES[name], text) for name, text in words.items() if name in CHOICES and text
    }
    _check_given(given)
    exchanger = _take_exchanger(given)
    function, unknown = (capillary.rate, "mass_flow") if "length" in given else (capillary.size, "length")
    with warnings.catch_warnings(action="ignore", category=UserWarning):  # each row gets its own
        result = function(fluid, **{"method": method} | given, exchanger=exchanger, errors="coerce")
    solved.errors[rows] = result.errors
    solved.warnings[rows] = result.case_warnings()
    passed = result.errors == ""
    for name in (unknown, *RESULTS):
        if (value := getattr(result, name)) is not None and (exchanger or name != "heat_exchanged"):
            solved.values[name][rows[passed]] = value[passed]


def _option(choice: Choice, text: str) -> str:
    for value, label in choice.options.items():
        if squashed(text) in (squashed(value), squashed(label)):
            return value
    raise InputError(
        f"`{choice.name}` is {{text}}, but must be one of {', '.join(choice.options)}.", text=quoted(text)
    )


def _check_given(given: dict[str, Any]) -> None:
    if "diameter" not in given:
        raise InputError("`diameter` is empty.")
    if ("length" in given) == ("mass_flow" in given):
        state = "both given" if "length" in given else "both empty"
        raise InputError(
            f"`length` and `mass_flow` are {state}. Give `length` to find the flow, or `mass_flow` to find "
            "the length."
        )


def _take_exchanger(given: dict[str, Any]) -> capillary.Exchanger | None:
    """Removes the exchanger's inputs from `given`."""
    own = {name: given.pop(name) for name in EXCHANGER_INPUTS if name in given}
    present = [name for name in EXCHANGER_NEEDS if name in own]
    missing = ", ".join(f"`{name}`" for name in EXCHANGER_NEEDS if name not in own)
    if present and missing:
        raise InputError(
            f"`{present[0]}` is given, so the exchanger also needs {missing}. Or leave all empty."
        )
    return exchanger_among(own) if present else None
