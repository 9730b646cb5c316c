"""A clean environment, as people with no checkout have. Making it needs the network."""

import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.browser.conftest import browser  # noqa: F401  (only here: a second import starts a second one)

CHECKOUT = Path(__file__).parents[2]


def new_environment(folder, *, with_pip=True):
    """Returns the folder of its commands."""
    venv.create(folder, with_pip=with_pip)
    return Path(sysconfig.get_path("scripts", "venv", {"base": folder}))


def pip_install(scripts, *arguments):
    pip = [scripts / "python", "-m", "pip", "install", "--quiet", "--no-compile"]
    subprocess.run([*pip, "--constraint", CHECKOUT / "constraints.txt", *arguments], check=True)


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "build", "--outdir", folder, CHECKOUT], check=True)
    (built,) = folder.glob("*.whl")
    return built


@pytest.fixture(scope="session")
def scripts(wheel, tmp_path_factory):
    """The commands of an environment that has the wheel, and no test tools."""
    folder = new_environment(tmp_path_factory.mktemp("environment"))
    pip_install(folder, wheel)
    return folder


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    """Commands run in an empty folder, with empty caches."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("REFNB_CACHE", str(tmp_path / "cache"))
    for name in ("PYTHONPATH", "NUMBA_CACHE_DIR"):
        monkeypatch.delenv(name, raising=False)
