import json
import math
from pathlib import Path

import CoolProp.CoolProp as CP
import fluids
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import refnb
from refnb import capillary
from tests import plain_model
from tests.capillary import samples

# Flows from a separate implementation of the same physics, on CoolProp at each of 1000 or more cells.
REFERENCE = json.loads(Path(__file__).with_name("reference_cases.json").read_text())
TUBE = {"diameter": 0.8e-3, "length": 3.0, "t_cond": 318.15, "t_evap": 253.15}
METHODS = ("distributed", "fast")


@pytest.mark.parametrize(
    "case", [case for case in REFERENCE if "exchanger" not in case], ids=lambda c: c["fluid"]
)
@pytest.mark.parametrize("method", METHODS)
def test_reference_flows(case, method):
    inputs = {name: value for name, value in case.items() if name != "mass_flow"}
    assert capillary.rate(**inputs, method=method).mass_flow == pytest.approx(case["mass_flow"], rel=0.01)


@pytest.mark.parametrize(
    "case",
    [
        {"fluid": "R134a", "diameter": 0.5e-3, "length": 6, "p_in": 6e5, "p_out": 4e5, "subcooling": 2},
        {"fluid": "R600a", "diameter": 0.7e-3, "length": 4, "p_in": 5e5, "p_out": 4e4, "quality": 0.98},
        {"fluid": "R290", "diameter": 2e-3, "length": 0.4, "p_in": 2e6, "p_out": 2e5, "subcooling": 20},
        {"fluid": "R744", "diameter": 1e-3, "length": 2, "p_in": 6.9e6, "p_out": 1e6, "superheat": 2},
    ],
    ids=["transitional", "dries out", "chokes at the flash point", "vapor that condenses"],
)
def test_plain_model_agrees(case):
    assert capillary.rate(**case).mass_flow == pytest.approx(plain_model.rate(**case).mass_flow, rel=0.003)


def test_fast_follows_distributed_and_size_undoes_rate_over_the_whole_range():
    for fluid, case in samples.adiabatic(6000):
        flows = {method: capillary.rate(fluid, **case, method=method).mass_flow for method in METHODS}
        np.testing.assert_allclose(flows["fast"], flows["distributed"], rtol=0.01)
        flowing = flows["fast"] > 1e-10
        case = {name: value[flowing] if np.ndim(value) else value for name, value in case.items()}
        length = case.pop("length")
        for method, flow in flows.items():
            sized = capillary.size(fluid, **case, mass_flow=flow[flowing], method=method)
            np.testing.assert_allclose(sized.length, length, rtol=1e-3)


def test_fast_finds_the_flash_point_when_it_chokes_there():
    """There the length is first-order in the exit pressure, where elsewhere it is at its peak."""
    rng = np.random.default_rng(0)
    case = {"diameter": 2e-3, "t_cond": 320.0, "p_out": 5e4, "subcooling": rng.uniform(5, 25, 4000)}
    lengths = samples.log_uniform(rng, 0.03, 1, 4000)
    tubes = capillary.rate("R600a", **case, length=lengths)
    flash = refnb.refrigerant("R600a").saturation(t=320.0 - case["subcooling"]).p
    assert (abs(tubes.p_exit / flash - 1) < 0.01).mean() > 0.5
    sized = capillary.size("R600a", **case, mass_flow=tubes.mass_flow, method="fast")
    np.testing.assert_allclose(sized.length, lengths, rtol=1e-3)


def test_laminar_liquid_obeys_poiseuille():
    p_in, drop, diameter, length, t = 1e6, 2e3, 0.5e-3, 5.0, 290.0
    density, viscosity = (CP.PropsSI(name, "P", p_in, "T", t, "R134a") for name in ("D", "V"))
    expected = math.pi * diameter**4 * density * drop / (128 * viscosity * length)
    tube = capillary.rate("R134a", diameter=diameter, length=length, p_in=p_in, p_out=p_in - drop, t_in=t)
    assert tube.mass_flow == pytest.approx(expected, rel=2e-3)
    assert (tube.choked, tube.x_out) == (False, 0)


@pytest.mark.parametrize(
    ("friction", "law"),
    [
        ("churchill", lambda re: fluids.Churchill_1977(re, 2e-3)),
        ("blasius", fluids.Blasius),
        ("yin", lambda re: 3.49 / re**0.47),
    ],
)
def test_turbulent_liquid_obeys_darcy_with_the_entrance_loss(friction, law):
    density, viscosity = (CP.PropsSI(name, "P", 1.4e6, "T", 280, "R134a") for name in ("D", "V"))
    flux = 4e-3 / (math.pi / 4 * 1e-3**2)
    velocity_heads = 2e5 / (flux**2 / (2 * density))
    expected = (velocity_heads - 1.8) * 1e-3 / law(flux * 1e-3 / viscosity)
    tube = capillary.size(
        "R134a",
        **{"diameter": 1e-3, "mass_flow": 4e-3, "p_in": 1.5e6, "p_out": 1.3e6, "t_in": 280},
        **{"roughness": 2e-6, "entrance_loss": 0.8, "friction": friction},
    )
    assert tube.length == pytest.approx(expected, rel=2e-3)


