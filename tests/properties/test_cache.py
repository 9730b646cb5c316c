import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from refnb import Refrigerant
from refnb.properties import build, cache, is_cached
from refnb.properties.fluid import tabulated
from refnb.properties.names import identify

R134A = identify("R134a")


@pytest.fixture(scope="module")
def built():
    return build.build(R134A)


@pytest.fixture
def builds(built, tmp_path, monkeypatch):
    """An empty cache, and a list that grows with each build."""
    calls = []
    monkeypatch.setenv("REFNB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(build, "build", lambda composition: calls.append(composition) or built)
    return calls


def test_a_table_is_built_once(builds, built):
    assert not is_cached(Refrigerant(R134A))
    tabulated(R134A)
    assert is_cached(Refrigerant(R134A))
    assert np.array_equal(tabulated(R134A).tables, built.tables)
    assert len(builds) == 1


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"",
        lambda data: data[: len(data) // 2],
        lambda data: b"not a table",
        lambda data: data[:50_000] + bytes([data[50_000] ^ 1]) + data[50_001:],
    ],
    ids=["empty", "cut short", "text", "one bit"],
)
def test_a_damaged_file_is_replaced(builds, built, damage):
    tabulated(R134A)
    path = cache.path_of(R134A)
    path.write_bytes(damage(path.read_bytes()))
    for _ in range(2):
        assert np.array_equal(tabulated(R134A).tables, built.tables)
    assert len(builds) == 2


def test_a_new_coolprop_builds_afresh(builds, monkeypatch):
    tabulated(R134A)
    monkeypatch.setattr("importlib.metadata.version", lambda package: "99.0")
    monkeypatch.setattr(cache, "_recipe", cache._recipe.__wrapped__)
    tabulated(R134A)
    assert len(builds) == 2


def test_a_folder_that_cannot_be_written_costs_only_time(builds, built, tmp_path):
    (tmp_path / "cache").write_text("A file where the folder should be stops even the superuser.")
    assert tabulated(R134A) is built


def test_a_full_disk_leaves_no_draft(builds, built, tmp_path, monkeypatch):
    def fail(path, **arrays):
        path.write_bytes(b"half")
        raise OSError("no space left")

    monkeypatch.setattr(np, "savez", fail)
    assert tabulated(R134A) is built
    assert list((tmp_path / "cache").iterdir()) == []


def test_readers_never_see_half_a_file(builds, built):
    tabulated(R134A)
    path = cache.path_of(R134A)

    def write_then_read(_):
        cache.write(path, built)
        return cache.read(path)

    with ThreadPoolExecutor(4) as pool:
        assert all(
            np.array_equal(found.tables, built.tables) for found in pool.map(write_then_read, range(40))
        )
    assert list(path.parent.iterdir()) == [path]


def test_only_our_own_oldest_files_are_pruned(builds, monkeypatch):
    monkeypatch.setattr(cache, "MOST_FILES", 2)
    folder = cache.path_of(R134A).parent
    folder.mkdir()
    (folder / "mine.npz").touch()
    for name in ("R22", "R32", "R12"):
        tabulated(identify(name))
    assert len(list(folder.iterdir())) == 3
    assert (folder / "mine.npz").exists()


def test_a_cached_table_needs_no_heavy_import(builds):
    tabulated(R134A)
    script = (
        "import sys, refnb; fluid = refnb.refrigerant('r-134a'); refnb.properties.refrigerant_names();"
        "fluid.saturation(t=273.15); fluid.state(p=1e5, s=1800);"
        "print(*{'CoolProp', 'numba', 'scipy', 'pandas'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
