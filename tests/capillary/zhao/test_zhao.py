"""Zhao's method through `rate` and `size`."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import refnb
from refnb import capillary
from refnb.capillary.zhao.budget import error_budget, error_of_line_between_exchanger_ends
from refnb.validation import zhao as paper
from tests.capillary import samples

CASE = paper.paper_case()
EXCHANGER = CASE["exchanger"]
UNSIZED = {name: value for name, value in CASE.items() if name != "length"}


def rate(fluid="R134a", **changes):
    return capillary.rate(fluid, **CASE | {"method": "zhao"} | changes)


def size(mass_flow, **changes):
    return capillary.size("R134a", **UNSIZED | {"method": "zhao", "mass_flow": mass_flow} | changes)


def deviations(population):
    found = []
    for fluid, case in population:
        exact = capillary.rate(fluid, **case).mass_flow
        ours = capillary.rate(fluid, **case, method="zhao").mass_flow
        found.append(ours[exact > 0] / exact[exact > 0] - 1)
    return np.concatenate(found)


def test_within_two_percent_on_the_papers_five_cases():
    records = paper.claim_comparisons()
    assert [(record.tolerance, record.agrees) for record in records] == [(0.02, True)] * 5


def test_comparisons_agree_or_say_why_not():
    assert all(record.agrees or (record.tolerance is None and record.note) for record in paper.comparisons())


@pytest.mark.parametrize("fluid", paper.TABLE_3)
def test_table_3_needs_a_rough_tube(fluid):
    printed = float(paper.TABLE_3[fluid]["distributed_g_per_s"]) / 1e3
    assert paper.paper_tube(fluid).mass_flow > 1.15 * printed
    assert rate(fluid, method="distributed", roughness=4.5e-6).mass_flow > printed
    assert rate(fluid, method="distributed", roughness=12.5e-6).mass_flow < printed


@pytest.mark.parametrize("fluid", paper.TABLE_3)
def test_line_and_outlet_state_carry_the_error(fluid):
    exact = paper.paper_tube(fluid)
    line, outlet, *others = error_budget(exact).values()
    assert line + outlet + sum(others) == pytest.approx(rate(fluid).mass_flow / exact.mass_flow - 1, abs=1e-4)
    assert max(map(abs, others)) < 0.005 < outlet
    assert error_of_line_between_exchanger_ends(exact) > 0.1


def test_budget_of_an_adiabatic_tube_has_only_friction_and_beta():
    line, outlet, _, fits, _ = error_budget(rate(exchanger=None, method="distributed")).values()
    assert (outlet, fits) == (0, 0)
    assert abs(line) < 0.002  # the quadrature is the distributed model, less kinetic energy


def test_documented_accuracy_on_refrigerators():
    low, median, high = np.percentile(deviations(samples.refrigerators(600)), [5, 50, 95])
    assert (low, median, high) == pytest.approx((-0.14, -0.05, 0.0), abs=0.02)


def test_documented_accuracy_on_adiabatic_tubes():
    assert np.percentile(abs(deviations(samples.adiabatic(600))), 90) < 0.04


@pytest.mark.parametrize("population", [samples.adiabatic, samples.refrigerators, samples.transients])
def test_every_case_is_solved_and_sizing_undoes_rating(population):
    undone = []
    for fluid, case in population(480, seed=11):
        tube = capillary.rate(fluid, **case, method="zhao")
        flows = tube.mass_flow > 1e-10
        assert np.isfinite([tube.mass_flow, tube.p_exit, tube.h_out, tube.heat_exchanged]).all()
        assert ((tube.mass_flow > 0) == (tube.p_out < tube.p_in * (1 - 1e-9))).all()
        assert ((tube.p_out <= tube.p_exit) & (tube.p_exit <= tube.p_in * (1 + 1e-9))).all()
        length = case.pop("length")
        sized = capillary.size(fluid, **case, mass_flow=tube.mass_flow, method="zhao", errors="coerce")
        assert (np.isnan(sized.length) == (sized.errors != "")).all()
        undone += list(np.isclose(sized.length, length, rtol=1e-3)[flows])

        index = int(np.argmax(flows))
        profile = tube.profile(index)
        assert profile.drop(columns="t_suction").notna().all(axis=None)
        assert profile["position"].is_monotonic_increasing
        assert profile["position"].iloc[[0, -1]].tolist() == pytest.approx([0, length[index]])
    # In a heated tube, one flow can fit several lengths.
    assert np.mean(undone) > (0.95 if population is samples.transients else 0.995)


def magnitudes(low, high):
    return st.floats(np.log(low), np.log(high)).map(lambda value: float(np.clip(np.exp(value), low, high)))


@settings(derandomize=True, deadline=None, max_examples=150)
@given(
    fluid=st.sampled_from(["R134a", "R744", "R407C"]),
    diameter=magnitudes(5e-5, 0.02),
    length=magnitudes(1e-9, 100),
    mass_flow=magnitudes(1e-10, 100),
    level=st.floats(0, 1),
    drop=magnitudes(1e-9, 1),
    inlet=st.sampled_from([{}, {"subcooling": 3}, {"quality": 0.5}, {"quality": 1}, {"inlet_superheat": 20}]),
    start=st.floats(0, 1),
    span=st.floats(0, 1),
    room=st.sampled_from([None, 200, 400]),
)
def test_at_the_inputs_limits_it_answers_or_says_why_not(
    fluid, diameter, length, mass_flow, level, drop, inlet, start, span, room
):
    fluid = refnb.refrigerant(fluid)
    p_in = min(fluid.p_max, fluid.p_min * (fluid.p_max / fluid.p_min) ** level)
    p_out = max(fluid.p_min, p_in - drop * (p_in - fluid.p_min))
    exchanger = replace(
        EXCHANGER,
        start=start * length,
        length=span * (1 - start) * length,
        t_suction_in=fluid.saturation(p=p_out).t_dew + 5,
        t_ambient=room,
    )
    case = {"diameter": diameter, "p_in": p_in, "p_out": p_out, "exchanger": exchanger, **inlet}
    for solve, known in ((capillary.rate, {"length": length}), (capillary.size, {"mass_flow": mass_flow})):
        tube = solve(fluid, **case, **known, method="zhao", errors="coerce")
        values = [tube.mass_flow, tube.length, tube.p_exit, tube.h_out, tube.t_suction_out]
        assert np.isfinite(values).all() != bool(tube.errors)
        if not tube.errors and tube.mass_flow > 0:
            assert tube.profile()["position"].is_monotonic_increasing


def test_laminar_liquid_is_hagen_poiseuille():
    liquid = refnb.refrigerant("R134a").state(p=1e6, t=280.0)
    tube = capillary.rate(
        "R134a", diameter=5e-4, length=10, p_in=1e6, p_out=1e6 - 500, t_in=280.0, method="zhao"
    )
    expected = np.pi * 5e-4**4 * liquid.density * 500 / (128 * liquid.viscosity * 10)
    assert tube.mass_flow == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("inlet", [{"subcooling": 10}, {}, {"quality": 0.2}, {"inlet_superheat": 20}])
def test_choked_flow_ignores_the_outlet_pressure(inlet):
    case = {"diameter": 1.5e-3, "length": 1, "t_cond": 318.15, "p_out": [3e4, 6e4, 9e5], **inlet}
    tube, exact = capillary.rate("R134a", **case, method="zhao"), capillary.rate("R134a", **case)
    assert tube.choked.tolist() == [True, True, False]
    assert tube.mass_flow[0] == pytest.approx(tube.mass_flow[1], rel=1e-4)
    assert tube.mass_flow == pytest.approx(exact.mass_flow, rel=0.03)
    assert tube.p_exit == pytest.approx(exact.p_exit, rel=0.15)


@pytest.mark.parametrize("span", [0.0, 1e-5])
def test_vanishing_exchanger_gives_the_adiabatic_flow(span):
    # At the inlet, so that the tube's two-phase zone is not cut in two.
    tube = rate(exchanger=replace(EXCHANGER, start=0.0, length=span))
    assert tube.mass_flow == pytest.approx(rate(exchanger=None).mass_flow, rel=1e-4)


def test_gas_takes_the_heat_that_the_capillary_gives():
    tube, fluid = rate(), refnb.refrigerant("R134a")
    entering = fluid.saturation(p=tube.p_out).vapor_enthalpy
    gained = fluid.state(p=tube.p_out, t=tube.t_suction_out).enthalpy - entering
    assert tube.heat_exchanged == pytest.approx(tube.mass_flow * gained, rel=1e-6)


@pytest.mark.parametrize(
    "changes",
    [{}, {"t_ambient": 305.0}, {"films": "yin"}, {"layout": "concentric", "outer_diameter": 2e-3}],
)
def test_outlet_states_follow_the_distributed_model(changes):
    exchanger = replace(EXCHANGER, **changes)
    tube, exact = rate(exchanger=exchanger), rate(exchanger=exchanger, method="distributed")
    assert tube.t_suction_out == pytest.approx(exact.t_suction_out, abs=3)
    assert tube.heat_exchanged == pytest.approx(exact.heat_exchanged, rel=0.1)


def test_profile_follows_the_straight_line_and_meets_the_result():
    tube = rate()
    profile = tube.profile()
    assert list(profile) == list(paper.paper_tube("R134a").profile())
    inside = profile.dropna()
    assert inside["position"].iloc[[0, -1]].tolist() == [1, 4]
    assert inside["t_suction"].iloc[[0, -1]].tolist() == pytest.approx([tube.t_suction_out, 249.85])
    on_line = inside.iloc[:-1]
    line = np.interp(on_line["p"], [tube.p_out, inside["p"].iloc[0]], [tube.h_out, tube.h_in])
    assert on_line["enthalpy"].to_numpy() == pytest.approx(line)
    assert profile[["p", "enthalpy"]].iloc[-1].tolist() == pytest.approx([tube.p_exit, tube.h_out])


def test_arrays_match_scalars_and_keep_going_past_a_bad_case():
    tubes = rate(length=[[5.0, 3.0], [6.0, -1.0]], errors="coerce")
    assert tubes.mass_flow[:, 0].tolist() == [rate().mass_flow, rate(length=6.0).mass_flow]
    assert np.isnan(tubes.mass_flow[:, 1]).all()
    assert "runs past the end" in tubes.errors[0, 1]


@pytest.mark.parametrize("exchanger", [EXCHANGER, None])
def test_too_large_a_flow_is_refused_with_the_largest(exchanger):
    with pytest.raises(refnb.NoSolution, match="shorter than 4 m" if exchanger else "any length") as error:
        size(0.1, exchanger=exchanger)
    largest = error.value.sentence.parts["largest"].value
    assert size(0.99 * largest, exchanger=exchanger).length > 0
    assert size(1.01 * largest, exchanger=exchanger, errors="coerce").errors


@pytest.mark.parametrize("fluid", paper.TABLE_3)
def test_printed_coefficients(fluid):
    tube = rate(fluid, coefficients="printed")
    assert 0.002 < abs(tube.mass_flow / rate(fluid).mass_flow - 1) < 0.04
    assert tube.profile()["p"].iloc[-1] == pytest.approx(tube.p_exit)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fluid": "R290", "coefficients": "printed"}, "R290, but the printed coefficients are for R134a"),
        ({"method": "fast", "coefficients": "printed"}, "applies only if method is 'zhao'"),
        ({"coefficients": "table"}, "must be one of 'fitted', 'printed'"),
    ],
)
def test_misuse_of_printed_coefficients(changes, message):
    with pytest.raises(refnb.InputError, match=message):
        rate(**changes)


def test_negative_volume_from_printed_coefficients_is_refused():
    cold = {
        "t_cond": 258.0,
        "t_evap": 235.0,
        "subcooling": 0,
        "exchanger": replace(EXCHANGER, start=0, t_suction_in=245.0),
    }
    assert rate(**cold).mass_flow > 0
    with pytest.raises(refnb.NoSolution, match="negative volume"):
        rate(**cold, coefficients="printed")


def test_warnings():
    usual = rate().warnings
    assert "5 % below the full model's" in usual[-1]
    assert not re.search("volume are wrong|gains heat", " ".join(usual))
    assert "two-phase volume are wrong" in " ".join(rate("R600a", coefficients="printed").warnings)
    assert "gains heat" in " ".join(rate(exchanger=replace(EXCHANGER, t_suction_in=350.0)).warnings)
