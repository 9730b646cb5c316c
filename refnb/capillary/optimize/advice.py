"""Which limit to relax, and how far, when no exchanger keeps them all."""

import math
from dataclasses import replace
from typing import Any

from refnb.capillary import inputs
from refnb.capillary.optimize import limits
from refnb.capillary.optimize.limits import LIMITS
from refnb.capillary.optimize.problem import DesignPoint, Problem, humidity_at
from refnb.capillary.optimize.search import DesignSearch
from refnb.errors import NoSolution

_OPENING = "No exchanger keeps every limit for {fluid}. "
_NUMBERS = {item.name: item for item in limits.NUMBERS}
_TRIES = 2


def _relaxed_value(problem: Problem, name: str, point: DesignPoint) -> Any:
    """A round value of the limit that lets this design in, with a small margin."""
    value, _, high = problem.rules(point)[name]
    if name == "recondensation":
        return True
    if name == "humidity":
        return math.floor(100 * humidity_at(problem.t_ambient, value - 0.1)) / 100
    if name == "t_suction_max":
        return math.ceil(2 * (value - 273.15 + 0.1)) / 2 + 273.15
    if high is None:
        return max(math.floor(100 * value - 1), 0) / 100
    return math.ceil(20 * value * 1.005) / 20


def _relaxation(search: DesignSearch, name: str) -> Any:
    """A value of one limit at which the distributed model has a design, or None."""
    problem = search.problem
    freer = search.relaxed(replace(problem, **LIMITS[name].removed))
    by_value: dict[Any, list[DesignPoint]] = {}
    for point in sorted(freer.allowed_points(), key=lambda point: -problem.slacks(point)[name]):
        if problem.slacks(point)[name] < 0:
            by_value.setdefault(_relaxed_value(problem, name, point), []).append(point)
    keyword = name if name in _NUMBERS else "allow_recondensation"
    values = [value for value in by_value if name not in _NUMBERS or _NUMBERS[name].accepts(value)]
    # The two methods differ a little, so the nearest values may not be enough. The last is the farthest.
    for value in [*values[:_TRIES], *values[_TRIES:][-1:]]:
        looser = search.relaxed(replace(problem, **{keyword: value}))
        if any(map(looser.confirms, by_value[value][:: max(1, len(by_value[value]) // _TRIES)])):
            return value
    return None


def relaxations(search: DesignSearch) -> dict[str, Any]:
    """For each limit whose relaxing is enough by itself, the value to give it."""
    found = {name: _relaxation(search, name) for name in search.limits_in_the_way()}
    return {name: value for name, value in found.items() if value is not None}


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
    if not search.bore_is_too_small and (relaxed := relaxations(search)):
        words, amounts = _advice(relaxed)
        lead = "Any one of these is enough: " if len(relaxed) > 1 else "To find one, "
        return NoSolution(f"{_OPENING}{lead}{words}.{_bore_hint(list(relaxed))}", fluid=fluid, **amounts)

    duty = "mass_flow" if problem.capacity is None else "capacity"
    tried = [search.fast.judge(point) for point in search.fast.points.values()]
    if not any(candidate.point.start >= 0 for candidate in tried):
        return NoSolution(
            f"`diameter` is {{bore}}, too small for this `{duty}` of {{fluid}}: the tube would be too short "
            "for an exchanger, an inlet and an outlet. Use a larger bore.",
            bore=inputs.DIAMETER.amount(problem.diameter),
            fluid=fluid,
        )
    nearest = max((each for each in tried if each.point.start >= 0), key=lambda each: each.merit)
    broken = [name for name, slack in nearest.slacks.items() if slack < 0] or list(nearest.slacks)
    return NoSolution(
        f"{_OPENING}Changing one is not enough. The nearest design fails: {{limits}}.{_bore_hint(broken)}",
        fluid=fluid,
        limits=limits.named(broken),
    )
