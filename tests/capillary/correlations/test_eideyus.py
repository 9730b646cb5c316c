import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

from refnb import InputError, capillary
from refnb.capillary.correlations.eideyus import FLUIDS, published_correlation
from refnb.capillary.correlations.refit import fit_correlation
from refnb.validation.eideyus import comparisons

TUBE = {"diameter": 1.2e-3, "t_cond": 318.15, "p_out": 1e5, "method": "eideyus"}


def test_the_measured_flows():
    records = comparisons()
    assert [record.tolerance for record in records[:8]] == [0.05] * 8
    assert [record for record in records if not record.agrees] == []


@pytest.mark.parametrize(("subcooling", "quality"), [(10, 0), (0, 0), (0, 0.2)])
def test_the_papers_worked_equations_5_and_6(subcooling, quality):
    d, length, flow = 1.2e-3, 2.0, 0.005
    p = PropsSI("P", "T", 318.15, "Q", 0, "R410A")
    vapor_density, vapor_viscosity = PropsSI(["D", "V"], "P", p, "Q", 1, "R410A")
    density, viscosity = PropsSI(["D", "V"], "T", 318.15 - subcooling, "Q", 0, "R410A")
    v = (1 - quality) / density + quality / vapor_density
    void = quality / (quality + (1 - quality) * vapor_density / density)
    per_flow = 3600 / (math.pi * d**2 / 4 * math.sqrt(p / v))
    pi3, pi5, pi6 = 1 / (vapor_density * v), 1 - 100 * 1e-6 / d, 1 + subcooling / 45
    pi4 = d * math.sqrt(p / v) / (viscosity * (1 - void) + vapor_viscosity * void)
    pi1 = math.exp(18.84789) * (flow * per_flow) ** -2.08665 * pi3**-0.21172 * pi4**0.12364
    pi1 *= pi5**1.17214 * pi6**2.38085
    pi2 = math.exp(8.96735) * (length / d) ** -0.47518 * pi3**-0.10004 * pi4**0.06148
    pi2 *= pi5**0.56291 * pi6**1.14439

    inlet = {"quality": quality} if quality else {"subcooling": subcooling}
    assert capillary.size("R410A", mass_flow=flow, **TUBE, **inlet).length == pytest.approx(pi1 * d, rel=1e-4)
    rated = capillary.rate("R410A", length=length, **TUBE, **inlet)
    assert rated.mass_flow == pytest.approx(pi2 / per_flow, rel=1e-4)
    assert rated.warnings == ()


@pytest.mark.parametrize("fluid", FLUIDS)
def test_the_corrected_tables_agree_with_themselves(fluid):
    paper = published_correlation(fluid)
    length, flow = paper.length_equation, paper.flow_equation
    # Two regressions on the same data that swap a pair of variables share that pair's t ratio.
    assert flow.coefficients["pi1"] / flow.standard_errors["pi1"] == pytest.approx(
        length.coefficients["pi2"] / length.standard_errors["pi2"], rel=0.02
    )
    for term in ("intercept", "pi3", "pi4", "pi5", "pi6"):
        inverted = length.coefficients[term] / -length.coefficients["pi2"]
        assert flow.coefficients[term] == pytest.approx(inverted, rel=0.08), term
        assert 0.35 < flow.standard_errors[term] / length.standard_errors[term] < 0.7, term
    for equation in (length, flow):
        f_statistic = equation.r_squared * equation.degrees_of_freedom / ((1 - equation.r_squared) * 5)
        assert equation.f_statistic == pytest.approx(f_statistic, rel=0.005)


@pytest.mark.parametrize("fluid", FLUIDS)
def test_the_equations_follow_the_distributed_model(fluid):
    runs = fit_correlation(fluid).experiment
    ratio = published_correlation(fluid).flow_equation.predict(runs) / runs["pi2"]
    assert ratio.mean() == pytest.approx(1, abs=0.035)
    assert ratio.std() < 0.13


def test_another_refrigerant_is_pointed_to_the_refit():
    with pytest.raises(InputError, match=r"R1234yf.*fit_correlation"):
        capillary.rate("R1234yf", length=2, **TUBE)


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"inlet_superheat": 5}, "superheated"),
        ({"roughness": 2e-5}, "1 % of the bore"),
        ({"t_cond": 273.15, "subcooling": 5}, "condenses below"),
    ],
)
def test_cases_with_no_value_are_refused(change, complaint):
    with pytest.raises(InputError, match=complaint):
        capillary.rate("R134a", length=2, **TUBE | change)


@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"t_cond": 293.15}, "condensing temperature"),
        ({"diameter": 0.4e-3}, "bore"),
        ({"roughness": 5e-6}, "Roughness"),
        ({"subcooling": 25}, "subcooling"),
        ({"quality": 0.5}, "quality"),
        ({"p_out": 1e6}, "not choke"),
    ],
)
def test_cases_outside_the_range_are_answered_with_a_warning(change, word):
    result = capillary.rate("R134a", length=2, **TUBE | {"p_out": 2e4} | change)
    assert result.mass_flow > 0
    assert [word in warning for warning in result.warnings] == [True]


def test_the_ends_of_the_range_are_inside_it():
    ends = {"t_cond": [303.15, 333.15], "diameter": [0.5e-3, 4e-3], "subcooling": [20, 0]}
    assert capillary.rate("R290", length=2, **TUBE | ends).warnings == ()


def test_one_bad_case_does_not_spoil_the_rest():
    result = capillary.rate("R134a", length=2, roughness=[1e-6, 2e-5], errors="coerce", **TUBE)
    assert np.isnan(result.mass_flow).tolist() == [False, True]
    assert [bool(error) for error in result.errors] == [False, True]


def test_a_correlation_on_its_own_checks_its_inputs():
    paper, tube = published_correlation("R134a"), {"diameter": 1.2e-3, "length": 2, "t_cond": 318.15}
    assert paper.mass_flow(**tube) == capillary.rate("R134a", length=2, **TUBE).mass_flow
    assert paper.length(diameter=[[1e-3], [2e-3]], mass_flow=[2e-3, 3e-3], p_in=1e6).shape == (2, 2)
    with pytest.warns(UserWarning, match="subcooling"):
        paper.mass_flow(**tube, subcooling=25)
    for change, complaint in [
        ({"diameter": 1.2}, "millimeters"),
        ({"p_in": 1e6}, "only one"),
        ({"subcooling": 5, "quality": 0.1}, "only one"),
        ({"length": None}, "length is missing"),
        ({"roughness": 2e-5}, "1 % of the bore"),
    ]:
        with pytest.raises(InputError, match=complaint):
            paper.mass_flow(**tube | change)
