"""A table of runs as checked numbers. Each error says what to change."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from refnb.doe.factors import Bounds, check_count, checked_bounds, composite_size
from refnb.errors import InputError
from refnb.inputs import has_unit, plain

Factors = Sequence[str] | Mapping[str, Sequence[float]]


def as_frame(table: Any) -> pd.DataFrame:
    """A Series is one row. So is a dict of single numbers."""
    if isinstance(table, pd.DataFrame):
        return table
    if isinstance(table, pd.Series):
        return pd.DataFrame([table])
    if isinstance(table, Mapping):
        table = {name: plain(column) for name, column in table.items()}
        for name, column in table.items():
            _check_no_unit(name, column)
        _check_one_index(table)
    elif has_unit(table):
        raise InputError("`frame` holds numbers with units. Give plain numbers, as from .magnitude.")
    try:
        is_one_row = isinstance(table, Mapping) and all(np.ndim(cell) == 0 for cell in table.values())
        return pd.DataFrame([table] if is_one_row else table)
    except (TypeError, ValueError):
        raise InputError("`frame` must be a DataFrame, or a dict of columns of one length.") from None


def _check_no_unit(name: str, column: object) -> None:
    # A factor may be in any unit, so there is none to convert to.
    if has_unit(column):
        raise InputError("{name} has a unit. Give plain numbers in one unit, as from .magnitude.", name=name)


def _check_one_index(columns: Mapping[str, object]) -> None:
    labeled = [(name, column.index) for name, column in columns.items() if isinstance(column, pd.Series)]
    for (first, one), (second, other) in pairwise(labeled):
        if not one.equals(other):
            raise InputError(
                "{first} and {second} have different indexes, so their rows may not belong together. "
                "Join them in one DataFrame first.",
                first=first,
                second=second,
            )


def numbers(frame: pd.DataFrame, name: str) -> np.ndarray:
    """A column that must be there once, and hold only finite numbers."""
    found = list(frame.columns).count(name)
    if found != 1:
        raise InputError(
            "The table has {found} named {name}. Its columns are {columns}.",
            found="no column" if found == 0 else f"{found} columns",
            name=repr(name),
            columns=", ".join(map(str, frame.columns)) or "none",
        )
    column = frame[name]
    if column.dtype.kind in "mMc":
        raise InputError("{name} holds {dtype} values, but must hold numbers.", name=name, dtype=column.dtype)
    _check_no_unit(name, column)
    values = pd.to_numeric(column, errors="coerce").to_numpy(dtype=float, na_value=np.nan)
    bad = np.flatnonzero(~np.isfinite(values))
    if bad.size:
        cell = column.iloc[bad[0]]
        raise InputError(
            "{name} is {cell} in {row}{others}, but must be a number. Fill it in, or leave that run out.",
            name=name,
            cell="empty" if pd.isna(cell) is True else f"'{cell}'",
            row=f"{frame.index.name or 'row'} {frame.index[bad[0]]}",
            others=f" (the first of {bad.size} such runs)" if bad.size > 1 else "",
        )
    return values


def checked_runs(
    frame: pd.DataFrame, response: str, factors: Factors
) -> tuple[Bounds, np.ndarray, np.ndarray]:
    """The factors' bounds, their levels with a row for each run, and the responses."""
    if isinstance(factors, str) or not hasattr(factors, "__iter__"):
        raise InputError("`factors` is {factors}, but must be a list of column names.", factors=repr(factors))
    names = list(factors)
    check_count(names)
    if response in names:
        raise InputError("{name} is both the `response` and one of the `factors`.", name=response)
    if repeated := [name for name in names if names.count(name) > 1]:
        raise InputError("{name} is listed twice in `factors`.", name=repeated[0])
    levels = np.column_stack([numbers(frame, name) for name in names])
    measured = numbers(frame, response)
    if len(frame) <= len(names):
        raise InputError(
            f"There are too few runs: {len(frame)}. Even a two-level factorial in {len(names)} factors has "
            f"{2 ** len(names)}, and a central composite design has {composite_size(len(names))}."
        )
    for name, column in zip(names, levels.T, strict=True):
        _check_varied(name, column)
    spans = {name: (column.min(), column.max()) for name, column in zip(names, levels.T, strict=True)}
    bounds = checked_bounds(factors if isinstance(factors, Mapping) else spans)
    _check_overlap(bounds, spans)
    return bounds, levels, measured


def _check_varied(name: str, column: np.ndarray) -> None:
    if np.ptp(column) <= 1e-12 * np.abs(column).max():
        raise InputError(
            "{name} is constant: it is {value} in every run. Vary it, or leave it out of the `factors`.",
            name=name,
            value=f"{column[0]:g}",
        )


def _check_overlap(bounds: Bounds, spans: Bounds) -> None:
    for name, (low, high) in bounds.items():
        least, most = spans[name]
        if most <= low or least >= high or not 0.01 < (high - low) / (most - least) < 100:
            raise InputError(
                "The bounds of {name} are {bounds}, but its runs go from {span}. Are they in the same unit?",
                name=name,
                bounds=f"{low:g} to {high:g}",
                span=f"{least:g} to {most:g}",
            )
