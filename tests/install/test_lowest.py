"""The lowest version of each dependency that the project allows. It needs the network."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from refnb.capillary.compiler.switch import COMPILING
from tests.install.conftest import CHECKOUT, new_environment
from tests.install.test_install import use_each_command
from tests.test_project import PROJECT, distribution

pytestmark = pytest.mark.install
UV = [sys.executable, "-m", "uv", "pip"]
EVERY_PAGE = """
from tests.ui.driver import Driver, every_page

for page in every_page():
    assert Driver(page).open_tabs(), page.title
"""


@pytest.fixture(scope="module")
def lowest(wheel, tmp_path_factory):
    scripts = new_environment(tmp_path_factory.mktemp("lowest"), with_pip=False)
    install = [*UV, "install", "--quiet", "--python", scripts / "python"]
    # On a newer Python, the oldest versions have no wheels, and the next are taken.
    options = ["--resolution", "lowest-direct", "--only-binary", ":all:"]
    subprocess.run([*install, *options, "--requirement", CHECKOUT / "pyproject.toml"], check=True)
    subprocess.run([*install, "--no-deps", wheel], check=True)
    return scripts


def without_zeros(version):
    return re.sub(r"(\.0)+$", "", version)


@pytest.mark.skipif(
    PROJECT["requires-python"] != ">={}.{}".format(*sys.version_info), reason="not the lowest Python"
)
def test_each_stated_bound_is_the_version_that_is_tried(lowest):
    listed = subprocess.check_output([*UV, "list", "--format", "json", "--python", lowest / "python"])
    installed = {distribution(each["name"]): without_zeros(each["version"]) for each in json.loads(listed)}
    stated = {
        distribution(each): without_zeros(re.search(r">=([\d.]+)", each)[1])
        for each in PROJECT["dependencies"]
    }
    assert {name: installed[name] for name in stated} == stated


def test_the_workbook_works(lowest, browser):
    def run(*arguments):
        done = subprocess.run([lowest / "python", *arguments], capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stderr

    assert COMPILING not in run("-m", "doctest", CHECKOUT / "README.md")
    assert COMPILING in run("-m", "doctest", CHECKOUT / "docs" / "api.md")
    assert COMPILING not in run("-m", "refnb.capillary.compiler")
    # Last in the path, so that refnb is the installed one.
    run("-c", f"import sys; sys.path.append({str(CHECKOUT)!r}); {EVERY_PAGE}")
    run("-m", "refnb", "batch", "--template", "-o", "tubes.xlsx")
    run("-m", "refnb", "batch", "tubes.xlsx", "-o", "results.xlsx")
    assert Path("results.xlsx").is_file()
    use_each_command([str(lowest / "refnb")], browser)
