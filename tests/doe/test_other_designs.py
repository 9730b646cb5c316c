"""Runs as people really make them: NIST's example, factorials, lost runs and logs.

nist_response_surface.csv and its results are those of the NIST/SEMATECH e-Handbook of Statistical Methods,
§ 5.4.7.3, after Czitrom and Spagon, "Statistical Case Studies for Industrial Process Improvement", 1997.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial import Delaunay

from refnb import InputError, doe
from tests.doe.samples import factorial, logged_runs, true_cop

NIST = pd.read_csv(Path(__file__).with_name("nist_response_surface.csv"))
LOGGED = ["air", "condenser", "evaporator"]


def nist_fit(response, runs=NIST):
    return doe.fit(runs, response=response, factors=["pressure", "ratio"])


def fitted(levels, curvature=0.0, seed=0):
    a, b = levels["a"], levels["b"]
    noise = np.random.default_rng(seed).normal(0, 0.1, len(levels))
    runs = levels.assign(y=10 + 3 * a + 2 * b + a * b - curvature * a**2 + noise)
    return doe.fit(runs, response="y", factors=list(levels))


def said(result):
    return " ".join(result.warnings)


# NIST rounds its coded levels to 0.71 where they are 0.707, which moves the last figure.
def test_nists_model_of_uniformity():
    model = nist_fit("uniformity").reduced()
    expected = {"intercept": 5.9273, "pressure": -1.9097, "ratio": -0.2241, "pressure*ratio": 1.6862}
    assert model.coefficients.to_dict() == pytest.approx(expected, rel=0.01)
    assert model.effects.loc["pressure*ratio", "p_value"] == pytest.approx(0.0278, abs=5e-4)
    figures = model.r_squared, model.standard_deviation, model.lack_of_fit, model.degrees_of_freedom
    assert figures == pytest.approx((0.8703, 0.6145, 0.7588, 7), rel=0.005)


def test_nists_model_of_stress():
    model = nist_fit("stress").reduced()
    expected = {"intercept": 7.7341, "pressure": 0.73593, "ratio": 0.49686, "pressure^2": -0.49426}
    assert model.coefficients.to_dict() == pytest.approx(expected, rel=0.005)
    figures = model.r_squared, model.standard_deviation, model.lack_of_fit
    assert figures == pytest.approx((0.9848, 0.0883, 0.73), rel=0.005)


@pytest.mark.parametrize("center_run", [1, 5, 10])
def test_a_lost_center_run_loses_none_of_nists_terms(center_run):
    for response, term in (("stress", "pressure^2"), ("uniformity", "pressure*ratio")):
        model = nist_fit(response, NIST.drop(index=center_run)).reduced()
        assert {"pressure", "ratio", term} <= set(model.coefficients.index)


def test_the_corner_of_a_round_design_is_outside_its_runs():
    best = nist_fit("uniformity").reduced().optimum(minimize=True)
    assert best.factors == {"pressure": 80, "ratio": 2}
    assert "outside the runs" in best.warnings[0]


@pytest.mark.parametrize("count", [2, 3, 4, 5])
@pytest.mark.parametrize("center_runs", [1, 6, 20])
def test_our_own_designs_raise_no_doubt(count, center_runs):
    levels = doe.central_composite(dict.fromkeys("abcde"[:count], (-1, 1)), center_runs=center_runs)
    best = fitted(levels, curvature=3).optimum()
    assert "collinear" not in said(best)
    assert "outside" not in said(best)


@pytest.mark.parametrize(
    "levels",
    [
        factorial(2),
        factorial(3),
        factorial(5),
        pd.concat([factorial(2)] * 3),
        factorial(4).assign(e=factorial(4).prod(axis=1)),
        factorial(4).drop(index=3),
        factorial(4) + np.random.default_rng(0).normal(0, 0.01, (16, 4)),
    ],
    ids=["2²", "2³", "2⁵", "replicated", "half of 2⁵", "a lost run", "settings that drift"],
)
def test_a_two_level_factorial_gets_a_model_without_squares(levels):
    fit = fitted(levels)
    assert [term for term in fit.coefficients.index if "^" in term] == []
    assert list(fit.coefficients[["a", "b", "a*b"]]) == pytest.approx([3, 2, 1], abs=0.15)
    assert "no square of a, b" in said(fit.reduced().optimum())
    assert "a" in fit.reduced().coefficients


def test_a_saturated_factorial_takes_lenths_error():
    levels = factorial(2)
    fit = doe.fit(
        levels.assign(y=20 * levels["a"] + 2 * levels["b"] + levels.prod(axis=1)),
        response="y",
        factors=["a", "b"],
    )
    # By hand: 20 is above 3.75 times the median, 2, so the error is 1.5 times the median of 1 and 2.
    assert list(fit.effects["standard_error"]) == pytest.approx([2.25] * 4)
    assert (fit.error_source, fit.degrees_of_freedom) == ("smallest effects", 1)
    assert "R² means nothing" in said(fit)


def test_few_false_terms_survive_in_a_saturated_factorial():
    half = factorial(4).assign(e=factorial(4).prod(axis=1))
    sizes = [len(fitted(half, seed=seed).reduced().coefficients) for seed in range(20)]
    assert min(sizes) == np.median(sizes) == 4


def test_aliased_interactions_are_left_out_by_name():
    fit = fitted(factorial(3).assign(d=factorial(3).prod(axis=1)))
    assert list(fit.coefficients.index) == ["intercept", "a", "b", "c", "d"]
    assert "cannot separate a*b, a*c, a*d, b*c, b*d, c*d" in said(fit)


def test_only_the_factor_with_two_levels_loses_its_square():
    levels = pd.DataFrame([(a, b) for a in (-1, 0, 1) for b in (-1, 1)] * 2, columns=["a", "b"])
    fit = fitted(levels, curvature=4)
    assert list(fit.coefficients.index) == ["intercept", "a", "b", "a^2", "a*b"]
    assert fit.optimum().factors == pytest.approx({"a": 0.5, "b": 1}, abs=0.02)


@pytest.mark.parametrize("centers", [1, 4])
def test_center_runs_of_a_factorial_show_curvature(centers):
    levels = pd.concat([factorial(3), 0 * factorial(3).head(centers)])
    assert "is curved" in said(fitted(levels, curvature=5).reduced())
    false_alarms = sum("is curved" in said(fitted(levels, seed=seed)) for seed in range(60))
    assert false_alarms <= 8  # 3 are expected at 95 %, and more than 8 once in 350 times


@pytest.mark.parametrize("lost", range(1, 16))
def test_any_one_run_may_be_lost(lost):
    levels = doe.central_composite(dict.fromkeys("abc", (-1, 1))).drop(index=lost)
    best = fitted(levels, curvature=4).reduced().optimum()
    assert best.value == pytest.approx(13, abs=0.3)  # at a = 0.5 and b = 1


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(("count", "spread"), [(20, 0.1), (200, 0.5)])
def test_a_log_gives_no_optimum_that_its_runs_do_not_support(seed, count, spread):
    log = logged_runs(seed, count, spread)
    fit = doe.fit(log, response="cop", factors=LOGGED)
    for best in (fit.optimum(), fit.reduced().optimum()):
        assert "air, condenser nearly rise and fall together" in said(best)
        assert "may be as good" not in said(best)
        assert best.value == pytest.approx(true_cop(best.factors), abs=0.3)
        assert best.value == pytest.approx(log["cop"].max(), abs=0.3)
        if "best point among the runs" in said(best):
            assert Delaunay(log[LOGGED]).find_simplex(list(best.factors.values()), tol=1e-6) >= 0


def test_a_prediction_between_logged_ranges_can_be_outside_the_runs():
    fit = doe.fit(logged_runs(0), response="cop", factors=LOGGED)
    for condenser, is_outside in ((42, False), (35, True)):
        with pytest.warns(UserWarning, match="collinear|outside") as issued:
            fit.predict({"air": 30, "condenser": condenser, "evaporator": -20})
        assert any("outside the runs" in str(item.message) for item in issued) == is_outside


def test_noise_reduced_to_its_mean_says_so():
    runs = doe.central_composite(dict.fromkeys("abc", (-1, 1)))
    runs["y"] = np.random.default_rng(0).normal(5, 1, len(runs))
    model = doe.fit(runs, response="y", factors=["a", "b", "c"], confidence=0.999).reduced()
    assert model.coefficients.to_dict() == pytest.approx({"intercept": runs["y"].mean()})
    assert "No factor is left" in said(model)
    assert "lowered R²" in said(model)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.filterwarnings("error")
def test_any_part_of_a_design_is_refused_or_answered_in_finite_numbers(seed):
    rng, answered = np.random.default_rng(seed), 0
    for _ in range(25):
        count = rng.integers(2, 6)
        names = list("abcde"[:count])
        whole = doe.central_composite(dict.fromkeys(names, (-1, 1)), center_runs=3)
        pool = (whole, factorial(count), whole.head(2**count + 3))[rng.integers(3)]
        levels = pool.sample(rng.integers(2, 2 * len(pool)), replace=True, random_state=rng)
        levels = levels + rng.choice([0, 0.01]) * rng.normal(size=levels.shape)
        response = levels @ rng.integers(-2, 3, count) + rng.choice([0, 1]) * rng.normal(size=len(levels))
        try:
            fit = doe.fit(levels.assign(y=response.to_numpy()), response="y", factors=names)
        except InputError:
            continue
        answered += 1
        for model in (fit, fit.reduced()):
            best = model.optimum()
            assert np.isfinite([*best.interval, *model.effects.select_dtypes(float).to_numpy().flat]).all()
            assert 0 <= model.r_squared <= fit.r_squared + 1e-9
            assert all(abs(level) <= 1 for level in best.coded.values())
    assert answered > 10
