"""The search for the best exchanger.

For a given exchanger length, the sooner it starts the more heat it moves, so the best start is the earliest
that the limits allow. That leaves one variable, whose curve is the trade-off. The curve has kinks and cliffs
where limits meet, so it is sampled throughout and each peak is climbed without derivatives.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from refnb.capillary.compiler import before_long_work
from refnb.capillary.optimize.limits import HELPED_BY_LATER_START
from refnb.capillary.optimize.problem import DesignPoint, Problem

STARTS, EXCHANGER_LENGTHS = 18, 16  # the map's size
_SAFETY = 3e-4  # of slack, so that rating the tube again, with its own rounding, still keeps the limits
_LENGTH_PENALTY = 1e-4  # per meter: among equally good designs, prefer the shortest exchanger
_BOUNDS = ("max_exchanger_length", "min_inlet_length")


class Candidate(NamedTuple):
    point: DesignPoint
    too_early: float  # the worst breach among the limits that a later start helps; negative if none
    too_late: float  # the same among the others

    @property
    def solved(self) -> bool:
        return not math.isnan(self.point.length)

    @property
    def feasible(self) -> bool:
        return self.too_early <= 0 and self.too_late <= 0

    def is_hopeless(self, to_beat: float) -> bool:
        """Whether no later start can keep the limits and do better than `to_beat`."""
        return self.too_late > 0 or self.point.effect < to_beat

    @property
    def merit(self) -> float:
        """Positive for a design that keeps the limits. Otherwise it still leads toward one."""
        if self.feasible:
            return max(self.point.effect, 1.0) * (1 - _LENGTH_PENALTY * self.point.exchanger_length)
        return -max(self.too_early, 0) - max(self.too_late, 0) if self.solved else -math.inf


class Evaluator:
    """Tries designs by one method, and remembers them."""

    def __init__(self, problem: Problem, method: str, lengths: tuple[float, float], precision: float) -> None:
        self.problem, self.method, self.lengths, self.precision = problem, method, lengths, precision
        self.seen: dict[tuple[float, float], Candidate] = {}

    def judge(self, point: DesignPoint) -> Candidate:
        if math.isnan(point.length):
            return Candidate(point, -math.inf, math.inf)
        slacks = self.problem.slacks(point)
        soon = min(slacks[name] for name in HELPED_BY_LATER_START if name in slacks)
        late = min(slack for name, slack in slacks.items() if name not in HELPED_BY_LATER_START + _BOUNDS)
        return Candidate(point, _SAFETY - soon, _SAFETY - late)

    def at(self, start: float, length: float, flow: float | None) -> Candidate:
        """`flow` is a guess, which matters where the duty is a capacity."""
        if (start, length) not in self.seen:
            tube = self.problem.size(start, length, self.method, flow)
            self.seen[start, length] = self.judge(self.problem.point(start, length, tube))
        return self.seen[start, length]

    def earliest(
        self, length: float, near: DesignPoint, step: float, to_beat: float = -math.inf
    ) -> Candidate:
        """The earliest start that is not too soon, sought outward from that of `near`."""
        first, flow = self.problem.min_inlet_length, near.mass_flow
        soon = late = self.at(near.start, length, flow)
        flow = soon.point.mass_flow if soon.solved else flow
        while soon.too_early <= 0:
            if soon.point.start <= first:
                return soon
            late, soon = soon, self.at(max(first, soon.point.start - step), length, flow)
            step *= 2
        while late.too_early > 0:
            if late.is_hopeless(to_beat) or late.point.start > self.problem.max_length:
                return late
            soon, late = late, self.at(late.point.start + step, length, late.point.mass_flow)
            step *= 2
        return self.between(soon, late, self.precision, to_beat)

    def between(
        self, soon: Candidate, late: Candidate, precision: float, to_beat: float = -math.inf
    ) -> Candidate:
        """Close in on the edge by false position, halving where that stalls or a limit jumps.

        It is not one of `refnb.roots`, because it gives up as soon as the edge cannot beat `to_beat`.
        """
        stalled = False
        while (gap := late.point.start - soon.point.start) > precision:
            if soon.is_hopeless(to_beat):
                return max(soon, late, key=lambda candidate: candidate.merit)
            if -0.1 * precision < late.too_early:
                break
            share = soon.too_early / (soon.too_early - late.too_early) if late.solved and not stalled else 0.5
            margin = 0.45 * precision / gap
            share = min(max(share, margin), 1 - margin)
            flow = soon.point.mass_flow
            flow += share * (late.point.mass_flow - flow) if late.solved else 0.0
            middle = self.at(soon.point.start + share * gap, late.point.exchanger_length, flow)
            soon, late = (middle, late) if middle.too_early > 0 else (soon, middle)
            stalled = not stalled and late.point.start - soon.point.start > 0.5 * gap
        return late if late.solved else soon

    def climb(self, seed: Candidate, step: float) -> Candidate:
        """Pattern search along the exchanger's length, from a design found more roughly."""
        best = self.earliest(seed.point.exchanger_length, seed.point, self.precision)
        if not best.solved:
            return best
        low, high = self.lengths
        direction = 1.0
        for _ in range(40):
            if step < self.precision:
                break
            for sign in (direction, -direction):
                length = min(max(best.point.exchanger_length + sign * step, low), high)
                if length != best.point.exchanger_length:
                    rival = self.earliest(length, best.point, step, best.merit)
                    if rival.merit > best.merit:
                        best, direction = rival, sign
                        break
            else:
                step /= 2
        return best


