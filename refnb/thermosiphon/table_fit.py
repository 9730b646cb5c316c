"""The handbook's riser data (Table 5B) as smooth functions of the properties, fitted on first use."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from fluids.constants import g

from refnb.properties.phases import Phases
from refnb.resources import published
from refnb.separator.pipes import circle_area
from refnb.thermosiphon.inputs import TABLE_QUALITY

TABLE_DIAMETER = 0.1
# Table 5A misprints this row's vapor density, and Table 5B was calculated from the misprint.
MISPRINTED_ROW = ("Water", 80.0)
# In ln(jl/jg), closer together where the table's holdup bends.
_KNOTS = (-8.8, -8.3, -7.8, -7.0, -6.0, -4.0)
# The quadratic in ln(ρg/ρl) is constant below this ratio, well before its turning point.
_LIGHTEST_VAPOR = 1e-5
# Just over the table's highest jg*, and well into annular flow: a wetter riser needs no more.
_HIGHEST_WALLIS_NUMBER = 1.2


@dataclass(frozen=True)
class TableFit:
    minimum: tuple[float, ...]
    holdup_weights: tuple[float, ...]
    chisholm_weights: tuple[float, ...]
    flow_ratios: tuple[float, float]  # the span of jl/jg in the table

    def min_wallis_number(self, phases: Phases, quality: float) -> float:
        """The least jg* for stable upflow."""
        squared = self.minimum[0] + self.minimum[1] * flow_ratio(phases.density_ratio, quality)
        return min(math.sqrt(squared), _HIGHEST_WALLIS_NUMBER)

    def holdup(self, phases: Phases, quality: float) -> float:
        """Share of the riser's volume that is liquid. It is never below that of flow without slip."""
        ratio = flow_ratio(phases.density_ratio, quality)
        if ratio == 0:
            return 0.0
        odds = max(ratio, math.exp(_dot(self.holdup_weights, _spline_basis(math.log(ratio)))))
        return odds / (1 + odds)

    def vapor_multiplier(self, phases: Phases, quality: float) -> float:
        """φg² in Chisholm's form, which has the right limits for all vapor and all liquid."""
        densities, viscosities = phases.density_ratio, phases.liquid_viscosity / phases.vapor_viscosity
        martinelli = _martinelli(densities, viscosities, quality)
        constant = math.exp(_dot(self.chisholm_weights, _chisholm_basis(densities, viscosities)))
        return 1 + constant * martinelli + martinelli**2


def flow_ratio(density_ratio: float, quality: float) -> float:
    """Volume flow of liquid over that of vapor, jl/jg."""
    return density_ratio * (1 - quality) / quality


@cache
def table_fit(without: str | None = None) -> TableFit:
    """Least-squares fits to Table 5B on Table 5A's properties, with one refrigerant left out if named."""
    minimum, holdup, chisholm, ratios = [], [], [], []
    for state, row in zip(published("handbook_table_5a"), published("handbook_table_5b"), strict=True):
        if row["fluid"] == without or (row["fluid"], float(row["t_C"])) == MISPRINTED_ROW:
            continue
        liquid, vapor = float(state["liquid_density_kg_per_m3"]), float(state["vapor_density_kg_per_m3"])
        viscosities = float(state["liquid_viscosity_mPa_s"]) / float(state["vapor_viscosity_mPa_s"])
        ratio = flow_ratio(vapor / liquid, TABLE_QUALITY)
        ratios.append(ratio)

        vapor_flux = TABLE_QUALITY * float(row["min_flow_kg_per_h"]) / 3600 / circle_area(TABLE_DIAMETER)
        wallis_squared = vapor_flux**2 / (vapor * g * TABLE_DIAMETER * (liquid - vapor))
        minimum.append([1 / wallis_squared, ratio / wallis_squared, 1.0])  # weighs relative errors

        share = (1e3 * float(row["static_kPa_per_m"]) / g - vapor) / (liquid - vapor)
        holdup.append([*_spline_basis(math.log(ratio)), math.log(share / (1 - share))])

        martinelli = _martinelli(vapor / liquid, viscosities, TABLE_QUALITY)
        constant = (float(row["vapor_multiplier"]) - 1 - martinelli**2) / martinelli
        chisholm.append([*_chisholm_basis(vapor / liquid, viscosities), math.log(constant)])
    return TableFit(_fit(minimum), _fit(holdup), _fit(chisholm), (min(ratios), max(ratios)))


def _fit(rows: list[list[float]]) -> tuple[float, ...]:
    """Weights that give the last column from the others."""
    table = np.array(rows)
    return tuple(np.linalg.lstsq(table[:, :-1], table[:, -1])[0].tolist())


def _dot(weights: tuple[float, ...], basis: list[float]) -> float:
    return sum(weight * term for weight, term in zip(weights, basis, strict=True))


def _spline_basis(position: float) -> list[float]:
    """A natural cubic spline: straight beyond its outer knots, so that it extrapolates safely."""
    last = _KNOTS[-1]
    tail = max(position - last, 0.0) ** 3
    cubics = [(max(position - knot, 0.0) ** 3 - tail) / (last - knot) for knot in _KNOTS[:-1]]
    return [1.0, position, *(cubic - cubics[-1] for cubic in cubics[:-1])]


def _chisholm_basis(density_ratio: float, viscosity_ratio: float) -> list[float]:
    log_ratio = math.log(max(density_ratio, _LIGHTEST_VAPOR))
    return [1.0, log_ratio, log_ratio**2, math.log(viscosity_ratio)]


def _martinelli(density_ratio: float, viscosity_ratio: float, quality: float) -> float:
    return ((1 - quality) / quality) ** 0.9 * density_ratio**0.5 * viscosity_ratio**0.1
