"""Each closed form against a quadrature of the integral that it stands for."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import quad, solve_ivp

import refnb
from refnb.capillary.zhao import fit_volume, lengths, printed_fit
from refnb.capillary.zhao.effectiveness import counterflow_effectiveness
from refnb.capillary.zhao.fits import exact_r_and_s
from refnb.capillary.zhao.states import FlowState
from refnb.capillary.zhao.zones import saturation_crossings
from refnb.validation.zhao import TABLE_3, paper_tube

D, G, F = 0.65e-3, 2700.0, 0.03


def state(p, h, v):
    return FlowState(p, h, math.nan, v, math.nan, 1, F)


def eq_4(volume, p1, p2):
    friction = quad(lambda p: 1 / volume(p), p2, p1, epsrel=1e-12)[0]
    return 2 * D / (F * G**2) * friction - 2 * D / F * math.log(volume(p2) / volume(p1))


def paper_line(fluid, cooling):
    """From a little inside the dome near the paper's inlet, to 40 % of that pressure."""
    saturated = refnb.refrigerant(fluid).saturation(p=0.9 * paper_tube(fluid).p_in)
    h1 = saturated.liquid_enthalpy + 0.03 * saturated.latent_heat
    p1, p2, h2 = saturated.p, 0.4 * saturated.p, h1 - cooling
    return p1, h1, p2, h2, lambda p: h2 + (h1 - h2) * (p - p2) / (p1 - p2)


def discriminant(fit, p1, h1, p2, h2):
    b1 = (h1 - h2) / (p1 - p2)
    return 4 * fit.c1 * (h2 - b1 * p2 + fit.c3) - (fit.c2 + b1) ** 2


@pytest.mark.parametrize("fluid", TABLE_3)
@pytest.mark.parametrize("cooling", [-30e3, 0, 1e3, 20e3, 35e3])
def test_line_integral_on_both_branches(fluid, cooling):
    p1, h1, p2, h2, h = paper_line(fluid, cooling)
    for fit in (printed_fit(fluid), fit_volume(fluid, p_low=p2, p_high=p1)):
        expected = quad(lambda p, fit=fit: 1 / fit.volume(p, h(p)), p2, p1, epsrel=1e-12)[0]
        assert lengths.line_integral(fit, p1, h1, p2, h2) == pytest.approx(expected, rel=1e-9)


def test_printed_arctangent_is_not_enough():
    """The sign under the root of eq. 11f in the paper's own cases, and over the lines tested above."""
    for fluid, sign in (("R134a", 1), ("R600a", -1)):
        tube, fit = paper_tube(fluid), printed_fit(fluid)
        assert sign * discriminant(fit, tube.p_in, tube.h_in, tube.p_out, tube.h_in) > 0
        signs = {np.sign(discriminant(fit, *paper_line(fluid, cooling)[:4])) for cooling in (-30e3, 20e3)}
        assert signs == {-1, 1}


@settings(derandomize=True, deadline=None)
@given(st.floats(0.01, 100), st.floats(0.01, 100), st.floats(-3, 0.97))
def test_reciprocal_of_any_positive_quadratic(first, last, bend):
    a = bend * (math.sqrt(first) + math.sqrt(last)) ** 2
    b = last - first - a
    expected = quad(lambda t: 1 / (a * t * t + b * t + first), 0, 1, epsrel=1e-11, limit=200)[0]
    assert lengths._reciprocal_integral(a, b, first) == pytest.approx(expected, rel=1e-7)


def test_reciprocal_at_a_double_root():
    for c in (1 - 1e-15, 1.0, 1 + 1e-15):  # 1 / (t + 1)²
        assert lengths._reciprocal_integral(1.0, 2.0, c) == pytest.approx(0.5, rel=1e-12)


def test_line_integral_over_a_vanishing_pressure_drop():
    fit = fit_volume("R134a", p_low=9e5, p_high=1e6)
    p1, p2 = 1e6, 1e6 - 1e-3
    v1, v2 = fit.volume(p1, 400e3), fit.volume(p1, 270e3)
    expected = (p1 - p2) * math.log(v1 / v2) / (v1 - v2)
    assert lengths.line_integral(fit, p1, 400e3, p2, 270e3) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("fluid", TABLE_3)
@pytest.mark.parametrize("cooling", [-5e3, 0, 10e3, 30e3])
def test_greens_theorem_equals_the_direct_integral(fluid, cooling):
    """Exactly, once the adiabatic leg is the same on both sides. With eq. 12's printed sign it is not."""
    p1, h1, p2, h2, h = paper_line(fluid, cooling)
    fit = fit_volume(fluid, p_low=p2, p_high=p1)
    start, end, beta = state(p1, h1, fit.volume(p1, h1)), state(p2, h2, fit.volume(p2, h2)), 4.5
    leg_by_beta = eq_4(lambda p: start.v * (1 + beta * (p1 / p - 1)), p1, p2)
    leg_by_fit = eq_4(lambda p: fit.volume(p, h1), p1, p2)
    direct = eq_4(lambda p: fit.volume(p, h(p)), p1, p2)
    by_detour = lengths.two_phase_length(D, G, F, start, end, fit, beta)
    assert by_detour - leg_by_beta + leg_by_fit == pytest.approx(direct, rel=1e-8)


