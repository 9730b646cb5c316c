"""The project's own files stay in step with one another."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

import refnb
from refnb.resources import DATA

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
DOCS = [ROOT / "README.md", DATA / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text(path):
    return path.read_text(encoding="utf-8")


def test_the_conda_environment_has_the_same_dependencies():
    listed = re.findall(r"- (\S+>=\S+)", text(ROOT / "environment.yml"))
    assert listed == ["python" + PROJECT["requires-python"], *PROJECT["dependencies"]]


def test_the_version_stands_the_same_in_both_places():
    assert refnb.__version__ == PROJECT["version"]


def test_solvers_load_on_first_use():
    script = "import sys, refnb; assert 'numba' not in sys.modules; refnb.capillary.rate"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_every_data_file_has_its_source_named():
    readme = text(DATA / "README.md")
    assert set(re.findall(r"`(\w+\.csv)`", readme)) == {path.name for path in DATA.glob("*.csv")}


@pytest.mark.parametrize("page", DOCS, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", re.sub(r"`[^`]*`", "", text(page)))
    assert [target for target in targets if not (page.parent / target).exists()] == []
