"""Runs the method on checked cases, as `rate` and `size` expect of any method."""

import math
from typing import Any

from refnb.capillary.model import record
from refnb.capillary.model.flow import TWO_PHASE
from refnb.capillary.model.lookup import saturated, vapor
from refnb.capillary.model.record import Record, Records
from refnb.capillary.zhao.fits import VolumeFit, printed_fit
from refnb.capillary.zhao.tube import TOLERANCE, Parts, Tube, length_of
from refnb.errors import NoSolution
from refnb.properties import Refrigerant
from refnb.quantities import PERCENT
from refnb.sentences import Amount, Sentence

POOR_FIT, HEATED = record.METHOD_WARNING, record.METHOD_WARNING << 1
TRUSTED_HEATING = 2e3  # J/kg
TRUSTED_MISFIT = 0.2
WARNINGS = {
    POOR_FIT: Sentence(
        "The closed forms miss the real two-phase volume by over {limit} here. "
        "Check the result with the distributed method.",
        limit=Amount(TRUSTED_MISFIT, PERCENT),
    ),
    HEATED: Sentence(
        "The capillary gains heat here, but Zhao's method was derived for one that is cooled. "
        "Check the result with the distributed method."
    ),
}
NEGATIVE_VOLUME = Sentence(
    "The printed coefficients give a negative volume in this exchanger. Set `coefficients` to fitted."
)


def solve(fluid: Refrigerant, cases: Records, printed: bool) -> tuple[dict[int, Any], dict[int, Sentence]]:
    """Solve in place. Returns why cases were refused, by index, and what the warnings mean, by bit."""
    fit = printed_fit(fluid) if printed else None
    refusals = {}
    for index, case in enumerate(cases):
        if case["status"] == record.SOLVED and not case["warning_bits"] & record.NO_FLOW:
            _solve(fluid, case, fit)
            if case["status"] == record.REFUSED_BY_METHOD:
                refusals[index] = NoSolution(NEGATIVE_VOLUME)
    return refusals, WARNINGS


def solve_parts(tube: Tube) -> Parts:
    case = tube.case
    return tube.size(float(case["mass_flow"])) if case["sizing"] else tube.rate(float(case["length"]))


def _solve(fluid: Refrigerant, case: Record, fit: VolumeFit | None) -> None:
    tube = Tube(fluid, case, fit)
    parts = solve_parts(tube)
    worst = max([zone.misfit for zone in parts.zones])
    if worst == math.inf:
        case["status"] = record.REFUSED_BY_METHOD
        return
    if not case["sizing"]:
        case["mass_flow"] = parts.mass_flow
    elif tube.has_exchanger:
        taken = tube.start + tube.span
        if length_of(parts.exchanger) < tube.span - 10.0 * TOLERANCE * taken:
            case["status"], case["high"] = record.TUBE_SHORTER_THAN_EXCHANGER, tube.rate(taken).mass_flow
            return
        case["length"] = taken + length_of(parts.outlet)
    elif length_of(parts.inlet) > 0.0:
        case["length"] = length_of(parts.inlet)
    else:
        case["status"], case["high"] = record.FLOW_TOO_LARGE, tube.rate(1e-6 * tube.diameter).mass_flow
        return

    case["p_exit"] = p_exit = parts.zones[-1].end.p
    case["choked"] = p_exit > tube.p_out
    if worst > math.log1p(TRUSTED_MISFIT):
        case["warning_bits"] |= POOR_FIT
    if parts.balance is not None:
        _record_exchanger(tube, parts)


def _record_exchanger(tube: Tube, parts: Parts) -> None:
    assert parts.balance is not None
    case, tables, (h_out, h_suction_out, capped) = tube.case, tube.fluid.tables, parts.balance
    suction = saturated(tables, tube.p_out)
    case["h_out"], case["heat_exchanged"] = h_out, parts.mass_flow * (tube.h_in - h_out)
    case["t_suction_out"] = vapor(tables, suction, tube.p_out, h_suction_out).t
    if h_suction_out < suction.h_g - 100.0:
        case["warning_bits"] |= record.WET_SUCTION
    if h_out > tube.h_in + TRUSTED_HEATING:
        case["warning_bits"] |= HEATED
    if capped:
        case["warning_bits"] |= record.TRICKLE
    case["min_quality_gradient"] = min(
        [
            (zone.end.quality - zone.start.quality) / zone.length
            for zone in parts.exchanger
            if zone.phase == TWO_PHASE and zone.length > 0.0
        ],
        default=math.inf,
    )
