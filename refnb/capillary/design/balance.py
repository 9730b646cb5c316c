"""Where a capillary tube and a compressor pass the same flow."""

import math
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from refnb.capillary import inputs
from refnb.capillary.design import inputs as design_inputs
from refnb.capillary.design.cycle import require_single
from refnb.capillary.inputs import Exchanger
from refnb.capillary.result import TubeResult, Value
from refnb.capillary.tube import rate
from refnb.errors import InputError, NoSolution, RefnbError
from refnb.properties import FluidLike, Refrigerant, refrigerant
from refnb.quantities import MASS_FLOW, POWER, PRESSURE, TEMPERATURE
from refnb.results import Result, output
from refnb.sentences import Amount, Sentence

if TYPE_CHECKING:
    import pandas as pd

LOWEST_PRESSURE = 5e3  # Pa: no compressor keeps its volumetric efficiency in such a vacuum
HIGH_PRESSURE_RATIO = 20.0
_ATMOSPHERE = 101325.0


class Flows(NamedTuple):
    tube: TubeResult
    through_tubes: Value
    through_compressor: Value
    t_evaporator_out: Value


@dataclass(frozen=True, kw_only=True)
class Plant:
    fluid: Refrigerant
    tubes: int
    intake: float  # m³/s
    superheat: float
    t_compressor_in: float
    exchanger: Exchanger | None
    tube: dict[str, Any]  # the keywords of `rate` that stay the same

    def flows(self, t_cond: Value, t_evap: Value, errors: str = "raise") -> Flows:
        t_leaving = t_evap + max(self.superheat, 1e-4)  # the dew point itself would give the liquid
        exchanger = self.exchanger
        if exchanger is not None:
            given: Any = exchanger.t_suction_in
            exchanger = replace(exchanger, t_suction_in=np.maximum(t_leaving, given or 0.0))
        tube = rate(self.fluid, t_cond=t_cond, t_evap=t_evap, exchanger=exchanger, errors=errors, **self.tube)
        t_gas = t_leaving if exchanger is None else np.fmax(tube.t_suction_out, t_evap + 1e-4)
        density = self.fluid.state(p=tube.p_out, t=np.maximum(t_gas, self.t_compressor_in)).density
        return Flows(tube, self.tubes * tube.mass_flow, self.intake * density, t_leaving)

    def coldest(self) -> float:
        return self.fluid.saturation(p=max(LOWEST_PRESSURE, 1.01 * self.fluid.p_min)).t_dew

    def balance(self, t_cond: float) -> float:
        """The compressor's flow rises with the evaporating temperature and the tube's does not: one root."""
        from scipy.optimize import brentq

        def surplus(t_evap: float) -> float:
            flows = self.flows(t_cond, t_evap)
            return math.log(flows.through_tubes / flows.through_compressor)

        low, high = self.coldest(), t_cond - 0.5
        at = Amount(t_cond, TEMPERATURE)
        if surplus(low) < 0:
            raise NoSolution(
                "At a `t_cond` of {at}, the compressor draws more than the tube passes even at {low}, so the "
                "evaporator is starved. Lower `displacement`, or use a shorter or wider tube.",
                at=at,
                low=Amount(low, TEMPERATURE),
            )
        if surplus(high) > 0:
            raise NoSolution(
                "At a `t_cond` of {at}, the tube passes more than the compressor draws at any lift, so the "
                "evaporator floods. Raise `displacement`, or use a longer or narrower tube.",
                at=at,
            )
        return brentq(surplus, low, high, xtol=1e-3)


@dataclass(frozen=True, eq=False, kw_only=True)
class BalancePoint(Result):
    """Floats, or arrays in the shape of `t_cond`. `errors` is as in `TubeResult`."""

    t_cond: Value = output("Condensing temperature", TEMPERATURE)
    t_evap: Value = output("Evaporating temperature", TEMPERATURE)
    p_evap: Value = output("Evaporating pressure", PRESSURE)
    mass_flow: Value = output("Mass flow", MASS_FLOW)
    capacity: Value = output("Cooling capacity", POWER)
    pressure_ratio: Value = output("Pressure ratio")
    warnings: tuple[str, ...]
    errors: Any
    _plant: Plant = field(repr=False)

    def curves(self, t_evap: ArrayLike | None = None) -> "pd.DataFrame":
        """Both flows against `t_evap` [K], for each condensing temperature that has a balance.

        Columns, in SI: t_cond, t_evap, tube_flow, compressor_flow.
        """
        import pandas as pd

        return pd.DataFrame(self.curve_columns(t_evap))

    def curve_columns(self, t_evap: ArrayLike | None = None) -> dict[str, Value]:
        """`curves` as arrays, without pandas."""
        solved = ~np.isnan(np.ravel(self.t_evap))
        if not solved.any():
            raise NoSolution("There are no curves, as no balance was found.")
        t_cond, found = np.ravel(self.t_cond)[solved], np.ravel(self.t_evap)[solved]
        if t_evap is None:
            low = max(found.min() - 15, self._plant.coldest())
            t_evap = np.linspace(low, min(found.max() + 15, t_cond.min() - 0.5), 25)
        conditions = [
            np.ravel(each) for each in np.meshgrid(t_cond, _listed("t_evap", t_evap), indexing="ij")
        ]
        flows = self._plant.flows(conditions[0], conditions[1])
        columns = "t_cond", "t_evap", "tube_flow", "compressor_flow"
        return dict(zip(columns, (*conditions, flows.through_tubes, flows.through_compressor), strict=True))


