"""A part of the tube, cut into zones where it meets saturation.

The exchanger is a straight line, h = b1 p + b2 (eq. 16). The other parts keep their enthalpy (eq. 18).
"""

import math
from itertools import pairwise

from refnb.capillary.model.flow import LIQUID, TWO_PHASE, VAPOR
from refnb.capillary.model.lookup import saturated
from refnb.capillary.zhao import lengths
from refnb.capillary.zhao.fits import VolumeFit, equation_9, fit_between
from refnb.capillary.zhao.states import Flow, FlowState, Zone, mean_friction_factor, misfit
from refnb.properties.interpolation import PropertyTables
from refnb.roots import falling_root

ENTHALPY_TOLERANCE = 1e-4  # J/kg


def flash_pressure(flow: Flow, h: float, p: float) -> float:
    """Where saturated liquid has enthalpy `h`, within the tables.

    By Newton's method from `p`: the tables give the slope, so it needs fewer look-ups than `falling_root`.
    """
    for _ in range(30):
        sat = saturated(flow.tables, p)
        step = max(-1.0, min(0.5, (h - sat.h_l) / (p * sat.dh_l)))
        last, p = p, min(flow.p_max, max(flow.p_min, p * math.exp(step)))
        if abs(p - last) < 1e-7 * p:
            break
    return p


def saturation_crossings(
    tables: PropertyTables, p1: float, h1: float, p2: float, h2: float, dew: bool
) -> list[float]:
    """The fractions of the way from 1 to 2 at which a straight line crosses the bubble or the dew line.

    Either curve bends one way, so a line may cross it twice: once on each side of where they are parallel.
    """

    def gap(t: float) -> tuple[float, float]:
        """The line's enthalpy less the saturated one, and its slope in t."""
        sat = saturated(tables, p1 + t * (p2 - p1))
        h, dh_dp = (sat.h_g, sat.dh_g) if dew else (sat.h_l, sat.dh_l)
        return h1 + t * (h2 - h1) - h, h2 - h1 - dh_dp * (p2 - p1)

    def zero(which: int, low: float, at_low: float, high: float, at_high: float, tolerance: float) -> float:
        sign, slope = math.copysign(1.0, at_low), (at_high - at_low) / (high - low)
        guess = low - at_low / slope
        return falling_root(lambda t: sign * gap(t)[which], guess, sign * slope, low, high, tolerance)

    (first, first_slope), (last, last_slope) = gap(0.0), gap(1.0)
    points = [(0.0, first), (1.0, last)]
    if first_slope * last_slope < 0.0:
        parallel = zero(1, 0.0, first_slope, 1.0, last_slope, 1e-4 * abs(last_slope - first_slope))
        points.insert(1, (parallel, gap(parallel)[0]))
    return [
        zero(0, low, at_low, high, at_high, ENTHALPY_TOLERANCE)
        for (low, at_low), (high, at_high) in pairwise(points)
        if at_low * at_high < 0.0
    ]


def line_zones(flow: Flow, start: FlowState, end: FlowState, printed: VolumeFit | None) -> list[Zone]:
    """The zones on a straight line, with their lengths. `printed` is used in place of a fit."""
    line = start.p, start.h, end.p, end.h
    cuts = saturation_crossings(flow.tables, *line, dew=False)
    if may_dry_out(start, end):
        cuts += saturation_crossings(flow.tables, *line, dew=True)
    edges = [
        flow.state(start.p + t * (end.p - start.p), start.h + t * (end.h - start.h)) for t in sorted(cuts)
    ]
    return [_zone(flow, *ends, printed) for ends in pairwise([start, *edges, end])]


def may_dry_out(start: FlowState, end: FlowState) -> bool:
    """The dome's vapor side bulges outward, so a line between two points inside it stays inside."""
    return start.phase == VAPOR or end.phase == VAPOR


