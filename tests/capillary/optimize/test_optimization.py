import re

import numpy as np
import pytest
from CoolProp.CoolProp import HAPropsSI, PropsSI
from hypothesis import given, settings
from hypothesis import strategies as st

from refnb import InputError, NoSolution, capillary
from refnb.capillary.optimize.problem import dew_point, humidity_at
from tests.capillary import samples
from tests.capillary.optimize.by_hand import advice_in, assert_sound, grid_has_a_design, keeps_limits, solve

FRIDGE = {
    "fluid": "R134a",
    "mass_flow": 3 / 3600,
    "diameter": 0.66e-3,
    "suction_diameter": 6e-3,
    "t_cond": 318.15,
    "t_evap": 249.85,
    "t_suction_in": 255.15,
    "subcooling": 2,
}
CASES = {
    "paper, R12": capillary.yin_case("R12"),
    "paper, blend": capillary.yin_case() | {"subcooling": 3},
    "liquid in the exchanger": FRIDGE,
    "short tube": FRIDGE | {"max_length": 4.0},
    "humid, insulated": FRIDGE | {"humidity": 0.6, "insulated": True, "max_exchanger_length": 1.0},
    "recondensing": FRIDGE | {"subcooling": 0, "allow_recondensation": True, "t_suction_max": 298.15},
    # Only an exchanger shorter than any of the map's stays liquid inside a tube that is short enough.
    "sliver": {
        "fluid": "R600a",
        "mass_flow": 7.153e-4,
        "diameter": 0.9365e-3,
        "suction_diameter": 7.6e-3,
        "t_cond": 318.4,
        "t_evap": 252.2,
        "t_suction_in": 255.1,
        "subcooling": 1,
        "max_exchanger_length": 2.93,
        "max_length": 5.57,
    },
}


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_no_point_of_a_fine_grid_beats_the_optimum(case):
    best = capillary.optimize_exchanger(**case)
    assert best.mass_flow == case["mass_flow"]
    assert_sound(case, best)

    whole = np.meshgrid(np.arange(0.2, 4, 0.07), np.arange(0.05, 2.95, 0.05))
    near = np.meshgrid(
        *(middle + np.linspace(-0.1, 0.1, 21) for middle in (best.start, best.exchanger_length))
    )
    start, length = (np.r_[far.ravel(), close.ravel()] for far, close in zip(whole, near, strict=True))
    tubes = solve(case, start, length, "fast", mass_flow=best.mass_flow)
    # The fast method screens the grid, and the distributed one judges its best.
    ranked = np.argsort(np.where(keeps_limits(case, start, length, tubes), tubes.h_out, np.inf))[:40]
    start, length = start[ranked], length[ranked]
    tubes = solve(case, start, length, "distributed", mass_flow=best.mass_flow)
    lowest = tubes.h_out[keeps_limits(case, start, length, tubes)].min()
    assert -0.003 < (best.h_out - lowest) / best.refrigerating_effect < 0.001


@settings(max_examples=12)
@given(
    fluid=st.sampled_from(["R134a", "R600a"]),
    plain_length=st.floats(1.5, 4),
    subcooling=st.floats(0, 8),
    superheat=st.floats(0, 15),
    t_ambient=st.floats(293, 313),
    min_inlet_length=st.floats(0, 1),
)
def test_any_optimum_keeps_its_limits(
    fluid, plain_length, subcooling, superheat, t_ambient, min_inlet_length
):
    ends = {"diameter": 0.7e-3, "t_cond": 320.0, "t_evap": 250.0, "subcooling": subcooling}
    flow = capillary.rate(fluid, length=plain_length, **ends).mass_flow
    case = ends | {
        "fluid": fluid,
        "mass_flow": flow,
        "suction_diameter": 6e-3,
        "t_suction_in": 250 + superheat,
        "t_ambient": t_ambient,
        "min_inlet_length": min_inlet_length,
        "allow_recondensation": True,
    }
    best = capillary.optimize_exchanger(**case)
    assert_sound(case, best)
    assert best.effect_gain > 0


