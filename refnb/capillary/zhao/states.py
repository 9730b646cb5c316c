"""States on the p–h plane, and the zones that they bound. The paper neglects kinetic energy."""

import math
from typing import NamedTuple

from refnb.capillary.model.closures import friction_factor, mixture_viscosity
from refnb.capillary.model.flow import LIQUID, TWO_PHASE, VAPOR
from refnb.capillary.model.lookup import liquid, saturated, vapor
from refnb.properties.interpolation import PropertyTables


class FlowState(NamedTuple):
    p: float
    h: float
    t: float
    v: float
    quality: float
    phase: int
    friction_factor: float


class Zone(NamedTuple):
    """A stretch of tube with one phase, or two, all along it."""

    phase: int
    start: FlowState
    end: FlowState
    length: float
    friction_factor: float
    misfit: float = 0.0  # of a two-phase zone's formula for v: the largest |ln(its value / the real one)|


class Flow(NamedTuple):
    """A refrigerant at one mass flux G in one bore."""

    tables: PropertyTables
    p_min: float
    p_max: float
    diameter: float
    flux: float
    relative_roughness: float
    friction: int
    viscosity: int

    def state(self, p: float, h: float) -> FlowState:
        sat = saturated(self.tables, p)
        quality = (h - sat.h_l) / (sat.h_g - sat.h_l)
        if 0.0 <= quality <= 1.0:
            phase, v = TWO_PHASE, sat.v_l + quality * (sat.v_g - sat.v_l)  # eq. 5
            t = sat.t_bubble + quality * (sat.t_dew - sat.t_bubble)
            viscosity = mixture_viscosity(self.viscosity, quality, quality * sat.v_g / v, sat.mu_l, sat.mu_g)
        else:
            phase, quality, look_up = (LIQUID, 0.0, liquid) if quality < 0.0 else (VAPOR, 1.0, vapor)
            t, v, viscosity = look_up(self.tables, sat, p, h)[:3]
        factor = friction_factor(
            self.friction, self.flux * self.diameter / viscosity, self.relative_roughness
        )
        return FlowState(p, h, t, v, quality, phase, factor)

    def gradient(self, state: FlowState) -> float:
        """The pressure that friction costs per meter [Pa/m]."""
        return state.friction_factor * self.flux**2 * state.v / (2.0 * self.diameter)


def mean_friction_factor(
    states: tuple[FlowState, FlowState, FlowState], weights: tuple[float, float, float]
) -> float:
    """The paper takes f as constant in a zone, but does not say which.

    Length is ∫ dp / (f v), so the mean to take is that of 1/f, weighted by dp / v. This is Simpson's rule
    on three evenly spaced `states`, at which that weight is in proportion to `weights`.
    """
    (start, middle, end), (first, second, third) = states, weights
    return (first + 4.0 * second + third) / (
        first / start.friction_factor + 4.0 * second / middle.friction_factor + third / end.friction_factor
    )


def misfit(volume: float, real: FlowState) -> float:
    return abs(math.log(volume / real.v)) if volume > 0.0 else math.inf
