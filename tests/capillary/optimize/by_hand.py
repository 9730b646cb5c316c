"""The optimizer's limits, checked without it. Shared by its tests and its benchmark."""

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI

import refnb
from refnb import capillary

DEFAULTS = {
    "t_ambient": 305.15,
    "max_exchanger_length": 2.5,
    "max_length": 6.0,
    "min_inlet_length": 0.2,
    "min_outlet_length": 0.2,
}


def solve(case, start, exchanger_length, method, **known):
    """By `rate` or `size` alone, so that nothing of the optimizer checks itself."""
    case = DEFAULTS | case
    exchanger = capillary.Exchanger(
        start=start,
        length=exchanger_length,
        t_ambient=None if case.get("insulated") else case["t_ambient"],
        **{
            name: case[name]
            for name in ("suction_diameter", "t_suction_in", "layout", "outer_diameter", "films")
            if name in case
        },
    )
    shared = {
        name: case[name]
        for name in ("diameter", "t_cond", "t_evap", "subcooling", "friction")
        if name in case
    }
    solver = capillary.rate if "length" in known else capillary.size
    return solver(case["fluid"], exchanger=exchanger, method=method, errors="coerce", **shared, **known)


def keeps_limits(case, start, exchanger_length, tube):
    case = DEFAULTS | case
    t_dew = (
        HAPropsSI("D", "T", case["t_ambient"], "P", 101325, "R", case["humidity"])
        if "humidity" in case
        else 0
    )
    return (
        (tube.t_suction_out <= case.get("t_suction_max", case["t_ambient"]))
        & (tube.t_suction_out >= t_dew)
        & ((tube.min_quality_gradient >= 0) | case.get("allow_recondensation", False))
        & (exchanger_length <= case["max_exchanger_length"])
        & (tube.length <= case["max_length"])
        & (start >= case["min_inlet_length"])
        & (tube.length - start - exchanger_length >= case["min_outlet_length"])
    )


def assert_sound(case, best):
    rated = solve(case, best.start, best.exchanger_length, "distributed", length=best.length)
    assert rated.mass_flow == pytest.approx(best.mass_flow, rel=1e-3)
    assert keeps_limits(case, best.start, best.exchanger_length, rated)
    assert all(check.passed for check in best.checks)
    return rated


def tubes_for_duty(case, exchanger_length, outlet, method):
    """The pairs that keep the limits, at the start where the rated tube has the duty."""
    limits, fluid = DEFAULTS | case, refnb.refrigerant(case["fluid"])
    h_gas = fluid.state(p=fluid.saturation(t=case["t_evap"], dew=True).p, t=case["t_suction_in"]).enthalpy

    def rated(start):
        tube = solve(case, start, exchanger_length, method, length=start + exchanger_length + outlet)
        duty = tube.mass_flow * (h_gas - tube.h_out if "capacity" in case else 1)
        return tube, duty / case.get("capacity", case.get("mass_flow")) - 1

    early, late = np.broadcast_arrays(
        limits["min_inlet_length"], limits["max_length"] - exchanger_length - outlet
    )
    fits = (early < late) & (rated(early)[1] > 0) & (rated(np.maximum(early, late))[1] < 0)
    exchanger_length, outlet, early, late = (each[fits] for each in (exchanger_length, outlet, early, late))
    for _ in range(11):
        tube, surplus = rated(start := (early + late) / 2)
        early, late = np.where(surplus > 0, start, early), np.where(surplus > 0, late, start)
    kept = keeps_limits(case, start, exchanger_length, tube) & (abs(surplus) < 1e-3)
    return exchanger_length[kept], outlet[kept]


def grid_has_a_design(case, count):
    """Over `count` exchanger lengths and as many outlets: a grid of starts would miss the narrow regions.

    The fast method screens the grid, and the distributed one judges what it finds.
    """
    limits = DEFAULTS | case
    lengths = np.linspace(0.02, limits["max_exchanger_length"], count)
    outlets = limits["min_outlet_length"] + np.geomspace(0.002, limits["max_length"], count)
    screened = tubes_for_duty(case, *map(np.ravel, np.meshgrid(lengths, outlets)), "fast")
    return tubes_for_duty(case, *screened, "distributed")[0].size > 0


def advice_in(refusal, case):
    """Each change that a refusal advises, which must loosen its limit."""
    sentence, before = refusal.sentence, DEFAULTS | {"t_suction_max": 305.15} | case
    changes = {
        name: part.value for name, part in sentence.parts.items() if f"`{name}` to" in sentence.template
    }
    for name, value in changes.items():
        assert f"{'raise' if value > before[name] else 'lower'} {name} to" in sentence
        assert value > before[name] if "max" in name else value < before[name]
    if "allow_recondensation" in sentence:
        changes["allow_recondensation"] = True
    return [{name: value} for name, value in changes.items()]
