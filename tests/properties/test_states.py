import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from refnb import InputError, refrigerant
from refnb.capillary.model import lookup
from refnb.properties import interpolation

FLUIDS = st.sampled_from(["R134a", "R407C", "R744", "Water", "R455A"]).map(refrigerant)
SHARES = st.floats(0, 1)
R134A = refrigerant("R134a")


def pressure(fluid, share):
    return fluid.p_min * (fluid.p_max / fluid.p_min) ** share


@pytest.mark.parametrize("name", ["R134a", "R717", "R744", "R407C", "R449A"])
def test_iir_reference_state(name):
    sat = refrigerant(name).saturation(t=273.15)
    assert (sat.liquid_enthalpy, sat.liquid_entropy) == pytest.approx((200e3, 1e3), rel=1e-5)


def test_water_matches_the_steam_tables():
    sat = refrigerant("water").saturation(t=373.15)
    assert (sat.p, sat.liquid_enthalpy, sat.vapor_enthalpy) == pytest.approx(
        (101420, 419170, 2675600), rel=1e-4
    )


@given(FLUIDS, SHARES)
def test_bubble_and_dew_points_give_their_pressure_back(fluid, share):
    sat = fluid.saturation(p=pressure(fluid, share))
    assert fluid.saturation(t=sat.t_bubble).p == pytest.approx(sat.p, rel=1e-10)
    assert fluid.saturation(t=sat.t_dew, dew=True).p == pytest.approx(sat.p, rel=1e-10)


@given(FLUIDS, SHARES, SHARES)
def test_t_h_and_s_name_the_same_state(fluid, share, along):
    p = pressure(fluid, share)
    t = np.interp(along, [0, 1], [fluid.saturation(p=fluid.p_min).t_bubble, fluid.t_critical + 200])
    state = fluid.state(p=p, t=t)
    assert fluid.state(p=p, h=state.enthalpy).t == pytest.approx(t, abs=1e-6)
    assert fluid.state(p=p, s=state.entropy).enthalpy == pytest.approx(state.enthalpy, abs=0.01)


@pytest.mark.parametrize("name", ["R134a", "R449A"])
def test_an_isobar_obeys_the_second_law(name):
    line = refrigerant(name).state(p=8e5, h=np.linspace(150e3, 500e3, 2000))
    assert np.diff(line.entropy) * line.t[1:] == pytest.approx(np.diff(line.enthalpy), rel=2e-3)


def test_inside_the_dome():
    blend = refrigerant("R407C")
    sat = blend.saturation(p=5e5)
    state = blend.state(p=5e5, t=0.75 * sat.t_bubble + 0.25 * sat.t_dew)
    assert state.quality == pytest.approx(0.25)
    assert 1 / state.density == pytest.approx(0.75 / sat.liquid_density + 0.25 / sat.vapor_density)
    assert np.isnan(state.viscosity)


def test_a_pure_fluid_on_its_saturation_line_is_liquid():
    sat = R134A.saturation(t=np.linspace(200, 370, 50))
    assert R134A.state(p=sat.p, t=np.linspace(200, 370, 50)).density == pytest.approx(sat.liquid_density)


def test_arrays_broadcast_and_scalars_stay_floats():
    assert R134A.state(p=[[1e5], [2e5]], t=[300, 310, 320]).density.shape == (2, 3)
    assert R134A.saturation(t=[]).p.shape == (0,)
    assert type(R134A.saturation(t=300).p) is float


@pytest.mark.parametrize(
    ("call", "arguments", "complaint"),
    [
        ("saturation", {}, "Give t or p"),
        ("saturation", {"t": 300, "p": 1e5}, "Give only one"),
        ("saturation", {"t": 380}, "critical point is at 374.21 K"),
        ("saturation", {"p": [1e5, 5e6]}, "p is 5000000 Pa.*critical point"),
        ("saturation", {"t": 25}, "freezes.*°C, give 298.15"),
        ("saturation", {"p": 3}, "bar, give 300000"),
        ("saturation", {"t": np.nan}, "finite"),
        ("saturation", {"p": np.inf}, "finite"),
        ("saturation", {"t": "300"}, "plain number"),
        ("state", {"p": 1e5, "t": 900}, "between .* for R134a at this pressure"),
        ("state", {"p": 1e5, "h": 400}, "kJ/kg, give 400000"),
        ("state", {"p": [1e5, 2e5], "t": [300, 310, 320]}, "do not broadcast"),
    ],
)
def test_bad_states(call, arguments, complaint):
    with pytest.raises(InputError, match=complaint):
        getattr(R134A, call)(**arguments)


@given(FLUIDS, SHARES)
def test_each_phase_meets_the_dome(fluid, share):
    tables, p = fluid.tables, pressure(fluid, share)
    sat = lookup.saturated(tables, p)
    assert sat == pytest.approx(interpolation.saturated(tables, p), rel=1e-9, abs=1e-9)
    liquid, vapor = lookup.liquid(tables, sat, p, sat.h_l), lookup.vapor(tables, sat, p, sat.h_g)
    assert liquid[:5] == pytest.approx((sat.t_bubble, sat.v_l, sat.mu_l, sat.k_l, sat.cp_l), rel=1e-10)
    assert vapor[:5] == pytest.approx((sat.t_dew, sat.v_g, sat.mu_g, sat.k_g, sat.cp_g), rel=1e-10)
    assert lookup.liquid_enthalpy(tables, sat, p, sat.t_bubble) == sat.h_l
    assert lookup.vapor_enthalpy(tables, sat, p, sat.t_dew) == sat.h_g


@pytest.mark.parametrize("p", [3e4, 8e5, 3.5e6])
def test_derivatives_match_differences(p):
    tables, dp, dh = R134A.tables, 1e-4 * p, 5.0
    below, sat, above = (lookup.saturated(tables, p + step) for step in (-dp, 0, dp))
    for field in ("v_l", "v_g", "h_l", "h_g"):
        difference = (getattr(above, field) - getattr(below, field)) / (2 * dp)
        assert getattr(sat, f"d{field}") == pytest.approx(difference, rel=1e-5)
    for phase, h in ((lookup.liquid, sat.h_l - 2e4), (lookup.vapor, sat.h_g + 2e4)):
        state = phase(tables, sat, p, h)
        by_h = (phase(tables, sat, p, h + dh).v - phase(tables, sat, p, h - dh).v) / (2 * dh)
        by_p = (phase(tables, above, p + dp, h).v - phase(tables, below, p - dp, h).v) / (2 * dp)
        assert state.dv_dh == pytest.approx(by_h, rel=1e-3)
        assert state.dv_dp == pytest.approx(by_p, rel=1e-2, abs=0)


@given(FLUIDS, st.floats(), st.floats(), st.floats())
def test_compiled_look_ups_survive_any_float(fluid, p, h, t):
    tables = fluid.tables
    sat = lookup.saturated(tables, p)
    assert np.isfinite(sat).all()
    for phase in (lookup.liquid(tables, sat, p, h), lookup.vapor(tables, sat, p, h)):
        assert np.isfinite(phase).all()
        assert min(phase[:5]) > 0
    for enthalpy in (lookup.liquid_enthalpy, lookup.vapor_enthalpy):
        assert np.isfinite(enthalpy(tables, sat, p, t))
    for to_pressure in (lookup.bubble_pressure, lookup.dew_pressure):
        assert fluid.p_min <= to_pressure(tables, t) <= fluid.p_max
    assert lookup.coldest_liquid(tables, sat, p) < sat.t_bubble < lookup.hottest_vapor(tables, sat, p)
