"""How a given vessel copes with a duty."""

from dataclasses import dataclass, field

from refnb.errors import InputError
from refnb.properties import FluidLike
from refnb.quantities import (
    BORE,
    LENGTH,
    MICRO_LENGTH,
    PERCENT,
    PLANT_MASS_FLOW,
    PLANT_POWER,
    PRESSURE,
    TIME,
    VELOCITY,
    VOLUME,
)
from refnb.results import Check, Result, output
from refnb.sentences import Sentence
from refnb.separator import inputs
from refnb.separator.droplets import smallest_droplet
from refnb.separator.duty import Duty, Nozzles, make_duty, shallow_level_warnings
from refnb.separator.pipes import circle_area
from refnb.separator.vessel import WIDEST_NOZZLE, Vessel, free_height_needed


@dataclass(frozen=True)
class Rating(Result):
    """A vessel under a load, at its highest level. Levels are measured like `Vessel.max_level`."""

    max_capacity: float = output("Largest capacity", PLANT_POWER)
    max_vapor_flow: float = output("Largest vapor flow", PLANT_MASS_FLOW)
    smallest_droplet: float | None = output("Smallest droplet caught", MICRO_LENGTH)
    p: float = output("Operating pressure", PRESSURE)
    capacity: float = output("Capacity", PLANT_POWER)
    vapor_flow: float = output("Vapor flow", PLANT_MASS_FLOW)
    flash_fraction: float = output("Flash gas in the feed", PERCENT)
    settling_velocity: float = output("Settling velocity", VELOCITY)
    vapor_velocity: float = output("Vapor velocity", VELOCITY)
    separation_length: float | None = output("Length that the droplet needs", LENGTH)
    min_level: float = output("Lowest level", BORE)
    max_level: float = output("Highest level", BORE)
    surge_capacity: float = output("Volume between the levels", VOLUME)
    volume: float = output("Whole volume, with 2:1 heads", VOLUME)
    max_charge: float = output("Liquid at the highest level, less heads", inputs.CHARGE)
    limited_by: str = field(kw_only=True)  # the name of the check that sets the largest load
    vessel: Vessel = field(kw_only=True)
    nozzles: Nozzles = field(kw_only=True)
    duty: Duty = field(kw_only=True, repr=False)
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()


def rate(
    fluid: FluidLike,
    *,
    vessel: Vessel,
    t_sat: float,
    vapor_flow: float | None = None,
    capacity: float | None = None,
    t_feed: float | None = None,
    circulation_ratio: float = inputs.DEFAULT_CIRCULATION,
    min_inlet_diameter: float = 0.0,
    method: str = "standard",
    droplet_diameter: float = inputs.DEFAULT_DROPLET,
    ks: float | None = None,
    demister: bool = False,
    margin: float = inputs.DEFAULT_MARGIN,
    surge_volume: float = 0.0,
    min_level: float | None = None,
    residence_time: float = inputs.DEFAULT_RESIDENCE_TIME,
) -> Rating:
    """An existing vessel's largest capacity, the smallest droplet that it catches, and each rule's margin.

    The keywords are those of `size_horizontal` and `size_vertical`. The largest capacity is the load at
    which the first of the separation, re-entrainment and residence checks reaches its limit.
    Source: Alfa Laval, appendix II, §§ 2–4.

    >>> drum = Vessel("horizontal", diameter=0.7, length=3.5)
    >>> rating = rate("R717", vessel=drum, t_sat=273.15, vapor_flow=0.92)
    >>> round(rating.max_vapor_flow, 2), rating.limited_by
    (1.16, 'residence_time')
    """
    if not isinstance(vessel, Vessel):
        raise InputError("`vessel` is {value}, but must be a separator.Vessel.", value=repr(vessel))
    duty = make_duty(
        fluid,
        t_sat=t_sat,
        vapor_flow=vapor_flow,
        capacity=capacity,
        t_feed=t_feed,
        circulation_ratio=circulation_ratio,
        min_inlet_diameter=min_inlet_diameter,
        method=method,
        droplet_diameter=droplet_diameter,
        ks=ks,
        demister=demister,
        margin=margin,
        surge_volume=surge_volume,
        min_level=min_level,
        residence_time=residence_time,
    )
    return rate_for(duty, vessel)


