"""Factors with their bounds, and the coding that maps those bounds to −1 and +1."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd

from refnb.errors import InputError
from refnb.inputs import has_unit, plain

Bounds = dict[str, tuple[float, float]]
FEWEST_FACTORS, MOST_FACTORS = 2, 5


def check_count(names: Sequence[str]) -> None:
    if not FEWEST_FACTORS <= len(names) <= MOST_FACTORS:
        raise InputError(
            "There must be {fewest} to {most} `factors`, not {count}.",
            fewest=FEWEST_FACTORS,
            most=MOST_FACTORS,
            count=len(names),
        )


def composite_size(count: int) -> int:
    """The runs of a central composite design with no repeats."""
    return 2**count + 2 * count + 1


def checked_bounds(factors: Mapping[str, Sequence[float]]) -> Bounds:
    if not isinstance(factors, Mapping):
        raise InputError('`factors` must give each name its bounds, as in {"pitch": (1.6, 2.0), ...}.')
    check_count(list(factors))
    return {name: _checked_pair(name, pair) for name, pair in factors.items()}


def _checked_pair(name: str, pair: Any) -> tuple[float, float]:
    if has_unit(pair):
        raise InputError(
            "The bounds of {name} have a unit. Give plain numbers, as from .magnitude.", name=name
        )
    is_list = isinstance(pair, Sequence | np.ndarray | pd.Series) and np.iterable(pair)
    ends = [plain(end) for end in pair] if is_list else []
    if len(ends) != 2 or not all(isinstance(end, Real) and math.isfinite(end) for end in ends):
        raise InputError(
            "The bounds of {name} are {pair}, but must be two numbers, low and high.", name=name, pair=pair
        )
    low, high = map(float, ends)
    if low >= high:
        raise InputError(
            "{name} runs from {low} to {high}, but its high level must be above its low level.",
            name=name,
            low=f"{low:g}",
            high=f"{high:g}",
        )
    return low, high


def code(values: np.ndarray, bounds: Bounds) -> np.ndarray:
    """x = (value − center) / half range, with a column for each factor."""
    low, high = np.array(list(bounds.values())).T
    return (2 * values - (low + high)) / (high - low)


def decode(coded: np.ndarray, bounds: Bounds) -> np.ndarray:
    low, high = np.array(list(bounds.values())).T
    # In this form, ±1 gives back the bounds to the last bit.
    return (low * (1 - coded) + high * (1 + coded)) / 2
