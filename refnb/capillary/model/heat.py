"""Heat flow at one cross-section of the exchanger. Conductances are per meter of tube, in W/(m K)."""

import math
from typing import NamedTuple

import numpy as np

from refnb.capillary.model.closures import nusselt
from refnb.capillary.model.compiled import entry, inlined
from refnb.capillary.model.flow import Section
from refnb.capillary.model.record import Record

SUCTION_WALL = 0.7e-3  # m, as in 6 to 10 mm copper tube; it only sets the surface that the room sees
# Air at 290 K and 1 atm. The product k (g β / (ν α))^0.25 changes by under 4 % within 20 K of that.
AIR_CONDUCTIVITY = 0.02564
AIR_RAYLEIGH_PER_K_M3 = 1.09e8


class Heat(NamedTuple):
    from_capillary: float  # W/m
    to_suction: float  # W/m; the difference comes from the room
    conductance: float  # between the suction gas and all that surrounds it


@inlined
def capillary_conductance(case: Record, flux: float, here: Section) -> float:
    reynolds = flux * case.diameter / here.film_viscosity
    number = nusselt(case.films, reynolds, here.prandtl, case.diameter / case.exchanger_length, 1.0)
    return math.pi * number * here.conductivity


@inlined
def room_conductance(case: Record, t_difference: float) -> float:
    """Free convection around a level tube: Nu = 0.53 Ra^0.25."""
    rayleigh = AIR_RAYLEIGH_PER_K_M3 * abs(t_difference) * (case.suction_diameter + 2.0 * SUCTION_WALL) ** 3
    return math.pi * AIR_CONDUCTIVITY * 0.53 * np.sqrt(np.sqrt(rayleigh))


@entry
@inlined
def heat_flows(case: Record, flux: float, here: Section, t_gas: float, film: float) -> Heat:
    """`film` is the suction gas's film coefficient times π, so that a diameter makes it a conductance."""
    inside = capillary_conductance(case, flux, here)
    wall = film * case.suction_diameter
    if case.concentric:
        outside = film * case.outer_diameter
        across = inside * outside / (inside + outside)
        from_capillary = across * (here.t - t_gas)
        if math.isnan(case.t_ambient):
            return Heat(from_capillary, from_capillary, across)
        gap = case.t_ambient - t_gas
        air = room_conductance(case, gap * wall / (wall + room_conductance(case, gap)))
        room = air * wall / (air + wall)
        return Heat(from_capillary, from_capillary + room * gap, across + room)

    # Soldered tubes share one wall temperature. The room hardly moves it, so one correction is enough.
    t_wall = (inside * here.t + wall * t_gas) / (inside + wall)
    air = 0.0
    if not math.isnan(case.t_ambient):
        air = room_conductance(case, case.t_ambient - t_wall)
        t_wall += air * (case.t_ambient - t_wall) / (inside + wall + air)
    return Heat(
        inside * (here.t - t_wall), wall * (t_wall - t_gas), wall * (inside + air) / (inside + wall + air)
    )
