"""The notebooks as pages."""

import re
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

import nbformat

from refnb.resources import NOTEBOOKS

# Code cells up to the last with this tag run in each visitor's kernel. The rest are the same for everyone.
DASHBOARD_TAG = "dashboard"
START_PAGE = "00_start.ipynb"


@dataclass(frozen=True, eq=False)
class Notebook:
    """One version of a notebook file."""

    filename: str
    node: nbformat.NotebookNode

    @cached_property
    def title(self) -> str:
        heading = re.search(r"^# (.+)", self._markdown, re.MULTILINE)
        return heading[1] if heading else self.filename

    @cached_property
    def short_title(self) -> str:
        return self.node.metadata.get("refnb", {}).get("short_title", self.title)

    @cached_property
    def has_math(self) -> bool:
        return "$" in self._markdown

    @cached_property
    def live_cells(self) -> list[int]:
        """The indexes of the code cells that each visitor's kernel runs."""
        cells = list(enumerate(self.node.cells))
        last = max((i for i, cell in cells if DASHBOARD_TAG in cell.metadata.get("tags", ())), default=-1)
        return [index for index, cell in cells if cell.cell_type == "code" and index <= last]

    @cached_property
    def _markdown(self) -> str:
        return "\n".join(cell.source for cell in self.node.cells if cell.cell_type == "markdown")


def notebooks() -> dict[str, Notebook]:
    """The pages in order, by file name. A notebook that has been edited is read again."""
    return {
        path.name: _read(path, path.stat().st_mtime_ns) for path in sorted(NOTEBOOKS.glob("[0-9]*.ipynb"))
    }


@cache
def _read(path: Path, modified: int) -> Notebook:
    return Notebook(path.name, nbformat.read(path, as_version=4))
