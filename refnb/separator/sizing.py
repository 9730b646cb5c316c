"""The smallest vessel for a duty, and the standard one to order."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

from refnb.errors import NoSolution
from refnb.properties import FluidLike
from refnb.quantities import BORE, LENGTH, VELOCITY
from refnb.results import Check, Result, output
from refnb.sentences import Amount, Sentence
from refnb.separator import inputs, limits
from refnb.separator.duty import Duty, make_duty
from refnb.separator.pipes import Pipe, circle_area, next_pipe, rolled, standard_pipes
from refnb.separator.rating import Rating, rate_for
from refnb.separator.vessel import WIDEST_NOZZLE, Vessel, level_at

_SHELL_PIPES = tuple(pipe for pipe in standard_pipes() if 0.15 <= pipe.bore <= 0.6)
_LENGTH_STEPS = 20  # to the meter
_SHORTEST_SHELL = 2.0  # diameters
_REENTRAINMENT_SHARE = 0.8  # of that velocity, when the solver chooses
_SLENDER = 10.0  # length per diameter
_SHIPPING_DIAMETER, _SHIPPING_LENGTH = 4.0, 20.0


@dataclass(frozen=True)
class Sizing(Result):
    """`diameter` and `length` are the unrounded least; `vessel` is the standard size to order.

    `rating`, `checks` and `warnings` are those of that standard vessel.
    """

    shell: str = output("Standard shell")
    shell_diameter: float = output("Its inside diameter", BORE)
    shell_length: float = output("Its straight length", LENGTH)
    leg_diameter: float | None = output("Drop leg bore", BORE)
    leg_length: float | None = output("Drop leg length", LENGTH)
    diameter: float = output("Least diameter", BORE)
    length: float = output("Length at that diameter", LENGTH)
    separation_length: float | None = output("Separation length at that diameter", LENGTH)
    vapor_velocity: float = output("Vapor velocity at that diameter", VELOCITY)
    settling_velocity: float = output("Settling velocity", VELOCITY)
    rating: Rating = field(kw_only=True)
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def vessel(self) -> Vessel:
        return self.rating.vessel

    @property
    def height(self) -> float:
        """`length`, by the name that suits a vertical vessel."""
        return self.length


def size_vertical(
    fluid: FluidLike,
    *,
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
    aspect_ratio: float = inputs.DEFAULT_ASPECT_RATIO,
) -> Sizing:
    """Size a vertical separator, in which the vapor rises at (1 − `margin`) of the settling velocity.

    The load is `vapor_flow` [kg/s], or `capacity` [W] with `t_feed` [K] so that flash gas is counted.
    The height stacks `min_level` [m], `surge_volume` [m³], and room for the inlet and for the vapor's
    `residence_time` [s]. The shell widens if the surge volume alone would stand over `aspect_ratio`
    diameters. `method` and its keywords are those of `settling_velocity`. `circulation_ratio` and
    `min_inlet_diameter` [m] size the nozzles. Source: Alfa Laval, appendix II, §§ 2 and 4.

    >>> result = size_vertical("R717", t_sat=273.15, vapor_flow=0.92)
    >>> round(result.diameter, 2), result.shell
    (1.06, '1100 mm rolled plate')
    """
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
    aspect_ratio = inputs.ASPECT_RATIO.check(aspect_ratio)

    def height(diameter: float) -> float:
        return max(limits.vertical_heights(duty, diameter, limits.vertical_level(duty, diameter)).values())

    surge_diameter = (4 * duty.surge_volume / (math.pi * aspect_ratio)) ** (1 / 3)
    diameter = max(limits.least_vertical_diameter(duty), surge_diameter)
    shell, notes = _standard_shell(duty, diameter, 1)
    length = _rounded_up(height(shell.bore))
    _refuse_oversize(shell.bore, length)
    fill = limits.vertical_level(duty, shell.bore) / length
    if fill > inputs.FILL.high:
        length, fill = _rounded_up(fill * length / inputs.FILL.high), inputs.FILL.high
    vessel = Vessel("vertical", diameter=shell.bore, length=length, fill=fill)
    velocity = duty.volume_flow / circle_area(diameter)
    return _sizing(duty, shell, vessel, notes, diameter, height(diameter), None, velocity)


def size_horizontal(
    fluid: FluidLike,
    *,
    t_sat: float,
    vapor_flow: float | None = None,
    capacity: float | None = None,
    t_feed: float | None = None,
    circulation_ratio: float = inputs.DEFAULT_CIRCULATION,
    min_inlet_diameter: float = 0.0,
    fill: float = 0.5,
    vapor_velocity: float | None = None,
    inlets: int = 1,
    drop_leg: bool = False,
    method: str = "standard",
    droplet_diameter: float = inputs.DEFAULT_DROPLET,
    ks: float | None = None,
    demister: bool = False,
    margin: float = inputs.DEFAULT_MARGIN,
    surge_volume: float = 0.0,
    min_level: float | None = None,
    residence_time: float = inputs.DEFAULT_RESIDENCE_TIME,
    aspect_ratio: float = inputs.DEFAULT_ASPECT_RATIO,
) -> Sizing:
    """Size a horizontal separator, in which a droplet must fall from the crown to the highest level.

    `separation_length` = inlets × vapor velocity × free height / settling velocity, with the share `fill`
    of the cross-section under liquid. `vapor_velocity` [m/s] fixes the diameter; left out, the diameter
    is the least that passes every check within `aspect_ratio`. The length also gives the vapor its
    `residence_time` [s], and holds `surge_volume` [m³] above `min_level` [m]. A drop leg is added if the
    shell is too shallow for that level. `margin` applies to a demister only. The load and `method` are as
    in `size_vertical`. Source: Alfa Laval, appendix II, §§ 3, 4 and 7.

    >>> load = {"t_sat": 273.15, "vapor_flow": 0.92}
    >>> result = size_horizontal("R717", **load, vapor_velocity=1.41, method="shortcut")
    >>> round(result.diameter, 3), round(result.separation_length, 2), result.shell
    (0.693, 1.06, '700 mm rolled plate')
    """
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
    fill, inlets = inputs.FILL.check(fill), int(inputs.INLETS.check(inlets))
    drop_leg, aspect_ratio = inputs.DROP_LEG.check(drop_leg), inputs.ASPECT_RATIO.check(aspect_ratio)

    if vapor_velocity is None:
        diameter, has_leg = _slimmest(duty, fill, inlets, drop_leg, aspect_ratio)
        leg_aspect = aspect_ratio
    else:
        diameter = limits.horizontal_diameter(duty, fill, inlets, inputs.VAPOR_VELOCITY.check(vapor_velocity))
        has_leg, leg_aspect = drop_leg or _too_shallow(duty, _next_shell(diameter).bore, fill), math.inf
    least_leg = _leg_bore(duty, diameter) if has_leg or _too_shallow(duty, diameter, fill) else 0.0
    length, _ = _lengths(duty, diameter, fill, least_leg, leg_aspect)

    shell, notes = _standard_shell(duty, diameter, inlets)
    leg_bore = min(shell.bore, next_pipe(_leg_bore(duty, shell.bore)).bore) if has_leg else 0.0
    shell_length, leg_length = _lengths(duty, shell.bore, fill, leg_bore, leg_aspect)
    _refuse_oversize(shell.bore, max(shell_length, leg_length))
    vessel = Vessel(
        "horizontal",
        diameter=shell.bore,
        length=_rounded_up(shell_length),
        fill=fill,
        inlets=inlets,
        leg_diameter=leg_bore,
        leg_length=_rounded_up(leg_length),
    )
    if has_leg and not drop_leg:
        notes.append(
            Sentence("At this `fill` the shell is too shallow for `min_level`, so a drop leg is added.")
        )
    if vessel.length > _SLENDER * vessel.diameter and vapor_velocity is not None:
        notes.append(
            Sentence("The shell is over ten diameters long. Lower `vapor_velocity`, or leave it out.")
        )
    if vessel.leg_length > max(2.0, _SLENDER * leg_bore):
        notes.append(
            Sentence("The drop leg is very long. Raise `fill`, so that the shell holds more liquid.")
        )
    separation_length = None if demister else limits.separation_length(duty, diameter, fill)
    velocity = duty.volume_flow / (inlets * circle_area(diameter) * (1 - fill))
    return _sizing(duty, shell, vessel, notes, diameter, length, separation_length, velocity)


def _slimmest(duty: Duty, fill: float, inlets: int, drop_leg: bool, aspect: float) -> tuple[float, bool]:
    """The least diameter whose length is within the aspect ratio, and whether it has a drop leg."""
    diameter = _least(
        lambda diameter: max(limits.vapor_lengths(duty, diameter, fill).values()) <= aspect * diameter,
        limits.least_horizontal_diameter(duty, fill, inlets, _REENTRAINMENT_SHARE),
    )
    surge_diameter = (4 * duty.surge_volume / (math.pi * aspect * max(fill, 0.1))) ** (1 / 3)
    has_leg = drop_leg or _too_shallow(duty, _next_shell(max(diameter, surge_diameter)).bore, fill)

    def fits(diameter: float) -> bool:
        leg_bore = _leg_bore(duty, diameter) if has_leg else 0.0
        return _lengths(duty, diameter, fill, leg_bore, aspect)[0] <= aspect * diameter

    return _least(fits, diameter), has_leg


def _lengths(duty: Duty, diameter: float, fill: float, leg_bore: float, aspect: float) -> tuple[float, float]:
    """Lengths of the shell and the leg. The leg grows first, up to its aspect ratio, as it costs less."""
    length = max(_SHORTEST_SHELL * diameter, *limits.vapor_lengths(duty, diameter, fill).values())
    leg_length = 0.0
    if leg_bore:
        overflow = duty.surge_volume - circle_area(diameter) * fill * length
        working = min(overflow / circle_area(leg_bore), aspect * leg_bore)
        leg_length = duty.min_level + max(limits.CONTROL_BAND, working)
    return max(length, limits.surge_length(duty, diameter, fill, leg_bore, leg_length)), leg_length


def _leg_bore(duty: Duty, diameter: float) -> float:
    return min(diameter, max(diameter / 2, 2 * duty.nozzles(1).liquid_outlet.bore))


def _too_shallow(duty: Duty, diameter: float, fill: float) -> bool:
    return duty.min_level >= 0.9 * diameter * level_at(fill)


def _least(suffices: Callable[[float], bool], low: float) -> float:
    """Bisect a rule that can jump, and end on the side that satisfies it."""
    high = low
    while not suffices(high):
        _refuse_oversize(high, 0.0)
        low, high = high, 2 * high
    while high - low > 1e-10 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high


def _next_shell(diameter: float) -> Pipe:
    return next((pipe for pipe in _SHELL_PIPES if pipe.bore >= diameter), None) or rolled(diameter)


def _standard_shell(duty: Duty, diameter: float, inlets: int) -> tuple[Pipe, list[Sentence]]:
    widest = max(duty.nozzles(inlets), key=lambda nozzle: nozzle.bore)
    shell = _next_shell(max(diameter, widest.bore / WIDEST_NOZZLE))
    if shell == _next_shell(diameter):
        return shell, []
    template = "The shell is wider than separation needs, to take its {size} {service} nozzle."
    return shell, [Sentence(template, size=widest.size, service=widest.service.lower())]


def _rounded_up(length: float) -> float:
    return math.ceil(length * _LENGTH_STEPS - 1e-10) / _LENGTH_STEPS


def _refuse_oversize(diameter: float, length: float) -> None:
    if diameter > inputs.DIAMETER.high or length > 0.9 * inputs.SHELL_LENGTH.high:
        raise NoSolution(
            "No vessel up to {diameter} across and {length} long does this duty. Share the load among "
            "several, or check the load, the droplet, the velocity and `surge_volume`.",
            diameter=Amount(inputs.DIAMETER.high, LENGTH),
            length=Amount(0.9 * inputs.SHELL_LENGTH.high, LENGTH),
        )


def _sizing(
    duty: Duty,
    shell: Pipe,
    vessel: Vessel,
    notes: list[Sentence],
    diameter: float,
    length: float,
    separation_length: float | None,
    velocity: float,
) -> Sizing:
    rating = rate_for(duty, vessel)
    if vessel.diameter > _SHIPPING_DIAMETER or vessel.length > _SHIPPING_LENGTH:
        notes.append(Sentence("A vessel this large is hard to ship by road. Consider several in parallel."))
    return Sizing(
        shell=shell.name,
        shell_diameter=vessel.diameter,
        shell_length=vessel.length,
        leg_diameter=vessel.leg_diameter or None,
        leg_length=vessel.leg_length or None,
        diameter=diameter,
        length=length,
        separation_length=separation_length,
        vapor_velocity=velocity,
        settling_velocity=duty.settling.velocity,
        rating=rating,
        checks=rating.checks,
        warnings=(*rating.warnings, *notes),
    )
