"""What correlations share: the inlet state that they read, how they refuse or warn, and how they are run."""

from collections.abc import Callable
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from refnb.capillary import inputs
from refnb.capillary.model import record
from refnb.capillary.model.record import Records
from refnb.capillary.model.solver import find_exits
from refnb.capillary.records import Remarks, failure, pack
from refnb.errors import InputError, RefnbError
from refnb.inputs import exactly_one
from refnb.properties import Refrigerant, interpolation
from refnb.quantities import Kind
from refnb.results import warn
from refnb.sentences import Amount, Sentence

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Flagged = tuple[Mask, Sentence]
# The answers; why each NaN among them was refused, by index; and the cases that each warning applies to.
Solution = tuple[Array, dict[int, Sentence], list[Flagged]]

_ARGUMENTS = ("diameter", "roughness", "p_in", "h_in")  # of a `solve`, with the length or the flow

SUPERHEATED = Sentence(
    "The inlet is superheated, but this correlation is for liquid or two-phase inlets only. "
    "Choose the distributed or the fast `method`."
)
NOT_CHOKED = Sentence(
    "This flow would not choke at this outlet pressure. The correlation ignores the outlet pressure, "
    "so the flow or the length that it gives is too large."
)


class Inlet(NamedTuple):
    """Subcooling and quality are both 0 for saturated liquid. Quality is above 1 for superheated vapor."""

    subcooling: Array
    quality: Array
    at_pressure: interpolation.Saturated
    at_temperature: interpolation.Saturated


def inlet_state(fluid: Refrigerant, p_in: Array, h_in: Array) -> Inlet:
    tables = fluid.tables
    sat = interpolation.saturated(tables, p_in)
    quality = (h_in - sat.h_l) / (sat.h_g - sat.h_l)
    t_liquid = interpolation.liquid(tables, sat, p_in, np.minimum(h_in, sat.h_l)).t
    # Rounding, in an enthalpy that was meant to be saturated, must not pick a branch.
    return Inlet(
        np.where(quality < -1e-9, sat.t_bubble - t_liquid, 0.0),
        np.where(quality < 1e-9, 0.0, np.where(np.abs(quality - 1) < 1e-9, 1.0, quality)),
        sat,
        interpolation.saturated(tables, interpolation.bubble_pressure(tables, t_liquid)),
    )


def outside(values: Array, limits: tuple[float, float], what: str, kind: Kind) -> Flagged:
    """The cases beyond a correlation's range. `what` is a `Sentence` template."""
    low, high = limits
    slack = 1e-6 * (high - low)
    return (values < low - slack) | (values > high + slack), Sentence(
        what + " is outside the range that this correlation was fitted to, {low} to {high}.",
        low=Amount(low, kind),
        high=Amount(high, kind),
    )


def solution(values: Array, refusals: list[Flagged], warnings: list[Flagged]) -> Solution:
    """Blank the refused cases. Each gets the first reason that applies, and no warnings."""
    reasons = {index: why for cases, why in reversed(refusals) for index in np.flatnonzero(cases).tolist()}
    refused = np.any([cases for cases, _ in refusals], axis=0)
    return np.where(refused, np.nan, values), reasons, [(cases & ~refused, why) for cases, why in warnings]


def evaluate(solve: Callable[..., Solution], fluid: Refrigerant, keywords: dict[str, Any]) -> Any:
    """A correlation's bare answer, a float or an array, for inputs that are checked as `rate` checks them."""
    known = "length" if "length" in keywords else "mass_flow"
    given = {"roughness": inputs.ROUGHNESS.default}
    given |= {
        name: value for name, value in keywords.items() if value is not None or name in ("diameter", known)
    }
    exactly_one(p_in=given.get("p_in"), t_cond=given.get("t_cond"))
    if "quality" in given:
        exactly_one(subcooling=given.get("subcooling"), quality=given["quality"])
    # The correlations are for choked flow, so any low outlet pressure will do.
    cases, shape = pack(fluid, given | {"p_out": fluid.p_min}, ())
    if (bad := np.flatnonzero(cases["status"])).size:
        raise failure(fluid, cases[bad[0]])
    columns = {name: cases[name] for name in (*_ARGUMENTS, known)}
    values, refusals, warnings = solve(fluid, **columns)
    if refusals:
        raise InputError(refusals[min(refusals)])
    warn([*fluid.warnings, *(warning for applies, warning in warnings if applies.any())])
    return values.reshape(shape) if shape else float(values[0])


def apply_correlation(name: str, fluid: Refrigerant, cases: Records) -> Remarks:
    """Solve checked cases in place, by the correlation in the module of that name."""
    solve = import_module(f"{__package__}.{name}").solve
    rows = np.flatnonzero((cases["status"] == record.SOLVED) & (cases["warning_bits"] & record.NO_FLOW == 0))
    known, unknown = ("mass_flow", "length") if cases["sizing"].any() else ("length", "mass_flow")
    arguments = {name: cases[name][rows] for name in (*_ARGUMENTS, known)}
    cases[unknown][rows], refused, warnings = solve(fluid, **arguments)
    refusals: dict[int, RefnbError] = {int(rows[index]): InputError(why) for index, why in refused.items()}
    cases["status"][list(refusals)] = record.REFUSED_BY_METHOD
    find_exits(fluid.tables, cases)

    meanings = {}
    for number, (mask, sentence) in enumerate([*warnings, (~cases["choked"][rows], NOT_CHOKED)]):
        meanings[record.METHOD_WARNING << number] = sentence
        cases["warning_bits"][rows[mask]] |= record.METHOD_WARNING << number
    return refusals, meanings
