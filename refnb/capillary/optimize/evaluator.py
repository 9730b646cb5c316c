"""The best design for one exchanger length.

A design is tried by its exchanger and the outlet after it, and the inlet follows from those. The other way
round is unsafe: a start that is 1 mm later can halve the outlet, or give two tubes for one flow.

The longer the outlet, the sooner the exchanger starts and the more heat it moves. So the best design has the
longest outlet that the limits allow.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from refnb.capillary.model import record
from refnb.capillary.model.record import Records
from refnb.capillary.model.solver import find_start
from refnb.capillary.optimize.problem import DesignPoint, ExchangerDesign, Problem
from refnb.capillary.tube import NO_TRACE, marched_result
from refnb.roots import root_between

_SAFETY = 3e-4  # of slack, so that rating the tube again, with its own rounding, still keeps the limits
_EXACT = ("max_exchanger_length", "min_inlet_length")  # these two need none
_LENGTH_PENALTY = 1e-4  # per meter: among equally good designs, prefer the shortest exchanger
_OUTLET_PRECISION = 2e-5  # m
_OUTLETS = (0.03, 0.1, 0.3, 0.8, 2.0, 5.0, 12.0, 30.0, 100.0)  # m beyond the shortest, to bracket an edge
_BROKEN_BY_LONG_OUTLET = ("t_suction_max", "max_length", "min_inlet_length")


class Candidate(NamedTuple):
    point: DesignPoint
    slacks: dict[str, float]  # less the safety; negative beyond a limit

    @property
    def merit(self) -> float:
        """Positive for a design that keeps the limits. Otherwise it still leads toward one."""
        if shortfall := sum(slack for slack in self.slacks.values() if slack < 0):
            return shortfall
        return max(self.point.effect, 1.0) * (1 - _LENGTH_PENALTY * self.point.exchanger_length)

    @property
    def feasible(self) -> bool:
        return self.merit > 0


def _room_to_lengthen(candidate: Candidate) -> float:
    return min(candidate.slacks[name] for name in _BROKEN_BY_LONG_OUTLET)


def _steadiness(candidate: Candidate) -> float:
    return min(candidate.slacks.get("recondensation", 1.0), 1.0)  # infinite if only liquid is cooled


class Evaluator:
    """Tries designs at one resolution. `points` remembers them, and does not depend on the limits."""

    def __init__(
        self, problem: Problem, resolution: float, points: dict[tuple[float, float], DesignPoint]
    ) -> None:
        self.problem, self.resolution, self.points = problem, resolution, points

    def judge(self, point: DesignPoint) -> Candidate:
        slacks = {
            name: -1e3 if math.isnan(slack) else slack - (0.0 if name in _EXACT else _SAFETY)
            for name, slack in self.problem.slacks(point).items()
        }
        return Candidate(point, slacks)

    def at(self, length: float, outlet: float) -> Candidate:
        if (length, outlet) not in self.points:
            case = self._solved(length, outlet)[0]
            names = "exchanger_start", "length", "mass_flow", "h_out", "t_suction_out", "min_quality_gradient"
            solved = case["status"] == record.SOLVED
            start, whole, flow, h_out, *rest = (float(case[name]) if solved else math.nan for name in names)
            effect = self.problem.cycle.h_evaporator_out - h_out
            self.points[length, outlet] = DesignPoint(start, length, whole, flow, effect, *rest)
        return self.judge(self.points[length, outlet])

    def _solved(self, length: float, outlet: float) -> Records:
        problem, cycle = self.problem, self.problem.cycle
        cases = problem.blank_case.copy()
        cases["exchanger_length"], cases["length"] = length, length + outlet
        if self.points:
            effect = next(reversed(self.points.values())).effect
            cases["h_out"] = cycle.h_in if math.isnan(effect) else cycle.h_evaporator_out - effect
        capacity = problem.capacity or math.nan
        find_start(cycle.fluid.tables, cases, capacity, cycle.h_evaporator_out, self.resolution, NO_TRACE)
        return cases

    def design(self, point: DesignPoint) -> ExchangerDesign:
        cases = self._solved(point.exchanger_length, point.outlet)
        start, least = float(cases["exchanger_start"][0]), self.problem.min_inlet_length
        if start < least + 10 * _OUTLET_PRECISION:  # on the limit, but for the search's rounding
            cases["exchanger_start"], cases["length"], start = least, cases["length"] + least - start, least
        tube = marched_result(self.problem.cycle.fluid, cases)
        return self.problem.design(start, point.exchanger_length, tube)

    def longest_outlet(self, length: float) -> Candidate:
        """Within the limits on the gas, the inlet and the whole tube. Vapor may recondense in it."""
        outlet = self._longest(length, _room_to_lengthen, math.inf)
        return self.at(length, outlet)

    def longest_steady_outlet(self, length: float) -> Candidate:
        """The same, but short of the outlet at which vapor first recondenses."""
        outlet = self._longest(length, _room_to_lengthen, math.inf)
        return self.at(length, self._longest(length, _steadiness, outlet))

    def _longest(self, length: float, room: Callable[[Candidate], float], most: float) -> float:
        """The outlet, up to `most`, at which `room` first turns negative. The shortest if none has room."""
        shortest = self.problem.min_outlet_length + 2 * _SAFETY
        passed: list[float] = []

        def room_at(outlet: float) -> float:
            if (found := room(self.at(length, outlet))) >= 0:
                passed.append(outlet)
            return found

        for extra in (0.0, *_OUTLETS):
            outlet = min(shortest + extra, most)
            if room_at(outlet) < 0:
                if passed:
                    root_between(room_at, passed[-1], outlet, xtol=_OUTLET_PRECISION)
                # The inlet can grow a little with a short outlet, before it shrinks.
                if passed or extra > _OUTLETS[1] or room is _steadiness:
                    break
            if outlet == most:
                break
        return max(passed, default=shortest)
