"""The searches that turn trial passes into a flow or a length.

An adiabatic tube has one unknown. An exchanger adds the outlet enthalpy: Broyden's method finds the pair
in a few passes, and nested bracketing searches, slower but sure, take over when it does not.
"""

import math
from typing import NamedTuple

from refnb.capillary.model import record, secant
from refnb.capillary.model.compiled import inlined, kernel
from refnb.capillary.model.flow import exit_pressure
from refnb.capillary.model.guess import cooling_guess, flux_guess
from refnb.capillary.model.lookup import saturated, vapor
from refnb.capillary.model.march import FAST, Trace
from refnb.capillary.model.record import Record, Records
from refnb.capillary.model.shot import Shot, bore_area, has_exchanger, shoot
from refnb.properties.interpolation import PropertyTables

ENTHALPY_SCALE = 2e4  # J/kg: about what moves the length by its own size


class Iterate(NamedTuple):
    x: float  # ln of the mass flow when rating, of the length when sizing
    h_out: float
    shot: Shot
    converged: bool


@inlined
def _tolerance(resolution: float) -> float:
    return 3e-4 / resolution**2


@inlined
def _try(
    tables: PropertyTables, case: Record, x: float, h_out: float, resolution: float, trace: Trace
) -> Shot:
    mass_flow = case.mass_flow if case.sizing else math.exp(x)
    length = math.exp(x) if case.sizing else case.length
    return shoot(tables, case, mass_flow, length, h_out, resolution, trace)


@inlined
def _lowest_x(case: Record) -> float:
    """When sizing, the tube cannot end inside its exchanger."""
    return math.log(case.exchanger_start + case.exchanger_length) if case.sizing else -math.inf


@kernel
def _match_enthalpy(
    tables: PropertyTables, case: Record, x: float, h_out: float, resolution: float, trace: Trace
) -> Iterate:
    if not has_exchanger(case):
        return Iterate(x, h_out, _try(tables, case, x, h_out, resolution, trace), True)
    search = secant.begin(h_out / ENTHALPY_SCALE, -1.0, 2.0, -math.inf, math.inf)
    tolerance = 0.01 * _tolerance(resolution)
    for _ in range(200):
        h_out = search.x * ENTHALPY_SCALE
        shot = _try(tables, case, x, h_out, resolution, trace)
        miss = shot.h_miss / ENTHALPY_SCALE
        if abs(miss) < tolerance or search.high - search.low < 1e-13:
            return Iterate(x, h_out, shot, True)
        search = secant.advance(search, -miss)
    return Iterate(x, h_out, shot, False)


@kernel
def _bracket(
    tables: PropertyTables, case: Record, x: float, h_out: float, resolution: float, trace: Trace
) -> Iterate:
    """Ends between an x that is too small and one that is too large, so on a stable solution."""
    lowest = _lowest_x(case)
    search = secant.begin(x, -1.0 if case.sizing else -2.2, 1.0, -math.inf, math.inf)
    tolerance = _tolerance(resolution)
    for _ in range(200):
        trial = _match_enthalpy(tables, case, search.x, h_out, resolution, trace)
        h_out, excess = trial.h_out, trial.shot.excess
        search = secant.advance(search, excess)
        # A last, untried secant step gains a digit, if its chord is short and the curve nearly straight.
        is_straight = not has_exchanger(case) and case.length > 100.0 * case.diameter
        if is_straight and search.step_before < 0.04 and abs(excess) < 5.0 * tolerance:
            return Iterate(search.x, h_out, trial.shot, True)
        if abs(excess) < tolerance:
            return trial
        if search.high - search.low < 1e-11 or (trial.x <= lowest and excess < 0.0):
            return trial
        if search.x < lowest:
            search = secant.begin(lowest, search.slope, 1.0, -math.inf, search.high)
    return Iterate(trial.x, h_out, trial.shot, False)


@kernel
def _broyden(
    tables: PropertyTables, case: Record, x: float, h_out: float, resolution: float, trace: Trace
) -> Iterate:
    lowest = _lowest_x(case)
    # The last, untried step gains a digit. A length needs more care, as the flow may hardly depend on it.
    tolerance = (1.0 if case.sizing else 10.0) * _tolerance(resolution)
    # The Jacobian of a typical refrigerator: starting from it takes fewer passes than measuring one.
    excess_by_x, miss_by_x = (-0.8, 0.3) if case.sizing else (-1.6, 0.9)
    excess_by_h, miss_by_h = -0.35, 1.4
    shot = _try(tables, case, x, h_out, resolution, trace)
    for _ in range(14):
        excess, miss = shot.excess, shot.h_miss / ENTHALPY_SCALE
        determinant = excess_by_x * miss_by_h - excess_by_h * miss_by_x
        if not (determinant < 0.0 < miss_by_h and math.isfinite(determinant + excess)):
            break  # not near a stable solution
        dx = (excess_by_h * miss - miss_by_h * excess) / determinant
        dh = (miss_by_x * excess - excess_by_x * miss) / determinant
        if max(abs(excess), abs(miss), abs(dx)) < tolerance:
            return Iterate(max(lowest, x + dx), h_out + dh * ENTHALPY_SCALE, shot, True)
        shrink = min(1.0, 0.3 / abs(dx), 1.0 / abs(dh))
        dx, dh = max(shrink * dx, lowest - x), shrink * dh
        x, h_out = x + dx, h_out + dh * ENTHALPY_SCALE
        shot = _try(tables, case, x, h_out, resolution, trace)
        size = dx * dx + dh * dh
        surprise = (shot.excess - excess - excess_by_x * dx - excess_by_h * dh) / size
        excess_by_x, excess_by_h = excess_by_x + surprise * dx, excess_by_h + surprise * dh
        surprise = (shot.h_miss / ENTHALPY_SCALE - miss - miss_by_x * dx - miss_by_h * dh) / size
        miss_by_x, miss_by_h = miss_by_x + surprise * dx, miss_by_h + surprise * dh
    return Iterate(x, h_out, shot, False)


