"""The best point of a fitted surface, and the reasons to doubt it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from refnb.doe.factors import decode
from refnb.doe.least_squares import Model
from refnb.doe.quadratic import highest_point
from refnb.results import Result, merged, output
from refnb.sentences import Sentence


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


def find_optimum(model: Model, sign: int, fit_warnings: Iterable[str]) -> Optimum:
    """The highest point for a `sign` of 1, and the lowest for −1."""
    bounds = model.runs.bounds
    point, outside = _best_supported_point(model, sign)
    value, half_width = model.height(point[np.newaxis]).item(), model.half_width(point)
    return Optimum(
        factors=dict(zip(bounds, decode(point, bounds).tolist(), strict=True)),
        coded=dict(zip(bounds, point.tolist(), strict=True)),
        interval=(value - half_width, value + half_width),
        value=value,
        warnings=merged(outside, _crosses_zero(model, value), _idle_factors(model), fit_warnings),
    )


def _best_supported_point(model: Model, sign: int) -> tuple[np.ndarray, list[Sentence]]:
    region, names = model.runs.region, list(model.runs.bounds)
    point = highest_point(sign * model.coefficients, model.terms, len(names))
    # Bounds beyond the runs are the user's own request to extrapolate, so they do not count as far.
    if region.is_far(region.clipped(point[np.newaxis])).item():
        within = region.highest_within(lambda points: sign * model.height(points))
        if within is not None:
            moved = Sentence(
                "The fitted surface is best far outside the runs, where it cannot be trusted. So this is the "
                "best point among the runs. To look further, add runs with other combinations of the levels."
            )
            return within, [moved]
    if beyond := [name for name, out in zip(names, region.beyond_ranges(point), strict=True) if out]:
        text = "The best {name} lies outside the runs: it is an extrapolation."
        return point, [Sentence(text, name=name) for name in beyond]
    if region.misses_any(point[np.newaxis]):
        untried = Sentence(
            "The best point lies outside the runs: each level was tried, but not in this combination. "
            "It is an extrapolation, so confirm it with a run."
        )
        return point, [untried]
    return point, []


def _crosses_zero(model: Model, value: float) -> Iterator[Sentence]:
    measured = model.runs.measured
    if value**2 > model.runs.rounding and (measured * value <= 0).all() and measured.any():
        yield Sentence(
            "The fitted {name} is {side} zero here, but it is not in any run. If that is impossible, fit its "
            "logarithm instead.",
            name=measured.name,
            side="below" if value < 0 else "above",
        )


def _idle_factors(model: Model) -> Iterator[Sentence]:
    if model.runs.is_collinear:  # two factors can then matter greatly, though neither is significant
        return
    fitted = {factor for term in model.terms for factor in term}
    proven = {
        factor for term, real in zip(model.terms, model.significant, strict=True) if real for factor in term
    }
    absent, uncertain = (
        [str(name) for factor, name in enumerate(model.runs.bounds) if factor in group]
        for group in (set(range(len(model.runs.bounds))) - fitted, fitted - proven)
    )
    for names, one, several in (
        (absent, "is not in the model, so any level", "are not in the model, so any levels"),
        (
            uncertain,
            "has no significant effect, so another level",
            "have no significant effect, so other levels",
        ),
    ):
        if names:
            words = several if len(names) > 1 else one
            yield Sentence(f"{{names}} {words} may be as good.", names=", ".join(names))