def test_a_vapor_exit_is_at_the_speed_of_sound():
    tube = capillary.rate("R134a", diameter=1.5e-3, length=1, p_in=1e6, p_out=3e4, inlet_superheat=40)
    end = tube.profile().iloc[-1]
    assert tube.choked
    assert end.velocity == pytest.approx(CP.PropsSI("A", "P", end.p, "T", end.t, "R134a"), rel=2e-3)


def test_a_more_viscous_mixture_flows_less():
    dukler, mcadams, cicchitti = (
        capillary.rate("R134a", **TUBE, viscosity=law).mass_flow for law in ("dukler", "mcadams", "cicchitti")
    )
    assert dukler > mcadams > cicchitti


@pytest.mark.parametrize("fluid", ["R134a", "R407C", "R744"])
@pytest.mark.parametrize("method", METHODS)
def test_flow_is_continuous_through_both_saturation_lines(fluid, method):
    def flow(**inlet):
        return capillary.rate(fluid, **TUBE | {"t_cond": 295.0}, method=method, **inlet).mass_flow

    saturated = flow()
    assert flow(subcooling=0) == flow(quality=0) == saturated
    assert flow(subcooling=1e-3) == pytest.approx(saturated, rel=1e-3)
    assert flow(quality=1e-5) == pytest.approx(saturated, rel=1e-3)
    assert flow(inlet_superheat=1e-3) == pytest.approx(flow(quality=1), rel=1e-3)
    sweep = np.concatenate([flow(subcooling=np.linspace(5, 0.25, 20)), flow(quality=np.linspace(0, 1, 40))])
    assert (np.diff(sweep) < 0).all()


def test_outlet_pressure_matters_only_above_choking():
    case = {"diameter": 1e-3, "length": 2.0, "p_in": 1.2e6, "subcooling": 5}
    choked = capillary.rate("R134a", **case, p_out=5e4)
    below = capillary.rate("R134a", **case, p_out=0.95 * choked.p_exit)
    above = capillary.rate("R134a", **case, p_out=np.linspace(1.1 * choked.p_exit, 1.2e6, 12))
    assert choked.choked
    assert below.mass_flow == pytest.approx(choked.mass_flow, rel=1e-5)
    assert not above.choked.any()
    assert (np.diff([choked.mass_flow, *above.mass_flow]) < 0).all()
    np.testing.assert_array_equal(above.p_exit, above.p_out)


@pytest.mark.parametrize("method", ["distributed", "fast", "zhao", "eideyus", "wolf"])
@pytest.mark.parametrize("same", [{"p_in": 8e5, "p_out": 8e5}, {"t_cond": 301.3, "t_evap": 301.3}])
def test_equal_pressures_give_no_flow(method, same):
    tube = capillary.rate("R134a", diameter=1e-3, length=2, subcooling=3, **same, method=method)
    assert (tube.mass_flow, tube.choked) == (0, False)
    with pytest.raises(refnb.NoSolution, match="equal"):
        capillary.size("R134a", diameter=1e-3, mass_flow=1e-3, subcooling=3, **same, method=method)


def test_profile_flashes_at_the_saturation_pressure_and_conserves_energy():
    tube = capillary.rate("R134a", **TUBE, subcooling=8)
    profile = tube.profile()
    assert (profile.position.iloc[0], profile.position.iloc[-1]) == (0, 3.0)
    assert profile.position.is_monotonic_increasing
    assert profile.p.is_monotonic_decreasing
    flash = profile[profile.zone == "two-phase"].iloc[0]
    assert flash.p == pytest.approx(CP.PropsSI("P", "T", 310.15, "Q", 0, "R134a"), rel=2e-3)
    np.testing.assert_allclose(profile.enthalpy + profile.velocity**2 / 2, tube.h_in)
    h_in = CP.PropsSI("H", "P", tube.p_in, "T", 310.15, "R134a")
    assert tube.x_out == pytest.approx(CP.PropsSI("Q", "P", tube.p_out, "H", h_in, "R134a"), abs=1e-4)


@given(
    fluid=st.sampled_from(samples.HOUSEHOLD),
    diameter=st.floats(0.4e-3, 4e-3),
    length=st.floats(0.1, 20),
    t_cond=st.floats(290, 340),
    lift=st.floats(0.01, 60),
    subcooling=st.floats(0, 25),
)
def test_wider_shorter_and_smoother_tubes_pass_more(fluid, diameter, length, t_cond, lift, subcooling):
    base, wider, shorter, smoother = capillary.rate(
        fluid,
        diameter=diameter * np.array([1, 1.05, 1, 1]),
        length=length * np.array([1, 1, 0.9, 1]),
        roughness=[2e-6, 2e-6, 2e-6, 0],
        t_cond=t_cond,
        t_evap=t_cond - lift,
        subcooling=subcooling,
    ).mass_flow
    assert wider > base > 0
    assert shorter > base
    assert smoother >= base * (1 - 1e-5)