class DesignSearch:
    """Each stage is worked out on first use: the map, the trade-off, then the peaks."""

    def __init__(self, problem: Problem) -> None:
        before_long_work()
        self.problem = problem
        # No inlet is longer than an adiabatic tube at the least flow that the duty can need.
        least = problem.mass_flow or (problem.capacity or 0.0) / problem.cycle.largest_effect
        plain = problem.cycle.size(problem.diameter, least, exchanger=None, method="fast", errors="coerce")
        reach = problem.max_length if plain.errors else min(plain.length, problem.max_length)
        room = problem.max_length - problem.min_inlet_length - problem.min_outlet_length
        # Cooling lengthens a tube, but not fourfold.
        longest = max(min(problem.max_exchanger_length, room, 4 * reach), 0.01)
        self.lengths = np.linspace(0, longest, EXCHANGER_LENGTHS + 1)[1:]
        first = problem.min_inlet_length
        self.starts = np.linspace(first, max(reach, first + 0.25 * longest), STARTS)
        self.fast = Evaluator(problem, "fast", (longest / 200, longest), min(0.003, longest / 500))

    def relaxed(self, problem: Problem) -> "DesignSearch":
        """The search under other limits. It keeps this one's map if that covers the same lengths."""
        other = DesignSearch(problem)
        if np.array_equal(other.starts, self.starts) and np.array_equal(other.lengths, self.lengths):
            other.grid = self.grid
        return other

    @cached_property
    def grid(self) -> DesignPoint:
        """Arrays with a row for each start. A row is a guess for the next, and shows what not to try."""
        grid = DesignPoint(*np.full((len(DesignPoint._fields), STARTS, EXCHANGER_LENGTHS), np.nan))
        grid.start[:], grid.exchanger_length[:] = self.starts[:, np.newaxis], self.lengths
        alive = np.ones(EXCHANGER_LENGTHS, dtype=bool)
        for row, start in enumerate(self.starts.tolist()):
            flows = grid.mass_flow[:row, alive]
            guess = None if row == 0 else 2 * flows[-1] - flows[max(row - 2, 0)]
            tube = self.problem.size(start, self.lengths[alive], "fast", guess, tolerance=3e-3)
            point = self.problem.point(start, self.lengths[alive], tube)
            for whole, part in zip(grid, point, strict=True):
                whole[row, alive] = part
            alive = ~np.isnan(grid.length[row])
            if not alive.any():
                break
        grid.mass_flow[np.isnan(grid.length)] = np.nan
        return grid

    @cached_property
    def trade_off(self) -> list[Candidate]:
        """The best that each exchanger length of the map can do."""
        columns = np.transpose(self.grid).tolist()
        return [self._best_of([self.fast.judge(DesignPoint(*cell)) for cell in column]) for column in columns]

    def _best_of(self, column: list[Candidate]) -> Candidate:
        row = next((row for row, cell in enumerate(column) if cell.too_early <= 0), None)
        if row is None or row == 0:
            return column[-1 if row is None else 0]
        return self.fast.between(column[row - 1], column[row], 5 * self.fast.precision)

    @cached_property
    def peaks(self) -> list[Candidate]:
        """The peaks of the trade-off by the fast method, best first."""
        curve, spacing = self.trade_off, float(self.lengths[0])
        merits = np.array([candidate.merit for candidate in curve])
        around = np.pad(merits, 1, constant_values=-np.inf)
        is_peak = (merits >= around[:-2]) & (merits >= around[2:]) & np.isfinite(merits)
        # Where the best start jumps, a higher point may hide between two samples.
        starts = np.array([candidate.point.start for candidate in curve])
        jumps = abs(np.diff(starts)) > 2 * spacing
        promising = np.flatnonzero(is_peak | np.r_[jumps & (np.diff(starts) > 0), False])
        seeds = [curve[index] for index in sorted(promising, key=lambda index: -merits[index])[:3]]
        found: list[Candidate] = []
        for seed in sorted(seeds + self._at_earliest_start(), key=lambda candidate: -candidate.merit):
            if seed.solved and not any(peak.merit > 1.02 * seed.point.effect for peak in found):
                found.append(self.fast.climb(seed, spacing / 2))
                if self._is_unbeatable(found[-1]):
                    break
        return sorted(found, key=lambda candidate: -candidate.merit)

    def _at_earliest_start(self) -> list[Candidate]:
        """The best at the earliest start, looked for closely: a liquid-filled exchanger may fit only just."""
        start, lengths = float(self.starts[0]), self.lengths[-1] * np.linspace(0.1, 1, 40) ** 2
        flows = np.interp(lengths, self.lengths, self.grid.mass_flow[0])
        if not (solved := ~np.isnan(flows) | (lengths < self.lengths[0])).any():
            return []
        guess = np.nan_to_num(flows[solved], nan=self.problem.plain_flow)
        tube = self.problem.size(start, lengths[solved], "fast", guess, tolerance=3e-3)
        row = self.problem.point(np.full(solved.sum(), start), lengths[solved], tube)
        effects = np.where(self.problem.keeps_limits(row), row.effect, 0.0)
        known = max([c.point.effect for c in self.trade_off if c.feasible], default=0.0)
        if effects.max() <= 0.98 * known:
            return []
        return [self.fast.judge(DesignPoint(*np.transpose(row)[effects.argmax()].tolist()))]

    def _is_unbeatable(self, peak: Candidate) -> bool:
        """The gas takes all the heat that it may in the shortest exchanger, so the least from the room."""
        point, problem = peak.point, self.problem
        at_once = point.start == problem.min_inlet_length
        return peak.feasible and at_once and point.t_suction_out > problem.t_suction_max - 0.2

    @cached_property
    def exact(self) -> Evaluator:
        return Evaluator(self.problem, "distributed", self.fast.lengths, self.fast.precision)

    def best(self) -> Candidate | None:
        """The best design that keeps the limits by the distributed method."""
        others = sorted((c for c in self.trade_off if c.feasible), key=lambda candidate: -candidate.merit)
        for peak in (*self.peaks, *others[:3]):
            if peak.merit < -0.02:  # too far outside the limits for the two methods to disagree
                continue
            found = self.exact.climb(peak, 2 * self.exact.precision)
            if found.feasible:
                return found
        return None

    def binding(self, best: Candidate) -> tuple[str, ...]:
        """The limits that a small move from the optimum would break."""
        start, length = best.point[:2]
        reach = 4 * self.exact.precision
        broken = {"min_inlet_length"} if start - reach < self.problem.min_inlet_length else set()
        for moved in ((max(start - reach, 0), length), (start, length + reach), (start, length - reach)):
            near = self.exact.at(moved[0], max(moved[1], 0), best.point.mass_flow)
            broken |= {name for name, slack in self.problem.slacks(near.point).items() if slack < 0}
            if not near.solved:
                broken.add("min_outlet_length")
        return tuple(name for name in self.problem.rules(best.point) if name in broken)
