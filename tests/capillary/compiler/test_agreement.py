"""The kernels give the same answers as plain Python and as machine code."""

import dataclasses
import inspect
import re
import sys
from contextlib import ExitStack, contextmanager

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from refnb import InputError, NoSolution, capillary
from refnb.capillary import compiler
from refnb.capillary.compiler.registry import ENTRIES, KERNELS
from refnb.capillary.compiler.switch import SWITCH
from refnb.capillary.model.march import FAST
from refnb.capillary.optimize.evaluator import Evaluator
from refnb.validation.zhao import paper_case
from tests.capillary import samples

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
TUBE = {"diameter": 0.8e-3, "t_cond": 318.15, "t_evap": 263.15, "subcooling": 5}
SEEDS = st.integers(0, 2**32 - 1)


@contextmanager
def uncompiled():
    with pytest.MonkeyPatch.context() as patch, ExitStack() as afterwards:
        patch.setattr(SWITCH, "_disabled", True)
        for entry in ENTRIES:
            afterwards.callback(entry.use, entry.compiled)
            entry.use(None)
        yield


def outcome(solve, fluid, case, profile):
    try:
        tube = solve(fluid, **case)
    except (InputError, NoSolution) as error:
        return [pd.DataFrame({"error": [f"{type(error).__name__}: {error}"]})]
    frame = tube.to_frame().assign(kinds=str([type(value) for value in dataclasses.astuple(tube)[:14]]))
    if not profile(frame):
        return [frame]
    along = tube.profile(0 if np.ndim(tube.errors) else None)
    # Where a tube chokes just as it flashes, rounding decides whether it ends in a zone of no length.
    along = along[along["position"].diff().fillna(1) > 1e-12].reset_index(drop=True)
    along.loc[len(along) - 1, "zone"] = ""
    return [frame, along]


def flows(frame):
    return frame["error"][0] == "" and frame["mass_flow"][0] > 0


def check_agreement(solve, fluid, case, profile=flows):
    """Returns the table of results."""
    compiler.compile_now()
    compiled = outcome(solve, fluid, case, profile)
    with uncompiled():
        plain = outcome(solve, fluid, case, profile)
    # At a trickle, which warns that it is approximate, an input's last bit can move a length by over 1e-6.
    trickle = "The flow is very small" in "".join(compiled[0].get("warning", ""))
    tolerance = 1e-4 if trickle and solve is capillary.size else 1e-6
    for ours, theirs in zip(plain, compiled, strict=True):
        pd.testing.assert_frame_equal(ours, theirs, rtol=tolerance, atol=1e-8)
    return compiled[0]


def one_of(population, seed):
    cases = list(population(1, seed))
    return cases[seed % len(cases)]


def check_rating_and_sizing(population, seed, method):
    fluid, case = one_of(population, seed)
    case |= {"method": method, "errors": "coerce"}
    rated = check_agreement(capillary.rate, fluid, case)
    if "mass_flow" not in rated:  # the method is not for this refrigerant
        return
    del case["length"]
    # Larger flows are often more than the bore can pass.
    flow = rated["mass_flow"].to_numpy() * np.random.default_rng(seed).choice([0.8, 1.0, 3.0])
    check_agreement(capillary.size, fluid, case | {"mass_flow": flow}, lambda frame: False)


@settings(max_examples=25)
@given(SEEDS, st.sampled_from(["fast", "distributed", "zhao", "wolf", "eideyus"]))
@example(1074, "distributed")
def test_adiabatic_tubes(seed, method):
    check_rating_and_sizing(samples.adiabatic, seed, method)


@settings(max_examples=12)
@given(st.sampled_from([samples.refrigerators, samples.transients]), SEEDS, st.sampled_from(["fast", "zhao"]))
@example(samples.transients, 1069, "fast")
def test_exchangers(population, seed, method):
    check_rating_and_sizing(population, seed, method)


@pytest.mark.parametrize("films", ["gnielinski", "yin"])
def test_an_exchanger_in_small_steps(films):
    case = paper_case()
    case["exchanger"] = dataclasses.replace(case["exchanger"], films=films)
    assert flows(check_agreement(capillary.rate, "R134a", case))


@pytest.mark.parametrize(
    ("changes", "complaint"),
    [
        ({"mass_flow": 1.0}, "the largest flow through this bore"),
        ({"mass_flow": 0.01, "t_evap": 245, "exchanger": paper_case()["exchanger"]}, "tube shorter than"),
        ({"t_evap": 318.15}, "pressures are equal"),
        ({"t_cond": 400}, "supercritical"),
        ({"t_evap": 330}, "cannot be above the inlet"),
        ({"subcooling": 190}, "subcooling is 190"),
        ({"roughness": 1e-4}, "5 %"),
        ({"diameter": np.nan}, "diameter is nan"),
        ({"diameter": [1e-3, 0.0]}, "At index 1"),
    ],
)
def test_failures(changes, complaint):
    case = TUBE | {"mass_flow": 1e-3, "method": "fast"} | changes
    assert re.search(complaint, check_agreement(capillary.size, "R134a", case)["error"][0])


def test_the_comparison_is_with_plain_python(monkeypatch):
    """Machine code keeps the constants that it was compiled with."""
    monkeypatch.setattr("refnb.capillary.model.march.VOLUME_STEP", 0.3)
    with pytest.raises(AssertionError, match="mass_flow"):
        check_agreement(capillary.rate, "R134a", TUBE | {"length": 3, "method": "fast"})


def test_no_cases():
    assert check_agreement(capillary.rate, "R134a", TUBE | {"length": []}, lambda frame: False).empty


@pytest.mark.parametrize(("length", "outlet"), [(0.5, 0.2), (1.5, 0.05), (1.0, 30.0)])
def test_the_designs_that_an_optimization_tries(length, outlet):
    problem = capillary.optimize_exchanger(**capillary.yin_case("R12"))._search.problem
    compiled = Evaluator(problem, FAST, {}).at(length, outlet).point[:]
    with uncompiled():
        assert Evaluator(problem, FAST, {}).at(length, outlet).point[:] == pytest.approx(compiled, rel=1e-6)


def test_python_calls_only_entries():
    """Any other kernel would work, but would never be compiled."""
    outside = [
        module
        for name, module in sys.modules.items()
        if name.startswith("refnb.capillary.") and not name.startswith("refnb.capillary.model.")
    ]
    functions = [each for module in outside for each in vars(module).values() if inspect.isfunction(each)]
    assert functions
    assert [function.__name__ for function in functions if function in KERNELS] == []
