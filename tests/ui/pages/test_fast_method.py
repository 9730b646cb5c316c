"""What page 02 works out by itself."""

import pytest
from CoolProp.CoolProp import PropsSI

from refnb import capillary
from refnb.ui.pages.fast_method import PAGE, along_tube, fits
from refnb.validation.zhao import paper_case, paper_tube
from tests.ui.driver import Driver


def shown(**texts):
    driver = Driver(PAGE)
    driver.enter(**texts)
    return {answer.label: answer.value for answer in driver.session.view.answers}


def test_opens_on_the_papers_case_and_its_gains_are_against_the_same_tube():
    answers, tube = shown(), paper_tube("R134a")
    plain = capillary.rate("R134a", **paper_case() | {"exchanger": None})
    assert answers["Mass flow"] == pytest.approx(tube.mass_flow)
    assert answers["Gain in flow"] == pytest.approx(tube.mass_flow / plain.mass_flow - 1, abs=1e-4)

    # Insulated, the effect grows by just what the suction gas takes.
    entering = PropsSI("H", "P", tube.p_out, "Q", 1, "R134a")
    leaving = PropsSI("H", "P", tube.p_out, "T", answers["Suction gas outlet"], "R134a")
    liquid = PropsSI("H", "P", tube.p_in, "T", 325.15, "R134a")
    expected = (leaving - entering) / (entering - liquid)
    assert answers["Gain in refrigerating effect"] == pytest.approx(expected, rel=2e-3)


def test_no_exchanger_is_no_gain():
    answers = shown(exchanger_length="0")
    assert (answers["Gain in flow"], answers["Gain in refrigerating effect"]) == (0, 0)


def test_zones_tile_the_tube():
    names, starts, ends = zip(*along_tube.zones(paper_tube("R134a").profile()), strict=True)
    assert names == ("liquid", "two-phase", "liquid", "two-phase")
    assert (*starts, 5) == (0, *ends)


def test_fits_are_shown_over_the_exchangers_two_phase_zone():
    tube = paper_tube("R134a", "zhao")
    inside = tube.profile().dropna()["p"]
    assert fits.fitted_range(tube, tube.profile())[1:] == pytest.approx((inside.min(), inside.max()))