def test_capacity_and_cycle_against_coolprop():
    case = FRIDGE | {"mass_flow": None, "capacity": 150}
    best = capillary.optimize_exchanger(**case)
    rated = assert_sound(case, best)

    def gas(output, t):
        return PropsSI(output, "P", rated.p_out, "T", t, "R134a")

    def work(t):
        return PropsSI("H", "P", rated.p_in, "S", gas("S", t), "R134a") - gas("H", t)

    plain = gas("H", 255.15) - PropsSI("H", "P", rated.p_in, "T", 316.15, "R134a")
    effect = plain + rated.heat_exchanged / rated.mass_flow
    assert rated.mass_flow * effect == pytest.approx(150, rel=1e-3)
    assert best.effect_gain == pytest.approx(effect / plain - 1, abs=1e-3)
    assert best.cop == pytest.approx(effect / work(rated.t_suction_out), rel=2e-3)
    assert best.cop_gain == pytest.approx(best.cop / (plain / work(255.15)) - 1, abs=2e-3)
    assert best.cop_gain_bare_suction == pytest.approx(best.effect_gain)
    by_flow = capillary.optimize_exchanger(**FRIDGE | {"mass_flow": best.mass_flow})
    assert by_flow.refrigerating_effect == pytest.approx(best.refrigerating_effect, rel=1e-3)


def test_an_insulated_exchanger_gains_what_the_gas_can_take():
    best = capillary.optimize_exchanger(**FRIDGE, insulated=True, t_ambient=300)
    cold, warm = (PropsSI("H", "P", best.tube.p_out, "T", t, "R134a") for t in (255.15, 300))
    assert best.tube.h_in - best.h_out == pytest.approx(warm - cold, rel=3e-3)


@pytest.mark.parametrize(
    ("limits", "name", "relaxed"),
    [
        ({"max_exchanger_length": 0.6}, "max_exchanger_length", 0.8),
        ({"t_suction_max": 295.0}, "t_suction_max", 298.0),
        ({"max_length": 4.0}, "max_length", 4.5),
    ],
)
def test_a_binding_limit_is_named_and_costs_cooling(limits, name, relaxed):
    best, freer = (capillary.optimize_exchanger(**FRIDGE | given) for given in (limits, {name: relaxed}))
    assert name in best.binding
    assert "min_outlet_length" not in best.binding
    assert freer.h_out < best.h_out - 100


def test_a_design_of_ones_own_is_checked():
    best = capillary.optimize_exchanger(**capillary.yin_case("R12"))
    early = best.try_design(start=1.0, exchanger_length=1.0)
    assert [check.name for check in early.checks if not check.passed] == ["recondensation"]
    assert (np.diff(early.tube.profile()["quality"]) < 0).any()
    assert (np.diff(best.tube.profile()["quality"]) > -1e-5).all()
    with pytest.raises(NoSolution, match="shorter than"):
        best.try_design(start=3, exchanger_length=2)


def test_map_and_trade_off():
    case = capillary.yin_case("R12")
    best = capillary.optimize_exchanger(**case)
    grid, curve = best.design_map(), best.trade_off()
    tubes = solve(
        case,
        grid["start"].to_numpy(),
        grid["exchanger_length"].to_numpy(),
        "fast",
        mass_flow=case["mass_flow"],
    )
    allowed = keeps_limits(case, grid["start"], grid["exchanger_length"], tubes)
    assert allowed.any()
    assert (allowed == (grid["excluded_by"] == "")).all()
    assert curve["effect_gain"].max() == pytest.approx(best.effect_gain, abs=1e-3)
    rising = curve[curve["exchanger_length"] <= best.exchanger_length - 0.05]["effect_gain"]
    assert len(rising) > 5
    assert rising.is_monotonic_increasing


def test_the_maps_gray_area_begins_where_the_outlet_gets_too_short():
    search = capillary.optimize_exchanger(**FRIDGE)._search
    for shift, is_enough in ((-0.02, True), (0.02, False)):
        starts = search.latest_starts + shift
        tubes = solve(FRIDGE, starts, search.lengths, "fast", mass_flow=FRIDGE["mass_flow"])
        assert ((tubes.length - starts - search.lengths >= 0.2) == is_enough).all()


