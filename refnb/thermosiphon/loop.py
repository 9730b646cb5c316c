"""The parts of a circulation loop. A `Loop` checks its parts, so that an error can say which one is wrong."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property

from refnb.errors import InputError
from refnb.inputs import exactly_one
from refnb.properties import FluidLike
from refnb.properties.phases import Phases, phases_at
from refnb.resources import published
from refnb.separator.pipes import pipe_bore
from refnb.thermosiphon import inputs


@dataclass(frozen=True)
class Line:
    """A pipe and the number of each fitting in it. `diameter` is a bore [m] or a name such as "DN150".

    Give its whole `length` [m], or its `run`: the length beyond the height that it spans. With a `run`
    the pipe stretches as the liquid head changes. `other_losses` is a sum of loss coefficients.

    >>> round(Line("DN50", run=1.5, elbows=3).bore, 4)
    0.0525
    """

    diameter: float | str
    _: KW_ONLY
    length: float | None = None
    run: float | None = None
    elbows: int = 0
    long_bends: int = 0
    globe_valves: int = 0
    angle_valves: int = 0
    gate_valves: int = 0
    contractions: int = 0
    expansions: int = 0
    other_losses: float = 0.0

    @cached_property
    def bore(self) -> float:
        return pipe_bore(self.diameter) if isinstance(self.diameter, str) else self.diameter

    @cached_property
    def coefficients(self) -> dict[str, float]:
        """The summed loss coefficient of each kind of fitting that the line has."""
        summed = {name: getattr(self, name) * each for name, each in inputs.FITTINGS.items()}
        return {name: value for name, value in {**summed, "other_losses": self.other_losses}.items() if value}


@dataclass(frozen=True, kw_only=True)
class Evaporator:
    """The maker's figures: the whole `pressure_drop` [Pa] at a `capacity` [W] and an outlet `quality`.

    Give the outlet port's share of that drop as `port_drop` [Pa], or else its `port_diameter` [m].
    `height` [m] is from inlet to outlet, and `volume` [m³] is that of the refrigerant side.
    The figures are taken to be for the loop's own refrigerant and temperature.

    >>> Evaporator(capacity=1e6, pressure_drop=7300, height=1.04, port_diameter=0.15).quality
    0.8
    """

    capacity: float
    pressure_drop: float
    height: float
    quality: float = inputs.TABLE_QUALITY
    port_drop: float | None = None
    port_diameter: float | None = None
    volume: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Pump:
    """A pump `depth` [m] below the liquid level, fed by its `suction` line. The downcomer is its discharge.

    `head` [m of liquid] is needed by `balance` and `solve`; `pump_duty` finds it.

    >>> Pump(depth=2.0, suction=Line("DN80", run=0.5), npsh_required=1.0).head is None
    True
    """

    depth: float
    suction: Line
    head: float | None = None
    npsh_required: float = 0.0


@dataclass(frozen=True)
class Loop:
    """Separator, downcomer, evaporator and riser. Vary one with `dataclasses.replace`.

    `liquid_head` [m] is the height of the separator's level above the evaporator's inlet, and the riser
    enters the separator `return_height` [m] above that level. `capacity` [W] is the load. A control valve
    loses `valve_coefficient` velocity heads, at the evaporator's "inlet" or "outlet" (`valve_position`).
    `method` is that of `riser`.

    >>> round(replace(example(), liquid_head=3.5).rise, 2)
    2.96
    """

    fluid: FluidLike
    _: KW_ONLY
    t_sat: float
    capacity: float
    liquid_head: float
    downcomer: Line
    evaporator: Evaporator
    riser: Line
    return_height: float = 0.5
    valve_coefficient: float = 0.0
    valve_position: str = "inlet"
    pump: Pump | None = None
    method: str = "handbook"
    max_temperature_rise: float = 1.0

    def __post_init__(self) -> None:
        for declared in (
            inputs.CAPACITY,
            inputs.LIQUID_HEAD,
            inputs.RETURN_HEIGHT,
            inputs.VALVE_COEFFICIENT,
            inputs.VALVE_POSITION,
            inputs.METHOD,
            inputs.MAX_TEMPERATURE_RISE,
        ):
            declared.check(getattr(self, declared.name))
        _check_evaporator(self.evaporator)
        if self.pump is not None:
            _check_pump(self.pump)
        elif self.liquid_head < 0:
            raise InputError(
                "`liquid_head` is {value}: the level is below the evaporator's inlet, so no liquid can "
                "reach it. Raise the separator, or add a pump.",
                value=inputs.LIQUID_HEAD.amount(self.liquid_head),
            )
        for name, (line, height) in self._spans.items():
            _check_line(name, line, height)
        _ = self.phases

    @cached_property
    def phases(self) -> Phases:
        """The properties in the separator. Their layout is not public."""
        return phases_at(self.fluid, self.t_sat)

    @property
    def rise(self) -> float:
        """Height [m] from the evaporator's outlet to the separator's inlet; negative if the line falls."""
        return self.liquid_head + self.return_height - self.evaporator.height

    @cached_property
    def lengths(self) -> dict[str, float]:
        """The whole length [m] of each line, by name."""
        return {
            name: height + (line.run or 0.0) if line.length is None else line.length
            for name, (line, height) in self._spans.items()
        }

    @cached_property
    def _spans(self) -> dict[str, tuple[Line, float]]:
        depth = self.pump.depth if self.pump else 0.0
        return {
            **({"suction": (self.pump.suction, depth)} if self.pump else {}),
            "downcomer": (self.downcomer, abs(self.liquid_head - depth)),
            "riser": (self.riser, abs(self.rise)),
        }

    def with_head(self, liquid_head: float) -> "Loop":
        """This loop with the separator moved up or down, and its pipes stretched to suit."""
        downcomer, riser = (
            replace(line, length=None, run=max(0.0, self.lengths[name] - height))
            for name, (line, height) in self._spans.items()
            if name != "suction"
        )
        return replace(self, liquid_head=liquid_head, downcomer=downcomer, riser=riser)


def example() -> Loop:
    """The handbook's loop: 1000 kW of ammonia at 0 °C in a plate evaporator (appendix II, Table 4).

    >>> example().liquid_head
    2.5
    """
    given = {row["name"]: float(row["value"]) for row in published("handbook_examples")}
    drops = {row["term"]: -1e3 * float(row["mended_kPa"]) for row in published("handbook_table_4")}
    capacity = 1e3 * given["capacity"]
    return Loop(
        "R717",
        t_sat=273.15 + given["t_sat"],
        capacity=capacity,
        liquid_head=given["liquid_head"],
        return_height=round(given["evaporator_height"] + given["riser_rise"] - given["liquid_head"], 9),
        downcomer=Line(
            given["downcomer_diameter"],
            run=given["downcomer_length"] - given["liquid_head"],
            elbows=3,
            globe_valves=1,
            contractions=1,
            expansions=1,
        ),
        evaporator=Evaporator(
            capacity=capacity,
            quality=given["quality"],
            pressure_drop=drops["evaporator_channels"] + drops["evaporator_port"],
            port_drop=drops["evaporator_port"],
            height=given["evaporator_height"],
        ),
        riser=Line(
            given["riser_diameter"],
            run=given["riser_length"] - given["riser_rise"],
            long_bends=3,
            angle_valves=1,
            expansions=1,
        ),
    )


def require(name: str, value: object, kind: type) -> None:
    if not isinstance(value, kind):
        raise InputError(
            f"`{name}` is {{value}}, but must be a thermosiphon.{kind.__name__}.", value=repr(value)
        )


def _check_evaporator(evaporator: Evaporator) -> None:
    require("evaporator", evaporator, Evaporator)
    port = exactly_one(
        evaporator_port_drop=evaporator.port_drop, evaporator_port_diameter=evaporator.port_diameter
    )
    for declared in (
        inputs.EVAPORATOR_CAPACITY,
        inputs.EVAPORATOR_PRESSURE_DROP,
        inputs.EVAPORATOR_HEIGHT,
        inputs.EVAPORATOR_QUALITY,
        inputs.EVAPORATOR_VOLUME,
        inputs.EVAPORATOR_PORT_DROP if port == "evaporator_port_drop" else inputs.EVAPORATOR_PORT_DIAMETER,
    ):
        declared.check(getattr(evaporator, declared.name.removeprefix("evaporator_")))


def _check_pump(pump: Pump) -> None:
    require("pump", pump, Pump)
    inputs.PUMP_DEPTH.check(pump.depth)
    inputs.PUMP_NPSH_REQUIRED.check(pump.npsh_required)
    if pump.head is not None:
        inputs.PUMP_HEAD.check(pump.head)


def _check_line(name: str, line: Line, height: float) -> None:
    require(name, line, Line)
    declared = inputs.LINES[name]
    declared["diameter"].check(line.bore)
    for fitting in (*inputs.FITTINGS, "other_losses"):
        declared[fitting].check(getattr(line, fitting))
    if exactly_one(**{f"{name}_length": line.length, f"{name}_run": line.run}).endswith("run"):
        declared["run"].check(line.run)
    elif (length := declared["length"].check(line.length)) < height - 1e-9:
        raise InputError(
            f"`{name}_length` is {{value}}, but the line must span a height of {{height}}.",
            value=declared["length"].amount(length),
            height=declared["length"].amount(height),
        )
