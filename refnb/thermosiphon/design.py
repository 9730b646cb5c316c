"""Choices around a loop: riser size, valve setting, pump, part load and separator."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from fluids.constants import g
from fluids.fittings import Kv_to_Cv

from refnb import separator
from refnb.errors import InputError, NoSolution
from refnb.quantities import LENGTH, NUMBER, PERCENT, PLANT_POWER, PRESSURE_DIFFERENCE, Kind
from refnb.results import Check, Result, output
from refnb.sentences import Amount, Sentence
from refnb.separator import inputs as separator_inputs
from refnb.separator.pipes import circle_area, standard_pipes
from refnb.separator.sizing import Sizing
from refnb.thermosiphon import inputs
from refnb.thermosiphon.checks import MIN_MARGIN, velocity_check
from refnb.thermosiphon.circuit import Circuit, driving_pressure, losses, velocity_head
from refnb.thermosiphon.equilibrium import Balance, balance, wanted_quality
from refnb.thermosiphon.loop import Loop, require

VOLUME_FLOW = Kind("m³/s", "m³/h", "gal/min")
_LOADS = tuple(step / 20 for step in range(2, 25))
_KV_WATER_DENSITY = 999.1  # at 15 °C, by the definition of Kv


class RiserSize(NamedTuple):
    """`verdict` is "suitable", "unstable", "too tight", or "unstable and too tight".

    `stable_unthrottled` is whether the riser is stable where the loop settles with no control valve.
    """

    name: str
    bore: float
    velocity: float
    min_velocity: float | None
    return_share: float
    margin: float
    verdict: str
    stable_unthrottled: bool


@dataclass(frozen=True)
class RiserSizes(Result):
    summary: str = output("Suitable risers")
    suitable: tuple[str, ...] = ()
    sizes: tuple[RiserSize, ...] = ()
    warnings: tuple[str, ...] = ()


def riser_sizes(
    loop: Loop, quality: float | None = None, *, circulation_ratio: float | None = None
) -> RiserSizes:
    """Each standard-weight pipe as the riser, at an assumed quality as in `balance`.

    A size is unstable below the least velocity. It is too tight if the return loss is over 25 % of the
    driving pressure, or the margin under 20 %. Source: Alfa Laval, appendix II, §§ 8.3 and 8.5.

    >>> from refnb.thermosiphon import example
    >>> riser_sizes(example()).suitable
    ('DN150', 'DN200')
    """
    quality = wanted_quality(loop, quality, circulation_ratio)
    sizes = []
    for pipe in standard_pipes():
        trial = replace(loop, riser=replace(loop.riser, diameter=pipe.bore))
        result = balance(trial, quality)
        checks = {check.name: check for check in result.checks}
        upflow, share, margin = checks.get("riser_velocity"), checks["return_loss"], checks["margin"].value
        faults = ["unstable"] if upflow and not upflow.passed else []
        faults += ["too tight"] if not share.passed or margin < MIN_MARGIN - 1e-9 else []
        velocity = result.mass_flow / (loop.phases.homogeneous_density(quality) * circle_area(pipe.bore))
        verdict = " and ".join(faults) or "suitable"
        free = Circuit(replace(trial, valve_coefficient=0.0))
        settled = free.settled_quality()
        stable = settled is not None and (upflow is None or velocity_check(free, settled).passed)
        least = upflow.low if upflow else None
        sizes.append(RiserSize(*pipe, velocity, least, share.value, margin, verdict, stable))
    suitable = tuple(size.name for size in sizes if size.verdict == "suitable")
    none_suits = Sentence(
        "No standard riser is both stable and roomy enough. Take out fittings, raise the design quality, "
        "or change `liquid_head`."
    )
    return RiserSizes(
        ", ".join(suitable) or "none", suitable, tuple(sizes), () if suitable else (none_suits,)
    )


@dataclass(frozen=True)
class ValveSetting(Result):
    """`loop` is the loop with the valve so set."""

    pressure_drop: float = output("Drop across the valve", PRESSURE_DIFFERENCE)
    coefficient: float = output("Loss coefficient K, on the downcomer's bore")
    kv: float = output("Kv (m³/h at 1 bar)", NUMBER)
    cv: float = output("Cv (US gal/min at 1 psi)", NUMBER)
    loop: Loop = field(kw_only=True, repr=False)
    warnings: tuple[str, ...] = ()


def inlet_valve(
    loop: Loop, quality: float | None = None, *, circulation_ratio: float | None = None
) -> ValveSetting:
    """The setting of a valve before the evaporator that takes up the surplus, and so holds a circulation.

    K = surplus / velocity head in the downcomer. It replaces any control valve that the loop has.
    Source: Alfa Laval, appendix II, § 8.6.1.

    >>> from refnb.thermosiphon import example, solve
    >>> round(solve(inlet_valve(example(), quality=0.8).loop).quality, 3)
    0.8
    """
    quality = wanted_quality(loop, quality, circulation_ratio)
    unthrottled = replace(loop, valve_coefficient=0.0, valve_position="inlet")
    result = balance(unthrottled, quality)
    if result.surplus <= 1e-6:
        raise NoSolution(
            "At this circulation the loop is {deficit} short, so a valve has nothing to take up.",
            deficit=Amount(abs(result.surplus), PRESSURE_DIFFERENCE),
        )
    density = loop.phases.liquid_density
    coefficient = result.surplus / velocity_head(result.mass_flow, loop.downcomer.bore, density)
    if coefficient > inputs.VALVE_COEFFICIENT.high:
        raise NoSolution("`capacity` is so small for this downcomer that the valve would be shut.")
    kv = 3600 * result.mass_flow / density * math.sqrt(density / _KV_WATER_DENSITY / (result.surplus / 1e5))
    throttled = replace(unthrottled, valve_coefficient=coefficient)
    return ValveSetting(
        result.surplus, coefficient, kv, Kv_to_Cv(kv), loop=throttled, warnings=result.warnings
    )


@dataclass(frozen=True)
class PumpDuty(Result):
    """`loop` has a pump of `design_head`; `balance`, `checks` and `warnings` are that loop's."""

    head: float = output("Head that the pump must give", LENGTH)
    design_head: float = output("Head with the margin", LENGTH)
    pressure_rise: float = output("Pressure rise with the margin", PRESSURE_DIFFERENCE)
    volume_flow: float = output("Volume flow", VOLUME_FLOW)
    npsh_available: float = output("NPSH available", LENGTH)
    loop: Loop = field(kw_only=True, repr=False)
    balance: Balance = field(kw_only=True, repr=False)
    checks: tuple[Check, ...] = ()
    warnings: tuple[str, ...] = ()


