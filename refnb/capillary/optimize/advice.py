"""Which limit to relax, and how far, when no exchanger keeps them all."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from refnb.capillary import inputs
from refnb.capillary.optimize import limits
from refnb.capillary.optimize.limits import LIMITS
from refnb.capillary.optimize.problem import DesignPoint, Problem, humidity_at
from refnb.capillary.optimize.search import DesignSearch
from refnb.errors import NoSolution

_OPENING = "No exchanger keeps every limit for {fluid}. "


def _feasible_points(search: DesignSearch) -> DesignPoint | None:
    """As arrays, every design that a quick search finds within the limits."""
    found = [candidate.point for candidate in search.trade_off if candidate.feasible]
    found = found or [candidate.point for candidate in search.peaks if candidate.feasible]
    if not found:
        return None
    mapped = np.array(search.grid)[:, search.problem.keeps_limits(search.grid)]
    return DesignPoint(*np.hstack([mapped, np.transpose(found)]))


def _relaxed_value(problem: Problem, name: str, points: DesignPoint) -> float:
    """A round value of the limit that lets in the nearest of these designs, with a small margin."""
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
        without = replace(problem, **LIMITS[name].removed)
        is_in_the_way = without != problem and (name == "max_length" or np.any(slack <= 0))
        if is_in_the_way and (points := _feasible_points(search.relaxed(without))):
            found[name] = True if name == "recondensation" else _relaxed_value(problem, name, points)
    return found


def _advice(relaxed: dict[str, Any]) -> tuple[str, dict[str, object]]:
    amounts = {item.name: item.amount(relaxed[item.name]) for item in limits.NUMBERS if item.name in relaxed}
    steps = (
        f"{'raise' if 'max' in name else 'lower'} `{name}` to {{{name}}}"
        if name in amounts
        else "turn on `allow_recondensation`"
        for name in relaxed
    )
    return "; or ".join(steps), dict(amounts)


def _bore_hint(names: list[str]) -> str:
    if "max_length" in names:
        return " A smaller `diameter` gives a shorter tube."
    return " A larger `diameter` gives a longer tube." if "min_outlet_length" in names else ""


def no_design(search: DesignSearch) -> NoSolution:
    problem, fluid = search.problem, search.problem.cycle.fluid.name
    names = list(problem.rules(search.grid))
    if relaxed := relaxations(search):
        words, amounts = _advice(relaxed)
        lead = "Any one of these is enough: " if len(relaxed) > 1 else "To find one, "
        return NoSolution(f"{_OPENING}{lead}{words}.{_bore_hint(list(relaxed))}", fluid=fluid, **amounts)

    duty = "mass_flow" if problem.capacity is None else "capacity"
    if np.isnan(search.grid.length).all():
        return NoSolution(
            f"`diameter` is {{bore}}, too small for this `{duty}` of {{fluid}}: the tube would be too short "
            "for an exchanger, an inlet and an outlet. Use a larger bore.",
            bore=inputs.DIAMETER.amount(problem.diameter),
            fluid=fluid,
        )
    slacks = {name: np.minimum(slack, 0) for name, slack in problem.slacks(search.grid).items()}
    nearest = np.nanargmax(sum(slacks.values()))
    broken = [name for name, slack in slacks.items() if slack.flat[nearest] < 0] or names
    return NoSolution(
        f"{_OPENING}Changing one is not enough. The nearest design fails: {{limits}}.{_bore_hint(broken)}",
        fluid=fluid,
        limits=limits.named(broken),
    )
