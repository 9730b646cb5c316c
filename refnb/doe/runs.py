"""Checks that a table of runs is enough for a quadratic, each with an error that says what to change."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from refnb.doe.factors import Bounds, check_count, checked_bounds, code
from refnb.doe.quadratic import full_terms, model_matrix, term_name
from refnb.errors import InputError

Factors = Sequence[str] | Mapping[str, Sequence[float]]


def as_frame(table: Any) -> pd.DataFrame:
    if isinstance(table, pd.DataFrame):
        return table
    try:
        if isinstance(table, Mapping | pd.Series) and all(np.ndim(table[key]) == 0 for key in dict(table)):
            return pd.DataFrame([dict(table)])
        return pd.DataFrame(table)
    except (TypeError, ValueError):
        raise InputError("`frame` must be a DataFrame, or a dict of columns of one length.") from None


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
    """The factors' bounds, their coded levels, and the responses."""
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
    _check_run_count(len(frame), len(names))
    for name, column in zip(names, levels.T, strict=True):
        _check_levels(name, column)
    spans = {name: (column.min(), column.max()) for name, column in zip(names, levels.T, strict=True)}
    _check_separable(code(levels, spans), names)
    bounds = checked_bounds(factors if isinstance(factors, Mapping) else spans)
    _check_overlap(bounds, spans)
    return bounds, code(levels, bounds), measured


def _check_run_count(runs: int, factors: int) -> None:
    terms = len(full_terms(factors))
    if runs <= terms:
        raise InputError(
            f"There are too few runs: {runs}. A quadratic in {factors} factors has {terms} coefficients, "
            f"so it needs at least {terms + 1} runs to estimate its own error. "
            f"A central composite design has {2**factors + 2 * factors + 1}."
        )


def _check_levels(name: str, column: np.ndarray) -> None:
    if np.ptp(column) <= 1e-12 * np.abs(column).max():
        raise InputError(
            "{name} is constant: it is {value} in every run. Vary it, or leave it out of the `factors`.",
            name=name,
            value=f"{column[0]:g}",
        )
    if len(np.unique(column)) == 2:
        raise InputError(
            "{name} has only two levels, so the design cannot separate its square from the intercept. "
            "Add runs at a third level.",
            name=name,
        )


def _check_separable(coded: np.ndarray, names: list[str]) -> None:
    terms = full_terms(len(names))
    _, strengths, directions = np.linalg.svd(model_matrix(coded, terms), full_matrices=False)
    # Far above rounding, so that one factor which is another in different units is caught too.
    blind = directions[strengths < 1e-6 * strengths[0]]
    if len(blind):
        mixed = np.abs(blind).max(axis=0) > 1e-3
        raise InputError(
            "The design cannot separate the terms {terms}: in these runs they rise and fall together. "
            "Add runs that vary one factor at a time, such as the face centers of a central composite.",
            terms=", ".join(term_name(term, names) for term, hit in zip(terms, mixed, strict=True) if hit),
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
