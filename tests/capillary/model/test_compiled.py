import shutil
from pathlib import Path

import pytest

from refnb.capillary.model import compiled, lookup, solver
from refnb.properties import interpolation

MODEL = Path(compiled.__file__).parent


@pytest.mark.parametrize("name", [*sorted(path.name for path in MODEL.glob("*.py")), "../interpolation.py"])
def test_an_edit_of_any_compiled_source_leaves_the_old_kernels_behind(name, tmp_path, monkeypatch):
    folder = shutil.copytree(MODEL, tmp_path / "model", ignore=shutil.ignore_patterns("__pycache__"))
    monkeypatch.setattr(compiled, "__file__", str(folder / "compiled.py"))
    monkeypatch.setattr(interpolation, "__file__", shutil.copy(interpolation.__file__, tmp_path))
    before = compiled._cache_folder()
    assert compiled._cache_folder() == before
    (folder / name).write_bytes((folder / name).read_bytes() + b"\n")
    assert compiled._cache_folder() != before


@pytest.mark.parametrize("kernel", [solver.solve_cases, lookup.saturated])
def test_kernels_and_look_ups_share_that_cache(kernel):
    assert Path(kernel.stats.cache_path).is_relative_to(compiled._cache_folder())
