"""The region that the runs cover. It can be a small part of the box that their ranges span."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from refnb.doe.quadratic import Term, model_matrix

# The variance of a prediction, over the largest at a run. Up to the first, a gap in the runs does no harm.
_OUTSIDE, _FAR_OUTSIDE = 1.5, 10.0
_MOST_SEARCHED = 40


@dataclass(frozen=True, eq=False)
class Region:
    """The coded runs, and all the terms that they can separate."""

    points: np.ndarray
    terms: list[Term]

    @cached_property
    def _whitening(self) -> np.ndarray:
        matrix = model_matrix(self.points, self.terms)
        inverse = np.linalg.inv(np.linalg.qr(matrix, mode="r"))
        return inverse / np.linalg.norm(matrix @ inverse, axis=1).max()

    def _leverage(self, points: np.ndarray) -> np.ndarray:
        """x (XᵀX)⁻¹ xᵀ, as a multiple of its largest value at a run."""
        return np.sum((model_matrix(points, self.terms) @ self._whitening) ** 2, axis=1)

    def _surrounds(self, point: np.ndarray) -> bool:
        """Whether the point is a weighted mean of runs: whether it is in their convex hull."""
        from scipy.optimize import nnls

        return bool(nnls(np.vstack([self.points.T, np.ones(len(self.points))]), [*point, 1.0])[1] < 1e-6)

    def clipped(self, points: np.ndarray) -> np.ndarray:
        """With each factor held to its range in the runs."""
        return points.clip(self.points.min(axis=0), self.points.max(axis=0))

    def beyond_ranges(self, points: np.ndarray) -> np.ndarray:
        return np.abs(points - self.clipped(points)) > 1e-9

    def misses_any(self, points: np.ndarray) -> bool:
        """Whether any of the points is outside the runs."""
        leverage = self._leverage(points)
        suspects = [at for at in np.argsort(-leverage)[:_MOST_SEARCHED] if leverage[at] > _OUTSIDE]
        return bool(self.beyond_ranges(points).any()) or not all(map(self._surrounds, points[suspects]))

    def is_far(self, points: np.ndarray) -> np.ndarray:
        """For each point, whether the runs say almost nothing about it."""
        return self._leverage(points) > _FAR_OUTSIDE

    def highest_within(self, height: Callable[[np.ndarray], np.ndarray]) -> np.ndarray | None:
        """The best weighted mean of the highest runs within ±1. None if no run is within ±1."""
        from scipy.optimize import minimize

        inside = np.unique(self.points[(np.abs(self.points) <= 1 + 1e-9).all(axis=1)], axis=0)
        if not len(inside):
            return None
        highest = inside[np.argsort(-height(inside))[:_MOST_SEARCHED]]
        top, span = height(highest)[0], np.ptp(height(inside)) or 1.0
        weights = minimize(
            lambda weights: (top - height(weights[np.newaxis] @ highest)[0]) / span,
            np.eye(len(highest))[0],
            method="SLSQP",
            bounds=[(0, 1)] * len(highest),
            constraints={"type": "eq", "fun": lambda weights: weights.sum() - 1},
        ).x.clip(0)
        # The search is local, so it is trusted only where it improves on the best run.
        candidates = np.array([highest[0], weights @ highest / weights.sum()]).clip(-1, 1)
        candidates = candidates[~self.is_far(candidates)]
        return candidates[np.argmax(height(candidates))]
