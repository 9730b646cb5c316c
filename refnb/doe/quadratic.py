"""A quadratic in coded factors: its terms, its value, and its highest point within ±1."""

from collections.abc import Sequence
from itertools import combinations, product

import numpy as np

# The factors that a term multiplies, by position: () is the intercept and (0, 0) is x1².
Term = tuple[int, ...]


def full_terms(count: int) -> list[Term]:
    """Intercept, linear terms, squares, then interactions."""
    positions = range(count)
    return [(), *((i,) for i in positions), *((i, i) for i in positions), *combinations(positions, 2)]


def is_square(term: Term) -> bool:
    return len(term) == 2 and term[0] == term[1]


def term_name(term: Term, factors: Sequence[str]) -> str:
    if is_square(term):
        return f"{factors[term[0]]}^2"
    return "*".join(str(factors[i]) for i in term) or "intercept"


def term_symbol(term: Term) -> str:
    return "a" + ("".join(str(i + 1) for i in term) or "0")


def model_matrix(coded: np.ndarray, terms: Sequence[Term]) -> np.ndarray:
    return np.column_stack([coded[:, list(term)].prod(axis=1) for term in terms])


def highest_point(coefficients: np.ndarray, terms: Sequence[Term], count: int) -> np.ndarray:
    """The global maximum, exactly: it is a corner, or stationary within an edge, a face or the box.

    A local search could stop at the wrong corner of a saddle, and there are at most 3⁵ places to look.
    """
    gradient, hessian = np.zeros(count), np.zeros((count, count))
    for term, coefficient in zip(terms, coefficients, strict=True):
        if len(term) == 1:
            gradient[term] = coefficient
        elif len(term) == 2:
            hessian[term] += coefficient
            hessian[term[::-1]] += coefficient
    candidates = []
    for levels in product((0.0, 1.0, -1.0), repeat=count):
        point = np.array(levels)
        free = point == 0
        if free.any():
            slope = (gradient + hessian @ point)[free]
            point[free] = np.linalg.lstsq(hessian[np.ix_(free, free)], -slope)[0]
        candidates.append(point.clip(-1, 1))
    points = np.array(candidates)
    heights = points @ gradient + 0.5 * ((points @ hessian) * points).sum(axis=1)
    # Of equally good points the first is taken, which leaves a factor with no effect at its center.
    return points[np.argmax(heights >= heights.max() - 1e-13 * np.abs(heights).max())]
