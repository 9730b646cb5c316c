import numpy as np
import pytest

import refnb
from refnb import capillary
from refnb.validation import yin


def test_published_figures():
    records = [record for record in yin.comparisons() if record.tolerance is not None]
    assert sum(record.quantity == "Outlet quality" and record.tolerance == 0.02 for record in records) == 7
    assert any(record.quantity == "Liquid length" and record.tolerance == 0.1 for record in records)
    assert [record for record in records if not record.agrees] == []


def test_all_rows_imply_one_flow():
    flows = yin.implied_flows()
    assert abs(flows / flows.mean() - 1).max() < 0.05
    assert capillary.yin_case()["mass_flow"] == pytest.approx(flows.mean(), rel=0.01)
    _, _, start, exchanger_length, length = yin.recommended_designs()[0]
    r12 = yin.tube("R12", start, exchanger_length, length=length)
    assert capillary.yin_case("R12")["mass_flow"] == pytest.approx(r12.mass_flow, rel=0.01)


def test_the_assumed_evaporator_moves_no_length_much():
    assert yin.table_1().choked.all()
    assert yin.table_1(t_evap=249.85).length == pytest.approx(yin.table_1().length, rel=0.005)


def test_the_blend_is_by_mole_and_glides():
    blend = capillary.yin_case()["fluid"]
    r22, r152a = (refnb.refrigerant(name).molar_mass for name in ("R22", "R152a"))
    assert blend.molar_mass == pytest.approx(0.2 * r22 + 0.8 * r152a)
    saturated = blend.saturation(p=2e5)
    assert saturated.t_dew - saturated.t_bubble > 0.3


def test_the_blend_needs_a_longer_tube_unless_the_flows_are_equal():
    r12 = yin.optimum("R12")
    assert yin.optimum(yin.BLEND).length > 1.1 * r12.length
    blend = capillary.yin_case() | {"max_length": 15}
    assert capillary.optimize_exchanger(**blend | {"mass_flow": None, "capacity": r12.capacity}).length > 6
    assert capillary.optimize_exchanger(**blend | {"mass_flow": r12.mass_flow}).length < r12.length


def test_subcooling_lengthens_the_tube():
    assert yin.optimum(yin.BLEND, 3).length > yin.optimum(yin.BLEND).length + 0.3
    assert (np.diff(yin.tube(yin.BLEND, 2.2, 1.8, subcooling=np.arange(5)).length) > 0).all()


def test_a_liquid_filled_exchanger_beats_the_papers_kind_if_the_tube_may_be_long():
    best = capillary.optimize_exchanger(**capillary.yin_case(), subcooling=3, max_length=8)
    assert best.start < yin.liquid_length()
    assert 6.5 < best.length < 7
    assert best.effect_gain - yin.optimum(yin.BLEND, 3).effect_gain == pytest.approx(0.01, abs=0.004)


def test_a_shorter_inlet_with_a_longer_exchanger_lowers_quality():
    quality = yin.table_1().x_out
    assert (np.diff(quality[:3]) > 0).all()
    assert (np.diff(quality[3:]) > 0).all()


@pytest.mark.parametrize(
    ("fluid", "subcooling", "start", "exchanger_length", "length"), yin.recommended_designs()
)
def test_the_disagreement_that_the_page_reports(fluid, subcooling, start, exchanger_length, length):
    best = yin.optimum(fluid, subcooling)
    theirs = best.try_design(start=start, exchanger_length=exchanger_length)
    assert [check.name for check in theirs.checks if not check.passed] == ["t_suction_max"]
    assert 1.5 < theirs.t_suction_out - 305.15 < 4.5
    assert best.start > start
    assert 0.3 < exchanger_length - best.exchanger_length < 0.7
