"""The search for the best exchanger length.

Each length has two best designs: one with the longest outlet, and one that stops short of recondensing. Their
curves have kinks and cliffs where limits meet, so each is sampled throughout, and each peak is climbed
without derivatives.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from refnb.capillary.compiler import before_long_work
from refnb.capillary.model.march import DISTRIBUTED, FAST
from refnb.capillary.optimize.evaluator import Candidate, Evaluator
from refnb.capillary.optimize.problem import DesignPoint, Problem

STARTS, EXCHANGER_LENGTHS = 18, 16  # the map's size
_SHORT_EXCHANGERS = (0.005, 0.015, 0.035)  # of the longest: one that holds only liquid may have to be short
_OUTLETS_NEAR_THE_LAST_START = (0.0, 0.1, 0.3, 0.8)  # m beyond the shortest
_PRECISION = 0.001  # m
_REACH = 0.012  # m: a limit is binding if a move this small would break it
_NEARLY = -0.02  # of merit: near enough to the limits for the two methods to disagree
_HOPELESS = -1.0  # of merit: too far outside the limits for a better length to lie between two samples

Curve = Callable[[Evaluator, float], Candidate]


class Peak(NamedTuple):
    candidate: Candidate
    curve: Curve


class DesignSearch:
    """Each stage is worked out on first use."""

    def __init__(self, problem: Problem, earlier: "DesignSearch | None" = None) -> None:
        before_long_work()
        self.problem = problem
        # No inlet is longer than an adiabatic tube at the least flow that the duty can need.
        least = problem.mass_flow or (problem.capacity or 0.0) / problem.cycle.largest_effect
        plain = problem.cycle.size(problem.diameter, least, exchanger=None, method="fast", errors="coerce")
        self.bore_is_too_small = bool(plain.errors)  # at any length
        reach = problem.max_length if plain.errors else min(plain.length, problem.max_length)
        room = problem.max_length - problem.min_inlet_length - problem.min_outlet_length
        # Cooling lengthens a tube, but not fourfold.
        longest = max(min(problem.max_exchanger_length, room, 4 * reach), 0.01)
        self.lengths = np.linspace(0, longest, EXCHANGER_LENGTHS + 1)[1:]
        first = problem.min_inlet_length
        self.starts = np.linspace(first, max(reach, first + 0.25 * longest), STARTS)
        self.fast: Evaluator = Evaluator(problem, FAST, dict(earlier.fast.points) if earlier else {})
        self.exact = Evaluator(problem, DISTRIBUTED, {})
        self._sampled = [longest * share for share in _SHORT_EXCHANGERS] + self.lengths.tolist()
        self._range = self._sampled[0], longest
        self._curves: list[Curve] = [Evaluator.longest_outlet]
        self._curves += [] if problem.allow_recondensation else [Evaluator.longest_steady_outlet]

    def relaxed(self, problem: Problem) -> "DesignSearch":
        """The search under other limits, which starts with all that this one has tried."""
        return DesignSearch(problem, self)

    @cached_property
    def grid(self) -> DesignPoint:
        """The map, with a row for each start. A row is a guess for the next, and shows what not to try."""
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
    def latest_starts(self) -> NDArray[np.float64]:
        """For each exchanger length of the map, the last start that leaves a long enough outlet."""
        outlets = [self.problem.min_outlet_length + extra for extra in _OUTLETS_NEAR_THE_LAST_START]
        starts = [
            [self.fast.at(length, each).point.start for each in outlets] for length in self.lengths.tolist()
        ]
        return np.fmax.reduce(starts, axis=1)

    @cached_property
    def _samples(self) -> list[list[Candidate]]:
        return [[curve(self.fast, length) for length in self._sampled] for curve in self._curves]

    @cached_property
    def trade_off(self) -> list[DesignPoint]:
        """The best design for each exchanger length of the map that has one."""
        by_length = list(zip(*self._samples, strict=True))[len(_SHORT_EXCHANGERS) :]
        best = (max(candidates, key=lambda candidate: candidate.merit) for candidates in by_length)
        return [candidate.point for candidate in best if candidate.feasible]

    def _peaks(self) -> Iterator[Peak]:
        """By the fast method, the most promising first."""
        seeds: dict[DesignPoint, Peak] = {}
        for curve, samples in zip(self._curves, self._samples, strict=True):
            merits = [-np.inf, *(candidate.merit for candidate in samples), -np.inf]
            for before, candidate, after in zip(merits, samples, merits[2:], strict=False):
                if candidate.merit >= max(before, after, _HOPELESS):
                    seeds.setdefault(candidate.point, Peak(candidate, curve))
        for seed in sorted(seeds.values(), key=lambda seed: -seed.candidate.merit):
            yield Peak(self._climb(self.fast, seed, self.lengths[0] / 2), seed.curve)

    def _climb(self, evaluator: Evaluator, seed: Peak, step: float) -> Candidate:
        """Pattern search along the exchanger's length."""
        best = seed.curve(evaluator, seed.candidate.point.exchanger_length)
        for _ in range(40):
            if step < _PRECISION:
                break
            lengths = best.point.exchanger_length + np.array([-step, step])
            rivals = (seed.curve(evaluator, each) for each in lengths.clip(*self._range).tolist())
            if (rival := max(rivals, key=lambda candidate: candidate.merit)).merit > best.merit:
                best = rival
            else:
                step /= 2
        return best

    def best(self) -> Candidate | None:
        """The best design that keeps the limits by the distributed method."""
        if self.bore_is_too_small:
            return None
        for peak in sorted(self._peaks(), key=lambda peak: -peak.candidate.merit):
            if peak.candidate.merit > _NEARLY and (found := self._climb(self.exact, peak, _REACH)).feasible:
                return found
        return None

    def binding(self, best: Candidate) -> tuple[str, ...]:
        """The limits that a small move from the optimum would break."""
        length, outlet = best.point.exchanger_length, best.point.outlet
        moves = (length, outlet + _REACH), (length + _REACH, outlet), (max(length - _REACH, 1e-3), outlet)
        near = [self.exact.at(*move).slacks for move in moves]
        reached = {name for name in ("min_inlet_length", "min_outlet_length") if best.slacks[name] < _REACH}
        return tuple(name for name in best.slacks if name in reached or any(each[name] < 0 for each in near))

    def limits_in_the_way(self) -> list[str]:
        """Those that have cut the search short, or that a design it tried has broken."""
        tried = [self.fast.judge(point).slacks for point in self.fast.points.values()]
        bounds = {"min_outlet_length": self.problem.min_outlet_length > 0}
        bounds["max_exchanger_length"] = self.lengths[-1] == self.problem.max_exchanger_length
        return [name for name in tried[0] if bounds.get(name) or any(each[name] < 0 for each in tried)]

    def allowed_points(self) -> list[DesignPoint]:
        """Designs within the limits, by the fast method. It looks only as far as it must to find some."""

        def allowed() -> list[DesignPoint]:
            points = list(self.fast.points.values())
            keeps = self.problem.keeps_limits(DesignPoint(*np.transpose(points)))
            return [point for point, kept in zip(points, keeps, strict=True) if kept]

        if not allowed() and self._samples and not allowed():
            any(peak.candidate.feasible for peak in self._peaks())
        return allowed()

    def confirms(self, point: DesignPoint) -> bool:
        """Whether the distributed method has a design with this one's exchanger length."""
        length = point.exchanger_length
        if self.exact.at(length, point.outlet).feasible:
            return True
        return any(curve(self.exact, length).feasible for curve in self._curves)