def rate_for(duty: Duty, vessel: Vessel) -> Rating:
    demister = duty.settling.demister
    velocity = duty.volume_flow / vessel.vapor_area / vessel.inlets
    if vessel.horizontal and not demister:
        separation_length = vessel.inlets * velocity * vessel.free_height / duty.settling.velocity
        slowest_caught = velocity * vessel.free_height / vessel.span
        separation = Check(
            "separation",
            "Droplet's path",
            separation_length / vessel.inlets,
            LENGTH,
            high=vessel.span,
            remedy="Lengthen or widen the shell, or lower the highest level. A second inlet does not help.",
        )
    else:
        separation_length, slowest_caught = None, velocity
        separation = Check(
            "separation",
            "Demister velocity" if demister else "Rising velocity",
            velocity,
            VELOCITY,
            high=duty.rising_velocity,
            remedy="Widen the shell." if demister else "Widen the shell, or fit a demister.",
        )
    reentrainment = Check(
        "reentrainment",
        "Re-entrainment",
        velocity,
        VELOCITY,
        high=duty.reentrainment_velocity,
        remedy="Widen the shell"
        + (", lower the highest level, or use two inlets." if vessel.horizontal else "."),
    )
    residence = Check(
        "residence_time",
        "Vapor residence",
        circle_area(vessel.diameter) * vessel.length * (1 - vessel.fill) / duty.volume_flow,
        TIME,
        low=duty.residence_time,
        remedy="Lengthen or widen the shell, or lower the highest level.",
    )
    # Each of the three is proportional to the flow, or to its inverse.
    used = {check.name: 1 - check.margin for check in (separation, reentrainment)}
    used[residence.name] = duty.residence_time / residence.value
    limited_by = max(used, key=used.__getitem__)

    nozzles = duty.nozzles(vessel.inlets)
    liquid = vessel.liquid_volume(vessel.max_level)
    surge_capacity = max(0.0, liquid - vessel.liquid_volume(duty.min_level))
    return Rating(
        max_capacity=duty.capacity / used[limited_by],
        max_vapor_flow=duty.vapor_flow / used[limited_by],
        limited_by=limited_by,
        smallest_droplet=(
            None if demister else smallest_droplet(duty.phases, slowest_caught, duty.settling.method)
        ),
        p=duty.phases.p,
        capacity=duty.capacity,
        vapor_flow=duty.vapor_flow,
        flash_fraction=duty.flash_fraction,
        settling_velocity=duty.settling.velocity,
        vapor_velocity=velocity,
        separation_length=separation_length,
        min_level=duty.min_level,
        max_level=vessel.max_level,
        surge_capacity=surge_capacity,
        volume=vessel.volume,
        max_charge=liquid * duty.phases.liquid_density,
        vessel=vessel,
        nozzles=nozzles,
        duty=duty,
        checks=(separation, reentrainment, residence, *_level_checks(duty, vessel, surge_capacity, nozzles)),
        warnings=(*duty.warnings, *shallow_level_warnings(duty), *_nozzle_warnings(vessel, nozzles)),
    )


def _level_checks(duty: Duty, vessel: Vessel, surge_capacity: float, nozzles: Nozzles) -> list[Check]:
    checks = [
        Check(
            "surge_volume",
            "Surge volume",
            surge_capacity,
            VOLUME,
            low=duty.surge_volume,
            remedy="Enlarge the vessel, or raise the highest level.",
        ),
        Check(
            "liquid_seal",
            "Liquid level",
            vessel.max_level,
            BORE,
            low=duty.min_level,
            remedy="The highest level is under the lowest. Raise it"
            + (", or add a drop leg." if vessel.horizontal else "."),
        ),
    ]
    if not vessel.horizontal:
        checks.append(
            Check(
                "free_height",
                "Free height",
                vessel.free_height,
                LENGTH,
                low=free_height_needed(vessel.diameter, nozzles.wet_return.bore, duty.settling.demister),
                remedy="Use a taller shell, or lower the highest level.",
            )
        )
    return checks


def _nozzle_warnings(vessel: Vessel, nozzles: Nozzles) -> list[Sentence]:
    widest = max(nozzles, key=lambda nozzle: nozzle.bore)
    if widest.bore <= WIDEST_NOZZLE * vessel.diameter:
        return []
    return [
        Sentence(
            "The {service} nozzle ({size}) is large for this shell. Split it in two, or widen the shell.",
            service=widest.service.lower(),
            size=widest.size,
        )
    ]
