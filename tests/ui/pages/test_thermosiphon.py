import pytest

from refnb import thermosiphon
from refnb.ui.pages.thermosiphon import PAGE, charts
from refnb.ui.session import HeadlessScreen, Session
from refnb.ui.wording import Wording


def opened(preset, **texts):
    session = Session(PAGE, HeadlessScreen())
    session.handle("preset", label=preset)
    session.handle("edit", texts=texts)
    return session


@pytest.mark.parametrize(
    "preset", ["Ammonia chiller, 1000 kW", "R134a chiller, 200 kW", "Pumped CO₂ freezer"]
)
def test_the_sound_designs_pass_every_check(preset):
    assert [check.name for check in opened(preset).view.checks if not check.passed] == []


def test_the_handbooks_preset_is_its_example():
    assert (
        opened("Handbook example (Table 4)").view.checks == thermosiphon.solve(thermosiphon.example()).checks
    )


def test_the_vacuum_preset_has_the_equilibria_that_its_name_promises():
    assert "3 equilibria" in opened("Water in a vacuum: three equilibria").view.warnings[0]


@pytest.mark.parametrize("valve", ["none", "trimmed"])
def test_a_loop_that_runs_dry_still_shows_where_its_head_goes(valve):
    session = opened("Handbook example (Table 4)", liquid_head="0", valve=valve)
    assert session.view.answers[0].value == "✗ Runs dry"
    assert "needs a head of at least" in session.view.warnings[0]
    assert all(session.blocks_of(tab) for tab in session.tabs)
    assert session.failures == []


def test_a_pump_that_gravity_makes_idle_is_pointed_out():
    assert "no pump is needed" in opened("Handbook example (Table 4)", drive="pump").view.warnings[0]


def test_the_waterfall_adds_up_to_the_surplus():
    design = thermosiphon.balance(thermosiphon.example())
    steps = charts.waterfall(design).figure(Wording())["data"][0]["x"]
    assert 1e3 * sum(steps) == pytest.approx(design.surplus, abs=1)
