"""The inputs and presets of the thermosiphon page, and the loop that they describe."""

from typing import Any

from refnb.inputs import Choice, Fluid
from refnb.properties.phases import T_SAT
from refnb.separator import inputs as separator_inputs
from refnb.separator.pipes import standard_pipes
from refnb.thermosiphon import Evaporator, Line, Loop, Pump, example, inputs
from refnb.ui import Case, Field, Group, Preset

_EXAMPLE = example()
_FITTINGS = (*inputs.FITTINGS, "other_losses")
_SUCTION = Line("DN100", run=0.5, long_bends=1, gate_valves=1, contractions=1)
_PUMPED = {"drive": "pump"}
_OTHER_BORE = "bore"

_DRIVE = Choice("drive", "Driven by", {"gravity": "Gravity", "pump": "A pump"}, default="gravity")
_PORT = Choice(
    "port", "Outlet port given as", {"drop": "Its pressure drop", "bore": "Its bore"}, default="drop"
)
_VALVE = Choice(
    "valve",
    "Control valve",
    {"none": "None", "trimmed": "Set for the design", "given": "Set by hand"},
    default="none",
    help="A valve before the evaporator can use the surplus, and so keep the design quality.",
)


def _pipe_fields(name: str, line: Line, size: str) -> list[Field]:
    sizes = {pipe.name: pipe.name for pipe in standard_pipes()} | {_OTHER_BORE: "Another bore"}
    declared, chosen = inputs.LINES[name], f"{name}_size"
    return [
        Field(
            Choice(chosen, f"{name.capitalize()} size", sizes, size, help="Steel pipe of standard weight.")
        ),
        Field(declared["diameter"], default=line.bore, when={chosen: _OTHER_BORE}),
    ]


def _fitting_fields(name: str, line: Line) -> list[Field]:
    return [Field(inputs.LINES[name][part], default=getattr(line, part)) for part in ("run", *_FITTINGS)]


GROUPS = [
    Group(
        "Duty",
        [
            Fluid(default=str(_EXAMPLE.fluid)),
            T_SAT,
            Field(inputs.CAPACITY, default=_EXAMPLE.capacity),
            inputs.EVAPORATOR_QUALITY,
        ],
    ),
    Group(
        "Loop",
        [
            _DRIVE,
            Field(inputs.LIQUID_HEAD, default=_EXAMPLE.liquid_head, slider=(0, 6)),
            *_pipe_fields("downcomer", _EXAMPLE.downcomer, "DN50"),
            *_pipe_fields("riser", _EXAMPLE.riser, "DN150"),
            _VALVE,
            Field(inputs.VALVE_COEFFICIENT, default=10.0, when={"valve": "given"}),
            Field(inputs.VALVE_POSITION, when={"valve": "given"}),
            Field(
                inputs.CIRCULATION_RATIO,
                label="Wanted circulation",
                blank="design's",
                high=100,
                help="The “Operating point” tab gives the head, the valve setting and the pump for it.",
            ),
        ],
    ),
    Group(
        "Pump",
        [
            inputs.PUMP_DEPTH,
            Field(inputs.PUMP_HEAD, blank="as needed"),
            Field(inputs.PUMP_NPSH_REQUIRED, default=1.0),
            *_pipe_fields("suction", _SUCTION, str(_SUCTION.diameter)),
        ],
        when=_PUMPED,
    ),
    Group(
        "Evaporator",
        [
            Field(inputs.EVAPORATOR_PRESSURE_DROP, default=_EXAMPLE.evaporator.pressure_drop),
            Field(inputs.EVAPORATOR_CAPACITY, blank="the load"),
            Field(inputs.EVAPORATOR_HEIGHT, default=_EXAMPLE.evaporator.height),
            _PORT,
            Field(inputs.EVAPORATOR_PORT_DROP, default=_EXAMPLE.evaporator.port_drop, when={"port": "drop"}),
            Field(inputs.EVAPORATOR_PORT_DIAMETER, when={"port": "bore"}),
            inputs.MAX_TEMPERATURE_RISE,
        ],
        folded=True,
    ),
    Group("Downcomer run and fittings", _fitting_fields("downcomer", _EXAMPLE.downcomer), folded=True),
    Group(
        "Riser run, fittings and method",
        [inputs.METHOD, inputs.RETURN_HEIGHT, *_fitting_fields("riser", _EXAMPLE.riser)],
        folded=True,
    ),
    Group("Suction run and fittings", _fitting_fields("suction", _SUCTION), folded=True, when=_PUMPED),
    Group(
        "Separator",
        [
            separator_inputs.ORIENTATION,
            Field(separator_inputs.T_FEED, blank="no flash"),
            Field(inputs.EVAPORATOR_VOLUME, default=0.1),
        ],
        folded=True,
    ),
]