def pump_duty(
    loop: Loop, quality: float | None = None, *, circulation_ratio: float | None = None, margin: float = 0.25
) -> PumpDuty:
    """The head [m of liquid] that the loop's pump must give for a circulation, and the NPSH available.

    Head = (losses − liquid head) / (ρl g); `design_head` has `margin` on the losses. The liquid is
    saturated at the level, so NPSH = pump depth − suction losses / (ρl g).
    Source: Alfa Laval, appendix II, § 9.

    >>> from refnb.thermosiphon import Line, Pump, example
    >>> pumped = replace(example(), pump=Pump(depth=3.0, suction=Line("DN100", run=1.0, elbows=1)))
    >>> round(pump_duty(pumped, circulation_ratio=3).npsh_available, 2)
    2.98
    """
    quality, margin = wanted_quality(loop, quality, circulation_ratio), inputs.MARGIN.check(margin)
    if loop.pump is None:
        raise InputError("The loop has no `pump`. Give it a thermosiphon.Pump.")
    terms = Circuit(replace(loop, pump=replace(loop.pump, head=0.0))).terms(quality)
    weight, throttled = g * loop.phases.liquid_density, -terms.get("inlet_valve", 0.0)
    head = -sum(terms.values()) / weight
    # What an inlet valve takes up is margin already.
    wanted = max((1 + margin) * (losses(terms) - throttled), losses(terms))
    design_head = max(0.0, (wanted - driving_pressure(terms)) / weight)
    if design_head > inputs.PUMP_HEAD.high:
        raise NoSolution(
            "The pump would need a head of {head}. Check the bores, the load and the evaporator's figures.",
            head=Amount(design_head, LENGTH),
        )
    pumped = replace(loop, pump=replace(loop.pump, head=design_head))
    result = balance(pumped, quality)
    notes = [] if head > 0 else [Sentence("Gravity alone drives this circulation: no pump is needed.")]
    return PumpDuty(
        head=max(0.0, head),
        design_head=design_head,
        pressure_rise=weight * design_head,
        volume_flow=result.mass_flow / loop.phases.liquid_density,
        npsh_available=next(check.value for check in result.checks if check.name == "npsh"),
        loop=pumped,
        balance=result,
        checks=result.checks,
        warnings=(*notes, *result.warnings),
    )


