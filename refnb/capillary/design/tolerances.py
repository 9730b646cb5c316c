"""How much the flow scatters among tubes made to the same drawing."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from refnb.capillary import inputs
from refnb.capillary.design import inputs as design_inputs
from refnb.capillary.design.cycle import require_single
from refnb.capillary.inputs import Exchanger
from refnb.capillary.tube import rate
from refnb.errors import InputError, NoSolution
from refnb.properties import FluidLike
from refnb.quantities import MASS_FLOW, PERCENT
from refnb.results import Result, output
from refnb.sentences import Sentence

_DIMENSIONS = inputs.DIAMETER, inputs.TUBE_LENGTH, inputs.ROUGHNESS
_TOLERANCES = (
    design_inputs.DIAMETER_TOLERANCE,
    design_inputs.LENGTH_TOLERANCE,
    design_inputs.ROUGHNESS_TOLERANCE,
)


@dataclass(frozen=True, eq=False, kw_only=True)
class FlowSpread(Result):
    """The flows of the tubes that were drawn, and what makes them differ.

    `shares` splits their variance among "diameter", "length" and "roughness"; `dominant` is the largest.
    """

    nominal: float = output("Nominal flow", MASS_FLOW)
    mean: float = output("Mean flow", MASS_FLOW)
    relative_deviation: float = output("Standard deviation, of the nominal flow", PERCENT)
    low: float = output("2.5 % of tubes pass less than", MASS_FLOW)
    high: float = output("2.5 % of tubes pass more than", MASS_FLOW)
    worst_low: float = output("Flow with every tolerance against it", MASS_FLOW)
    worst_high: float = output("Flow with every tolerance for it", MASS_FLOW)
    dominant: str | None = output("Matters most")
    shares: dict[str, float]
    flows: NDArray[np.float64]
    warnings: tuple[str, ...]


def _draw(distribution: str, samples: int, seed: int) -> NDArray[np.float64]:
    """Deviations as fractions of their tolerances. A tube outside them is rejected, and drawn again."""
    random = np.random.default_rng(seed)
    if distribution == "uniform":
        return random.uniform(-1, 1, (samples, 3))
    deviations = random.normal(0, 1 / 3, (samples, 3))
    while (outside := abs(deviations) > 1).any():
        deviations[outside] = random.normal(0, 1 / 3, outside.sum())
    return deviations


def flow_spread(
    fluid: FluidLike,
    *,
    diameter: float,
    length: float,
    roughness: float = 1e-6,
    diameter_tolerance: float = 25e-6,
    length_tolerance: float = 0.01,
    roughness_tolerance: float | None = None,
    distribution: str = "normal",
    samples: int = 2000,
    seed: int = 0,
    exchanger: Exchanger | None = None,
    method: str = "fast",
    **conditions: Any,
) -> FlowSpread:
    """The spread in flow from ± tolerances [m] on bore, length and roughness, by seeded Monte Carlo.

    The three vary independently. "normal" takes a tolerance as three standard deviations; "uniform" fills it
    evenly. The bore's default is 0.001 in, and that of the roughness is half its value. Each share of the
    variance comes from a straight-line fit of the flow to the three. `conditions` are the other keywords
    of `rate`, as single numbers.

    >>> spread = flow_spread("R134a", diameter=0.8e-3, length=3, t_cond=318.15, t_evap=263.15, subcooling=5)
    >>> spread.dominant, round(100 * spread.relative_deviation)
    ('diameter', 3)
    """
    nominal = [
        field.check(value) for field, value in zip(_DIMENSIONS, (diameter, length, roughness), strict=True)
    ]
    given = (
        diameter_tolerance,
        length_tolerance,
        nominal[2] / 2 if roughness_tolerance is None else roughness_tolerance,
    )
    tolerances = [field.check(value) for field, value in zip(_TOLERANCES, given, strict=True)]
    for dimension, field, value, tolerance in zip(_DIMENSIONS, _TOLERANCES, nominal, tolerances, strict=True):
        most = value if dimension is inputs.ROUGHNESS else value / 4
        if tolerance > most:
            part = "all" if dimension is inputs.ROUGHNESS else "a quarter"
            reason = Sentence(f"That is {part} of `{dimension.name}`.")
            raise InputError(replace(field, high=most).objection(tolerance, reason))
    for name, value in conditions.items():
        if name in inputs.NUMBERS and value is not None:
            inputs.NUMBERS[name].check(value)
    require_single(exchanger)
    deviations = _draw(
        design_inputs.DISTRIBUTION.check(distribution),
        int(design_inputs.SAMPLES.check(samples)),
        int(design_inputs.SEED.check(seed)),
    )

    conditions |= {"method": method, "errors": "raise"}
    made = rate(
        fluid, diameter=diameter, length=length, roughness=roughness, exchanger=exchanger, **conditions
    )
    if made.mass_flow == 0:
        raise NoSolution("The inlet and outlet pressures are equal, so there is no flow to scatter.")
    corners = [[-1, 1, 1], [1, -1, -1]]
    bores, lengths, roughnesses = (nominal + np.vstack([deviations, corners]) * tolerances).T
    if exchanger is not None:  # a tube cut short loses the end of an exchanger that ran right up to it
        start = np.minimum(exchanger.start, lengths)
        exchanger = replace(exchanger, start=start, length=np.minimum(exchanger.length, lengths - start))
    conditions["errors"] = "coerce"
    drawn = rate(
        fluid, diameter=bores, length=lengths, roughness=roughnesses, exchanger=exchanger, **conditions
    )
    if failure := next(filter(None, drawn.errors), None):
        raise NoSolution("Some tubes within these tolerances cannot be rated: {failure}", failure=failure)

    flows = drawn.mass_flow[:-2]
    slopes = np.linalg.lstsq(np.c_[deviations, np.ones(len(flows))], flows / made.mass_flow)[0][:3]
    parts = np.where(np.array(tolerances) > 0, slopes**2, 0.0)
    scatters = bool(np.ptp(flows) > 0)
    names = [field.name for field in _DIMENSIONS]
    low, high = np.quantile(flows, [0.025, 0.975]).tolist()
    return FlowSpread(
        nominal=made.mass_flow,
        mean=float(flows.mean()),
        relative_deviation=float((flows - flows[0]).std(ddof=1) / made.mass_flow),
        low=low,
        high=high,
        worst_low=float(drawn.mass_flow.min()),
        worst_high=float(drawn.mass_flow.max()),
        dominant=names[parts.argmax()] if scatters else None,
        shares=dict(zip(names, (parts / parts.sum() if scatters else np.zeros(3)).tolist(), strict=True)),
        flows=flows,
        warnings=drawn.warnings,
    )
