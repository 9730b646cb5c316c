"""The exchanger design problem: what one pair of lengths gives, and the limits that it must keep."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from refnb.capillary import inputs
from refnb.capillary.design import inputs as design_inputs
from refnb.capillary.design.cycle import Cycle
from refnb.capillary.inputs import Exchanger
from refnb.capillary.model.record import Records
from refnb.capillary.optimize import limits
from refnb.capillary.optimize.limits import LIMITS
from refnb.capillary.result import TubeResult, Value
from refnb.errors import InputError, NoSolution
from refnb.inputs import exactly_one, plain
from refnb.quantities import ENTHALPY, LENGTH, MASS_FLOW, PERCENT, POWER, TEMPERATURE
from refnb.results import Check, Result, output
from refnb.sentences import Sentence

# The constants of the Magnus formula, by Alduchov and Eskridge: a pure number, and °C.
_OVER_WATER, _OVER_ICE = (17.625, 243.04), (22.587, 273.86)


def _log_vapor_pressure(t: float, constants: tuple[float, float]) -> float:
    """As a multiple of that at 0 °C."""
    return constants[0] * (t - 273.15) / (constants[1] + t - 273.15)


def dew_point(t_air: float, humidity: float) -> float:
    """Dew point [K] of air, by the Magnus formula. Below 0 °C it is the frost point, which comes first.

    >>> round(dew_point(305.15, 0.75) - 273.15, 1)
    27.0
    """
    exponent = math.log(humidity) + _log_vapor_pressure(t_air, _OVER_WATER)
    slope, offset = _OVER_WATER if exponent >= 0 else _OVER_ICE
    return 273.15 + offset * exponent / (slope - exponent)


def humidity_at(t_air: float, t_dew: float) -> float:
    """The inverse of `dew_point`."""
    at_dew = _log_vapor_pressure(t_dew, _OVER_WATER if t_dew >= 273.15 else _OVER_ICE)
    return math.exp(at_dew - _log_vapor_pressure(t_air, _OVER_WATER))


class DesignPoint(NamedTuple):
    """Floats, or arrays. The results are NaN where the tube would end inside its exchanger."""

    start: Value
    exchanger_length: Value
    length: Value
    mass_flow: Value
    effect: Value
    t_suction_out: Value
    min_quality_gradient: Value

    @property
    def outlet(self) -> Value:
        return self.length - self.start - self.exchanger_length


class Rule(NamedTuple):
    value: Value
    low: float | None
    high: float | None


@dataclass(frozen=True, eq=False, kw_only=True)
class ExchangerDesign(Result):
    """A tube with its exchanger, sized for the duty and checked against the limits.

    Attributes
    ----------
    start
        Length of tube before the exchanger [m].
    exchanger_length, outlet_length
        Length of the exchanger, and of the tube after it [m].
    length
        Length of the whole tube [m].
    mass_flow
        Mass flow [kg/s].
    capacity
        Heat that the evaporator takes up [W].
    h_out
        Enthalpy after the tube [J/kg].
    x_out
        Quality after the tube [–].
    t_suction_out
        Temperature of the suction gas as it leaves the exchanger [K].
    refrigerating_effect
        Capacity over mass flow [J/kg].
    effect_gain
        Gain in refrigerating effect, over an adiabatic tube with the same evaporator outlet [–].
    cop
        COP with isentropic compression [–].
    cop_gain
        Gain in COP over that adiabatic tube, if only the exchanger warms the suction gas [–].
    cop_gain_bare_suction
        The same for a bare suction line, where the room warms the gas even with no exchanger [–].
    exchanger
        The `Exchanger`, to pass to `rate`.
    tube
        The `TubeResult`, with the profile.
    checks
        A `Check` for each limit.
    warnings
        Sentences about the limits of this result. Read them.
    """

    start: float = output("Inlet length", LENGTH)
    exchanger_length: float = output("Exchanger length", LENGTH)
    outlet_length: float = output("Outlet length", LENGTH)
    length: float = output("Total length", LENGTH)
    mass_flow: float = output("Mass flow", MASS_FLOW)
    capacity: float = output("Cooling capacity", POWER)
    h_out: float = output("Outlet enthalpy", ENTHALPY)
    x_out: float = output("Outlet quality")
    t_suction_out: float = output("Suction gas outlet temperature", TEMPERATURE)
    refrigerating_effect: float = output("Refrigerating effect", ENTHALPY)
    effect_gain: float = output("Gain in refrigerating effect", PERCENT)
    cop: float = output("Ideal-cycle COP")
    cop_gain: float = output("Gain in COP", PERCENT)
    cop_gain_bare_suction: float = output("Gain in COP, if the suction line is bare", PERCENT)
    exchanger: Exchanger
    tube: TubeResult
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Problem:
    """`cycle.exchanger` gives all of the exchanger but its two lengths. One of flow and capacity is None."""

    cycle: Cycle
    diameter: float
    mass_flow: float | None
    capacity: float | None
    t_ambient: float
    t_suction_max: float
    humidity: float | None
    allow_recondensation: bool
    max_exchanger_length: float
    max_length: float
    min_inlet_length: float
    min_outlet_length: float

    @cached_property
    def plain_effect(self) -> float:
        """The refrigerating effect with no exchanger."""
        return self.cycle.h_evaporator_out - self.cycle.h_in

    @cached_property
    def plain_flow(self) -> float:
        return self.mass_flow or (self.capacity or 0.0) / self.plain_effect

    @cached_property
    def t_dew(self) -> float | None:
        return None if self.humidity is None else dew_point(self.t_ambient, self.humidity)

    @cached_property
    def blank_case(self) -> Records:
        """One checked case with this duty, for the model to solve with other lengths."""
        tube = self.cycle.size(self.diameter, self.plain_flow, method="fast", errors="coerce")
        cases = tube._cases.copy()
        cases["h_out"] = cases["h_in"]
        return cases

    def exchanger(self, start: Value, exchanger_length: Value) -> Any:
        return replace(self.cycle.exchanger, start=start, length=exchanger_length)  # type: ignore[type-var]

    def size(
        self,
        start: Value,
        exchanger_length: Value,
        method: str,
        guess: Value | None = None,
        *,
        tolerance: float = 3e-4,
        errors: str = "coerce",
    ) -> TubeResult:
        """`guess` and `tolerance` are for the flow, where the duty is a capacity."""
        exchanger = self.exchanger(start, exchanger_length)

        def sizer(flow: Value) -> TubeResult:
            return self.cycle.size(self.diameter, flow, exchanger=exchanger, method=method, errors=errors)

        if self.capacity is None:
            return sizer(self.mass_flow)
        return self.cycle.match_capacity(sizer, self.capacity, guess, tolerance)

    def point(self, start: Value, exchanger_length: Value, tube: TubeResult) -> DesignPoint:
        effect = self.cycle.h_evaporator_out - tube.h_out
        gradient = tube.min_quality_gradient
        return DesignPoint(
            start, exchanger_length, tube.length, tube.mass_flow, effect, tube.t_suction_out, gradient
        )

    def rules(self, point: DesignPoint) -> dict[str, Rule]:
        rules = {"t_suction_max": Rule(point.t_suction_out, None, self.t_suction_max)}
        if self.t_dew is not None:
            rules["humidity"] = Rule(point.t_suction_out, self.t_dew, None)
        if not self.allow_recondensation:
            rules["recondensation"] = Rule(point.min_quality_gradient, 0.0, None)
        return rules | {
            "max_exchanger_length": Rule(point.exchanger_length, None, self.max_exchanger_length),
            "max_length": Rule(point.length, None, self.max_length),
            "min_inlet_length": Rule(point.start, self.min_inlet_length, None),
            "min_outlet_length": Rule(point.outlet, self.min_outlet_length, None),
        }

    def slacks(self, point: DesignPoint) -> dict[str, Value]:
        """How far inside each limit a point is, roughly in meters of tube; negative beyond it."""
        return {
            name: (value - low if high is None else high - value) / LIMITS[name].scale
            for name, (value, low, high) in self.rules(point).items()
        }

    def sized(self, start: float, exchanger_length: float) -> ExchangerDesign:
        """The design with these two lengths, within the limits or not."""
        start = inputs.EXCHANGER_START.check(start)
        exchanger_length = inputs.EXCHANGER_LENGTH.check(exchanger_length)
        flow = None if self.capacity is None else self.size(start, exchanger_length, "fast").mass_flow
        tube = self.size(start, exchanger_length, "distributed", flow, errors="raise")
        return self.design(start, exchanger_length, tube)

    def design(self, start: float, exchanger_length: float, tube: TubeResult) -> ExchangerDesign:
        point, cycle = self.point(start, exchanger_length, tube), self.cycle
        checks = tuple(
            Check(name, LIMITS[name].label, float(value), LIMITS[name].kind, low, high, LIMITS[name].remedy)
            for name, (value, low, high) in self.rules(point).items()
        )
        warnings, exchanger = tube.warnings, self.exchanger(start, exchanger_length)
        if self.capacity is not None:
            [warnings] = replace(cycle, exchanger=exchanger).warnings_at_capacity(tube)
        cold, warm = cycle.t_suction_in, tube.t_suction_out
        try:
            work, plain_work, bare_work, plain_bare_work = cycle.compression_work(
                [warm, cold, max(warm, self.t_ambient), max(cold, self.t_ambient)]
            ).tolist()
        except InputError:
            work = plain_work = bare_work = plain_bare_work = math.nan
            too_hot = Sentence(
                "The compressor's discharge is too hot for the property tables, so there is no COP."
            )
            warnings = (*warnings, too_hot)
        ratio = point.effect / self.plain_effect
        if (cop_gain := ratio * plain_work / work - 1) < 0:
            falls = "With {fluid} the ideal COP falls, unless the room would warm the suction gas anyway."
            warnings += (Sentence(falls, fluid=cycle.fluid.name),)
        return ExchangerDesign(
            start=start,
            exchanger_length=exchanger_length,
            outlet_length=tube.length - start - exchanger_length,
            length=tube.length,
            mass_flow=tube.mass_flow,
            capacity=cycle.capacity(tube),
            h_out=tube.h_out,
            x_out=tube.x_out,
            t_suction_out=tube.t_suction_out,
            refrigerating_effect=point.effect,
            effect_gain=ratio - 1,
            cop=point.effect / work,
            cop_gain=cop_gain,
            cop_gain_bare_suction=ratio * plain_bare_work / bare_work - 1,
            exchanger=exchanger,
            tube=tube,
            checks=checks,
            warnings=warnings,
        )

    def keeps_limits(self, point: DesignPoint) -> Value:
        return np.logical_and.reduce([slack >= 0 for slack in self.slacks(point).values()])


def define_problem(cycle: Cycle, given: Mapping[str, Any]) -> Problem:
    """The checked problem. `given` has `insulated`, and each field of a `Problem` but the cycle."""
    for name in ("insulated", "allow_recondensation"):
        if not isinstance(plain(given[name]), bool):
            raise InputError(f"`{name}` is {{value}}, but must be True or False.", value=repr(given[name]))
    exactly_one(mass_flow=given["mass_flow"], capacity=given["capacity"])
    optional = inputs.FLOW, design_inputs.CAPACITY, limits.T_SUCTION_MAX, limits.HUMIDITY
    numbers: dict[str, Any] = {
        item.name: None if item in optional and given[item.name] is None else item.check(given[item.name])
        for item in (inputs.FLOW, design_inputs.CAPACITY, inputs.DIAMETER, limits.ROOM, *limits.NUMBERS)
    }
    numbers["t_suction_max"] = numbers["t_suction_max"] or numbers["t_ambient"]
    assert cycle.exchanger is not None
    inputs.T_SUCTION_IN.check(cycle.exchanger.t_suction_in)
    room = None if given["insulated"] else numbers["t_ambient"]
    cycle = replace(cycle, exchanger=replace(cycle.exchanger, t_ambient=room)).checked()
    cycle.rate(numbers["diameter"], 2.0, method="fast")  # checks the diameters against each other
    if cycle.h_evaporator_out <= cycle.h_in:
        raise NoSolution(
            "At this `t_cond` an adiabatic tube gives no cooling, so there is no gain to compare."
        )
    if cycle.t_suction_in >= cycle.t_cond - cycle.subcooling:
        raise NoSolution("`t_suction_in` is not colder than the entering liquid, so no exchanger can help.")
    return Problem(cycle=cycle, allow_recondensation=bool(given["allow_recondensation"]), **numbers)