@pytest.mark.parametrize(
    ("limits", "expected"),
    [
        ({"humidity": 0.8, "max_exchanger_length": 0.8}, {"humidity", "max_exchanger_length"}),
        ({"humidity": 0.8, "t_suction_max": 295.0}, {"humidity", "t_suction_max"}),
        ({"max_length": 3.0}, {"max_length"}),
        ({"min_inlet_length": 3.6}, {"min_inlet_length"}),
    ],
)
def test_each_relaxation_that_is_advised_works(limits, expected):
    case = capillary.yin_case("R12") | limits
    with pytest.raises(NoSolution, match="No exchanger keeps every limit") as refusal:
        capillary.optimize_exchanger(**case)
    advised = {name: part.value for name, part in refusal.value.sentence.parts.items() if name != "fluid"}
    assert set(advised) == expected
    for name, value in advised.items():
        assert all(check.passed for check in capillary.optimize_exchanger(**case | {name: value}).checks)


def test_a_design_is_found_where_two_millimeters_of_start_use_up_the_whole_outlet():
    case = {"fluid": "R600a", "capacity": 80, "diameter": 0.66e-3, "suction_diameter": 6e-3, "humidity": 0.6}
    case |= {"t_suction_in": 261.15, "t_cond": 313.15, "t_evap": 258.15, "subcooling": 2}
    rated = assert_sound(case, capillary.optimize_exchanger(**case))
    h_gas = PropsSI("H", "P", rated.p_out, "T", 261.15, "R600a")
    assert rated.mass_flow * (h_gas - rated.h_out) == pytest.approx(80, rel=1e-3)
    known = solve(case, 2.049, 1.567, "distributed", length=3.83)
    assert keeps_limits(case, 2.049, 1.567, known)
    assert rated.h_out < known.h_out
    assert grid_has_a_design(case, 25)


@pytest.mark.parametrize("case", list(samples.exchanger_problems(24)), ids=range(24))
def test_a_refusal_is_true_and_so_is_its_advice(case):
    try:
        best, advice = capillary.optimize_exchanger(**case), []
    except NoSolution as refusal:
        best, advice = None, advice_in(refusal, case)
    if best:
        assert_sound(case, best)
    else:
        assert not grid_has_a_design(case, 25)
    for change in advice:
        assert_sound(case | change, capillary.optimize_exchanger(**case | change))


@pytest.mark.parametrize(
    ("changes", "error", "words"),
    [
        ({"capacity": 100}, InputError, "Give only one"),
        ({"mass_flow": None}, InputError, "Give mass_flow or capacity"),
        ({"humidity": 60}, InputError, "humidity is"),
        ({"t_suction_in": 240}, InputError, "t_suction_in is"),
        ({"t_suction_in": None}, InputError, "t_suction_in is"),
        ({"t_cond": 45}, InputError, "t_cond is"),
        ({"diameter": [1e-3, 2e-3]}, InputError, "diameter is"),
        ({"layout": "concentric", "outer_diameter": 7e-3}, InputError, "outer_diameter is"),
        ({"insulated": "no"}, InputError, "True or False"),
        ({"mass_flow": 0.1}, NoSolution, "larger bore"),
        ({"mass_flow": 100}, NoSolution, "larger bore"),
        ({"t_suction_in": 330}, NoSolution, "no exchanger can help"),
        ({"humidity": 0.9, "t_suction_max": 280, "max_length": 2}, NoSolution, "Changing one is not enough"),
    ],
)
def test_refusals(changes, error, words):
    with pytest.raises(error, match=re.escape(words)):
        capillary.optimize_exchanger(**FRIDGE | changes)


@given(st.floats(285, 318), st.floats(0.02, 1))
def test_dew_point_against_coolprop(t_air, humidity):
    found = dew_point(t_air, humidity)
    assert found == pytest.approx(HAPropsSI("D", "T", t_air, "P", 101325, "R", humidity), abs=0.06)
    assert humidity_at(t_air, found) == pytest.approx(humidity)
