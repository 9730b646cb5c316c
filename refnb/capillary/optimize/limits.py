"""The limits that an exchanger must keep: their inputs, and all that is said about each."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from refnb.capillary import inputs
from refnb.inputs import Number
from refnb.quantities import LENGTH, PERCENT, TEMPERATURE, Kind

PER_LENGTH = Kind("1/m", "1/m", "1/ft")

ROOM = replace(inputs.T_AMBIENT, default=305.15, help="It warms the suction line, and sets two limits.")
T_SUCTION_MAX = Number(
    "t_suction_max",
    "Warmest suction outlet",
    TEMPERATURE,
    200,
    500,
    None,
    "Gas that leaves warmer than the room adds compressor work and no cooling.",
)
HUMIDITY = Number(
    "humidity",
    "Room humidity",
    PERCENT,
    0,
    1,
    None,
    "Relative humidity. If the gas leaves below the room's dew point, water condenses on the pipe.",
    above_low=True,
)
MAX_EXCHANGER_LENGTH = Number(
    "max_exchanger_length",
    "Longest exchanger",
    LENGTH,
    0.05,
    20,
    2.5,
    "The length of suction line that you can use.",
)
MAX_LENGTH = Number("max_length", "Longest tube", LENGTH, 0.05, 100, 6.0, "The whole capillary tube.")
MIN_INLET_LENGTH = Number(
    "min_inlet_length", "Shortest inlet", LENGTH, 0, 20, 0.2, "Free tube before the exchanger."
)
MIN_OUTLET_LENGTH = Number(
    "min_outlet_length", "Shortest outlet", LENGTH, 0, 20, 0.2, "Free tube after the exchanger."
)


NUMBERS = (T_SUCTION_MAX, HUMIDITY, MAX_EXCHANGER_LENGTH, MAX_LENGTH, MIN_INLET_LENGTH, MIN_OUTLET_LENGTH)


class Limit(NamedTuple):
    label: str
    fault: str  # a design that breaks it, in a few words
    remedy: str
    removed: dict[str, Any]  # the input that takes it out of the way
    kind: Kind = LENGTH
    scale: float = 1.0  # about what a meter of tube changes, so that all slacks compare


LIMITS = {
    "t_suction_max": Limit(
        T_SUCTION_MAX.label,
        "gas too warm",
        "Shorten the exchanger, or start it later.",
        {"t_suction_max": math.inf},
        TEMPERATURE,
        10.0,
    ),
    "humidity": Limit(
        "No sweating",
        "sweats",
        "Lengthen the exchanger, or start it sooner.",
        {"humidity": None},
        TEMPERATURE,
        10.0,
    ),
    "recondensation": Limit(
        "No recondensation",
        "recondenses",
        "Start the exchanger later, or so early that only liquid runs through it.",
        {"allow_recondensation": True},
        PER_LENGTH,
        0.2,
    ),
    "max_exchanger_length": Limit(
        MAX_EXCHANGER_LENGTH.label,
        "exchanger too long",
        "Shorten the exchanger.",
        {"max_exchanger_length": 8.0},
    ),
    "max_length": Limit(
        MAX_LENGTH.label,
        "tube too long",
        "Start the exchanger later, or use a smaller bore.",
        {"max_length": 100.0},
    ),
    "min_inlet_length": Limit(
        MIN_INLET_LENGTH.label, "inlet too short", "Start the exchanger later.", {"min_inlet_length": 0.0}
    ),
    "min_outlet_length": Limit(
        MIN_OUTLET_LENGTH.label,
        "outlet too short",
        "Start the exchanger sooner, or shorten it.",
        {"min_outlet_length": 0.0},
    ),
}


def named(names: Iterable[str]) -> str:
    return ", ".join(LIMITS[name].label.lower() for name in names)