@kernel
def _refine(
    tables: PropertyTables, case: Record, x: float, h_out: float, resolution: float, trace: Trace
) -> Iterate:
    if has_exchanger(case):
        trial = _broyden(tables, case, x, h_out, resolution, trace)
        if trial.converged:
            return trial
    trial = _bracket(tables, case, x, h_out, resolution, trace)
    if trial.x <= _lowest_x(case) and -0.3 < trial.shot.excess < -_tolerance(resolution):
        # A longer outlet can hold more liquid in the exchanger, and so pass more: look before giving up.
        for step in range(8, 0, -1):
            longer = _match_enthalpy(tables, case, trial.x + 0.01 * step**2, trial.h_out, resolution, trace)
            if longer.shot.excess > 0.0:
                return _bracket(tables, case, longer.x, longer.h_out, resolution, trace)
    return trial


@kernel
def _find(tables: PropertyTables, case: Record, resolution: float, trace: Trace) -> Iterate:
    h_out = case.h_in
    if case.sizing:
        if not has_exchanger(case):
            shot = shoot(tables, case, case.mass_flow, 1.0, h_out, resolution, trace)
            return Iterate(shot.excess, h_out, shot, True)
        cooling = cooling_guess(tables, case, case.mass_flow)
        h_out -= cooling
        case.length = case.exchanger_start + case.exchanger_length
        ratio = bore_area(case) * flux_guess(tables, case, case.h_in - 0.4 * cooling) / case.mass_flow
        x = _lowest_x(case) + max(0.0, 1.9 * math.log(ratio))
    else:
        mass_flow = bore_area(case) * flux_guess(tables, case, case.h_in)
        if has_exchanger(case):
            cooling = cooling_guess(tables, case, mass_flow)
            h_out -= cooling
            downstream = 1.0 - (case.exchanger_start + 0.5 * case.exchanger_length) / case.length
            mass_flow = bore_area(case) * flux_guess(tables, case, case.h_in - 0.95 * downstream * cooling)
        x = math.log(mass_flow)
    trial = _refine(tables, case, x, h_out, FAST, trace)
    if resolution != FAST:
        trial = _refine(tables, case, trial.x, trial.h_out, resolution, trace)
    return trial


@kernel
def _largest_flow(
    tables: PropertyTables, case: Record, length: float, resolution: float, trace: Trace
) -> float:
    case.sizing, case.length = False, length
    mass_flow = math.exp(_find(tables, case, resolution, trace).x)
    case.sizing = True
    return mass_flow


@kernel
def _solve(tables: PropertyTables, case: Record, resolution: float, trace: Trace) -> None:
    trial = _find(tables, case, resolution, trace)
    shot = trial.shot
    if case.sizing and has_exchanger(case):
        if trial.x <= _lowest_x(case) and shot.excess < -10.0 * _tolerance(resolution):
            case.status = record.TUBE_SHORTER_THAN_EXCHANGER
            case.high = _largest_flow(tables, case, math.exp(trial.x), resolution, trace)
            return
    elif case.sizing and trial.x == -math.inf:
        case.status = record.FLOW_TOO_LARGE
        case.high = _largest_flow(tables, case, 1e-6 * case.diameter, resolution, trace)
        return
    if not (trial.converged and math.isfinite(trial.x)):
        case.status = record.NOT_CONVERGED
        return

    if case.sizing:
        case.length = math.exp(trial.x)
        if has_exchanger(case):
            case.length = max(case.length, case.exchanger_start + case.exchanger_length)
    else:
        case.mass_flow = math.exp(trial.x)
    case.p_exit, case.choked, case.h_out = shot.p_exit, shot.p_exit > case.p_out, trial.h_out
    case.min_quality_gradient = shot.min_quality_gradient
    if has_exchanger(case):
        case.heat_exchanged = case.mass_flow * (case.h_in - case.h_out)
        suction = saturated(tables, case.p_out)
        h_suction = case.h_suction_in + case.h_in - case.h_out + shot.room_gain
        case.t_suction_out = vapor(tables, suction, case.p_out, h_suction).t
        if h_suction < suction.h_g - 100.0:
            case.warning_bits |= record.WET_SUCTION
        if shot.heat_factor < 1.0:
            case.warning_bits |= record.TRICKLE


@kernel
def solve_cases(tables: PropertyTables, cases: Records, resolution: float, no_trace: Trace) -> None:
    """Solve, in place, every case that passed its checks and has a pressure difference."""
    for index in range(len(cases)):
        case: Record = cases[index]
        if case.status == record.SOLVED and not case.warning_bits & record.NO_FLOW:
            _solve(tables, case, resolution, no_trace)


@kernel
def retrace(tables: PropertyTables, cases: Records, resolution: float, trace: Trace) -> tuple[int, float]:
    """Fills `trace` from the last pass of the one solved case. Returns its rows, and the mass flux."""
    case: Record = cases[0]
    rows = shoot(tables, case, case.mass_flow, case.length, case.h_out, resolution, trace).rows
    return rows, case.mass_flow / bore_area(case)


@kernel
def find_exits(tables: PropertyTables, cases: Records) -> None:
    """The pressure at the end of each tube, for flows that a correlation gave."""
    for index in range(len(cases)):
        case: Record = cases[index]
        if case.status == record.SOLVED and case.mass_flow > 0.0:
            flux = case.mass_flow / bore_area(case)
            case.p_exit = exit_pressure(tables, case, flux, case.h_in, case.p_in, 1e-4)
            case.choked = case.p_exit > case.p_out
