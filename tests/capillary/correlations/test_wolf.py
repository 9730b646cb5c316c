import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from hypothesis import given
from hypothesis import strategies as st

from refnb import InputError, capillary, refrigerant
from refnb.capillary.correlations.wolf import exchanger_flow
from refnb.validation.wolf import comparisons

TUBE = {"diameter": 1.1e-3, "p_in": 1.4e6, "p_out": 1e5, "method": "wolf"}


def test_the_ees_manuals_example():
    (record,) = comparisons()
    assert record.agrees


def test_a_two_phase_inlet_by_hand():
    d = TUBE["diameter"]
    (rho_f, mu_f, h_f), (rho_g, mu_g, h_g) = PropsSI(["D", "V", "H"], "P", 1.4e6, "Q", [0, 1], "R134a")
    k = (d * rho_f / mu_f) ** 2
    flow = 187.27 * d * mu_f * (3 / d) ** -0.635 * (k * (h_g - h_f)) ** -0.189 * (k * 1.4e6 / rho_f) ** 0.645
    flow *= 0.1**-0.163 * (rho_f / rho_g) ** -0.213 * ((mu_f - mu_g) / mu_g) ** -0.483
    result = capillary.rate("R134a", length=3, quality=0.1, **TUBE)
    assert result.mass_flow == pytest.approx(flow, rel=1e-4)
    assert ["rough guide" in warning for warning in result.warnings] == [True]


@given(st.floats(0.5, 6), st.sampled_from(["subcooling", "quality"]), st.floats(0.01, 1))
def test_size_undoes_rate(length, inlet, amount):
    flow = capillary.rate("R410A", length=length, **TUBE, **{inlet: amount}).mass_flow
    assert capillary.size("R410A", mass_flow=flow, **TUBE, **{inlet: amount}).length == pytest.approx(length)


@pytest.mark.parametrize(
    ("inlet", "complaint"),
    [
        ({}, "saturated"),
        ({"subcooling": 0}, "saturated"),
        ({"quality": 0}, "saturated"),
        ({"inlet_superheat": 3}, "superheated"),
    ],
)
def test_inlets_with_no_value_are_refused(inlet, complaint):
    with pytest.raises(InputError, match=complaint):
        capillary.rate("R134a", length=3, **TUBE, **inlet)


@pytest.mark.parametrize(
    ("fluid", "subcooling", "words"),
    [
        ("R134a", 5, []),
        ("R134a", 0.2, ["subcooling"]),
        ("R134a", 25, ["subcooling"]),
        ("R290", 5, ["not to R290"]),
    ],
)
def test_warnings(fluid, subcooling, words):
    warnings = capillary.rate(fluid, length=3, subcooling=subcooling, **TUBE).warnings
    assert all(word in warning for word, warning in zip(words, warnings, strict=True))


def flow_with_exchanger(fluid, subcooling=5, superheat=10.0, **options):
    """In kg/h, through 0.8 mm × 3 m with 1.5 m joined, from 45 to −23 °C."""
    p_in, p_out = PropsSI("P", "T", 318.15, "Q", 0, fluid), PropsSI("P", "T", 250.15, "Q", 1, fluid)
    h_in = refrigerant(fluid).state(p=p_in, t=318.15 - subcooling).enthalpy
    case = {"diameter": 0.8e-3, "length": 3, "exchanger_length": 1.5, "suction_superheat": superheat}
    case |= {"p_in": p_in, "h_in": h_in, "p_out": p_out}
    arrays = {name: np.array([value], float) for name, value in case.items()}
    return 3600 * exchanger_flow(refrigerant(fluid), **arrays, **options).item()


def test_wolf_and_pates_formula_against_a_separate_calculation_on_coolprop():
    assert flow_with_exchanger("R134a") == pytest.approx(7.768, rel=1e-3)
    assert flow_with_exchanger("R134a", general=True) == pytest.approx(7.607, rel=1e-3)


@pytest.mark.parametrize("fluid", ["R134a", "R600a", "R22", "R410A"])
def test_each_fluids_own_constants_agree_with_the_general_ones(fluid):
    """They were fitted to the same tests, so a typing error in either set would show."""
    own, general = flow_with_exchanger(fluid), flow_with_exchanger(fluid, general=True)
    assert own != general
    assert own == pytest.approx(general, rel=0.05)


@pytest.mark.parametrize("change", [{"subcooling": -3}, {"superheat": 0}])
def test_wolf_and_pate_need_subcooling_and_superheat(change):
    with pytest.raises(InputError, match="subcooled liquid, and superheated"):
        flow_with_exchanger("R134a", **change)