PRESETS = [
    Preset("Ammonia chiller, 1000 kW", {"riser_angle_valves": 0, "riser_gate_valves": 1, "valve": "given"}),
    Preset("Handbook example (Table 4)", {"downcomer_size": _OTHER_BORE, "riser_size": _OTHER_BORE}),
    Preset(
        "R134a chiller, 200 kW",
        {
            "fluid": "R134a",
            "capacity": 2e5,
            "liquid_head": 2.0,
            "riser_size": "DN100",
            "riser_angle_valves": 0,
            "riser_gate_valves": 1,
            "evaporator_pressure_drop": 14e3,
            "evaporator_volume": 0.04,
            "valve": "trimmed",
        },
    ),
    Preset(
        "Pumped CO₂ freezer",
        {
            "fluid": "R744",
            "t_sat": 233.15,
            "t_feed": 268.15,
            "capacity": 3e5,
            "evaporator_quality": 0.5,
            "drive": "pump",
            "liquid_head": -2.0,
            "return_height": 4.0,
            "riser_size": "DN80",
            "riser_run": 10.0,
            "downcomer_size": "DN40",
            "downcomer_run": 10.0,
            "evaporator_pressure_drop": 30e3,
            "valve": "trimmed",
        },
    ),
    Preset(
        "Water in a vacuum: three equilibria",
        {
            "fluid": "Water",
            "t_sat": 338.15,
            "t_feed": 338.15,
            "capacity": 1e5,
            "evaporator_quality": 0.3,
            "liquid_head": 3.0,
            "return_height": 0.1,
            "downcomer_size": "DN100",
            "downcomer_globe_valves": 0,
            "riser_size": "DN200",
            "riser_angle_valves": 0,
            "evaporator_pressure_drop": 24e3,
            "evaporator_port_drop": 100.0,
        },
    ),
]


def loop_of(case: Case) -> Loop:
    """The loop as entered. A valve for the design is still open, and a pump may have no head yet."""
    pump = None
    if case["drive"] == "pump":
        pump = Pump(
            suction=_line(case, "suction"), **_fields(case, "pump", ("depth", "head", "npsh_required"))
        )
    rated = ("capacity", "pressure_drop", "height", "quality", "port_drop", "port_diameter", "volume")
    own = ("t_sat", "capacity", "liquid_head", "return_height", "valve_coefficient", "valve_position")
    return Loop(
        case["fluid"],
        downcomer=_line(case, "downcomer"),
        riser=_line(case, "riser"),
        evaporator=Evaporator(**{"capacity": case["capacity"]} | _fields(case, "evaporator", rated)),
        pump=pump,
        **_fields(case, "", (*own, "method", "max_temperature_rise")),
    )


def _line(case: Case, name: str) -> Line:
    return Line(case[f"{name}_diameter"] or case[f"{name}_size"], **_fields(case, name, ("run", *_FITTINGS)))


def _fields(case: Case, part: str, names: tuple[str, ...]) -> dict[str, Any]:
    values = {name: case[f"{part}_{name}".removeprefix("_")] for name in names}
    return {name: value for name, value in values.items() if value is not None}
