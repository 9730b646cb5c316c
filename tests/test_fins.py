import numpy as np
import pytest
from fluids.geometry import AirCooledExchanger
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_bvp

from refnb import InputError, doe, fins
from refnb.resources import published
from refnb.validation.kulikov import comparisons

CENTER = {"fin_diameter": 12e-3, "pitch": 1.8e-3, "thickness": 0.467e-3}


@pytest.fixture(scope="module")
def fit():
    return doe.fit(fins.experiment(), response="efficiency", factors=list(CENTER))


def test_only_the_two_misprints_disagree_with_the_paper():
    assert [(c.quantity, c.case, c.tolerance) for c in comparisons() if not c.agrees] == [
        ("Coefficient", "a33", None),
        ("Best thickness", "optimum", None),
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


def test_annular_efficiency_solves_the_fin_equation():
    root, tip, m2 = 2.9e-3, 6e-3, 2 * 900 / (50 * 0.467e-3)
    radius = np.linspace(root, tip, 50)
    solution = solve_bvp(
        lambda r, y: [y[1], m2 * y[0] - y[1] / r],
        lambda at_root, at_tip: [at_root[0] - 1, at_tip[1]],
        radius,
        np.ones((2, 50)),
        tol=1e-6,
    )
    expected = -2 * root * solution.y[1, 0] / (m2 * (tip**2 - root**2))
    tube = fins.rate(**CENTER, method="annular", conductivity=50, film_coefficient=900)
    assert tube.efficiency == pytest.approx(expected, rel=1e-5)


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


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"fin_diameter": 15e-3}, "fin_diameter is 0.015 m, outside the tested range"),
        ({"thickness": [0.46e-3, 0.4e-3]}, "thickness is 0.0004 m, outside"),
        ({"pitch": 4e-3}, "outside 0 to 1"),
        ({"root_diameter": 8e-3}, "hold for a root_diameter"),
        ({"conductivity": 16}, "ratio of film_coefficient"),
    ],
)
def test_warnings(change, words):
    assert words in " ".join(fins.rate(**CENTER | change).warnings)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"fin_diameter": 12}, "if that is in millimeters, give 0.012"),
        ({"fin_diameter": 5e-3}, "must be above root_diameter"),
        ({"thickness": 2e-3}, "pitch is 0.0018 m, but must be above thickness"),
        ({"pitch": "2"}, "must be a plain number"),
        ({"pitch": np.nan}, "finite"),
        ({"pitch": [1.7e-3] * 2, "thickness": [4.6e-4] * 3}, "do not broadcast"),
        ({"method": "best"}, "must be one of"),
        ({"fin_diameter": 0.3, "conductivity": 1, "film_coefficient": 1e5}, "does nothing"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(InputError, match=message):
        fins.rate(**CENTER | change)
