"""The saturated liquid and vapor in a separator, as the separator and loop solvers see them."""

import math
from dataclasses import dataclass

from refnb.errors import InputError
from refnb.inputs import Number
from refnb.properties import FluidLike, Saturation, refrigerant
from refnb.quantities import TEMPERATURE, TEMPERATURE_DIFFERENCE
from refnb.sentences import Amount, Sentence

T_SAT = Number(
    "t_sat",
    "Saturation temperature",
    TEMPERATURE,
    low=1,
    high=700,
    default=273.15,
    help="In the separator. For a blend with glide, the dew point.",
)

# Vapor over liquid density. The handbook's tables end at the first; near the second, σ and Δρ vanish.
_TABLES_END, _NEAR_CRITICAL = 0.16, 0.4
_NOTABLE_GLIDE = 1.5


@dataclass(frozen=True)
class Phases:
    """`t` is the dew point."""

    t: float
    p: float
    latent_heat: float
    liquid_density: float
    vapor_density: float
    liquid_viscosity: float
    vapor_viscosity: float
    surface_tension: float
    vapor_enthalpy: float
    liquid_heat_capacity: float
    t_critical: float
    warnings: tuple[str, ...] = ()

    @property
    def density_gap(self) -> float:
        return self.liquid_density - self.vapor_density

    @property
    def density_ratio(self) -> float:
        return self.vapor_density / self.liquid_density

    @property
    def slope(self) -> float:
        """Of the saturation line [K/Pa], by Clapeyron's equation."""
        return self.t * (1 / self.vapor_density - 1 / self.liquid_density) / self.latent_heat

    def homogeneous_density(self, quality: float) -> float:
        return 1 / (quality / self.vapor_density + (1 - quality) / self.liquid_density)

    def temperature_rise(self, pressure_rise: float) -> float:
        """Rise of the boiling point [K]. ln p is straight in 1/T, which matters in a vacuum."""
        inverse = 1 / self.t - self.slope * self.p / self.t**2 * math.log1p(pressure_rise / self.p)
        return max(0.0, 1 / max(inverse, 1 / self.t_critical) - self.t)


def saturation_at(fluid: FluidLike, t: float, given_as: Number, *, dew: bool = False) -> Saturation:
    """The saturated state, with any objection put in the name of the input that `t` came from."""
    known = refrigerant(fluid)
    t = given_as.check(t)
    try:
        return known.saturation(t=t, dew=dew)
    except InputError as error:
        sentence = error.sentence
        template = sentence.template.replace("`t`", f"`{given_as.name}`")
        raise InputError(template, **sentence.parts) from None


def phases_at(fluid: FluidLike, t_sat: float) -> Phases:
    known = refrigerant(fluid)
    state = saturation_at(known, t_sat, T_SAT, dew=True)
    ratio = state.vapor_density / state.liquid_density
    if ratio > _NEAR_CRITICAL or not state.surface_tension > 0:
        raise InputError(
            "`t_sat` is {value}, too near the critical point of {name} ({critical}). Liquid and vapor "
            "are so alike there that gravity cannot separate them. Lower the temperature.",
            value=T_SAT.amount(t_sat),
            name=known.name,
            critical=T_SAT.amount(known.t_critical),
        )
    notes = list(state.warnings)
    if ratio > _TABLES_END:
        notes.append(
            Sentence(
                "`t_sat` is nearer the critical point than any case in the handbook: the vapor has {share} % "
                "of the liquid's density. The result is only an estimate.",
                share=round(100 * ratio),
            )
        )
    if (glide := state.t_dew - state.t_bubble) > _NOTABLE_GLIDE:
        notes.append(
            Sentence(
                "{name} has a glide of {glide}. In a flooded system its liquid and vapor differ in "
                "composition, which is not modeled: `t_sat` is the dew point of the blend as charged.",
                name=known.name,
                glide=Amount(round(glide, 1), TEMPERATURE_DIFFERENCE),
            )
        )
    return Phases(
        t=state.t_dew,
        p=state.p,
        latent_heat=state.latent_heat,
        liquid_density=state.liquid_density,
        vapor_density=state.vapor_density,
        liquid_viscosity=state.liquid_viscosity,
        vapor_viscosity=state.vapor_viscosity,
        surface_tension=state.surface_tension,
        vapor_enthalpy=state.vapor_enthalpy,
        liquid_heat_capacity=state.liquid_heat_capacity,
        t_critical=known.t_critical,
        warnings=tuple(notes),
    )
