"""Standard steel pipe by name. The dimensions are those of ASME B36.10, as `fluids` lists them."""

import math
import re
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from fluids.piping import schedule_lookup

from refnb.errors import InputError

_SCHEDULES = ("STD", "XS", "10", "40", "80", "160", "5S", "10S", "40S", "80S")
# By NPS. Every other DN is 25 times the NPS.
_IRREGULAR_DN = {0.125: 6, 0.25: 8, 0.375: 10, 0.5: 15, 0.75: 20, 1.25: 32, 1.5: 40, 2.5: 65, 3: 80, 3.5: 90}
_SELDOM_STOCKED = (0.125, 3.5, 22, 26, 30, 34, 38, 42, 46)
_NAME = re.compile(
    r"(?:DN ?(?P<dn>\d{1,4})|(?:NPS ?(?=\d)|(?=[\d ./-]+(?:IN|\"|″)))"
    r"(?P<inches>(?:\d{1,2}[ -])?[13]/[248]|\d{1,2}(?:\.\d+)?) ?(?:INCH(?:ES)?|IN|\"|″)?)"
    r"(?:,? ?(?:SCH(?:EDULE|\.)? ?(?P<number>\w+)|(?P<weight>STD|XS)))?"
)


class Pipe(NamedTuple):
    name: str
    bore: float


@cache
def standard_pipes() -> tuple[Pipe, ...]:
    """The commonly stocked sizes of standard weight, smallest first."""
    bores = _bores("STD").items()
    return tuple(Pipe(f"DN{_dn(size)}", bore) for size, bore in bores if size not in _SELDOM_STOCKED)


def next_pipe(bore: float) -> Pipe:
    """The smallest standard-weight pipe of at least this bore, or a rolled one beyond the largest."""
    large_enough = (pipe for pipe in standard_pipes() if pipe.bore >= bore * (1 - 1e-9))
    return next(large_enough, None) or rolled_plate(bore)


def rolled_plate(bore: float) -> Pipe:
    """A shell rolled from plate, whose bore goes up in steps of 100 mm."""
    steps = math.ceil(bore * 10 - 1e-9)
    return Pipe(f"{steps * 100} mm rolled plate", steps / 10)


def pipe_bore(name: str) -> float:
    """Inside diameter of a steel pipe.

    Parameters
    ----------
    name
        Its size by DN or NPS, such as "DN150" or "NPS 6 Sch 80". With no schedule, it is of standard weight.

    Returns
    -------
    The bore [m].

    References
    ----------
    ASME B36.10 and B36.19, through `fluids`.

    Examples
    --------
    >>> [round(pipe_bore(name), 4) for name in ("DN150", "NPS 6", "1-1/2 in sch 80")]
    [0.1541, 0.1541, 0.0381]
    """
    match = _NAME.fullmatch(" ".join(str(name).upper().split()))
    if match is None:
        raise InputError(
            "{name} is not a pipe size. Write it like 'DN150', 'NPS 6' or '1-1/2 in Sch 80'.", name=repr(name)
        )
    schedule = match["number"] or match["weight"] or "STD"
    if schedule not in _SCHEDULES:
        raise InputError(
            "{name} has an unknown schedule. Use one of {known}.",
            name=repr(name),
            known=", ".join(_SCHEDULES),
        )
    bores = _bores(schedule)
    by_dn = {_dn(size): bore for size, bore in bores.items()}
    if match["dn"]:
        dn = int(match["dn"])
    else:
        inches = float(sum(map(Fraction, re.split("[ -]", match["inches"]))))
        dn = _dn(inches) if inches in bores else 0
    if dn not in by_dn:
        raise InputError(
            "{name} is not a standard size. That schedule has DN {known}.",
            name=repr(name),
            known=", ".join(map(str, by_dn)),
        )
    return by_dn[dn]


def _bores(schedule: str) -> dict[float, float]:
    """Each bore [m] of a schedule, by NPS."""
    sizes, bores, *_ = schedule_lookup[schedule]
    return {size: bore / 1000 for size, bore in zip(sizes, bores, strict=True)}


def _dn(inches: float) -> int:
    return _IRREGULAR_DN.get(inches, round(25 * inches))


def circle_area(diameter: float) -> float:
    return math.pi * diameter**2 / 4


def circle_diameter(area: float) -> float:
    return math.sqrt(4 * area / math.pi)
