"""Rating and sizing a capillary tube."""

import dataclasses
import math
from collections.abc import Callable
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from refnb.capillary import inputs
from refnb.capillary.correlations import CORRELATIONS
from refnb.capillary.correlations.common import apply_correlation
from refnb.capillary.inputs import Exchanger
from refnb.capillary.model import record
from refnb.capillary.model.checks import finish_cases
from refnb.capillary.model.march import DISTRIBUTED, FAST, TRACE_COLUMNS
from refnb.capillary.model.record import Records
from refnb.capillary.model.solver import solve_cases
from refnb.capillary.records import WARNINGS, failure, pack
from refnb.capillary.result import Profiler, TubeResult, marched_profile, sentences_for
from refnb.errors import InputError, RefnbError
from refnb.inputs import Choice, exactly_one
from refnb.properties import FluidLike, Refrigerant, refrigerant
from refnb.sentences import Sentence


def rate(
    fluid: FluidLike,
    *,
    diameter: ArrayLike,
    length: ArrayLike,
    p_in: ArrayLike | None = None,
    t_cond: ArrayLike | None = None,
    p_out: ArrayLike | None = None,
    t_evap: ArrayLike | None = None,
    subcooling: ArrayLike | None = None,
    quality: ArrayLike | None = None,
    superheat: ArrayLike | None = None,
    t_in: ArrayLike | None = None,
    roughness: ArrayLike = 1e-6,
    entrance_loss: ArrayLike = 0.5,
    exchanger: Exchanger | None = None,
    method: str = "distributed",
    friction: str = "churchill",
    viscosity: str = "dukler",
    coefficients: str = "fitted",
    errors: str = "raise",
) -> TubeResult:
    """The mass flow [kg/s] through a tube of a given bore and length [m].

    The flow is homogeneous and in equilibrium: −dp = f G² v dz / (2 D) + G² dv, after an entrance drop of
    (1 + entrance_loss) G² v / 2. It chokes where −G² dv/dp reaches 1. Every number may be an array.

    p_in or t_cond: inlet pressure [Pa], or its bubble point [K]; up to about 0.99 of the critical pressure.
    p_out or t_evap: outlet pressure [Pa], or its dew point [K].
    subcooling [K], quality, superheat [K] or t_in [K]: the inlet state. With none, saturated liquid.
    roughness: of the wall [m].
    exchanger: an `Exchanger`, or None for an adiabatic tube.
    method: "distributed"; "fast", the same model in a few steps; "zhao", a published closed form, typically
        5 % low with an exchanger; or the adiabatic, choked-flow correlations "eideyus" and "wolf".
    friction: "churchill", "blasius" or "yin".
    viscosity: of two-phase flow; "dukler", "mcadams" or "cicchitti".
    coefficients: for "zhao"; "fitted" to the case, or "printed" for those in the paper's Table 2.
    errors: "raise", or "coerce" for NaN in place of a bad case, with its reason in `.errors`.

    Eideyus and Koshelev (Table 2) quote a measured 65.5 kg/h for this tube:

    >>> tube = rate("R407C", diameter=1.524e-3, length=0.9, p_in=2e6, p_out=3e5, subcooling=10)
    >>> round(tube.mass_flow * 3600), tube.choked
    (64, True)
    """
    return solve(
        fluid,
        {"diameter": diameter, "length": length, "roughness": roughness, "entrance_loss": entrance_loss},
        (
            {"p_in": p_in, "t_cond": t_cond},
            {"p_out": p_out, "t_evap": t_evap},
            {"subcooling": subcooling, "quality": quality, "superheat": superheat, "t_in": t_in},
        ),
        exchanger,
        method,
        friction,
        viscosity,
        errors,
        coefficients,
    )


