"""Every notebook keeps to the page standard of docs/pages.md."""

import ast
import re
from pathlib import Path

import pytest

import refnb
from refnb import quantities
from refnb.resources import NOTEBOOKS
from refnb.server.workbook import START_PAGE, notebooks

ALL = notebooks()
DOCS = Path(__file__).parents[2] / "docs"
DASHBOARDS = [
    name for name, notebook in ALL.items() if any("show_dashboard(" in c.source for c in notebook.node.cells)
]


def markdown(name):
    return "\n".join(cell.source for cell in ALL[name].node.cells if cell.cell_type == "markdown")


@pytest.mark.parametrize("name", ALL)
def test_only_printed_text_is_stored(name):
    node = ALL[name].node
    assert "widgets" not in node.metadata
    assert {output.output_type for cell in node.cells for output in cell.get("outputs", ())} <= {"stream"}
    assert (NOTEBOOKS / name).stat().st_size < 100_000


@pytest.mark.parametrize("name", ALL)
def test_links(name):
    links = set(re.findall(r"\]\((\w+\.ipynb)", markdown(name)))
    assert links <= set(ALL)
    assert links >= (set(ALL) - {name} if name == START_PAGE else {START_PAGE})
    assert len(ALL[name].short_title) <= 14


@pytest.mark.parametrize("name", DASHBOARDS)
def test_parts_of_a_page(name):
    notebook = ALL[name]
    cells = notebook.node.cells
    assert cells[0].source.startswith("# ")
    assert {i for i, cell in enumerate(cells) if "show_dashboard(" in cell.source} <= set(notebook.live_cells)
    headings = " ".join(re.findall(r"^## .*", markdown(name), re.MULTILINE)).lower()
    for part in ("against the source", "limits", "references", "exercises"):
        assert part in headings
    assert sum(cell.source.count("Exercise(") for cell in cells) >= 3


@pytest.mark.parametrize("name", DASHBOARDS)
def test_a_student_can_look_up_every_name_that_is_used(name):
    """Each is in its module's `__all__`, so it has a full docstring, and docs/api.md or pages.md names it."""
    guides = "".join((DOCS / page).read_text(encoding="utf-8") for page in ("api.md", "pages.md"))
    tree = ast.parse("\n".join(cell.source for cell in ALL[name].node.cells if cell.cell_type == "code"))
    modules = {"refnb": refnb}
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            assert not any(alias.name.startswith("refnb.") for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module == "refnb":
            modules |= {alias.name: getattr(refnb, alias.name) for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module.startswith("refnb"):
            assert node.module == quantities.__name__
    used = {
        (node.value.id, node.attr)
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in modules
    }
    assert ("ui", "show_dashboard") in used
    assert [(module, word) for module, word in used if word not in modules[module].__all__] == []
    assert [word for _, word in used if not re.search(rf"(`[^`\n]*\b|\.){word}\b", guides)] == []