def _listed(name: str, values: Any) -> list[float]:
    return [inputs.NUMBERS[name].check(value) for value in np.asarray(values, dtype=object).ravel()]


def balance_point(
    fluid: FluidLike,
    *,
    diameter: float,
    length: float,
    displacement: float,
    volumetric_efficiency: float,
    t_cond: ArrayLike,
    subcooling: float = 0.0,
    superheat: float = 0.0,
    t_compressor_in: float | None = None,
    tubes: int = 1,
    exchanger: Exchanger | None = None,
    roughness: float = 1e-6,
    entrance_loss: float = 0.5,
    method: str = "distributed",
    friction: str = "churchill",
    viscosity: str = "dukler",
    errors: str = "raise",
) -> BalancePoint:
    """The evaporating temperature [K] at which a compressor draws what the tube passes.

    The compressor's flow is `volumetric_efficiency` × `displacement` [m³/s] × the suction gas's density.
    `t_cond` may be an array. `subcooling`, the evaporator's `superheat` and the efficiency are held as given,
    though in a real system the charge and the load move them too.

    The gas can only warm on its way: from the evaporator to the exchanger's `t_suction_in`, if that is given,
    through the exchanger, and then to `t_compressor_in` [K], if that is given. The other keywords are those
    of `select` and `rate`.

    >>> point = balance_point("R134a", diameter=0.8e-3, length=3, displacement=1e-3 / 3.6,
    ...                       volumetric_efficiency=0.7, t_cond=318.15, subcooling=5, superheat=5)
    >>> round(point.t_evap - 273.15)
    -20
    """
    require_single(exchanger)
    numbers = {"diameter": diameter, "length": length, "roughness": roughness, "entrance_loss": entrance_loss}
    plant = Plant(
        fluid=refrigerant(fluid),
        tubes=int(design_inputs.TUBES.check(tubes)),
        intake=design_inputs.DISPLACEMENT.check(displacement)
        * design_inputs.VOLUMETRIC_EFFICIENCY.check(volumetric_efficiency),
        superheat=design_inputs.SUPERHEAT.check(superheat),
        t_compressor_in=0.0
        if t_compressor_in is None
        else design_inputs.T_COMPRESSOR_IN.check(t_compressor_in),
        exchanger=exchanger,
        tube={name: inputs.NUMBERS[name].check(value) for name, value in numbers.items()}
        | {"subcooling": design_inputs.SUBCOOLING.check(subcooling), "method": inputs.METHOD.check(method)}
        | {"friction": inputs.FRICTION.check(friction), "viscosity": inputs.VISCOSITY.check(viscosity)},
    )
    coerce = inputs.ERRORS.check(errors) == "coerce"
    condensing = _listed("t_cond", t_cond)
    rows = np.full((len(condensing), 5), math.nan)
    reasons = np.full(len(condensing), "", dtype=object)
    warnings: list[str] = []
    for index, temperature in enumerate(condensing):
        try:
            rows[index] = _solve(plant, temperature, warnings)
        except RefnbError as error:
            if not coerce:
                raise
            reasons[index] = error.sentence
    shape = np.shape(t_cond)
    names = "t_cond", "t_evap", "p_evap", "mass_flow", "capacity", "pressure_ratio"
    columns = [
        column.reshape(shape) if shape else column.item() for column in (np.array(condensing), *rows.T)
    ]
    return BalancePoint(
        **dict(zip(names, columns, strict=True)),
        warnings=tuple(dict.fromkeys(warnings)),
        errors=reasons.reshape(shape)[()],
        _plant=plant,
    )


def _solve(plant: Plant, t_cond: float, warnings: list[str]) -> tuple[float, ...]:
    try:
        t_evap = plant.balance(t_cond)
    except InputError as error:
        if error.sentence.inputs[:1] not in (("t",), ("t_evap",)):
            raise
        raise InputError(
            "At a `t_cond` of {at}, the suction gas would be beyond the properties of {fluid}. Check it, "
            "`superheat` and `t_compressor_in`.",
            at=Amount(t_cond, TEMPERATURE),
            fluid=plant.fluid.name,
        ) from None
    tube, flow, drawn, t_leaving = plant.flows(t_cond, t_evap)
    warnings += tube.warnings
    if abs(flow / drawn - 1) > 0.01:
        warnings.append(
            Sentence("The tube's flow jumps across the compressor's here, so the system may hunt.")
        )
    if tube.p_in > HIGH_PRESSURE_RATIO * tube.p_out:
        warnings.append(
            Sentence("The pressure ratio is above 20. Check that `volumetric_efficiency` holds there.")
        )
    if tube.p_out < _ATMOSPHERE:
        warnings.append(Sentence("The evaporator is below atmospheric pressure, so a leak would let air in."))
    effect = plant.fluid.state(p=tube.p_out, t=t_leaving).enthalpy - tube.h_out
    return t_evap, tube.p_out, flow, flow * effect, tube.p_in / tube.p_out