def size(
    fluid: FluidLike,
    *,
    diameter: ArrayLike,
    mass_flow: ArrayLike,
    p_in: ArrayLike | None = None,
    t_cond: ArrayLike | None = None,
    p_out: ArrayLike | None = None,
    t_evap: ArrayLike | None = None,
    subcooling: ArrayLike | None = None,
    quality: ArrayLike | None = None,
    superheat: ArrayLike | None = None,
    t_in: ArrayLike | None = None,
    roughness: ArrayLike = 1e-6,
    entrance_loss: ArrayLike = 0.5,
    exchanger: Exchanger | None = None,
    method: str = "distributed",
    friction: str = "churchill",
    viscosity: str = "dukler",
    coefficients: str = "fitted",
    errors: str = "raise",
) -> TubeResult:
    """The length [m] of a tube of a given bore [m] that passes a mass flow [kg/s].

    The other keywords are those of `rate`. If no length will do, `NoSolution` gives the largest flow.

    >>> tube = size("R134a", diameter=0.8e-3, mass_flow=5 / 3600, t_cond=318.15, t_evap=263.15, subcooling=5)
    >>> round(tube.length, 1)
    2.6
    """
    return solve(
        fluid,
        {
            "diameter": diameter,
            "mass_flow": mass_flow,
            "roughness": roughness,
            "entrance_loss": entrance_loss,
        },
        (
            {"p_in": p_in, "t_cond": t_cond},
            {"p_out": p_out, "t_evap": t_evap},
            {"subcooling": subcooling, "quality": quality, "superheat": superheat, "t_in": t_in},
        ),
        exchanger,
        method,
        friction,
        viscosity,
        errors,
        coefficients,
    )


# Each declared output, and its position in a case record.
_OUTPUTS = {
    field.name: (record.RECORD.names or ()).index(field.name)
    for field in dataclasses.fields(TubeResult)
    if "label" in field.metadata
}


def _code(choice: Choice, value: str) -> tuple[str, int]:
    return choice.name, list(choice.options).index(choice.check(value))


def solve(
    fluid: FluidLike,
    required: dict[str, Any],
    alternatives: tuple[dict[str, Any], ...],
    exchanger: Exchanger | None,
    method: str,
    friction: str,
    viscosity: str,
    errors: str,
    coefficients: str,
) -> TubeResult:
    """`alternatives` are the ways to give the inlet pressure, the outlet pressure and the inlet state."""
    fluid = refrigerant(fluid)
    chosen, sizing = choose(method, coefficients, exchanger is not None), "mass_flow" in required
    coerce = inputs.ERRORS.check(errors) == "coerce"
    given = dict(required)
    for group in alternatives:
        if "quality" not in group or any(value is not None for value in group.values()):
            name = exactly_one(**group)
            given[name] = group[name]
    options = [_code(inputs.FRICTION, friction), _code(inputs.VISCOSITY, viscosity), ("sizing", sizing)]
    if exchanger is not None:
        given |= inputs.exchanger_numbers(exchanger)
        options += [_code(inputs.FILMS, exchanger.films), ("concentric", exchanger.layout == "concentric")]

    cases, shape = pack(fluid, given, tuple(options))
    if shape and not coerce:  # fail before a long solve, not after it
        _failures(fluid, cases, shape, {}, coerce)
    refusals, own_warnings = chosen.solve(fluid, cases, sizing)
    failed, warnings = finish_cases(fluid.tables, cases, fluid.p_critical)
    reasons: Any = np.full(shape, "", dtype=object) if shape else ""
    if failed:
        reasons = _failures(fluid, cases, shape, refusals, coerce)

    values: dict[str, Any]
    if shape:
        cases.flags.writeable = False
        values = {name: cases[name].reshape(shape) for name in _OUTPUTS}
    else:
        only: Any = cases.item()
        values = {name: only[position] for name, position in _OUTPUTS.items()}
    if exchanger is None:
        values["t_suction_out"] = None
    meanings = WARNINGS | own_warnings if own_warnings else WARNINGS
    return TubeResult(
        fluid=fluid,
        method=method,
        **values,
        warnings=fluid.warnings + sentences_for(warnings, meanings),
        errors=reasons,
        _cases=cases,
        _warnings=meanings,
        _profiler=chosen.profile,
    )


