"""Where a capillary tube's exchanger should start, and how long it should be."""

from dataclasses import dataclass, field
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from refnb.capillary import inputs
from refnb.capillary.design import inputs as design_inputs
from refnb.capillary.design.cycle import Cycle
from refnb.capillary.inputs import Exchanger
from refnb.capillary.optimize.advice import no_design
from refnb.capillary.optimize.problem import LIMIT_LABELS, DesignPoint, ExchangerDesign, Problem
from refnb.capillary.optimize.search import DesignSearch
from refnb.errors import InputError, NoSolution
from refnb.inputs import exactly_one
from refnb.properties import FluidLike
from refnb.sentences import Sentence

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, kw_only=True)
class ExchangerOptimum(ExchangerDesign):
    """The best design. `binding` names the limits that it touches, as `checks` names them."""

    binding: tuple[str, ...]
    _search: DesignSearch = field(repr=False)

    def try_design(self, *, start: float, exchanger_length: float) -> ExchangerDesign:
        """Another design for the same duty, with its checks against the same limits."""
        return self._search.problem.design(start, exchanger_length)

    def design_map(self) -> "pd.DataFrame":
        """A grid over both lengths, by the fast method. `excluded_by` names the broken limits."""
        return self._table(DesignPoint(*(np.ravel(values) for values in self._search.grid)))

    def trade_off(self) -> "pd.DataFrame":
        """The best design for each exchanger length at which one keeps the limits, the optimum included."""
        return self._table(trade_off_with(self._search, self)).drop(columns="excluded_by")

    def _table(self, points: DesignPoint) -> "pd.DataFrame":
        import pandas as pd

        problem = self._search.problem
        broken = {name: slack < 0 for name, slack in problem.slacks(points).items()}
        broken["min_outlet_length"] |= np.isnan(points.length)
        frame = pd.DataFrame(points._asdict()).rename(columns={"effect": "refrigerating_effect"})
        frame["effect_gain"] = points.effect / problem.plain_effect - 1
        frame["excluded_by"] = [
            ", ".join(name for name in broken if broken[name][row]) for row in frame.index
        ]
        return frame

    def _repr_html_(self) -> str:
        limits = ", ".join(LIMIT_LABELS[name].lower() for name in self.binding) or "none"
        return f"{super()._repr_html_()}<p>Limits that bind: {escape(limits)}.</p>"


def trade_off_with(search: DesignSearch, best: ExchangerDesign) -> DesignPoint:
    points = {candidate.point[1]: candidate.point for candidate in search.trade_off if candidate.feasible}
    points[best.exchanger_length] = search.problem.point(best.start, best.exchanger_length, best.tube)
    return DesignPoint(*np.transpose([points[length] for length in sorted(points)]))


def optimize_exchanger(
    fluid: FluidLike,
    *,
    diameter: float,
    suction_diameter: float,
    t_cond: float,
    t_evap: float,
    t_suction_in: float,
    mass_flow: float | None = None,
    capacity: float | None = None,
    subcooling: float = 0.0,
    layout: str = "lateral",
    outer_diameter: float | None = None,
    t_ambient: float = 305.15,
    insulated: bool = False,
    t_suction_max: float | None = None,
    humidity: float | None = None,
    allow_recondensation: bool = False,
    max_exchanger_length: float = 2.5,
    max_length: float = 6.0,
    min_inlet_length: float = 0.2,
    min_outlet_length: float = 0.2,
    roughness: float = 1e-6,
    entrance_loss: float = 0.5,
    friction: str = "churchill",
    viscosity: str = "dukler",
    films: str = "gnielinski",
) -> ExchangerOptimum:
    """The inlet and exchanger lengths [m] that give the least outlet enthalpy, and the tube's total length.

    The refrigerating effect is h(t_suction_in) − h_out: the gas reaches `t_suction_in` inside the cooled
    space. Give `mass_flow` [kg/s], or `capacity` [W], which is the flow times that effect. The room, at
    `t_ambient` [K], warms the suction line unless it is `insulated`. The limits are:

    t_suction_max: the warmest that the suction gas may leave [K]; by default, the room's temperature.
    humidity: the room's, from 0 to 1. If given, the gas must leave above the room's dew point.
    allow_recondensation: whether quality may fall in the exchanger, which makes the flow unsteady.
    max_exchanger_length, max_length, min_inlet_length, min_outlet_length [m].

    The other keywords are those of `size` and `Exchanger`. If no design keeps the limits, `NoSolution` says
    which to relax. The problem is that of Yin, Liu and He, "Optimization of capillary tube of refrigerators
    with alternative refrigerant R22/R152a"; their model is `friction="yin", films="yin"`, concentric.

    >>> best = optimize_exchanger("R600a", capacity=120, diameter=0.66e-3, suction_diameter=6e-3,
    ...                           t_cond=318.15, t_evap=249.85, t_suction_in=255.15, subcooling=2)
    >>> round(best.effect_gain, 2), "t_suction_max" in best.binding
    (0.34, True)
    """
    return optimum(DesignSearch(pose(**locals())))


