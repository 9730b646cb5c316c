"""The tube that replaces another, in a new bore or with a new refrigerant."""

from dataclasses import replace

from refnb.capillary import inputs
from refnb.capillary.design import inputs as design_inputs
from refnb.capillary.design.cycle import Cycle
from refnb.capillary.inputs import Exchanger
from refnb.capillary.result import TubeResult
from refnb.errors import InputError, NoSolution
from refnb.properties import FluidLike, refrigerant


def equivalent_length(
    fluid: FluidLike,
    *,
    diameter: float,
    length: float,
    t_cond: float,
    t_evap: float,
    new_diameter: float | None = None,
    new_fluid: FluidLike | None = None,
    subcooling: float = 0.0,
    superheat: float | None = None,
    exchanger: Exchanger | None = None,
    roughness: float = 1e-6,
    entrance_loss: float = 0.5,
    method: str = "distributed",
    friction: str = "churchill",
    viscosity: str = "dukler",
) -> float:
    """The length [m] of a tube's replacement.

    It passes the same flow through `new_diameter` [m], or gives the same capacity with `new_fluid`, or both.
    The temperatures and the exchanger stay as they are. The other keywords are those of `select`.

    >>> round(equivalent_length("R134a", diameter=0.8e-3, length=3, new_diameter=0.9e-3,
    ...                         t_cond=318.15, t_evap=263.15), 1)
    5.5
    """
    if new_diameter is None and new_fluid is None:
        raise InputError("Give `new_diameter`, `new_fluid` or both.")
    cycle = Cycle.among(locals())
    old = cycle.rate(inputs.DIAMETER.check(diameter), inputs.TUBE_LENGTH.check(length))
    return float(replacement(cycle, old, new_diameter, new_fluid).length)


def replacement(
    cycle: Cycle, old: TubeResult, new_diameter: float | None, new_fluid: FluidLike | None
) -> TubeResult:
    bore = old.diameter if new_diameter is None else design_inputs.NEW_DIAMETER.check(new_diameter)
    fluid = cycle.fluid if new_fluid is None else refrigerant(new_fluid)
    try:
        if fluid == cycle.fluid:
            return cycle.size(bore, old.mass_flow)
        new = replace(cycle, fluid=fluid)
        return new.match_capacity(lambda flow: new.size(bore, flow), cycle.capacity(old), tolerance=1e-6)
    except NoSolution:
        raise NoSolution(
            "No tube of {bore} bore passes enough {fluid}"
            + (" and holds the exchanger" * bool(cycle.exchanger))
            + ". Use a larger `new_diameter`.",
            bore=design_inputs.NEW_DIAMETER.amount(bore),
            fluid=fluid.name,
        ) from None
