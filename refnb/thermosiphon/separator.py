"""The separator of a loop."""

import math
from dataclasses import replace

from refnb.results import merged
from refnb.sentences import Sentence
from refnb.separator import inputs
from refnb.separator.duty import DropletOptions, VesselOptions, make_duty
from refnb.separator.pipes import circle_area
from refnb.separator.sizing import Sizing, horizontal_sizing, vertical_sizing
from refnb.separator.vessel import refuse_horizontal_only
from refnb.thermosiphon.circuit import Circuit
from refnb.thermosiphon.equilibrium import loop_warnings
from refnb.thermosiphon.loop import Loop, require_type

_HORIZONTAL_ONLY = (inputs.FILL, inputs.VAPOR_VELOCITY, inputs.INLETS, inputs.DROP_LEG)


def size_separator(
    loop: Loop,
    *,
    orientation: str = "horizontal",
    t_sat: float | None = None,
    vapor_flow: float | None = None,
    capacity: float | None = None,
    t_feed: float | None = None,
    circulation_ratio: float | None = None,
    min_inlet_diameter: float | None = None,
    fill: float = inputs.DEFAULT_FILL,
    vapor_velocity: float | None = None,
    inlets: int = 1,
    drop_leg: bool = False,
    method: str = inputs.DEFAULT_METHOD,
    droplet_diameter: float = inputs.DEFAULT_DROPLET,
    ks: float | None = None,
    demister: bool = False,
    margin: float = inputs.DEFAULT_MARGIN,
    surge_volume: float | None = None,
    min_level: float | None = None,
    residence_time: float = inputs.DEFAULT_RESIDENCE_TIME,
    aspect_ratio: float = inputs.DEFAULT_ASPECT_RATIO,
) -> Sizing:
    """Size the separator of a loop.

    The keywords are those of `separator.size_horizontal` and `size_vertical`, which explain the method. Some
    take their defaults from the loop.

    Parameters
    ----------
    loop
        The `Loop`.
    orientation
        "horizontal" or "vertical".
    t_sat
        Saturation temperature [K]. By default, the loop's.
    vapor_flow, capacity
        At most one: vapor to the compressor [kg/s], or the load [W]. By default, the loop's load.
    t_feed
        Temperature of the liquid before the expansion valve [K]. Give it with `capacity`, so that the flash
        gas is counted.
    circulation_ratio
        Liquid circulated over liquid evaporated [–]. By default, the loop's at its operating point.
    min_inlet_diameter
        Least bore of a wet return nozzle [m]. By default, the nozzles together have the riser's area.
    fill, vapor_velocity, inlets, drop_leg
        For a horizontal vessel only: the highest fill [–], the velocity along the shell [m/s], 1 or 2 inlets,
        and whether it has a drop leg.
    method, droplet_diameter, ks, demister
        The settling method, the design droplet [m], the Souders–Brown constant [m/s], and whether there is a
        demister.
    margin
        How far rising vapor stays below the settling velocity, as a fraction [–]. It applies to a vertical
        vessel, and to a demister. It is not the loop's margin on pressure.
    surge_volume
        Between the lowest and highest level [m³]. By default, that of the evaporator and its liquid lines.
    min_level, residence_time, aspect_ratio
        The lowest level [m], the vapor's least time in the vessel [s], and the greatest length in diameters
        [–].

    Returns
    -------
    A separator `Sizing`.

    References
    ----------
    Alfa Laval, refrigeration handbook, appendix II, § 4.

    Examples
    --------
    >>> from refnb.thermosiphon import example
    >>> size_separator(example(), t_feed=308.15).shell
    '700 mm rolled plate'
    """
    require_type("loop", loop, Loop)
    notes: list[str] = []
    if surge_volume is None and not loop.evaporator.volume:
        notes.append(
            Sentence("The separator's surge volume counts the pipes only. Give `evaporator_volume`.")
        )
    if t_sat is None:
        t_sat = loop.t_sat
    if capacity is None and vapor_flow is None:
        capacity = loop.capacity
    if circulation_ratio is None:
        circulation_ratio, beneath = _circulation_ratio(loop)
        notes += beneath
    if min_inlet_diameter is None:
        min_inlet_diameter = loop.riser.bore / math.sqrt(inputs.INLETS.check(inlets))
    if surge_volume is None:
        surge_volume = _liquid_volume(loop)

    droplet = DropletOptions(droplet_diameter, method, ks, demister)
    options = VesselOptions(
        circulation_ratio, min_inlet_diameter, margin, surge_volume, residence_time, min_level
    )
    duty = make_duty(loop.fluid, t_sat, vapor_flow, capacity, t_feed, droplet, options)
    if inputs.ORIENTATION.check(orientation) == "horizontal":
        sizing = horizontal_sizing(duty, fill, vapor_velocity, inlets, drop_leg, aspect_ratio)
    else:
        refuse_horizontal_only(zip(_HORIZONTAL_ONLY, (fill, vapor_velocity, inlets, drop_leg), strict=True))
        sizing = vertical_sizing(duty, aspect_ratio)
    return replace(sizing, warnings=merged(sizing.warnings, notes))


def _circulation_ratio(loop: Loop) -> tuple[float, list[str]]:
    """At the stable equilibrium with the most circulation, which needs the largest nozzles. With warnings."""
    quality, warnings = loop.evaporator.quality, list[str]()
    if loop.pump and loop.pump.head is None:
        loop = replace(loop, pump=replace(loop.pump, head=0.0))  # the warnings do not depend on its head
    elif stable := [each for each, is_stable in Circuit(loop).equilibria() if is_stable]:
        quality = min(stable)
    else:
        warnings.append(
            Sentence("The loop cannot circulate at this load. The nozzles are sized for its design quality.")
        )
    warnings += loop_warnings(Circuit(loop), quality)
    if 1 / quality > inputs.CIRCULATION_RATIO.high:
        warnings.append(Sentence("The circulation ratio is above 100, but the nozzles are sized for 100."))
    return min(1 / quality, inputs.CIRCULATION_RATIO.high), warnings


def _liquid_volume(loop: Loop) -> float:
    """Of the evaporator and the lines that feed it."""
    lines = {"downcomer": loop.downcomer} | ({"suction": loop.pump.suction} if loop.pump else {})
    in_pipes = sum(circle_area(line.bore) * loop.lengths[name] for name, line in lines.items())
    return loop.evaporator.volume + in_pipes
