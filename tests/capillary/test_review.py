"""What an answer does not show by itself: a vapor inlet, recondensing, and a flow that ignores length."""

import dataclasses
import warnings

import numpy as np
import pytest

from refnb import InputError, capillary
from refnb.capillary.review import FLAT, RECONDENSES, SUPERHEAT_IS_INLET, VAPOR_AT_T_IN
from refnb.files.batch import solve_batch
from tests.capillary import samples

ENDS = {"t_cond": 318.15, "t_evap": 263.15}
FREEZER = {"t_cond": 318.15, "t_evap": 249.85, "subcooling": 2}
JOINED = capillary.Exchanger(start=0.5, length=1.5, suction_diameter=6e-3, t_suction_in=252.85)
WITH_AN_INLET = [
    (capillary.rate, {"length": 2.04}, "mass_flow"),
    (capillary.size, {"mass_flow": 6.77 / 3600}, "length"),
    (capillary.flow_spread, {"length": 2.04, "samples": 100}, "nominal"),
]


@pytest.mark.parametrize("superheat", [0, 5])
@pytest.mark.parametrize(("function", "known", "answer"), WITH_AN_INLET)
def test_superheat_always_warns_and_inlet_superheat_does_not(function, known, answer, superheat):
    with pytest.warns(UserWarning, match="not the evaporator's superheat"):
        old = function("R134a", diameter=0.9e-3, **known, **ENDS, superheat=superheat)
    with warnings.catch_warnings(action="error"):
        new = function("R134a", diameter=0.9e-3, **known, **ENDS, inlet_superheat=superheat)
    assert old.warnings == (SUPERHEAT_IS_INLET, *new.warnings)
    assert getattr(old, answer) == getattr(new, answer)


def test_a_data_sheets_subcooling_and_superheat_together_are_explained():
    with pytest.raises(InputError, match="If it is the evaporator's, leave it out"):
        capillary.rate("R134a", diameter=0.9e-3, length=2, **ENDS, subcooling=5, superheat=5)


@pytest.mark.parametrize("value", [-1, 290])
def test_an_error_names_the_keyword_that_was_given(value):
    with pytest.raises(InputError, match=r"^inlet_superheat is"):
        capillary.rate("R134a", diameter=0.9e-3, length=2, **ENDS, inlet_superheat=value)


def test_an_inlet_temperature_that_gives_vapor_warns():
    tubes = capillary.rate("R134a", diameter=0.9e-3, length=2, **ENDS, t_in=[313.15, 318.15, 319.15])
    assert tubes.case_warnings().tolist() == [(), (), (VAPOR_AT_T_IN,)]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("heading", "warns"), [("Superheat", True), ("Inlet superheat", False)])
def test_a_batch_row_with_superheat(heading, warns):
    text = (
        f"refrigerant,diameter [mm],length [m],t_cond [°C],t_evap [°C],{heading} [K]\nR134a,0.8,3,45,-10,5\n"
    )
    batch = solve_batch(text.encode())
    assert not batch.errors
    assert ("not the evaporator's superheat" in batch.to_bytes().decode("utf-8-sig")) == warns


@pytest.mark.parametrize(("capacity", "is_flat"), [(110, False), (119, True), (121.5, True)])
def test_select_size_and_rate_all_say_that_the_flow_ignores_length(capacity, is_flat):
    case = {**FREEZER, "exchanger": JOINED}
    selection = capillary.select("R600a", capacity=capacity, bores=[0.6e-3], **case)
    sized = capillary.size("R600a", diameter=0.6e-3, mass_flow=selection.best.mass_flow, **case)
    rated = capillary.rate("R600a", diameter=0.6e-3, length=selection.best.length, **case)
    for result in (selection, selection.best, sized, rated):
        assert result.warnings == ((RECONDENSES, FLAT) if is_flat else (RECONDENSES,))


@pytest.mark.parametrize(("fluid", "case"), list(samples.refrigerators(180))[::6])
def test_both_warnings_agree_with_the_profile_and_with_a_trimmed_tube(fluid, case):
    tubes = capillary.rate(fluid, **case)
    holds = 0.9 * case["length"] >= case["exchanger"].start + case["exchanger"].length
    other = capillary.rate(fluid, **case | {"length": case["length"] * np.where(holds, 0.9, 1.1)})
    changes = abs(other.mass_flow / tubes.mass_flow - 1)
    for row, said in enumerate(tubes.case_warnings()):
        assert changes[row] < 0.016 if FLAT in said else changes[row] > 0.014
        falls = np.diff(tubes.profile(row)["quality"]).min()
        assert falls < 1e-4 if RECONDENSES in said else falls > -1e-5


def test_an_adiabatic_tube_whose_entrance_sets_its_flow():
    liquid = {"p_in": 12e5, "p_out": 6e5, "t_in": 280}  # f L/D is about 13
    tubes = capillary.rate("R134a", diameter=1e-3, length=0.5, entrance_loss=[0.5, 100], **liquid)
    assert tubes.case_warnings().tolist() == [(), (FLAT,)]


def test_warnings_are_still_an_ordinary_field():
    tube = capillary.rate("R600a", diameter=0.6e-3, length=4.5, **FREEZER, exchanger=JOINED)
    assert "recondenses" in repr(tube)
    assert dataclasses.replace(tube, warnings=("mine",)).warnings == ("mine",)
    with pytest.raises(dataclasses.FrozenInstanceError):
        tube.warnings = ()
