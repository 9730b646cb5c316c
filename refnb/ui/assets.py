"""The scripts and styles that pages and reports are drawn with."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

STATIC = Path(__file__).parent / "static"


@cache
def text(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def dashboard_module() -> str:
    """A dashboard's scripts as one JavaScript module, since anywidget takes only one."""
    names = ("charts", "form", "results", "files", "connection", "dashboard")
    return "\n".join(text(f"{name}.js") for name in names)


def plotly_folder() -> Path:
    """Where the plotly package keeps plotly.min.js, found without importing it."""
    spec = find_spec("plotly")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("refnb draws its charts with the plotly package, which is not installed.")
    return Path(spec.origin).parent / "package_data"


def plotly_js() -> bytes:
    return (plotly_folder() / "plotly.min.js").read_bytes()