def _failures(
    fluid: Refrigerant, cases: Records, shape: tuple[int, ...], refusals: dict[int, Any], coerce: bool
) -> Any:
    """Each case's reason for failing, with its results blanked; or, unless coercing, the first one raised."""
    rows = np.flatnonzero(cases["status"])
    if not (coerce or rows.size):
        return None
    reasons = np.full(cases.size, "", dtype=object)
    for row in rows.tolist():
        error = refusals[row] if row in refusals else failure(fluid, cases[row])
        error = error if isinstance(error, RefnbError) else InputError(error)
        if not coerce:
            place = ", ".join(map(str, np.unravel_index(row, shape)))
            raise type(error)("At index {place}: {why}", place=place, why=error.sentence) if shape else error
        reasons[row] = error.sentence
    unknown = "length" if cases["sizing"][0] else "mass_flow"
    for name in (
        unknown,
        "p_exit",
        "h_out",
        "x_out",
        "t_suction_out",
        "heat_exchanged",
        "min_quality_gradient",
    ):
        cases[name][rows] = math.nan
    cases["choked"][rows] = False
    return reasons.reshape(shape)[()]


if TYPE_CHECKING:
    import pandas as pd

_NO_TRACE = np.empty((0, len(TRACE_COLUMNS)))
_CHUNK = 2000  # compiled code cannot be interrupted, so Ctrl-C is heard between chunks


class Method(NamedTuple):
    """`solve(fluid, cases, sizing)` works in place. It returns why it refused cases, by index, and what its
    own warnings mean, by bit."""

    solve: Callable[[Refrigerant, Records, bool], tuple[dict[int, Any], dict[int, Sentence]]]
    profile: Profiler
    takes_exchanger: bool = True


def marching(resolution: float) -> Method:
    def solve(fluid: Refrigerant, cases: Records, sizing: bool) -> tuple[dict[int, Any], dict[int, Sentence]]:
        for start in range(0, len(cases), _CHUNK):
            solve_cases(fluid.tables, cases[start : start + _CHUNK], resolution, _NO_TRACE)
        return {}, {}

    return Method(solve, partial(marched_profile, resolution=resolution))


def _correlation(name: str) -> Method:
    def solve(fluid: Refrigerant, cases: Records, sizing: bool) -> tuple[dict[int, Any], dict[int, Sentence]]:
        return apply_correlation(import_module(f"refnb.capillary.correlations.{name}"), fluid, cases, sizing)

    return Method(solve, _distributed_profile, takes_exchanger=False)


def _distributed_profile(fluid: Refrigerant, cases: Records) -> "pd.DataFrame":
    cases["sizing"] = False
    solve_cases(fluid.tables, cases, DISTRIBUTED, _NO_TRACE)
    return marched_profile(fluid, cases, DISTRIBUTED)


def _zhao(printed: bool) -> Method:
    def solve(fluid: Refrigerant, cases: Records, sizing: bool) -> tuple[dict[int, Any], dict[int, Sentence]]:
        return import_module("refnb.capillary.zhao.method").solve(fluid, cases, printed)

    def profile(fluid: Refrigerant, cases: Records) -> "pd.DataFrame":
        return import_module("refnb.capillary.zhao.profile").profile(fluid, cases, printed)

    return Method(solve, profile)


METHODS = {
    "distributed": marching(DISTRIBUTED),
    "fast": marching(FAST),
    "zhao": _zhao(printed=False),
    **{name: _correlation(name) for name in CORRELATIONS},
}
_ZHAO_AS_PRINTED = _zhao(printed=True)


def choose(method: str, coefficients: str, has_exchanger: bool) -> Method:
    chosen = METHODS[inputs.METHOD.check(method)]
    if has_exchanger and not chosen.takes_exchanger:
        raise InputError(
            "`method` is {method}, which is for adiabatic tubes only. With an exchanger, use "
            "'distributed', 'fast' or 'zhao'.",
            method=repr(method),
        )
    if inputs.COEFFICIENTS.check(coefficients) == "fitted":
        return chosen
    if method != "zhao":
        raise InputError(
            "`coefficients` is 'printed', which applies only if `method` is 'zhao', not {method}.",
            method=repr(method),
        )
    return _ZHAO_AS_PRINTED
