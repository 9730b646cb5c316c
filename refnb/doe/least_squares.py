"""Least squares on chosen terms: the coefficients, the error of a run, and dropping terms one at a time."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from refnb.doe.factors import Bounds
from refnb.doe.quadratic import Term, is_square, model_matrix
from refnb.doe.region import Region

ErrorSource = Literal["replicates", "residuals", "smallest effects"]
FEW_DEGREES = 3  # with fewer degrees of freedom, a test misses even a large effect
_ROUNDING = 1e-12  # scatter below this share of the largest response is arithmetic, not measurement


class RunTable(NamedTuple):
    """What all the models of one response share. The warnings are those about the design."""

    bounds: Bounds
    region: Region
    measured: pd.Series
    confidence: float
    is_collinear: bool
    warnings: tuple[str, ...]

    @property
    def rounding(self) -> float:
        """The variance that arithmetic alone can cause."""
        return float(_ROUNDING * (self.measured.abs().max() or 1.0)) ** 2

    @property
    def total_squares(self) -> float:
        return float(((self.measured - self.measured.mean()) ** 2).sum())

    @property
    def is_constant(self) -> bool:
        return self.total_squares / len(self.measured) <= self.rounding


class Scatter(NamedTuple):
    source: ErrorSource
    variance: float
    freedom: int

    def student_t(self, confidence: float) -> float:
        from scipy.special import stdtrit

        return float(stdtrit(self.freedom, (1 + confidence) / 2))


@dataclass(frozen=True, eq=False)
class Model:
    """Its intervals are not statsmodels' own, which always take the residuals' degrees of freedom."""

    runs: RunTable
    terms: list[Term]
    coefficients: np.ndarray
    pseudoinverse: np.ndarray  # of the model matrix
    scatter: Scatter  # of a run, which tests the terms
    misses: Scatter  # of the runs about this model, which is larger where it does not fit
    lack_of_fit: float | None
    has_copies: bool

    def height(self, coded: np.ndarray) -> np.ndarray:
        return model_matrix(coded, self.terms) @ self.coefficients

    def _errors_of(self, sums: np.ndarray, scatter: Scatter) -> np.ndarray:
        """The standard error of each weighted sum of the coefficients."""
        deviation = np.sqrt(max(scatter.variance, self.runs.rounding))
        return deviation * np.linalg.norm(sums @ self.pseudoinverse, axis=1)

    @property
    def standard_errors(self) -> np.ndarray:
        return self._errors_of(np.eye(len(self.terms)), self.scatter)

    def half_width(self, point: np.ndarray) -> float:
        """Of the confidence interval of the mean response at a coded point."""
        error = self._errors_of(model_matrix(point[np.newaxis], self.terms), self.misses).item()
        return self.misses.student_t(self.runs.confidence) * error

    @property
    def p_values(self) -> np.ndarray:
        from scipy.special import stdtr

        return 2 * stdtr(self.scatter.freedom, -np.abs(self.coefficients / self.standard_errors))

    @property
    def significant(self) -> np.ndarray:
        return self.p_values < 1 - self.runs.confidence

    def hides_curvature(self) -> bool:
        """Whether the center runs of a factorial show a curvature that no term of the design can take."""
        region = self.runs.region
        terms = [*region.terms, (0, 0)]
        has_center = (np.abs(region.points - region.points.mean(axis=0)) < 0.3).all(axis=1).any()
        if any(map(is_square, region.terms)) or not has_center or len(terms) >= len(region.points):
            return False
        is_separate = np.linalg.matrix_rank(model_matrix(region.points, terms), tol=1e-6) == len(terms)
        return bool(is_separate and regress(self.runs, terms).significant[-1])


def regress(runs: RunTable, terms: list[Term]) -> Model:
    """The residuals pool the replicates' scatter with the lack of fit, unless an F test tells them apart."""
    from scipy.special import fdtrc
    from statsmodels.regression.linear_model import OLS

    measured = runs.measured.to_numpy()
    solved = OLS(measured, model_matrix(runs.region.points, terms), hasconst=True).fit()
    freedom = len(measured) - len(terms)
    if freedom:
        misses = Scatter("residuals", float(solved.ssr) / freedom, freedom)
    else:
        misses = _from_smallest_effects(solved.params[1:])
    scatter, pure, lack_of_fit = misses, _from_replicates(runs.region.points, measured), None
    if pure and pure.variance > runs.rounding:
        if spare := freedom - pure.freedom:
            excess = max(solved.ssr / pure.variance - pure.freedom, 0)
            lack_of_fit = float(fdtrc(spare, pure.freedom, excess / spare))
        if lack_of_fit is None or lack_of_fit < 1 - runs.confidence:
            scatter = pure
    has_copies = pure is not None and pure.variance <= runs.rounding
    return Model(
        runs, terms, solved.params, solved.model.pinv_wexog, scatter, misses, lack_of_fit, has_copies
    )


def _from_replicates(coded: np.ndarray, measured: np.ndarray) -> Scatter | None:
    _, setting, repeats = np.unique(coded.round(9), axis=0, return_inverse=True, return_counts=True)
    setting, freedom = setting.ravel(), len(measured) - len(repeats)
    means = np.bincount(setting, weights=measured) / repeats
    squares = float(np.sum((measured - means[setting]) ** 2))
    return Scatter("replicates", squares / freedom, freedom) if freedom else None


def _from_smallest_effects(coefficients: np.ndarray) -> Scatter:
    """Lenth's pseudo standard error, for an orthogonal two-level design with as many terms as runs."""
    sizes = np.abs(coefficients)
    error = 1.5 * np.median(sizes[sizes <= 2.5 * 1.5 * np.median(sizes)])
    return Scatter("smallest effects", float((len(sizes) + 1) * error**2), len(sizes) // 3)


def eliminate_terms(model: Model) -> Model:
    """Backward elimination that keeps the hierarchy: a factor stays while one of its products does."""
    # Residuals that hold only the smallest few of many effects would make all the others look real.
    is_guessed = model.scatter.source == "smallest effects" and model.scatter.freedom > 1
    fixed = model.scatter if is_guessed else None
    while weak := _weak_terms(replace(model, scatter=fixed or model.scatter)):
        weakest = max(weak, key=weak.__getitem__)
        model = regress(model.runs, [term for term in model.terms if term != weakest])
    return model


def _weak_terms(model: Model) -> dict[Term, float]:
    """The p-value of each term that may be dropped."""
    needed = {(), *((factor,) for term in model.terms if len(term) == 2 for factor in term)}
    weak = ~model.significant
    if model.scatter.freedom < FEW_DEGREES:
        weak &= (model.coefficients / model.standard_errors) ** 2 < 2  # the limit of Akaike's criterion
    tested = zip(model.terms, model.p_values, weak, strict=True)
    return {term: p for term, p, is_weak in tested if is_weak and term not in needed}
