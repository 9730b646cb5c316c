import pickle

import numpy as np
import pandas as pd
import pytest
from fluids.geometry import AirCooledExchanger
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_bvp

from refnb import InputError, NoSolution, doe, fins
from refnb.resources import published
from refnb.units import registry
from refnb.validation.kulikov import comparisons

CENTER = {"fin_diameter": 12e-3, "pitch": 1.8e-3, "thickness": 0.467e-3}
AIR_COOLER = {"fin_diameter": 57e-3, "pitch": 2.5e-3, "thickness": 0.4e-3}
AIR_COOLER |= {"root_diameter": 25e-3, "film_coefficient": 50}


@pytest.fixture(scope="module")
def fit():
    return doe.fit(fins.experiment(), response="efficiency", factors=list(CENTER))


def test_only_two_misprints_and_the_slope_of_theory_disagree_with_the_paper():
    assert [(c.quantity, c.case, c.tolerance) for c in comparisons() if not c.agrees] == [
        ("Coefficient", "a33", None),
        ("Best thickness", "optimum", None),
        ("Fall in efficiency, by fin theory", "smallest to largest fin", None),
    ]


def test_fit_gives_the_corrected_a33_the_best_value_and_the_largest_error(fit):
    assert fit.coefficients["thickness^2"] == pytest.approx(-0.00083, abs=5e-6)
    assert round(100 * fit.largest_error, 2) == 0.57
    best = fit.optimum()
    assert best.value == pytest.approx(0.9807, abs=1e-4)
    # By hand from equation 1: dE/dx3 = −0.00155 − 2 × 0.000833 x3 = 0 at x1 = −1, x2 = 1.
    assert list(best.coded.values()) == pytest.approx([-1, 1, -0.93])
    assert best.factors["thickness"] == pytest.approx(0.45e-3, abs=0.002e-3)


def test_only_fin_diameter_is_significant(fit):
    assert list(fit.reduced().effects["symbol"]) == ["a0", "a1"]


def test_the_papers_design_is_ours():
    design = doe.central_composite({name: (low, high) for name, (low, _, high) in fins.LEVELS.items()})
    assert design.equals(fins.experiment().drop(columns="efficiency"))


def test_full_equation_gives_the_fitted_column_to_its_five_decimals():
    tubes = fins.rate(**{name: fins.experiment()[name] for name in CENTER})
    printed = [float(row["fitted"]) for row in published("kulikov_table_1")]
    assert list(tubes.efficiency) == pytest.approx(printed, abs=1.5e-5)
    assert tubes.warnings == ()


def test_reduced_equation_by_hand():
    tube = fins.rate(fin_diameter=13.8e-3, pitch=1.6e-3, thickness=0.484e-3, method="reduced")
    assert tube.efficiency == pytest.approx(0.96007 - 0.0197 - 0.0027 - 0.0013 - 0.00383 + 0.00217)


@pytest.mark.parametrize(
    ("fin", "rounded"),
    [(AIR_COOLER, 0.863), (CENTER | {"conductivity": 16, "film_coefficient": 2000}, 0.341)],
)
def test_efficiency_away_from_the_tests_solves_the_fin_equation(fin, rounded):
    root, tip = fin.get("root_diameter", 5.8e-3) / 2, fin["fin_diameter"] / 2
    m2 = 2 * fin["film_coefficient"] / (fin.get("conductivity", 200) * fin["thickness"])
    radius = np.linspace(root, tip, 50)
    solution = solve_bvp(
        lambda r, y: [y[1], m2 * y[0] - y[1] / r],
        lambda at_root, at_tip: [at_root[0] - 1, at_tip[1]],
        radius,
        np.ones((2, 50)),
        tol=1e-6,
    )
    expected = -2 * root * solution.y[1, 0] / (m2 * (tip**2 - root**2))
    assert fins.rate(**fin).efficiency == pytest.approx(expected, rel=1e-5)
    assert round(expected, 3) == rounded


def test_area_matches_fluids():
    bundle = AirCooledExchanger(
        tube_rows=1,
        tube_passes=1,
        tubes_per_row=1,
        tube_length=1,
        tube_diameter=5.8e-3,
        fin_thickness=0.467e-3,
        fin_diameter=12e-3,
        fin_interval=1.8e-3,
        pitch=0.02,
        angle=30,
    )
    tube = fins.rate(**CENTER)
    assert tube.area_per_length == pytest.approx(bundle.A)
    effective = tube.efficiency * bundle.A_fin + bundle.A_tube_showing
    assert tube.conductance == pytest.approx(tube.film_coefficient * effective)


def test_implied_film_coefficient_reproduces_the_mean_test_for_any_metal():
    runs = fins.experiment()
    copper = {"conductivity": 390, "film_coefficient": fins.implied_film_coefficient(conductivity=390)}
    tubes = fins.rate(**{name: runs[name] for name in CENTER}, **copper)
    assert tubes.annular_efficiency.mean() == pytest.approx(runs["efficiency"].mean())
    assert tubes.warnings == ()


