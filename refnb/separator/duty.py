"""What a separator must do: its flows, its design rules, and the nozzles that those flows need."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from fluids.constants import g

from refnb.errors import InputError
from refnb.inputs import exactly_one
from refnb.properties import FluidLike
from refnb.properties.phases import Phases, phases_at, saturation_at
from refnb.quantities import BORE, MICRO_LENGTH
from refnb.sentences import Amount, Sentence
from refnb.separator import inputs
from refnb.separator.droplets import Settling, reentrainment, settle
from refnb.separator.pipes import circle_area, circle_diameter, next_pipe, standard_pipes

# The handbook sizes no nozzles. These rules of thumb give ammonia vapor at 0 °C about 20 m/s.
_NOZZLE_MOMENTUM_FLUX = 1400.0  # ρv², Pa
_NOZZLE_VELOCITY = 50.0
_LIQUID_VELOCITY = 0.5
_SMALLEST_NOZZLE = next(pipe.bore for pipe in standard_pipes() if pipe.name == "DN15")
_ATMOSPHERE = 101325.0


class Nozzle(NamedTuple):
    """A connection: what it is for, how many, its pipe size, its bore [m] and the velocity in it [m/s]."""

    service: str
    number: int
    size: str
    bore: float
    velocity: float


class Nozzles(NamedTuple):
    wet_return: Nozzle
    vapor_outlet: Nozzle
    liquid_outlet: Nozzle
    feed: Nozzle


@dataclass(frozen=True)
class Duty:
    phases: Phases
    settling: Settling
    vapor_flow: float
    capacity: float
    flash_fraction: float
    circulation_ratio: float
    min_inlet_diameter: float
    surge_volume: float
    residence_time: float
    margin: float
    given_min_level: float | None
    warnings: tuple[str, ...]

    @property
    def volume_flow(self) -> float:
        return self.vapor_flow / self.phases.vapor_density

    @property
    def reentrainment_velocity(self) -> float:
        return reentrainment(self.phases)

    @property
    def rising_velocity(self) -> float:
        """The most that vapor may do upward, or through a demister."""
        return (1 - self.margin) * self.settling.velocity

    @property
    def submergence(self) -> float:
        """Depth over the liquid outlet that keeps a vortex out: the Hydraulic Institute's d (1 + 2.3 Fr)."""
        outlet = self.nozzles(1).liquid_outlet
        return outlet.bore * (1 + 2.3 * outlet.velocity / math.sqrt(g * outlet.bore))

    @property
    def min_level(self) -> float:
        in_steps_of_5_mm = math.ceil(200 * self.submergence) / 200
        return in_steps_of_5_mm if self.given_min_level is None else self.given_min_level

    def nozzles(self, inlets: int) -> Nozzles:
        circulating = self.circulation_ratio * self.capacity / self.phases.latent_heat
        density = self.phases.homogeneous_density
        return Nozzles(
            _nozzle(
                "Wet return",
                circulating,
                density(1 / self.circulation_ratio),
                inlets,
                least=self.min_inlet_diameter,
            ),
            _nozzle("Vapor outlet", self.vapor_flow, self.phases.vapor_density),
            _nozzle("Liquid outlet", circulating, self.phases.liquid_density, limit=_LIQUID_VELOCITY),
            _nozzle("Feed", self.vapor_flow, density(self.flash_fraction)),
        )


def _nozzle(
    service: str,
    mass_flow: float,
    density: float,
    number: int = 1,
    limit: float = _NOZZLE_VELOCITY,
    least: float = 0.0,
) -> Nozzle:
    volume_flow = mass_flow / number / density
    allowed = min(limit, math.sqrt(_NOZZLE_MOMENTUM_FLUX / density))
    pipe = next_pipe(max(circle_diameter(volume_flow / allowed), least, _SMALLEST_NOZZLE))
    return Nozzle(service, number, pipe.name, pipe.bore, volume_flow / circle_area(pipe.bore))


def make_duty(
    fluid: FluidLike,
    *,
    t_sat: float,
    vapor_flow: float | None,
    capacity: float | None,
    t_feed: float | None,
    circulation_ratio: float,
    min_inlet_diameter: float,
    method: str,
    droplet_diameter: float,
    ks: float | None,
    demister: bool,
    margin: float,
    surge_volume: float,
    min_level: float | None,
    residence_time: float,
) -> Duty:
    load = exactly_one(vapor_flow=vapor_flow, capacity=capacity)
    phases = phases_at(fluid, t_sat)
    effect = phases.latent_heat if t_feed is None else _refrigerating_effect(fluid, phases, t_feed)
    if load == "capacity":
        flow = inputs.CAPACITY.check(capacity) / effect
    else:
        flow = inputs.VAPOR_FLOW.check(vapor_flow)
    if flow < 1e-12:
        raise InputError(f"`{load}` is practically zero. With no load there is no vapor to separate.")
    settling = settle(phases, droplet_diameter, method, ks, demister)
    margin = inputs.MARGIN.check(margin)

    notes = [*phases.warnings, *settling.warnings]
    if load == "capacity" and t_feed is None:
        notes.append(Sentence("No flash gas is counted, so the vessel may be too small. Give `t_feed`."))
    if settling.method in inputs.DRAG_LAW.options and droplet_diameter > 200.1e-6:
        notes.append(
            Sentence(
                "`droplet_diameter` is above the {limit} that the handbook advises: expect more carry-over.",
                limit=Amount(200e-6, MICRO_LENGTH, "droplet_diameter"),
            )
        )
    if margin < 0.1:
        notes.append(Sentence("`margin` is below the 10 % that the handbook asks for."))
    if phases.p < _ATMOSPHERE:
        notes.append(Sentence("The vessel works below atmospheric pressure: specify it for vacuum."))
    return Duty(
        phases=phases,
        settling=settling,
        vapor_flow=flow,
        capacity=flow * effect,
        flash_fraction=max(0.0, 1 - effect / phases.latent_heat),
        circulation_ratio=inputs.CIRCULATION_RATIO.check(circulation_ratio),
        min_inlet_diameter=inputs.MIN_INLET_DIAMETER.check(min_inlet_diameter),
        surge_volume=inputs.SURGE_VOLUME.check(surge_volume),
        residence_time=inputs.RESIDENCE_TIME.check(residence_time),
        margin=margin,
        given_min_level=None if min_level is None else inputs.MIN_LEVEL.check(min_level),
        warnings=tuple(notes),
    )


def _refrigerating_effect(fluid: FluidLike, phases: Phases, t_feed: float) -> float:
    """Heat taken up by each kilogram that passes the expansion valve."""
    t_feed = inputs.T_FEED.check(t_feed)
    effect = phases.vapor_enthalpy - saturation_at(fluid, t_feed, inputs.T_FEED).liquid_enthalpy
    if effect < 0.02 * phases.latent_heat:
        raise InputError(
            "`t_feed` is {value}: liquid this warm all flashes to vapor, and leaves nothing to evaporate.",
            value=inputs.T_FEED.amount(t_feed),
        )
    return effect


def shallow_level_warnings(duty: Duty) -> list[Sentence]:
    if duty.min_level >= duty.submergence:
        return []
    return [
        Sentence(
            "`min_level` is under the {needed} that keeps a vortex out of the liquid outlet. "
            "Raise it, or fit a vortex breaker.",
            needed=Amount(duty.submergence, BORE, "min_level"),
        )
    ]