def _zone(flow: Flow, start: FlowState, end: FlowState, printed: VolumeFit | None) -> Zone:
    middle = flow.state(0.5 * (start.p + end.p), 0.5 * (start.h + end.h))
    f = mean_friction_factor((start, middle, end), (1.0 / start.v, 1.0 / middle.v, 1.0 / end.v))
    tube = flow.diameter, flow.flux, f
    if middle.phase == LIQUID:
        return Zone(LIQUID, start, end, lengths.subcooled_length(*tube, start, end), f)
    if middle.phase == VAPOR:
        return Zone(VAPOR, start, end, lengths.superheated_length(*tube, start, end), f)

    fit = printed or fit_between(flow.tables, end.p, start.p)
    worst = max(misfit(equation_9(fit, state.p, state.h), state) for state in (start, middle, end))
    if worst == math.inf or equation_9(fit, end.p, start.h) <= 0.0:
        # A trial may stray to where the printed fit gives a negative volume. A solution there is refused.
        fit, worst = fit_between(flow.tables, end.p, start.p), math.inf
    beta = lengths.beta_at(start.p, flash_pressure(flow, start.h, start.p))
    return Zone(middle.phase, start, end, lengths.two_phase_length(*tube, start, end, fit, beta), f, worst)


class AdiabaticPath:
    """The flow at one enthalpy. A search returns to the same states and zones, so it keeps them."""

    def __init__(self, flow: Flow, h: float, p_near: float) -> None:
        self.flow, self.h = flow, h
        self.p_flash = flash_pressure(flow, h, p_near)
        self._states: dict[float, FlowState] = {}
        self._zones: dict[tuple[float, float], Zone] = {}

    def state(self, p: float) -> FlowState:
        if p not in self._states:
            self._states[p] = self.flow.state(p, self.h)
        return self._states[p]

    def sonic_pressure(self, start: FlowState, phase: int) -> float:
        """Where a two-phase or vapor zone that begins at `start` chokes.

        The paper has no rule. This is where its own eq. 18 gives the greatest length: −G² dv/dp = 1.
        """
        return self.flow.flux * math.sqrt(self._beta(start, phase) * start.p * start.v)

    def zones(self, p_start: float, p_end: float) -> list[Zone]:
        """The zones from `p_start` down to `p_end`, or as far as the flow gets before it chokes."""
        cuts = [self.p_flash] if p_end < self.p_flash < p_start else []
        if may_dry_out(self.state(p_start), self.state(p_end)):
            crossings = saturation_crossings(self.flow.tables, p_start, self.h, p_end, self.h, dew=True)
            cuts += [p_start + t * (p_end - p_start) for t in crossings]
        zones = []
        for ends in pairwise([p_start, *cuts, p_end]):
            if ends not in self._zones:
                self._zones[ends] = self._zone(*ends)
            zones.append(self._zones[ends])
            if zones[-1].end.p > ends[1]:
                break
        return zones

    def _zone(self, p_start: float, p_end: float) -> Zone:
        start, diameter, flux = self.state(p_start), self.flow.diameter, self.flow.flux
        if p_end >= self.p_flash:
            length = lengths.subcooled_length(
                diameter, flux, start.friction_factor, start, FlowState(p_end, *start[1:])
            )
            return Zone(LIQUID, start, self.state(p_end), length, start.friction_factor)

        phase = TWO_PHASE
        if may_dry_out(start, self.state(p_end)):
            phase = max(TWO_PHASE, self.state(0.5 * (p_start + p_end)).phase)
        p_end = min(p_start, max(p_end, self.sonic_pressure(start, phase)))
        # Most of the length is where v is still small, so step evenly in ln v. Then dp / v goes as p².
        beta = self._beta(start, phase)
        growth = math.sqrt(lengths.adiabatic_volume(start, p_end, beta) / start.v)
        p_middle = p_start / (1.0 + (growth - 1.0) / beta)
        middle, end = self.state(p_middle), self.state(p_end)
        f = mean_friction_factor((start, middle, end), (p_start**2, p_middle**2, p_end**2))
        if phase == VAPOR:
            length = lengths.superheated_length(diameter, flux, f, start, end)
            return Zone(VAPOR, start, end, max(0.0, length), f)
        length = lengths.adiabatic_two_phase_length(diameter, flux, f, start, p_end, beta)
        return Zone(TWO_PHASE, start, end, max(0.0, length), f, misfit(growth * start.v, middle))

    def _beta(self, start: FlowState, phase: int) -> float:
        """An ideal gas at constant temperature is the case β = 1."""
        return 1.0 if phase == VAPOR else lengths.beta_at(start.p, self.p_flash)
