"""What goes into `rate` and `size`, and what comes out: errors, arrays, warnings and tables."""

import dataclasses
import math
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import refnb
from refnb import capillary

TUBE = {"diameter": 0.8e-3, "length": 3.0, "t_cond": 318.15, "t_evap": 253.15}
BY_PRESSURE = {"t_cond": None, "t_evap": None, "p_in": 1.2e6, "p_out": 1.5e5}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"diameter": -1e-3}, r"diameter is -0.001 m, but must be"),
        ({"length": 0}, r"length is 0 m, but must be above 0 m"),
        ({"length": math.nan}, r"length is nan, but must be a finite number"),
        ({"diameter": math.inf}, r"diameter is inf"),
        ({"diameter": 0.8}, r"diameter is 0.8 m.*millimeters, give 0.0008"),
        ({"length": 3000}, r"length is 3000 m.*millimeters, give 3\."),
        ({"roughness": 1.5}, r"roughness is 1.5 m.*micrometers"),
        ({"roughness": 9e-5}, r"roughness is 9e-05 m.*5 % of diameter"),
        ({"t_cond": 45}, r"t_cond is 45 K.*°C, give 318.15"),
        ({"t_evap": -20}, r"t_evap is -20 K.*°C, give 253.15"),
        ({"t_evap": 5}, r"t_evap is 5 K.*°C, give 278.15"),
        ({"t_in": 40}, r"t_in is 40 K.*°C, give 313.15"),
        (BY_PRESSURE | {"p_in": 12}, r"p_in is 12 Pa.*bar"),
        ({"t_evap": 330}, r"t_evap is 330 K, but must be at most 318.15 K.*above the inlet"),
        (BY_PRESSURE | {"p_out": 2e6}, r"p_out is 2000000 Pa.*above the inlet, which p_in sets"),
        ({"t_cond": 380}, r"t_cond is 380 K.*critical point of R134a is at 374.21 K"),
        (BY_PRESSURE | {"p_in": 5e6}, r"p_in is 5000000 Pa.*supercritical"),
        ({"subcooling": 3, "quality": 0.1}, r"subcooling and quality are given together"),
        ({"subcooling": 0, "superheat": 0}, r"subcooling and superheat are given together"),
        ({"p_in": 1e6}, r"p_in and t_cond are given together"),
        ({"t_evap": None}, r"Give p_out or t_evap"),
        (
            {"subcooling": -3},
            r"subcooling is -3 K, but must be 0 K or more. For a two-phase inlet, give quality",
        ),
        ({"subcooling": 200}, r"subcooling is 200 K.*property tables of R134a end there"),
        ({"quality": 10}, r"quality is 10.*not a percentage"),
        ({"diameter": "0.8 mm"}, r"diameter is '0.8 mm', but must be a plain number"),
        ({"diameter": True}, r"diameter is True"),
        ({"length": None}, r"length is missing"),
        ({"length": 10**400}, r"length is 1000"),
        ({"length": [1, 2], "diameter": [1e-3] * 3}, r"diameter has shape \(3,\), length has shape \(2,\)"),
        ({"length": [1, 2, -1]}, r"At index 2: length is -1 m"),
        ({"method": "quick"}, r"method is 'quick', but must be one of 'distributed'"),
        ({"friction": ["yin"]}, r"friction is \['yin'\]"),
        ({"errors": "ignore"}, r"errors is 'ignore'"),
        ({"exchanger": {"start": 1}}, r"must be an Exchanger"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(refnb.InputError, match=message):
        capillary.rate("R134a", **TUBE | change)


def test_an_unknown_fluid_gets_a_suggestion():
    with pytest.raises(refnb.InputError, match="R134a"):
        capillary.rate("R134q", **TUBE)


@pytest.mark.parametrize("method", ["distributed", "fast"])
@pytest.mark.parametrize("inlet", [{"subcooling": 10}, {}, {"quality": 0.2}, {"inlet_superheat": 10}])
def test_too_large_a_flow_is_told_the_largest(method, inlet):
    case = {name: value for name, value in TUBE.items() if name != "length"} | inlet | {"method": method}
    with pytest.raises(refnb.NoSolution, match="largest flow") as caught:
        capillary.size("R134a", **case, mass_flow=0.1)
    largest = float(re.search(r"any length, is (\S+) kg/s", str(caught.value))[1])
    assert 0 < capillary.size("R134a", **case, mass_flow=0.995 * largest).length < 0.01
    with pytest.raises(refnb.NoSolution):
        capillary.size("R134a", **case, mass_flow=1.005 * largest)


@pytest.mark.parametrize("method", ["distributed", "fast", "eideyus", "wolf"])
def test_arrays_broadcast_to_the_single_results(method):
    diameters, lengths = np.array([[0.7e-3], [1e-3]]), pd.Series([1, 2, 4])
    case = TUBE | {"subcooling": 4, "method": method}
    many = capillary.rate("R134a", **case | {"diameter": diameters, "length": lengths})
    assert many.mass_flow.shape == many.choked.shape == many.errors.shape == (2, 3)
    one = capillary.rate("R134a", **case | {"diameter": 1e-3, "length": 2})
    assert type(one.mass_flow) is float
    assert many.mass_flow[1, 1] == one.mass_flow
    pd.testing.assert_frame_equal(many.profile((1, 1)), one.profile())
    assert many.to_frame().mass_flow.tolist() == many.mass_flow.ravel().tolist()
    with pytest.raises(refnb.InputError, match="pick one case"):
        many.profile()


def test_an_empty_array_gives_an_empty_result():
    assert capillary.rate("R134a", **TUBE | {"length": []}).to_frame().empty


def test_coercing_keeps_good_cases_and_gives_each_reason():
    tubes = capillary.size(
        "R134a",
        diameter=[0.8e-3, -1, 0.8e-3, 0.8e-3],
        mass_flow=[1e-3, 1e-3, 0.1, 1e-3],
        t_cond=[318.15, 318.15, 318.15, 400],
        t_evap=253.15,
        errors="coerce",
    )
    assert np.isnan(tubes.length).tolist() == np.isnan(tubes.x_out).tolist() == [False, True, True, True]
    assert [error.split(" ")[0] for error in tubes.errors] == ["", "diameter", "mass_flow", "t_cond"]
    assert tubes.to_frame().error.tolist() == list(tubes.errors)
    with pytest.raises(refnb.InputError, match="not solved: diameter is -1"):
        tubes.profile(1)
    one = capillary.rate("R134a", **TUBE | {"length": -1}, errors="coerce")
    assert math.isnan(one.mass_flow)
    assert one.errors.startswith("length is -1")


def test_warnings_belong_to_their_cases():
    tubes = capillary.rate("R134a", **TUBE | {"length": [3, 0.05, 3], "t_cond": [318, 318, 372.5]})
    ordinary, short, near_critical = tubes.to_frame().warning
    assert (ordinary, "orifice" in short, "critical" in near_critical) == ("", True, True)
    assert set(tubes.warnings) == {short, near_critical}


def test_a_correlation_says_when_the_flow_would_not_choke():
    case = TUBE | {"subcooling": 5, "method": "eideyus"}
    assert any("not choke" in text for text in capillary.rate("R134a", **case | {"t_evap": 300}).warnings)
    assert not capillary.rate("R134a", **case | {"t_evap": 240}).warnings


def test_estimated_properties_are_declared():
    assert any("estimated" in text for text in capillary.rate("R454B", **TUBE).warnings)


def test_results_are_frozen_picklable_and_shown_as_a_table():
    tubes = capillary.rate("R134a", **TUBE | {"length": [2.0, 3.0]})
    with pytest.raises(dataclasses.FrozenInstanceError):
        tubes.length = 1
    with pytest.raises(ValueError, match="read-only"):
        tubes.mass_flow[0] = 1
    copy = pickle.loads(pickle.dumps(tubes))
    pd.testing.assert_frame_equal(copy.profile(0), tubes.profile(0))
    assert "Mass flow" in tubes._repr_html_()


def test_errors_survive_a_trip_between_processes():
    with pytest.raises(refnb.InputError) as caught:
        capillary.rate("R134a", **TUBE | {"diameter": 0.8})
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
