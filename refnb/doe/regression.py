"""The least-squares quadratic through a table of runs: its effects, reduced model and optimum."""

from collections.abc import Iterable
from dataclasses import dataclass
from html import escape
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from refnb.doe.factors import Bounds, code, decode
from refnb.doe.quadratic import Term, full_terms, highest_point, model_matrix, term_name, term_symbol
from refnb.doe.runs import Factors, as_frame, checked_runs, numbers
from refnb.errors import InputError
from refnb.inputs import Number
from refnb.results import Result, output
from refnb.sentences import Sentence

CONFIDENCE = Number(
    "confidence", "Confidence", low=0.5, high=0.9999, default=0.95, if_high="For 95 %, give 0.95."
)
_ROUNDING = 1e-12  # scatter below this share of the largest response is arithmetic, not measurement


class _Runs(NamedTuple):
    response: str
    bounds: Bounds
    coded: np.ndarray
    measured: pd.Series
    confidence: float


@dataclass(frozen=True)
class Optimum(Result):
    """The best point of a fitted surface.

    Attributes
    ----------
    factors
        Each factor's level there [its own unit].
    coded
        The same levels, coded from −1 to +1 [–].
    value, interval
        The fitted response there, and the confidence interval of its mean [the response's unit].
    warnings
        Sentences to read before you use the result.
    """

    factors: dict[str, float]
    coded: dict[str, float]
    interval: tuple[float, float]
    value: float = output("Fitted response")
    warnings: tuple[str, ...] = ()

    def _repr_html_(self) -> str:
        point = pd.DataFrame({"level": self.factors, "coded": self.coded})
        return super()._repr_html_() + point.to_html(float_format="{:.5g}".format)


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Result):
    """A quadratic in coded factors. Its terms have names such as "intercept", "a", "a^2" and "a*b".

    Attributes
    ----------
    response
        Name of the response.
    bounds
        Each factor's (low, high) levels, which are coded as −1 and +1 [its own unit].
    confidence
        Of the intervals [–].
    effects
        A row for each term: symbol, coefficient, standard_error, low, high, p_value and significant.
    measured, fitted
        The response in each run, as two Series.
    error_source
        Where the estimate of the error comes from: "replicates" or "residuals".
    standard_deviation, degrees_of_freedom
        The error of one run [the response's unit], and the degrees of freedom of that estimate.
    r_squared
        Share of the response's variance that the fit explains [–].
    largest_error
        As a fraction of the measured value [–]. None if the responses reach or cross zero.
    lack_of_fit
        The p-value of the F test of the model against the replicates [–]. None without replicates.
    warnings
        Sentences to read before you use the result.
    """

    response: str
    bounds: Bounds
    confidence: float
    effects: pd.DataFrame
    measured: pd.Series
    fitted: pd.Series
    warnings: tuple[str, ...]
    _runs: _Runs
    _terms: list[Term]
    _least_squares: Any
    error_source: Literal["replicates", "residuals"] = output("Error estimated from")
    standard_deviation: float = output("Standard deviation of a run")
    degrees_of_freedom: int = output("Degrees of freedom")
    r_squared: float = output("R²")
    largest_error: float | None = output("Largest relative error")
    lack_of_fit: float | None = output("Lack of fit, p-value")

    @property
    def coefficients(self) -> pd.Series:
        """The coefficient of each term, for factors coded from −1 to +1."""
        return self.effects["coefficient"]

    def predict(self, frame: Any) -> pd.Series:
        """The fitted response at any levels of the factors.

        Parameters
        ----------
        frame
            A DataFrame or dict with a column for each factor, in its own unit.

        Returns
        -------
        A Series, with a value for each row.
        """
        frame = as_frame(frame)
        coded = code(np.column_stack([numbers(frame, name) for name in self.bounds]), self.bounds)
        values = model_matrix(coded, self._terms) @ self.coefficients.to_numpy()
        return pd.Series(values, index=frame.index, name=self.response)

    def reduced(self, keep: Iterable[str] | None = None) -> "Fit":
        """Fit again, with fewer terms.

        The squares are not orthogonal to the intercept or to one another. So if you drop one, those
        coefficients change a little.

        Parameters
        ----------
        keep
            Names or symbols of the terms to keep. By default, the significant ones. The intercept always
            stays.

        Returns
        -------
        A new `Fit`.
        """
        names, symbols = list(self.effects.index), list(self.effects["symbol"])
        if keep is None:
            keep = self.effects.index[self.effects["significant"]]
        wanted = [keep] if isinstance(keep, str) else list(keep)
        if unknown := [name for name in wanted if name not in names + symbols]:
            raise InputError(
                "`keep` names {name}, but the terms are {terms}.",
                name=repr(unknown[0]),
                terms=", ".join(names),
            )
        kept = [
            term
            for term, name, symbol in zip(self._terms, names, symbols, strict=True)
            if not term or name in wanted or (symbol in wanted and symbol not in names)
        ]
        return _regress(self._runs, kept)

    def optimum(self, *, minimize: bool = False) -> Optimum:
        """The highest fitted response within the bounds.

        Parameters
        ----------
        minimize
            True for the lowest.

        Returns
        -------
        An `Optimum`.
        """
        coefficients = self.coefficients.to_numpy()
        point = highest_point(-coefficients if minimize else coefficients, self._terms, len(self.bounds))
        row = model_matrix(point[np.newaxis], self._terms)
        value = float(row[0] @ coefficients)
        spread = np.sqrt(self._least_squares.cov_params(r_matrix=row).item())
        half_width = float(_student_t(self.confidence, self.degrees_of_freedom) * spread)
        return Optimum(
            factors=dict(zip(self.bounds, decode(point, self.bounds).tolist(), strict=True)),
            coded=dict(zip(self.bounds, point.tolist(), strict=True)),
            interval=(value - half_width, value + half_width),
            value=value,
            warnings=tuple(self._warnings_at(point)),
        )

    def _warnings_at(self, point: np.ndarray) -> Iterable[str]:
        significant = [
            term for term, passes in zip(self._terms, self.effects["significant"], strict=True) if passes
        ]
        for position, name in enumerate(self.bounds):
            tested = self._runs.coded[:, position]
            if not any(position in term for term in self._terms):
                yield Sentence("{name} is not in the model: its level does not matter.", name=name)
            elif not any(position in term for term in significant):
                yield Sentence("{name} has no significant effect, so its best level is uncertain.", name=name)
            if not tested.min() - 1e-9 <= point[position] <= tested.max() + 1e-9:
                yield Sentence("The best {name} lies outside the runs: it is an extrapolation.", name=name)

    def __repr__(self) -> str:
        return f"Fit of {self.response} to {len(self.measured)} runs\n{self.effects.to_string()}"

    def _repr_html_(self) -> str:
        caption = f"<p>{escape(str(self.response))}, with {100 * self.confidence:g} % intervals</p>"
        return caption + self.effects.to_html(float_format="{:.5g}".format) + super()._repr_html_()


