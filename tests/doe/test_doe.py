from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from refnb import InputError, doe

BOX = {"a": (10.0, 30.0), "b": (-1.0, 3.0), "c": (0.45e-3, 0.484e-3), "d": (1e5, 9e5), "e": (-7.0, -2.0)}


def box(count):
    return dict(list(BOX.items())[:count])


def coded(frame, bounds):
    return {name: (frame[name] - (lo + hi) / 2) / ((hi - lo) / 2) for name, (lo, hi) in bounds.items()}


def random_quadratic(bounds, seed):
    """Its coefficients by term name, and the function itself."""
    terms = {"intercept": ()} | {name: (name,) for name in bounds}
    terms |= {f"{a}^2" if a == b else f"{a}*{b}": (a, b) for a, b in combinations_with_replacement(bounds, 2)}
    coefficients = dict(zip(terms, np.random.default_rng(seed).uniform(-5, 5, len(terms)), strict=True))

    def surface(frame):
        x = coded(frame, bounds)
        return sum(coefficients[name] * np.prod([x[f] for f in of], axis=0) for name, of in terms.items())

    return coefficients, surface


def random_points(bounds, count):
    rng = np.random.default_rng(1)
    return pd.DataFrame({name: rng.uniform(*ends, count) for name, ends in bounds.items()})


def noisy_runs(**design):
    runs = doe.central_composite(box(2), **design)
    x = coded(runs, box(2))
    return runs.assign(
        y=20 + 4 * x["a"] - 3 * x["b"] ** 2 + np.random.default_rng(3).normal(0, 0.2, len(runs))
    )


@pytest.mark.parametrize(("count", "size"), [(2, 9), (3, 15), (4, 25), (5, 43)])
def test_design_is_corners_center_and_faces(count, size):
    x = pd.DataFrame(coded(doe.central_composite(box(count)), box(count))).round(9)
    assert len(x.drop_duplicates()) == len(x) == size
    assert set(x.to_numpy().flat) == {-1, 0, 1}
    assert x.abs().sum(axis=1).value_counts().to_dict() == {count: 2**count, 1: 2 * count, 0: 1}


def test_design_repeats_and_shuffles():
    plain = doe.central_composite(box(3), center_runs=3, replicates=2)
    shuffled = doe.central_composite(box(3), center_runs=3, replicates=2, seed=4)
    assert len(plain) == 34
    assert not plain.equals(shuffled)
    assert sorted(plain.to_numpy().tolist()) == sorted(shuffled.to_numpy().tolist())
    assert shuffled.equals(doe.central_composite(box(3), center_runs=3, replicates=2, seed=4))


@pytest.mark.parametrize("count", [2, 3, 4, 5])
def test_known_quadratic_is_recovered(count):
    coefficients, surface = random_quadratic(box(count), count)
    runs = doe.central_composite(box(count))
    fit = doe.fit(runs.assign(y=surface(runs)), response="y", factors=list(runs))
    assert fit.coefficients.to_dict() == pytest.approx(coefficients, abs=1e-12)
    elsewhere = random_points(box(count), 50)
    assert list(fit.predict(elsewhere)) == pytest.approx(list(surface(elsewhere)), abs=1e-11)
    assert fit.warnings == ()


def test_exact_data_keep_only_their_real_terms():
    runs = doe.central_composite(box(3), center_runs=3)
    fit = doe.fit(runs.assign(y=1e6 + (runs["a"] - 20) * (runs["b"] - 1)), response="y", factors=box(3))
    assert list(fit.reduced().coefficients.index) == ["intercept", "a*b"]


@settings(max_examples=30)
@given(count=st.integers(2, 5), seed=st.integers(0, 10_000), minimize=st.booleans())
def test_no_point_in_the_box_beats_the_optimum(count, seed, minimize):
    bounds, sign = box(count), -1 if minimize else 1
    _, surface = random_quadratic(bounds, seed)
    runs = doe.central_composite(bounds)
    best = doe.fit(runs.assign(y=surface(runs)), response="y", factors=bounds).optimum(minimize=minimize)
    assert all(low <= best.factors[name] <= high for name, (low, high) in bounds.items())
    assert surface(best.factors) == pytest.approx(best.value)
    assert sign * best.value >= (sign * surface(pd.concat([runs, random_points(bounds, 5000)]))).max() - 1e-9


def test_intervals_without_replicates_match_a_formula_fit():
    runs = noisy_runs()
    fit = doe.fit(runs, response="y", factors=["a", "b"], confidence=0.9)
    other = smf.ols("y ~ a + b + I(a**2) + I(b**2) + I(a*b)", runs.assign(**coded(runs, box(2)))).fit()
    assert (fit.error_source, fit.degrees_of_freedom, fit.lack_of_fit) == ("residuals", 3, None)
    np.testing.assert_allclose(fit.effects[["low", "high"]], other.conf_int(0.1))
    np.testing.assert_allclose(fit.effects["p_value"], other.pvalues)
    assert fit.r_squared == pytest.approx(other.rsquared)
    best = fit.optimum()
    band = other.get_prediction(pd.DataFrame([best.coded])).conf_int(alpha=0.1)[0]
    assert best.interval == pytest.approx(tuple(band))