@settings(max_examples=40)
@given(diameter=st.floats(7e-3, 0.05), thickness=st.floats(1e-4, 1e-3), film=st.floats(5, 2000))
def test_a_taller_fin_is_less_efficient_but_moves_more_heat(diameter, thickness, film):
    tubes = fins.rate(
        fin_diameter=[diameter, 1.1 * diameter],
        pitch=2e-3,
        thickness=thickness,
        film_coefficient=film,
        method="annular",
    )
    assert 1 > tubes.efficiency[0] > tubes.efficiency[1] > 0
    assert tubes.conductance[1] > 0.99 * tubes.conductance[0]


@pytest.mark.parametrize("method", ["full", "reduced"])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fin_diameter": 15e-3}, "fin_diameter is 0.015 m, outside the tested range"),
        ({"thickness": 0.4e-3}, "thickness is 0.0004 m, outside"),
        ({"pitch": 4e-3}, "pitch is 0.004 m, outside"),
        ({"root_diameter": 8e-3}, "root_diameter is not the tested"),
        ({"conductivity": 16}, "conductivity is 12.5 times the tested"),
    ],
)
def test_a_fin_unlike_the_tested_ones_is_rated_by_theory(change, words, method):
    tube, theory = (fins.rate(**CENTER | change, method=name) for name in (method, "annular"))
    assert (tube.efficiency, tube.conductance) == (theory.efficiency, theory.conductance)
    assert tube.like_tests is False
    assert "theory gives the efficiency" in tube.warnings[0]
    assert words in tube.warnings[0]
    assert "No film_coefficient is given" in tube.warnings[1]


def test_each_fin_of_an_array_gets_its_own_method():
    tubes = fins.rate(**CENTER, conductivity=[200, 16])
    assert list(tubes.like_tests) == [True, False]
    assert list(tubes.efficiency) == pytest.approx([0.96007, tubes.annular_efficiency[1]])


def test_the_equation_is_extrapolated_only_on_request_and_never_past_what_is_possible():
    tube = fins.rate(**CENTER | {"fin_diameter": 15.6e-3}, extrapolate=np.True_)
    assert tube.efficiency == pytest.approx(0.96007 - 2 * 0.0197 - 4 * 0.00383)
    assert "extrapolated" in tube.warnings[0]
    with pytest.raises(NoSolution, match="outside 0 to 1"):
        fins.rate(**AIR_COOLER, extrapolate=True)


@pytest.mark.parametrize("method", ["full", "reduced", "annular"])
def test_no_fin_gets_an_impossible_number(method):
    rng = np.random.default_rng(7)

    def between(low, high):
        return np.exp(rng.uniform(np.log(low), np.log(high), 2000))

    root, thickness = between(1e-3, 0.03), between(1e-4, 5e-3)
    tubes = fins.rate(
        fin_diameter=root * (1 + between(1e-14, 3)),
        pitch=thickness * (1 + between(1e-3, 8)),
        thickness=thickness,
        root_diameter=root,
        conductivity=between(10, 2500),
        film_coefficient=between(0.1, 2e4),
        method=method,
    )
    by_equations = np.concatenate([tubes.full_efficiency, tubes.reduced_efficiency])
    for values in (tubes.efficiency, tubes.annular_efficiency, by_equations[~np.isnan(by_equations)]):
        assert ((values > 0) & (values <= 1)).all()
    isothermal = tubes.film_coefficient * tubes.area_per_length
    assert ((tubes.conductance > 0) & (tubes.conductance <= isothermal * (1 + 1e-12))).all()


def test_a_thick_fin_of_a_poor_conductor_warns():
    tube = fins.rate(**CENTER, conductivity=1, film_coefficient=2000)
    assert "Biot number of 0.47" in tube.warnings[-1]  # 2000 × 0.467e-3 / 2


def test_a_result_pickles():
    tube = fins.rate(**CENTER, conductivity=16)
    assert pickle.loads(pickle.dumps(tube)) == tube


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fin_diameter": 12}, "if that is in millimeters, give 0.012"),
        ({"fin_diameter": 5e-3}, "must be above root_diameter"),
        ({"thickness": 2e-3}, "pitch is 0.0018 m, but must be above thickness"),
        ({"pitch": "2"}, "must be a plain number"),
        ({"pitch": np.nan}, "finite"),
        ({"pitch": [1.7e-3] * 2, "thickness": [4.6e-4] * 3}, "do not broadcast"),
        ({"pitch": 1.8 * registry().mm}, "has a unit"),
        ({"pitch": [1.8e-3 * registry().m]}, "has a unit"),
        ({"pitch": pd.Series({"x": 1.8e-3}), "thickness": pd.Series({"y": 4.6e-4})}, "different indexes"),
        ({"extrapolate": "no"}, "must be one of"),
        ({"method": "best"}, "must be one of"),
        ({"fin_diameter": 0.3, "conductivity": 1, "film_coefficient": 1e5}, "does nothing"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        fins.rate(**CENTER | change)
