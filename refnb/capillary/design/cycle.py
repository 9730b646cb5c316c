"""A capillary tube in its refrigeration cycle: what ties a mass flow to a cooling capacity."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from refnb.capillary import inputs
from refnb.capillary.design import inputs as design_inputs
from refnb.capillary.inputs import Exchanger
from refnb.capillary.result import TubeResult, Value
from refnb.capillary.tube import rate, size
from refnb.errors import InputError, NoSolution
from refnb.properties import Refrigerant, refrigerant
from refnb.quantities import TEMPERATURE
from refnb.sentences import Amount

_ROUNDED_TEMPERATURE = 0.05  # K
_MAX_PASSES = 25
_EXCHANGER_NUMBERS = {
    "start": inputs.EXCHANGER_START,
    "length": inputs.EXCHANGER_LENGTH,
    "suction_diameter": inputs.SUCTION_DIAMETER,
    "t_suction_in": inputs.T_SUCTION_IN,
    "outer_diameter": inputs.OUTER_DIAMETER,
    "t_ambient": inputs.T_AMBIENT,
}


def require_single(exchanger: Exchanger | None) -> None:
    """Refuse an exchanger that holds arrays, where the caller makes arrays of its own."""
    if exchanger is None:
        return
    if not isinstance(exchanger, Exchanger):
        raise InputError("`exchanger` is {value}, but must be an Exchanger or None.", value=repr(exchanger))
    for attribute, field in _EXCHANGER_NUMBERS.items():
        if (value := getattr(exchanger, attribute)) is not None:
            field.check(value)


@dataclass(frozen=True, kw_only=True)
class Cycle:
    """One operating point, checked. Useful cooling ends where the gas leaves the evaporator.

    The gas leaves `superheat` above its dew point. With no `superheat`, it leaves at the exchanger's
    `t_suction_in`, or else saturated. What it gains after that, from the room or in the exchanger, is not
    capacity: an exchanger adds capacity only by lowering the enthalpy that enters the evaporator.
    """

    fluid: Refrigerant
    t_cond: float
    t_evap: float
    subcooling: float = 0.0
    superheat: float | None = None
    exchanger: Exchanger | None = None
    roughness: float = 1e-6
    entrance_loss: float = 0.5
    method: str = "distributed"
    friction: str = "churchill"
    viscosity: str = "dukler"

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Self:
        """From those of a call's arguments, or a form's values, that a cycle has."""
        given = {item.name: values[item.name] for item in fields(cls) if item.name in values}
        given["fluid"] = refrigerant(values["fluid"])
        return cls(**given)

    def __post_init__(self) -> None:
        numbers = (
            inputs.T_COND,
            inputs.T_EVAP,
            design_inputs.SUBCOOLING,
            inputs.ROUGHNESS,
            inputs.ENTRANCE_LOSS,
        )
        for field in numbers:
            field.check(getattr(self, field.name))
        inputs.METHOD.check(self.method)
        if self.superheat is not None:
            design_inputs.SUPERHEAT.check(self.superheat)
        require_single(self.exchanger)
        if self._ends.mass_flow == 0:
            raise InputError("`t_evap` and `t_cond` give the same pressure, so nothing would flow.")
        if self.t_suction_in < self.t_evaporator_out - _ROUNDED_TEMPERATURE:
            raise InputError(
                "`t_suction_in` is {value}, but the gas leaves the evaporator at {leaving}"
                + (", which is `t_evap` plus `superheat`." if self.superheat else ", and must be dry."),
                value=inputs.T_SUCTION_IN.amount(self.t_suction_in),
                leaving=Amount(self.t_evaporator_out, TEMPERATURE),
            )
        if self.h_evaporator_out <= self.h_in and self.exchanger is None:
            raise NoSolution(
                "At this `t_cond` all of the {fluid} flashes to vapor in the tube, so it gives no cooling. "
                "Lower it, or add `subcooling`.",
                fluid=self.fluid.name,
            )

    @cached_property
    def _ends(self) -> TubeResult:
        """Any adiabatic tube between these ends. Rating it checks them against the refrigerant."""
        wide = inputs.DIAMETER.high
        return rate(self.fluid, diameter=wide, length=100, **self.keywords(exchanger=None, method="fast"))

    @property
    def p_cond(self) -> float:
        return self._ends.p_in

    @property
    def p_evap(self) -> float:
        return self._ends.p_out

    @property
    def h_in(self) -> float:
        return self._ends.h_in

    @property
    def _given_suction(self) -> Any:
        return None if self.exchanger is None else self.exchanger.t_suction_in

    @property
    def t_evaporator_out(self) -> float:
        if self.superheat is None and self._given_suction is not None:
            return max(self.t_evap, self._given_suction)
        return self.t_evap + (self.superheat or 0.0)

    @property
    def t_suction_in(self) -> float:
        return self.t_evaporator_out if self._given_suction is None else self._given_suction

    @cached_property
    def h_evaporator_out(self) -> float:
        try:
            return self.gas_enthalpy(self.t_evaporator_out)
        except InputError:
            name = "t_suction_in" if self.superheat is None else "superheat"
            raise InputError(
                f"`{name}` puts the gas at {{t}}, beyond the properties of {{fluid}}.",
                t=Amount(self.t_evaporator_out, TEMPERATURE),
                fluid=self.fluid.name,
            ) from None

    def gas(self, t: ArrayLike) -> Any:
        """The suction gas's state. At the dew point itself, a temperature would give the liquid."""
        return self.fluid.state(p=self.p_evap, t=np.maximum(t, self.t_evap + 1e-4))

    def gas_enthalpy(self, t: float) -> float:
        return self.gas(t).enthalpy

    def compression_work(self, t_suction: ArrayLike) -> Value:
        """Isentropic, from the evaporator's pressure to the condenser's [J/kg]."""
        gas = self.gas(t_suction)
        return self.fluid.state(p=self.p_cond, s=gas.entropy).enthalpy - gas.enthalpy

    def keywords(self, **changes: Any) -> dict[str, Any]:
        """What `rate` and `size` take, less the tube's own dimensions."""
        names = (
            "t_cond",
            "t_evap",
            "subcooling",
            "roughness",
            "entrance_loss",
            "method",
            "friction",
            "viscosity",
        )
        keywords = {name: getattr(self, name) for name in names} | changes
        if "exchanger" not in changes:
            keywords["exchanger"] = self.exchanger and replace(self.exchanger, t_suction_in=self.t_suction_in)
        return keywords

    def rate(self, diameter: ArrayLike, length: ArrayLike, **changes: Any) -> TubeResult:
        return rate(self.fluid, diameter=diameter, length=length, **self.keywords(**changes))

    def size(self, diameter: ArrayLike, mass_flow: ArrayLike, **changes: Any) -> TubeResult:
        return size(self.fluid, diameter=diameter, mass_flow=mass_flow, **self.keywords(**changes))

    def capacity(self, tube: TubeResult) -> Value:
        return tube.mass_flow * (self.h_evaporator_out - tube.h_out)

    @cached_property
    def largest_effect(self) -> float:
        """The refrigerating effect if the exchanger brought the gas up to the liquid's temperature."""
        effect = self.h_evaporator_out - self.h_in
        if self.exchanger is None:
            return effect
        rise = self.t_cond - self.subcooling - self.t_suction_in
        return max(effect + 1.15 * self.gas(self.t_suction_in).heat_capacity * max(rise, 0.0), 1e3)

    def match_capacity(
        self,
        sizer: Callable[[Value], TubeResult],
        capacity: Value,
        guess: Value | None = None,
        tolerance: float = 1e-4,
    ) -> TubeResult:
        """The tube that `sizer` gives for the flow that carries `capacity`.

        An exchanger's heat depends on the tube, so the flow is found by substitution. With no `guess` it
        rises from below: too large a trial flow would call for a tube shorter than its exchanger, and fail.
        """
        flow = capacity / self.largest_effect if guess is None else guess
        for _ in range(_MAX_PASSES):
            tube = sizer(flow)
            needed = capacity / np.maximum(self.h_evaporator_out - tube.h_out, 1.0)
            if not np.any(abs(needed - flow) > tolerance * flow):
                break
            flow = np.where(np.isnan(needed), flow, needed)[()]
        return tube
