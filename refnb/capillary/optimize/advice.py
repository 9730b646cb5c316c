"""Which limit to relax, and how far, when no exchanger keeps them all."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from refnb.capillary import inputs
from refnb.capillary.design import inputs as design_inputs
from refnb.capillary.optimize.problem import LIMIT_LABELS, DesignPoint, Problem, humidity_at
from refnb.capillary.optimize.search import DesignSearch
from refnb.errors import NoSolution
from refnb.sentences import Sentence

_OPENING = "No exchanger keeps every limit for {fluid}. "
# Each limit: how to lift it, and the words for what is asked.
_LIFTED: dict[str, tuple[dict[str, Any], str]] = {
    "t_suction_max": ({"t_suction_max": math.inf}, "raise `t_suction_max` to {t_suction_max}"),
    "humidity": ({"humidity": None}, "accept sweating above a `humidity` of {humidity}"),
    "recondensation": ({"allow_recondensation": True}, "turn on `allow_recondensation`"),
    "max_exchanger_length": (
        {"max_exchanger_length": 8.0},
        "raise `max_exchanger_length` to {max_exchanger_length}",
    ),
    "max_length": ({"max_length": 100.0}, "raise `max_length` to {max_length}"),
    "min_inlet_length": ({"min_inlet_length": 0.0}, "lower `min_inlet_length` to {min_inlet_length}"),
    "min_outlet_length": ({"min_outlet_length": 0.0}, "lower `min_outlet_length` to {min_outlet_length}"),
}
_FIELDS = {
    field.name: field
    for field in (
        design_inputs.T_SUCTION_MAX,
        design_inputs.HUMIDITY,
        design_inputs.MAX_EXCHANGER_LENGTH,
        design_inputs.MAX_LENGTH,
        design_inputs.MIN_INLET_LENGTH,
        design_inputs.MIN_OUTLET_LENGTH,
    )
}


def _feasible_points(search: DesignSearch) -> DesignPoint | None:
    """As arrays, every design that a quick search finds within the limits."""
    found = [candidate.point for candidate in search.trade_off if candidate.feasible]
    found = found or [candidate.point for candidate in search.peaks if candidate.feasible]
    if not found:
        return None
    mapped = np.array(search.grid)[:, search.problem.keeps_limits(search.grid)]
    return DesignPoint(*np.hstack([mapped, np.transpose(found)]))


def _enough(problem: Problem, name: str, points: DesignPoint) -> float:
    """A round value of the limit that lets in the nearest of these designs, with a little to spare."""
    values, _, high = problem.rules(points)[name]
    if name == "humidity":
        return max(math.floor(100 * humidity_at(problem.t_ambient, values.max() - 0.1)), 1) / 100
    if name == "t_suction_max":
        return math.ceil(2 * (values.min() - 273.15 + 0.1)) / 2 + 273.15
    if high is None:
        return max(math.floor(100 * values.max() - 1), 0) / 100
    return math.ceil(20 * values.min() * 1.005) / 20


def relaxations(search: DesignSearch) -> dict[str, Any]:
    """For each limit whose relaxing is enough by itself, the value to give it."""
    found: dict[str, Any] = {}
    problem = search.problem
    for name, slack in problem.slacks(search.grid).items():
        lifted = replace(problem, **_LIFTED[name][0])
        is_in_the_way = lifted != problem and (name == "max_length" or np.any(slack <= 0))
        if is_in_the_way and (points := _feasible_points(search.relaxed(lifted))):
            found[name] = True if name == "recondensation" else _enough(problem, name, points)
    return found


def _wish(relaxed: dict[str, Any]) -> tuple[str, dict[str, object]]:
    amounts = {name: _FIELDS[name].amount(value) for name, value in relaxed.items() if name in _FIELDS}
    return "; or ".join(_LIFTED[name][1] for name in relaxed), dict(amounts)


def _bore_hint(limits: list[str]) -> str:
    if "max_length" in limits:
        return " A smaller `diameter` gives a shorter tube."
    return " A larger `diameter` gives a longer tube." if "min_outlet_length" in limits else ""


def no_design(search: DesignSearch) -> NoSolution:
    problem, fluid = search.problem, search.problem.cycle.fluid.name
    names = list(problem.rules(search.grid))
    if relaxed := relaxations(search):
        words, amounts = _wish(relaxed)
        lead = "Any one of these is enough: " if len(relaxed) > 1 else "To find one, "
        return NoSolution(f"{_OPENING}{lead}{words}.{_bore_hint(list(relaxed))}", fluid=fluid, **amounts)

    duty = "mass_flow" if problem.capacity is None else "capacity"
    if np.isnan(search.grid.length).all():
        return NoSolution(
            f"`diameter` is {{bore}}, too small for this `{duty}` of {{fluid}}: the tube would be too short "
            "to hold an exchanger and its ends. Use a larger bore.",
            bore=inputs.DIAMETER.amount(problem.diameter),
            fluid=fluid,
        )
    slacks = {name: np.minimum(slack, 0) for name, slack in problem.slacks(search.grid).items()}
    nearest = np.nanargmax(sum(slacks.values()))
    broken = [name for name, slack in slacks.items() if slack.flat[nearest] < 0] or names
    return NoSolution(
        f"{_OPENING}Relaxing one is not enough. The nearest design breaks: {{limits}}.{_bore_hint(broken)}",
        fluid=fluid,
        limits=Sentence(", ".join(LIMIT_LABELS[name].lower() for name in broken)),
    )