class LoadPoint(NamedTuple):
    capacity: float
    quality: float
    velocity: float
    min_velocity: float


@dataclass(frozen=True)
class PartLoad(Result):
    """`points` leaves out the loads at which the loop cannot circulate."""

    min_stable_capacity: float | None = output("Load at which the riser turns unstable", PLANT_POWER)
    min_stable_share: float | None = output("As a share of the loop's load", PERCENT)
    points: tuple[LoadPoint, ...] = ()
    warnings: tuple[str, ...] = ()


def part_load(loop: Loop) -> PartLoad:
    """The equilibrium from 10 to 120 % of the loop's load, and the load below which the riser is unstable.

    The level and any valve stay as they are, so the liquid flow holds up while the vapor falls off.
    Source of the limit: Alfa Laval, appendix II, § 8.5.1.

    >>> from refnb.thermosiphon import example
    >>> round(part_load(example()).min_stable_share, 1)
    0.7
    """
    circuit = Circuit(loop)

    def point_at(share: float) -> LoadPoint | None:
        capacity = share * loop.capacity
        quality = circuit.settled_quality(capacity)
        if quality is None:
            return None
        check = velocity_check(circuit, quality, capacity)
        return LoadPoint(capacity, quality, check.value, check.low or 0.0)

    def is_stable(point: LoadPoint | None) -> bool:
        return point is not None and point.velocity >= point.min_velocity

    by_share = {share: point_at(share) for share in _LOADS}
    points = tuple(point for point in by_share.values() if point)
    high = next((share for share, point in by_share.items() if is_stable(point)), None)
    if loop.rise <= 0:
        return PartLoad(None, None, points, (Sentence("The return line does not rise, so it cannot slug."),))
    if high is None:
        return PartLoad(None, None, points, (Sentence("The riser is not stable at any load up to 120 %."),))
    low = max((share for share in _LOADS if share < high), default=0.0)
    while high - low > 1e-4 * high:
        middle = (low + high) / 2
        low, high = (low, middle) if is_stable(point_at(middle)) else (middle, high)
    return PartLoad(high * loop.capacity, high, points)


def size_separator(loop: Loop, *, orientation: str = "horizontal", **options: Any) -> Sizing:
    """A separator for this loop. `options` are those of `separator.size_horizontal` or `size_vertical`.

    Unless they say otherwise, the circulation is the loop's own, the wet return takes the riser, and the
    surge volume is that of the evaporator and its liquid lines. Source: Alfa Laval, appendix II, § 4.

    >>> from refnb.thermosiphon import example
    >>> size_separator(example(), t_feed=308.15).shell
    '700 mm rolled plate'
    """
    require("loop", loop, Loop)
    horizontal = separator_inputs.ORIENTATION.check(orientation) == "horizontal"
    settled = [] if loop.pump and loop.pump.head is None else Circuit(loop).equilibria()
    quality = min((quality for quality, stable in settled if stable), default=loop.evaporator.quality)
    liquid_lines = {"downcomer": loop.downcomer} | ({"suction": loop.pump.suction} if loop.pump else {})
    pipework = sum(circle_area(line.bore) * loop.lengths[name] for name, line in liquid_lines.items())
    from_loop: dict[str, Any] = {
        "t_sat": loop.t_sat,
        "capacity": None if "vapor_flow" in options else loop.capacity,
        "circulation_ratio": min(1 / quality, separator_inputs.CIRCULATION_RATIO.high),
        "min_inlet_diameter": loop.riser.bore
        / math.sqrt(separator_inputs.INLETS.check(options.get("inlets", 1))),
        "surge_volume": loop.evaporator.volume + pipework,
    }
    size = separator.size_horizontal if horizontal else separator.size_vertical
    sizing = size(loop.fluid, **from_loop | options)
    if loop.evaporator.volume or "surge_volume" in options:
        return sizing
    note = Sentence("The separator's surge volume counts the pipes only. Give `evaporator_volume`.")
    return replace(sizing, warnings=(*sizing.warnings, note))
