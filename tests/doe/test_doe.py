import pickle
import warnings
from itertools import combinations_with_replacement

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from refnb import InputError, doe
from refnb.units import registry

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
    with warnings.catch_warnings(action="error"):
        fit.predict(elsewhere)
    assert list(fit.predict(elsewhere)) == pytest.approx(list(surface(elsewhere)), abs=1e-11)
    assert fit.warnings == ()


def test_exact_data_keep_only_their_real_terms_and_the_factors_in_them():
    runs = doe.central_composite(box(3), center_runs=3)
    fit = doe.fit(runs.assign(y=1e6 + (runs["a"] - 20) * (runs["b"] - 1)), response="y", factors=box(3))
    assert list(fit.reduced().coefficients.index) == ["intercept", "a", "b", "a*b"]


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


def test_the_error_is_pooled_where_the_model_fits():
    runs = noisy_runs(center_runs=5)
    fit = doe.fit(runs, response="y", factors=["a", "b"])
    other = smf.ols("y ~ a + b + I(a**2) + I(b**2) + I(a*b)", runs.assign(**coded(runs, box(2)))).fit()
    assert (fit.error_source, fit.degrees_of_freedom) == ("residuals", 7)
    np.testing.assert_allclose(fit.effects[["low", "high"]], other.conf_int())
    pure = runs.query("a == 20 and b == 1")["y"].var()
    assert fit.lack_of_fit == pytest.approx(stats.f.sf((other.ssr - 4 * pure) / 3 / pure, 3, 4))


def test_a_surface_that_is_not_quadratic_is_reported_and_not_pooled():
    runs = noisy_runs(center_runs=5)
    x = coded(runs, box(2))
    runs["y"] += 9 * x["a"] * x["b"] ** 2
    fit = doe.fit(runs, response="y", factors=["a", "b"])
    assert "larger than the scatter" in fit.warnings[0]
    assert (fit.error_source, fit.degrees_of_freedom) == ("replicates", 4)
    # A linear term is orthogonal to the others, and six runs have it at ±1. Student's t is from tables.
    scatter = runs.query("a == 20 and b == 1")["y"].std()
    half_width = fit.effects.loc["a", "high"] - fit.coefficients["a"]
    assert half_width == pytest.approx(2.776 * scatter / 6**0.5, rel=1e-3)
    # A prediction also has the model's own error.
    other = smf.ols("y ~ a + b + I(a**2) + I(b**2) + I(a*b)", runs.assign(**x)).fit()
    best = fit.optimum()
    assert best.interval == pytest.approx(other.get_prediction(pd.DataFrame([best.coded])).conf_int()[0])


def test_what_builds_on_a_fit_keeps_its_warnings():
    fit = doe.fit(pd.concat([noisy_runs()] * 2), response="y", factors=["a", "b"])
    [warning] = fit.warnings
    for later in (fit.reduced(), fit.reduced(["a"]), fit.optimum(), fit.reduced().optimum()):
        assert warning in later.warnings
    assert warning in repr(fit)
    with pytest.warns(UserWarning, match="agree exactly") as issued:
        fit.predict({"a": 20, "b": 1})
    assert [item.filename for item in issued] == [__file__]


def test_a_prediction_beyond_the_runs_warns():
    fit = doe.fit(noisy_runs(), response="y", factors=["a", "b"])
    with pytest.warns(UserWarning, match="outside the runs"):
        fit.predict({"a": [20, 31], "b": 1})


def test_an_optimum_of_another_sign_than_every_run_says_so():
    runs = doe.central_composite(box(2))
    runs["wear"] = np.exp(3 * sum(coded(runs, box(2)).values()))
    lowest = doe.fit(runs, response="wear", factors=["a", "b"]).optimum(minimize=np.True_)
    assert lowest.value < 0
    assert "wear is below zero here" in lowest.warnings[0]


def test_results_pickle():
    fit = doe.fit(noisy_runs().drop(index=[1]), response="y", factors=["a", "b"])
    again = pickle.loads(pickle.dumps(fit))
    assert again.warnings == fit.warnings != ()
    assert again.reduced().optimum() == pickle.loads(pickle.dumps(fit.reduced().optimum()))


def test_an_index_is_kept_and_never_ignored():
    runs = noisy_runs().set_axis(list("ihgfedcba"))
    fit = doe.fit(dict(runs), response="y", factors=["a", "b"])
    for series in (fit.measured, fit.fitted, fit.predict(runs), fit.predict({"a": runs["a"], "b": 1})):
        assert series.index.equals(runs.index)
    assert fit.predict(runs.loc["c"]).to_dict() == {"c": pytest.approx(fit.fitted["c"])}
    with pytest.raises(InputError, match="a and b have different indexes"):
        fit.predict({"a": runs["a"], "b": runs["b"].sort_index()})


def test_numpy_scalars_pass_for_numbers():
    bounds = {"a": (np.array(10.0), np.float32(30)), "b": np.array([-1, 3])}
    assert doe.central_composite(bounds, center_runs=np.array(1)).equals(doe.central_composite(box(2)))
    fit = doe.fit(noisy_runs(), response="y", factors=bounds, confidence=np.array(0.9))
    assert fit.predict({"a": np.array(20.0), "b": np.int64(1)}).item() == pytest.approx(fit.fitted[5])
    with pytest.raises(InputError, match="minimize is 'no'"):
        fit.optimum(minimize="no")


def test_a_unit_is_never_stripped():
    mm, runs = registry().mm, noisy_runs()
    fit = doe.fit(runs, response="y", factors=["a", "b"])
    boxed = pd.Series([level * mm for level in runs["a"]], index=runs.index, dtype=object)
    for call in (
        lambda: doe.central_composite({"a": (1 * mm, 2 * mm), "b": (0, 1)}),
        lambda: doe.central_composite({"a": np.array([1, 2]) * mm, "b": (0, 1)}),
        lambda: doe.fit(dict(runs) | {"a": runs["a"].to_numpy() * mm}, response="y", factors=["a", "b"]),
        lambda: doe.fit(runs.assign(a=boxed), response="y", factors=["a", "b"]),
        lambda: fit.predict({"a": 20 * mm, "b": 1}),
        lambda: fit.predict([{"a": 20 * mm, "b": 1}]),
    ):
        with pytest.raises(InputError, match=r"a ha(s|ve) a unit"):
            call()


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
        (lambda runs: runs.head(3), "ab", "too few runs: 3"),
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