def test_intervals_come_from_replicates_where_there_are_some():
    runs = noisy_runs(center_runs=5)
    fit = doe.fit(runs, response="y", factors=["a", "b"])
    scatter = runs.query("a == 20 and b == 1")["y"].std()
    assert (fit.error_source, fit.degrees_of_freedom) == ("replicates", 4)
    assert fit.standard_deviation == pytest.approx(scatter)
    # A linear term is orthogonal to the others, and six runs have it at ±1. Student's t is from tables.
    half_width = fit.effects.loc["a", "high"] - fit.coefficients["a"]
    assert half_width == pytest.approx(2.776 * scatter / 6**0.5, rel=1e-3)
    lack = ((fit.measured - fit.fitted) ** 2).sum() - 4 * scatter**2
    assert fit.lack_of_fit == pytest.approx(stats.f.sf(lack / 3 / scatter**2, 3, 4))
    reduced = fit.reduced()
    assert {"a", "b^2"} <= set(reduced.coefficients.index)
    assert reduced.standard_deviation == pytest.approx(scatter)


def test_a_surface_that_is_not_quadratic_is_reported():
    runs = noisy_runs(replicates=3)
    x = coded(runs, box(2))
    fit = doe.fit(runs.assign(y=runs["y"] + 5 * x["a"] * x["b"] ** 2), response="y", factors=["a", "b"])
    assert "larger than the scatter" in fit.warnings[0]


def test_copied_rows_are_not_taken_for_a_perfect_experiment():
    fit = doe.fit(pd.concat([noisy_runs()] * 2), response="y", factors=["a", "b"])
    assert fit.error_source == "residuals"
    assert "agree exactly" in fit.warnings[0]


@pytest.mark.parametrize("level", [0.0, 7.0])
def test_constant_response(level):
    fit = doe.fit(noisy_runs().assign(y=level), response="y", factors=["a", "b"])
    assert "same in every run" in fit.warnings[0]
    assert fit.reduced().optimum().value == pytest.approx(level)


def test_reduced_model_leaves_an_idle_factor_at_its_center():
    best = doe.fit(noisy_runs(), response="y", factors=["a", "b"]).reduced(["a1"]).optimum()
    assert best.factors == {"a": 30, "b": 1}
    assert "b is not in the model" in best.warnings[0]


def test_optimum_beyond_the_runs_says_so():
    best = doe.fit(noisy_runs(), response="y", factors={"a": (10, 50), "b": (-1, 3)}).optimum()
    assert any("best a lies outside" in warning for warning in best.warnings)


def test_names_stay_text_in_jupyter():
    runs = noisy_runs().rename(columns={"a": "<b>a", "y": "<i>y"})
    fit = doe.fit(runs, response="<i>y", factors=["<b>a", "b"])
    html = fit._repr_html_() + fit.optimum()._repr_html_()
    assert "<b>" not in html
    assert "<i>" not in html


@pytest.mark.parametrize(
    ("change", "factors", "message"),
    [
        (lambda runs: runs.head(6), "ab", "too few runs: 6.*at least 7"),
        (lambda runs: runs.head(0), "ab", "too few runs: 0"),
        (lambda runs: runs.assign(b=2), "ab", "b is constant"),
        (lambda runs: pd.concat([runs.head(4)] * 2), "ab", "a has only two levels"),
        (lambda runs: pd.concat([runs.head(5)] * 2), "ab", r"cannot separate the terms a\^2, b\^2:"),
        (lambda runs: runs.assign(b=runs["a"] / 25.4), "ab", "cannot separate the terms a, b"),
        (lambda runs: runs.assign(y=runs["y"].mask(runs.index == 4)), "ab", "y is empty in run 4"),
        (lambda runs: runs.assign(y=np.inf), "ab", "y is 'inf' in run 1"),
        (lambda runs: runs.assign(a="high"), "ab", "a is 'high'"),
        (lambda runs: runs, "az", "no column named 'z'"),
        (lambda runs: runs, "a", "2 to 5 factors, not 1"),
        (lambda runs: runs, "aa", "listed twice"),
        (lambda runs: runs, "ay", "both the response"),
        (lambda runs: 3, "ab", "must be a DataFrame"),
    ],
)
def test_runs_that_cannot_be_fitted(change, factors, message):
    with pytest.raises(InputError, match=message):
        doe.fit(change(noisy_runs()), response="y", factors=list(factors))


def test_bounds_in_another_unit_are_refused():
    with pytest.raises(InputError, match="same unit"):
        doe.fit(noisy_runs(), response="y", factors={"a": (0.01, 0.03), "b": (-1, 3)})


@pytest.mark.parametrize(
    ("factors", "message"),
    [
        ({"a": (0, 1)}, "not 1"),
        (dict.fromkeys("abcdef", (0, 1)), "not 6"),
        ({"a": (1, 1), "b": (0, 1)}, "a runs from 1 to 1"),
        ({"a": (0, np.nan), "b": (0, 1)}, "two numbers"),
        ({"a": 3, "b": (0, 1)}, "two numbers"),
        (["a", "b"], "each name its bounds"),
    ],
)
def test_designs_that_cannot_be_made(factors, message):
    with pytest.raises(InputError, match=message):
        doe.central_composite(factors)
