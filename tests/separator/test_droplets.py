import math
from dataclasses import replace

import pytest
from fluids.drag import v_terminal

import refnb
from refnb import separator
from refnb.properties.phases import phases_at
from refnb.separator.droplets import settle, smallest_droplet
from refnb.validation import handbook_separator

ICE = 273.15


@pytest.mark.parametrize(
    ("quantity", "tolerance"),
    [
        ("Settling, on the table's properties", 0.01),
        ("Settling, on our properties", 0.08),
        ("Re-entrainment, on our properties", 0.12),
    ],
)
def test_all_rows_of_table_5a(quantity, tolerance):
    rows = [row for row in handbook_separator.table_5a() if row.quantity == quantity]
    assert len(rows) == 56
    assert [row for row in rows if abs(row.deviation) > tolerance] == []
    assert all(row.note for row in rows if abs(row.deviation) > 0.03)


def test_the_worked_example_is_within_two_percent():
    rows = handbook_separator.worked_example()
    assert {row.published for row in rows} >= {0.46, 0.693, 1.05, 7.7}
    assert [row for row in rows if abs(row.deviation) > 0.02] == []


@pytest.mark.parametrize("droplet", [20e-6, 152e-6, 500e-6])
@pytest.mark.parametrize("fluid", ["R717", "R744", "R134a"])
def test_the_default_is_the_standard_drag_curve(fluid, droplet):
    state = refnb.refrigerant(fluid).saturation(t=ICE)
    expected = v_terminal(droplet, state.liquid_density, state.vapor_density, state.vapor_viscosity)
    assert separator.settling(fluid, t_sat=ICE, droplet_diameter=droplet).velocity == pytest.approx(expected)


def test_a_very_small_droplet_follows_stokes():
    state = refnb.refrigerant("R717").saturation(t=ICE)
    stokes = 9.80665 * (state.liquid_density - state.vapor_density) * 2e-6**2 / (18 * state.vapor_viscosity)
    assert separator.settling_velocity("R717", t_sat=ICE, droplet_diameter=2e-6) == pytest.approx(stokes)


def test_only_the_standard_curve_matches_a_measured_raindrop():
    # Gunn and Kinzer: a 0.5 mm drop falls through air at 2.06 m/s.
    rain = replace(phases_at("Water", 293.15), vapor_density=1.204, vapor_viscosity=18.1e-6)
    assert settle(rain, 0.5e-3, "standard").velocity == pytest.approx(2.06, rel=0.03)
    assert settle(rain, 0.5e-3, "handbook").velocity > 1.4 * 2.06


def test_souders_brown_gives_the_handbooks_half_meter_a_second_for_ammonia():
    cold = {"t_sat": ICE - 10, "method": "souders_brown"}
    usual = separator.settling_velocity("R717", **cold)
    assert usual == pytest.approx(0.5, rel=0.02)
    assert separator.settling_velocity("R717", **cold, ks=0.015) == pytest.approx(usual / 2)


def test_a_demister_takes_yorks_constant_or_the_makers():
    # York: 0.35 ft/s from 15 to 40 psia.
    assert separator.settling("R717", t_sat=ICE - 20, demister=True).ks == pytest.approx(0.35 * 0.3048)
    assert separator.settling("R717", t_sat=ICE - 20, demister=True, ks=0.08).ks == pytest.approx(0.08)


@pytest.mark.parametrize("method", ["standard", "handbook"])
@pytest.mark.parametrize("droplet", [1e-6, 152e-6, 3e-3])
def test_smallest_droplet_inverts_settling(method, droplet):
    phases = phases_at("R134a", ICE)
    assert math.isclose(smallest_droplet(phases, settle(phases, droplet, method).velocity, method), droplet)


@pytest.mark.parametrize(
    ("fluid", "options", "words"),
    [
        ("R744", {"method": "handbook"}, "outside the handbook law's range.*unsafe"),
        ("R744", {"method": "shortcut"}, "outside the handbook law's range"),
        ("R717", {"method": "handbook", "droplet_diameter": 10e-6}, "outside the handbook law's range"),
        ("R717", {"method": "shortcut", "droplet_diameter": 100e-6}, "ignores droplet_diameter"),
        ("R717", {"droplet_diameter": 3e-3}, "flattens"),
        ("R717", {"method": "souders_brown", "ks": 0.1}, "droplets of up to"),
    ],
)
def test_a_law_outside_its_range_warns(fluid, options, words):
    with pytest.warns(UserWarning, match=words):
        velocity = separator.settling_velocity(fluid, t_sat=ICE, **options)
    assert separator.settling(fluid, t_sat=ICE, **options).velocity == velocity


@pytest.mark.parametrize("method", ["standard", "handbook", "shortcut"])
def test_a_law_inside_its_range_is_silent(method):
    assert separator.settling("R717", t_sat=ICE, method=method).warnings == ()


def test_a_constant_that_the_method_would_ignore_is_refused():
    with pytest.raises(refnb.InputError, match="only Souders–Brown"):
        separator.settling_velocity("R717", t_sat=ICE, ks=0.05)