def fit(frame: Any, *, response: str, factors: Factors, confidence: float = 0.95) -> Fit:
    """Fit the full quadratic y = a0 + Σ ai xi + Σ aii xi² + Σ aij xi xj, by ordinary least squares.

    A term is significant if its confidence interval does not include zero. The error comes from the
    replicates (runs with the same levels) if there are any, and else from the residuals.

    Parameters
    ----------
    frame
        A DataFrame or dict with a row for each run, in any units.
    response
        Name of the column to fit.
    factors
        Two to five column names. Each is coded from −1 to +1 over its range. To code by other levels, give a
        dict of each name and its (low, high) [its own unit].
    confidence
        Of the intervals, as a fraction [–].

    Returns
    -------
    A `Fit`.

    Raises
    ------
    InputError
        The runs are not enough for a quadratic. The message says which runs to add.

    Examples
    --------
    >>> from refnb import doe
    >>> runs = doe.central_composite({"speed": (10, 30), "gap": (1, 3)})
    >>> runs["yield"] = 80 - (runs["speed"] - 24) ** 2 / 10 - 2 * (runs["gap"] - 1.5) ** 2
    >>> best = doe.fit(runs, response="yield", factors=["speed", "gap"]).optimum()
    >>> round(best.value, 6), {name: round(level, 6) for name, level in best.factors.items()}
    (80.0, {'speed': 24.0, 'gap': 1.5})
    """
    frame = as_frame(frame)
    bounds, coded, measured = checked_runs(frame, response, factors)
    responses = pd.Series(measured, index=frame.index, name=response)
    runs = _Runs(response, bounds, coded, responses, CONFIDENCE.check(confidence))
    return _regress(runs, full_terms(len(bounds)))


