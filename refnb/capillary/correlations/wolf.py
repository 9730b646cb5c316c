"""The ASHRAE fits for choked flow: Wolf, Bittle and Pate's if adiabatic, and Wolf and Pate's if not."""

import numpy as np

from refnb.capillary.correlations.common import SUPERHEATED, Array, Solution, inlet_state, outside, solution
from refnb.errors import InputError
from refnb.properties import Refrigerant
from refnb.quantities import NUMBER, TEMPERATURE_DIFFERENCE
from refnb.resources import published
from refnb.sentences import Sentence

FLUIDS = ("R134a", "R22", "R410A")
SUBCOOLING_RANGE = (1.0, 17.0)
QUALITY_RANGE = (0.03, 0.25)

_SATURATED = Sentence(
    "The inlet is saturated liquid, where Wolf's correlation has no value: it falls to zero on one side "
    "and grows without limit on the other. Give some `subcooling` or `quality`, or choose another `method`."
)
_TWO_PHASE = Sentence(
    "For a two-phase inlet, Wolf's correlation is only a rough guide: it often gives a third more flow than "
    "the distributed model."
)


def solve(
    fluid: Refrigerant,
    *,
    diameter: Array,
    roughness: Array,
    p_in: Array,
    h_in: Array,
    length: Array | None = None,
    mass_flow: Array | None = None,
) -> Solution:
    """The flow if `length` is given, or else the length, for flat arrays of checked inputs.

    ṁ/(D μf) is a product of powers of L/D, k h_fg, k p/ρf, k cp ΔT (or the quality), ρf/ρg and (μf − μg)/μg,
    with k = (D ρf/μf)² and properties saturated at the inlet temperature. It ignores roughness.
    """
    inlet = inlet_state(fluid, p_in, h_in)
    sat, subcooled = inlet.at_temperature, inlet.subcooling > 0
    of_liquid, of_mixture = published("wolf_constants")

    def constant(name: str) -> Array:
        return np.where(subcooled, float(of_liquid[name]), float(of_mixture[name]))

    k = (diameter / (sat.v_l * sat.mu_l)) ** 2
    groups = {
        "latent_heat": k * (sat.h_g - sat.h_l),
        "pressure": k * p_in * sat.v_l,
        "inlet_state": np.where(subcooled, k * sat.cp_l * inlet.subcooling, inlet.quality),
        "density": sat.v_g / sat.v_l,
        "viscosity": sat.mu_l / sat.mu_g - 1,
    }
    with np.errstate(divide="ignore"):  # a saturated inlet, which is refused below
        flow_of_one_bore_length = diameter * sat.mu_l * constant("factor")
        for name, group in groups.items():
            flow_of_one_bore_length *= group ** constant(name)
        if mass_flow is None:
            assert length is not None
            values = flow_of_one_bore_length * (length / diameter) ** constant("length")
        else:
            values = diameter * (mass_flow / flow_of_one_bore_length) ** (1 / constant("length"))

    other_fluid = Sentence(
        "This correlation was fitted to {fitted}, not to {fluid}.", fitted=", ".join(FLUIDS), fluid=fluid.name
    )
    subcooling = np.where(subcooled, inlet.subcooling, np.nan)
    warnings = [
        (np.full(values.shape, fluid.name not in FLUIDS), other_fluid),
        (~subcooled, _TWO_PHASE),
        outside(subcooling, SUBCOOLING_RANGE, "The subcooling", TEMPERATURE_DIFFERENCE),
        outside(np.where(subcooled, np.nan, inlet.quality), QUALITY_RANGE, "The inlet quality", NUMBER),
    ]
    refusals = [(inlet.quality > 1, SUPERHEATED), (~subcooled & (inlet.quality == 0), _SATURATED)]
    return solution(values, refusals, warnings)


def exchanger_flow(
    fluid: Refrigerant,
    *,
    diameter: Array,
    length: Array,
    exchanger_length: Array,
    p_in: Array,
    h_in: Array,
    p_out: Array,
    suction_superheat: Array,
    general: bool = False,
) -> Array:
    """Wolf and Pate's flow with a suction-line exchanger (ASHRAE RP-948, 2002), for flat arrays in SI.

    ṁ/(D μf) is a product of powers of L/D, L_hx/D, k p_in/ρf, k p_out/ρf, k cp ΔT for the subcooling and for
    the gas that enters the exchanger, and (μf − μg)/μg, with k and the properties as in `solve`. It takes the
    fluid's own constants if there are any, unless `general`.
    """
    inlet = inlet_state(fluid, p_in, h_in)
    if np.any(inlet.subcooling <= 0) or np.any(suction_superheat <= 0):
        raise InputError("Wolf and Pate's correlation needs subcooled liquid, and superheated suction gas.")
    by_fluid = {row["fluid"]: row for row in published("wolf_pate_constants")}
    constants = by_fluid[fluid.name if fluid.name in by_fluid and not general else "any"]
    sat = inlet.at_temperature
    k = (diameter / (sat.v_l * sat.mu_l)) ** 2
    groups = {
        "length": length / diameter,
        "exchanger_length": exchanger_length / diameter,
        "inlet_pressure": k * p_in * sat.v_l,
        "suction_pressure": k * p_out * sat.v_l,
        "subcooling": k * sat.cp_l * inlet.subcooling,
        "superheat": k * sat.cp_l * suction_superheat,
        # Our copies divide by μf. That puts the general set a third below the four others, so we read μg.
        "viscosity": sat.mu_l / sat.mu_g - 1,
    }
    powers = [group ** float(constants[name]) for name, group in groups.items()]
    return diameter * sat.mu_l * float(constants["factor"]) * np.prod(powers, axis=0)
