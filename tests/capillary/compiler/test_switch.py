"""When kernels are compiled, and how they are kept. A tiny model stands in, as it compiles in a moment."""

import os
import sys
import threading
from importlib.util import module_from_spec, spec_from_file_location
from types import SimpleNamespace

import numba
import numpy as np
import pytest

from refnb.capillary.compiler import machine_code, registry, running, store, switch
from refnb.capillary.model.record import RECORD

MODEL = """
import numpy as np
from refnb.capillary.model.compiled import entry, entry_by_case, kernel

@kernel
def root(x: float) -> float:
    return np.sqrt(x)

@entry
@kernel
def per_root(x: float) -> float:
    return 1.0 / root(x)

@entry_by_case
@kernel
def add_to_lengths(cases, x: float) -> None:
    for index in range(len(cases)):
        cases[index].length += per_root(x)
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Each call is like a new process. In it, each uncompiled call or case seems to take a second."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "tiny_model.py").write_text(MODEL)
    spec = spec_from_file_location("tiny_model", tmp_path / "tiny_model.py")
    interpret, clock = running._interpret, [0.0]

    def start():
        kernels, entries, process = {}, [], SimpleNamespace(switch=switch.CompilerSwitch(), uncompiled=0)

        def slowly(source, arguments):
            def plain(*arguments):
                clock[0] += 1.0
                process.uncompiled += 1
                return source(*arguments)

            return interpret(plain, arguments)

        for module in (registry, machine_code):
            monkeypatch.setattr(module, "KERNELS", kernels)
        for module in (registry, machine_code, switch):
            monkeypatch.setattr(module, "ENTRIES", entries)
        monkeypatch.setattr(running, "SWITCH", process.switch)
        monkeypatch.setattr(running, "_interpret", slowly)
        monkeypatch.setattr(running, "perf_counter", lambda: clock[0])
        monkeypatch.setattr(switch, "LOOK_EVERY", 0.0)
        monkeypatch.setitem(sys.modules, "tiny_model", model := module_from_spec(spec))
        spec.loader.exec_module(model)
        process.per_root, process.entries = model.per_root, entries

        def lengths(count):
            cases = np.zeros(count, RECORD)
            model.add_to_lengths(cases, 4.0)
            return cases["length"].tolist()

        process.lengths = lengths
        return process

    return start


def compiled_here(process):
    return any(entry.compiled.stats.cache_misses for entry in process.entries)


def test_small_work_is_answered_uncompiled_and_in_silence(start, caplog):
    process = start()
    assert (process.per_root(4.0), process.lengths(3)) == (0.5, [0.5] * 3)
    assert (process.switch.compiled, caplog.messages) == (False, [])


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_uncompiled_kernels_give_infinity_and_nan_as_plain_floats(start):
    assert repr([start().per_root(x) for x in (0.0, -1.0)]) == "[inf, nan]"


def test_large_work_says_at_once_that_it_waits(start, caplog):
    process = start()
    assert process.lengths(100) == [0.5] * 100  # each case once
    assert (process.uncompiled, caplog.messages) == (1, [switch.COMPILING])


def test_a_large_array_does_not_even_try_a_case(start, caplog):
    process = start()
    assert process.lengths(1000) == [0.5] * 1000
    assert (process.uncompiled, caplog.messages) == (0, [switch.COMPILING])


def test_many_small_calls_end_up_compiled_and_on_disk(start, caplog):
    process = start()
    assert {process.per_root(4.0) for _ in range(100)} == {0.5}
    assert process.uncompiled == switch.ALLOWANCE
    later = start()
    assert later.per_root(4) == 0.5
    assert (later.uncompiled, compiled_here(later), caplog.messages) == (0, False, [switch.COMPILING])


def test_so_do_many_short_programs(start):
    uncompiled = 0
    for _ in range(12):
        process = start()
        process.per_root(4.0)
        uncompiled += process.uncompiled
    assert (uncompiled, process.switch.compiled) == (switch.ALLOWANCE, True)


def test_stopping_the_compiler_brings_small_answers_back(start, monkeypatch):
    def interrupt(*_, **__):
        raise KeyboardInterrupt

    process = start()
    with monkeypatch.context() as patch:
        patch.setattr(machine_code, "entries", interrupt)
        with pytest.raises(KeyboardInterrupt):
            [process.per_root(4.0) for _ in range(100)]
        assert process.per_root(4.0) == 0.5
    assert not process.switch.store.is_locked()
    assert process.lengths(100) == [0.5] * 100


def test_a_visitors_kernel_never_compiles_but_moves_over(start, monkeypatch, caplog):
    visitor = start()
    visitor.switch.never_compile_here()
    visitor.switch.before_long_work()
    assert (visitor.lengths(100), visitor.uncompiled, caplog.messages) == ([0.5] * 100, 100, [])
    start().switch.compile_now()
    visitor = start()
    visitor.switch.never_compile_here()
    seal = visitor.switch.store.folder / "seal"
    content = seal.read_bytes()
    seal.unlink()
    before = visitor.switch.before

    def seal_after_five_cases(seconds):
        if visitor.uncompiled == 5:
            seal.write_bytes(content)
        before(seconds)

    monkeypatch.setattr(visitor.switch, "before", seal_after_five_cases)
    assert (visitor.lengths(100), visitor.uncompiled, compiled_here(visitor)) == ([0.5] * 100, 5, False)


@pytest.mark.parametrize("visitor", [True, False])
def test_long_work_waits_for_another_processs_compiler(start, visitor, monkeypatch):
    start().switch.compile_now()
    process = start()
    process.switch.may_compile = not visitor
    kept = process.switch.store
    (kept.folder / "seal").unlink()
    locked, told, said = threading.Event(), threading.Event(), []
    monkeypatch.setattr(switch._log, "warning", lambda text: (said.append(text), told.set()))

    def other_compiler():
        with kept.locked():
            locked.set()
            told.wait(60)
            kept.seal()

    other = threading.Thread(target=other_compiler)
    other.start()
    locked.wait()
    assert (process.per_root(4.0), said) == (0.5, [])
    assert process.lengths(100) == [0.5] * 100
    other.join()
    assert (said, process.uncompiled, compiled_here(process)) == ([switch.WAITING], 2, False)


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc", "seal"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda path, data: path.write_bytes(b""),
        lambda path, data: path.write_bytes(data[: len(data) // 2]),
        lambda path, data: path.write_bytes(data[:20] + bytes([data[20] ^ 1]) + data[21:]),
        lambda path, data: path.unlink(),
    ],
    ids=["empty", "cut short", "one bit", "gone"],
)
def test_a_damaged_cache_is_rebuilt(start, pattern, damage):
    first = start()
    first.switch.compile_now()
    path = min(first.switch.store.folder.rglob(pattern))
    damage(path, path.read_bytes())
    process = start()
    assert (process.per_root(4.0), process.uncompiled) == (0.5, 1)
    assert (process.lengths(100), compiled_here(process)) == ([0.5] * 100, True)
    assert start().switch.load()


def test_code_for_another_processor_is_kept_and_never_compiled_in_silence(start, monkeypatch, caplog):
    start().switch.compile_now()
    with monkeypatch.context() as patch:
        patch.setattr("numba.core.codegen.JITCPUCodegen.magic_tuple", lambda _: ("another", "processor", ""))
        other = start()
        assert not other.switch.load()
        other.switch.compile_now()
        assert start().switch.load()
    assert start().switch.load()
    assert caplog.messages == [switch.COMPILING] * 2


def test_with_no_folder_to_write_to_it_compiles_in_memory(start, tmp_path, monkeypatch, caplog):
    (tmp_path / "cache").write_text("A file where the folder should be stops even the superuser.")
    monkeypatch.setenv("REFNB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(store, "MODEL", tmp_path / "cache")
    process = start()
    assert {process.per_root(4.0) for _ in range(100)} == {0.5}
    assert (process.uncompiled, caplog.messages) == (switch.ALLOWANCE, [switch.COMPILING_AGAIN])


def test_a_full_disk_costs_only_time(start, monkeypatch, caplog):
    def fail(*_):
        raise OSError("no space left")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", fail)
    assert start().lengths(100) == [0.5] * 100
    assert caplog.messages == [switch.COMPILING, switch.COMPILING_AGAIN]


def test_numba_can_be_turned_off_even_with_code_on_disk(start, monkeypatch, caplog):
    start().switch.compile_now()
    monkeypatch.setattr(numba.config, "DISABLE_JIT", 1)
    caplog.clear()
    process = start()
    assert (process.lengths(100), process.uncompiled, caplog.messages) == ([0.5] * 100, 100, [])


def test_only_our_own_oldest_folders_are_pruned(start, tmp_path, monkeypatch):
    monkeypatch.setattr(store, "MOST_FOLDERS", 2)
    for age, name in enumerate(["kernels-0123456789ab", "kernels-ba9876543210", "kernels-mine"]):
        (folder := tmp_path / "cache" / name).mkdir(parents=True)
        os.utime(folder, (1e9 - age, 1e9 - age))
    process = start()
    process.switch.compile_now()
    left = {path.name for path in (tmp_path / "cache").iterdir()}
    assert left == {process.switch.store.folder.name, "kernels-0123456789ab", "kernels-mine"}