def test_detour_cannot_make_a_heated_zone_negative():
    p1, h1, p2, h2, _ = paper_line("R134a", -120e3)
    fit = fit_volume("R134a", p_low=p2, p_high=p1)
    start, end = state(p1, h1, fit.volume(p1, h1)), state(p2, h2, fit.volume(p2, h2))
    assert lengths.two_phase_length(D, 100.0, F, start, end, fit, beta=500.0) > 0


@pytest.mark.parametrize("beta", [lengths.LEAST_BETA, 1.3, 6.5, 80.0])
def test_adiabatic_two_phase_length(beta):
    expected = eq_4(lambda p: 1e-3 * (1 + beta * (1e6 / p - 1)), 1e6, 6e5)
    ours = lengths.adiabatic_two_phase_length(D, G, F, state(1e6, 0, 1e-3), 6e5, beta)
    assert ours == pytest.approx(expected, rel=1e-8)


def test_liquid_length_is_darcys_law():
    length = lengths.subcooled_length(D, G, F, state(1e6, 0, 1e-3), state(8e5, 0, 1e-3))
    assert F * length / D * G**2 * 1e-3 / 2 == pytest.approx(2e5)


def test_vapor_length_is_isothermal_flow():
    ours = lengths.superheated_length(D, G, F, state(1e6, 0, 0.02), state(5e5, 0, 0.04))
    assert ours == pytest.approx(eq_4(lambda p: 2e4 / p, 1e6, 5e5))


def test_beta_downstream_continues_the_hyperbola_from_the_flash_point():
    at_flash = lengths.beta_at(1e6, 1e6)
    midway = state(7e5, 0, 1 + at_flash * (1e6 / 7e5 - 1))
    onward = lengths.adiabatic_volume(midway, 3e5, lengths.beta_at(7e5, 1e6))
    assert onward == pytest.approx(1 + at_flash * (1e6 / 3e5 - 1))


@pytest.mark.parametrize("fluid", TABLE_3)
def test_beta_takes_pascals_and_is_near_the_real_slope(fluid):
    fluid = refnb.refrigerant(fluid)
    flash = fluid.saturation(t=313.15)
    growth = flash.liquid_density / fluid.state(p=0.7 * flash.p, h=flash.liquid_enthalpy).density
    assert lengths.beta_at(flash.p, flash.p) == pytest.approx((growth - 1) / (1 / 0.7 - 1), rel=0.1)


@pytest.mark.parametrize("fluid", ["R134a", "R407C", "R717", "R744"])
def test_r_and_s_are_the_lever_rule_and_the_fit_follows_them(fluid):
    fluid = refnb.refrigerant(fluid)
    high = fluid.saturation(t=290.0).p
    dome = fluid.saturation(p=np.linspace(0.7 * high, high, 9))
    real = fluid.state(p=dome.p, h=dome.liquid_enthalpy + 0.1 * dome.latent_heat)
    r, s = np.array([exact_r_and_s(fluid.tables, p) for p in dome.p]).T
    assert (real.enthalpy + s) / r == pytest.approx(1 / real.density, rel=1e-9)
    fit = fit_volume(fluid, p_low=0.7 * high, p_high=high)
    assert fit.volume(dome.p, real.enthalpy) == pytest.approx(1 / real.density, rel=0.01)


@pytest.mark.parametrize(
    ("p_low", "p_high", "named"),
    [(5.0, 1e6, "p_low"), (1e6, 1e6, "p_high"), (1e5, 9e6, "p_high"), ("1e5", 1e6, "p_low")],
)
def test_fit_refuses_a_bad_range(p_low, p_high, named):
    with pytest.raises(refnb.InputError, match=f"^{named} is"):
        fit_volume("R134a", p_low=p_low, p_high=p_high)


@pytest.mark.parametrize(
    ("line", "dew", "count"),
    [
        ((1.3e6, 275e3, 1.1e5, 217e3), False, 0),
        ((1.3e6, 265e3, 1.1e5, 217e3), False, 1),
        ((1.3e6, 275e3, 1.1e5, 180e3), False, 2),
        ((3.5e6, 426e3, 2e5, 426e3), True, 2),
    ],
)
def test_crossings_of_the_saturation_line(line, dew, count):
    fluid, (p1, h1, p2, h2) = refnb.refrigerant("R134a"), line
    t = np.linspace(0, 1, 20001)
    dome = fluid.saturation(p=p1 + t * (p2 - p1))
    above = h1 + t * (h2 - h1) > (dome.vapor_enthalpy if dew else dome.liquid_enthalpy)
    scanned = t[1:][np.diff(above)]
    assert len(scanned) == count
    assert saturation_crossings(fluid.tables, *line, dew) == pytest.approx(scanned, abs=1e-4)


@pytest.mark.parametrize("ratio", [0.0, 0.4, 1 - 1e-8, 1.0])
def test_effectiveness_against_the_two_streams(ratio):
    """The gas enters at 0 where the other stream leaves at 1; the problem is linear."""
    gas, other = solve_ivp(lambda _, t: np.array([1, ratio]) * (t[1] - t[0]), (0, 3), [0, 1], rtol=1e-9).y[
        :, -1
    ]
    assert counterflow_effectiveness(3.0, ratio) == pytest.approx(gas / other, rel=1e-5)