def _regress(runs: _Runs, terms: list[Term]) -> Fit:
    from scipy.special import fdtrc
    from statsmodels.regression.linear_model import OLS

    measured = runs.measured.to_numpy()
    model = OLS(measured, model_matrix(runs.coded, terms), hasconst=True)
    fitted = model.fit().fittedvalues
    rounding = (_ROUNDING * (np.abs(measured).max() or 1.0)) ** 2
    residual_squares, residual_freedom = float(np.sum((measured - fitted) ** 2)), len(measured) - len(terms)
    pure_squares, pure_freedom = _pure_error(runs.coded, measured)
    replicated = pure_freedom > 0 and pure_squares / pure_freedom > rounding
    squares, freedom = (pure_squares, pure_freedom) if replicated else (residual_squares, residual_freedom)
    variance = max(squares / freedom, rounding)
    least_squares = model.fit(cov_type="fixed scale", cov_kwds={"scale": variance})

    lack_of_fit = None
    if replicated and (spare := residual_freedom - pure_freedom) > 0:
        lack_of_fit = float(fdtrc(spare, freedom, max(residual_squares - squares, 0) / spare / variance))
    total_squares = float(np.sum((measured - measured.mean()) ** 2))
    constant = total_squares / len(measured) <= rounding
    one_sign = (measured > 0).all() or (measured < 0).all()

    warnings = []
    if constant:
        warnings.append(Sentence("{name} is the same in every run: nothing affects it.", name=runs.response))
    elif pure_freedom and not replicated and variance > rounding:
        warnings.append(
            Sentence("The repeated runs agree exactly, so the error is estimated from the residuals.")
        )
    if freedom < 3 and variance > rounding:
        warnings.append(
            Sentence(
                f"The error has only {freedom} degree{'s' * (freedom > 1)} of freedom, so the intervals are "
                "wide and real effects may be missed. Repeat more runs."
            )
        )
    if lack_of_fit is not None and lack_of_fit < 1 - runs.confidence:
        warnings.append(
            Sentence(
                f"The model's error is larger than the scatter of repeated runs (p = {lack_of_fit:.2g}). "
                "Narrow the ranges, or transform the response."
            )
        )
    return Fit(
        response=runs.response,
        bounds=dict(runs.bounds),
        confidence=runs.confidence,
        effects=_effects(least_squares, terms, runs, freedom),
        measured=runs.measured.copy(),
        fitted=pd.Series(fitted, index=runs.measured.index, name=runs.response),
        error_source="replicates" if replicated else "residuals",
        standard_deviation=float(np.sqrt(squares / freedom)),
        degrees_of_freedom=freedom,
        r_squared=1.0 if constant else 1 - residual_squares / total_squares,
        largest_error=float(np.abs(fitted / measured - 1).max()) if one_sign else None,
        lack_of_fit=lack_of_fit,
        warnings=tuple(warnings),
        _runs=runs,
        _terms=terms,
        _least_squares=least_squares,
    )


def _pure_error(coded: np.ndarray, measured: np.ndarray) -> tuple[float, int]:
    """The sum of squares of replicates about their own means, and its degrees of freedom."""
    _, setting, repeats = np.unique(coded.round(9), axis=0, return_inverse=True, return_counts=True)
    setting = setting.ravel()
    means = np.bincount(setting, weights=measured) / repeats
    return float(np.sum((measured - means[setting]) ** 2)), len(measured) - len(repeats)


def _student_t(confidence: float, freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(freedom, (1 + confidence) / 2))


def _effects(least_squares: Any, terms: list[Term], runs: _Runs, freedom: int) -> pd.DataFrame:
    # statsmodels' own intervals would use the residuals' degrees of freedom, not the replicates'.
    from scipy.special import stdtr

    coefficient, standard_error = least_squares.params, least_squares.bse
    half_width = _student_t(runs.confidence, freedom) * standard_error
    return pd.DataFrame(
        {
            "symbol": [term_symbol(term) for term in terms],
            "coefficient": coefficient,
            "standard_error": standard_error,
            "low": coefficient - half_width,
            "high": coefficient + half_width,
            "p_value": 2 * stdtr(freedom, -np.abs(coefficient / standard_error)),
            "significant": np.abs(coefficient) > half_width,
        },
        index=pd.Index([term_name(term, list(runs.bounds)) for term in terms], name="term"),
    )
