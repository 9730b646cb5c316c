"""The real model, in a new process, with its kernels missing or damaged."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path, PureWindowsPath

import pytest

from refnb import capillary
from refnb.capillary.compiler import store, switch
from refnb.properties import cache, interpolation
from refnb.properties.names import identify

TUBE = {"diameter": 0.8e-3, "mass_flow": 5 / 3600, "t_cond": 318.15, "t_evap": 263.15, "subcooling": 5}
FIRST_CALL = f"""
import json, sys, threading, psutil
from refnb import capillary
from refnb.capillary.compiler.switch import SWITCH
length = capillary.size("R134a", **{TUBE}).length
others = len(psutil.Process().children()) + threading.active_count() - 1
print(json.dumps([length, SWITCH.compiled, "numba" in sys.modules, others]))
"""


@pytest.fixture
def environment(tmp_path):
    return os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(switch.SWITCH.store.folder, tmp_path / switch.SWITCH.store.folder.name)


def first_call(environment):
    """Returns whether it used machine code, and whether it imported numba."""
    expected = capillary.size("R134a", **TUBE).length
    run = subprocess.run([sys.executable, "-c", FIRST_CALL], env=environment, capture_output=True, text=True)
    assert run.stderr == ""
    length, compiled, has_numba, others = json.loads(run.stdout)
    assert (length, others) == (pytest.approx(expected, rel=1e-6), 0)
    return compiled, has_numba


def test_with_no_kernels_it_answers_without_numba(environment):
    assert first_call(environment) == (False, False)


def test_kernels_on_disk_are_used_until_an_index_is_emptied(environment, copy):
    assert first_call(environment) == (True, True)
    min(copy.rglob("*solve_cases*.nbi")).write_bytes(b"")
    assert first_call(environment) == (False, False)


def test_numba_can_be_turned_off(environment, copy):
    assert first_call(environment | {"NUMBA_DISABLE_JIT": "1"}) == (False, True)


@pytest.mark.parametrize(
    "work",
    [
        f"capillary.size('R134a', **{TUBE} | dict(subcooling=[5] * 100_000))",
        # A search must not first use up the allowance.
        "switch.ALLOWANCE = 1e9; capillary.optimize_exchanger(**capillary.yin_case('R12'))",
    ],
    ids=["array", "search"],
)
def test_long_work_says_that_it_waits(work, environment):
    setup = "from refnb import capillary; from refnb.capillary.compiler import switch"
    command = [sys.executable, "-c", f"{setup}; {work}"]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.readline()
        process.kill()
    assert said == switch.COMPILING + "\n"


@pytest.mark.parametrize(
    "name", [*sorted(path.name for path in store.MODEL.glob("*.py")), "../interpolation.py"]
)
def test_an_edit_of_any_compiled_source_leaves_the_old_kernels_behind(name, tmp_path, monkeypatch):
    folder = shutil.copytree(store.MODEL, tmp_path / "model", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(store, "MODEL", folder)
    monkeypatch.setattr(interpolation, "__file__", shutil.copy(interpolation.__file__, tmp_path))
    before = store.fingerprint()
    assert store.fingerprint() == before
    (folder / name).write_bytes((folder / name).read_bytes() + b"\n")
    assert store.fingerprint() != before


def test_every_cached_file_has_a_path_that_windows_allows():
    kept = switch.SWITCH.store.folder
    longest_name = identify("R1234ze(E)/R1234yf/R1233zd(E)/R1336mzz(Z) (25.5/24.5/25.5/24.5 by mass)")
    paths = [
        Path(cache.path_of(longest_name).name),
        *(path.relative_to(kept.parent) for path in kept.rglob("*")),
    ]
    assert any(path.suffix == ".nbc" for path in paths)
    folder = PureWindowsPath("C:/Users", "n" * 64, "AppData/Local/refnb/Cache")
    draft = ".tmp." + "0" * 16  # numba first writes each file under a longer name
    assert max(len(f"{folder / path}{draft}") for path in paths) < 260