def pose(fluid: FluidLike, **given: Any) -> Problem:
    """The checked problem, from every keyword of `optimize_exchanger`."""
    for name in ("insulated", "allow_recondensation"):
        if not isinstance(given[name], bool | np.bool_):
            raise InputError(f"`{name}` is {{value}}, but must be True or False.", value=repr(given[name]))
    duty = exactly_one(mass_flow=given["mass_flow"], capacity=given["capacity"])
    fields = [
        inputs.FLOW if duty == "mass_flow" else design_inputs.CAPACITY,
        inputs.DIAMETER,
        design_inputs.ROOM,
        design_inputs.MAX_EXCHANGER_LENGTH,
        design_inputs.MAX_LENGTH,
        design_inputs.MIN_INLET_LENGTH,
        design_inputs.MIN_OUTLET_LENGTH,
        *(
            item
            for item in (design_inputs.T_SUCTION_MAX, design_inputs.HUMIDITY)
            if given[item.name] is not None
        ),
    ]
    numbers: dict[str, Any] = {item.name: item.check(given[item.name]) for item in fields}
    exchanger = Exchanger(
        start=0.0,
        length=1.0,
        t_suction_in=inputs.T_SUCTION_IN.check(given["t_suction_in"]),
        t_ambient=None if given["insulated"] else numbers["t_ambient"],
        **{name: given[name] for name in ("suction_diameter", "layout", "outer_diameter", "films")},
    )
    cycle = Cycle.among(given | {"fluid": fluid, "exchanger": exchanger})
    cycle.rate(numbers["diameter"], 2.0, method="fast")  # checks the diameters against each other
    if cycle.h_evaporator_out <= cycle.h_in:
        raise NoSolution(
            "At this `t_cond` an adiabatic tube gives no cooling, so there is no gain to compare."
        )
    if cycle.t_suction_in >= cycle.t_cond - cycle.subcooling:
        raise NoSolution("`t_suction_in` is no colder than the entering liquid, so no exchanger can help.")
    unset: dict[str, Any] = {
        "mass_flow": None,
        "capacity": None,
        "humidity": None,
        "t_suction_max": numbers["t_ambient"],
    }
    return Problem(cycle=cycle, allow_recondensation=bool(given["allow_recondensation"]), **unset | numbers)


def optimum(search: DesignSearch) -> ExchangerOptimum:
    best = search.best()
    if best is None:
        raise no_design(search)
    design = search.problem.design(best.point.start, best.point.exchanger_length, best.point.mass_flow)
    warnings = design.warnings
    if design.tube.min_quality_gradient < 0:
        warnings += (Sentence("Vapor recondenses in the exchanger, so the flow may be unsteady and noisy."),)
    if design.cop_gain < 0:
        warnings += (
            Sentence(
                "With {fluid} the ideal COP falls, unless the room would warm the suction gas anyway.",
                fluid=design.tube.fluid.name,
            ),
        )
    fields: dict[str, Any] = vars(design) | {"warnings": warnings}
    return ExchangerOptimum(**fields, binding=search.binding(best), _search=search)
