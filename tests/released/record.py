"""Writes down what a release offers and answers, for later releases to be held to.

Make a folder here that is named after the release's commit, with its notebooks, its docs and a `program.py`.
Then, with that commit's `refnb` on the path, run `python -m tests.released.record FOLDER`.
"""

import ast
import dataclasses
import importlib
import inspect
import io
import json
import math
import pkgutil
import re
import runpy
import sys
from collections.abc import Mapping
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd

from refnb.files.batch import solve_batch
from refnb.results import Check
from tests.ui.driver import Driver, every_page

# Any release may word these better.
PROSE = {"warnings", "warning", "errors", "error", "label", "remedy", "reason", "summary", "note", "notes"}
MOST_VALUES = 5  # of a long array
WITH_ALL = (
    "",
    ".properties",
    ".capillary",
    ".capillary.zhao",
    ".separator",
    ".thermosiphon",
    ".doe",
    ".fins",
)
DOCUMENTED = (".capillary.eideyus", ".files.batch", ".inputs", ".quantities", ".results", ".sentences")
DOCUMENTED += (".ui.capillary_form", ".ui.ph_diagram", ".ui.session")


def figures(value, name=""):
    """Each number and word in a result, by its path."""
    if isinstance(value, Check):
        value = {part: getattr(value, part) for part in ("name", "value", "low", "high", "margin", "passed")}
    elif dataclasses.is_dataclass(value):
        value = {item.name: getattr(value, item.name) for item in dataclasses.fields(value)}
    elif isinstance(value, pd.DataFrame):
        value = {column: value[column].to_numpy() for column in value}
    elif hasattr(value, "_asdict"):
        value = value._asdict()
    elif isinstance(value, np.ndarray | pd.Series):
        value = np.ravel(value).tolist()
    if isinstance(value, list | tuple):
        if value and isinstance(value[0], Check):
            value = {check.name: check for check in value}
        else:
            value = dict(list(enumerate(value))[:: max(1, math.ceil(len(value) / MOST_VALUES))])
    if isinstance(value, Mapping):
        kept = {key: part for key, part in value.items() if key not in PROSE and str(key)[0] != "_"}
        return {path: it for key, part in kept.items() for path, it in figures(part, f"{name}.{key}").items()}
    if value is None or isinstance(value, str):
        return {name: value}
    if isinstance(value, bool | np.bool_):
        return {name: bool(value)}
    return {name: float(f"{value:.10g}")} if isinstance(value, Real) else {}


def program_of(release):
    return {part.__name__: part for part in runpy.run_path(release / "program.py")["PARTS"]}


def answers(view):
    return figures(
        {
            "answers": [answer.value for answer in view.answers],
            "outputs": {item.name: item.value for item in view.outputs},
            "checks": list(view.checks),
        }
    )


def batch_results(file):
    batch = solve_batch(file.read_bytes())
    content = io.BytesIO(batch.to_bytes())
    if file.suffix == ".xlsx":
        frame = pd.read_excel(content)
    else:
        frame = pd.read_csv(content, sep=batch.dialect.delimiter, decimal=batch.dialect.decimal)
    return figures(frame) | figures(list(batch.errors), "failed rows")


def experiment_results(file):
    driver = Driver(next(page for page in every_page() if page.name == "finned_tubes"))
    driver.enter(task="analyze")
    driver.do("upload", name="runs_file", filename=file.name, content=file.read_bytes())
    return answers(driver.session.view)


def file_results(file):
    return experiment_results(file) if file.name.startswith("experiment") else batch_results(file)


def code_cells(notebook):
    cells = json.loads(notebook.read_bytes())["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def parameters(thing):
    """Each parameter's kind, and its default if it has one. Catch-alls are left to `program.py`."""
    if not (inspect.isfunction(thing) or inspect.isclass(thing)) or inspect.isabstract(thing):
        return None
    return {
        item.name: [item.kind.name] + ([] if item.default is item.empty else [_shown(item.default)])
        for item in inspect.signature(thing).parameters.values()
        if item.kind not in (item.VAR_KEYWORD, item.VAR_POSITIONAL) and item.name[0] != "_"
    }


def _shown(default):
    return default if isinstance(default, str | int | float | None) else "..."


def _names(release):
    """What the docs name and the notebooks import, with the methods that either mentions."""
    cells = [cell for notebook in (release / "notebooks").iterdir() for cell in code_cells(notebook)]
    docs = [page.read_text(encoding="utf-8") for page in (release / "docs").iterdir()]
    code = " ".join(span for text in docs for span in re.findall(r"```.*?```|`[^`]+`", text, re.DOTALL))
    words = set(re.findall(r"\w+", " ".join([*cells, code])))
    names = {"refnb.cli:main", "refnb.ui.session:Unseen"}  # the installed script, and the guide's driver
    for module in (f"refnb{part}" for part in (*WITH_ALL, ".ui")):
        names |= {f"{module}:{name}" for name in importlib.import_module(module).__all__}
    for module in (f"refnb{part}" for part in DOCUMENTED):
        tree = ast.parse(inspect.getsource(importlib.import_module(module)))
        own = [getattr(node, "name", "") for node in tree.body]
        own += [ast.unparse(node.targets[0]) for node in tree.body if isinstance(node, ast.Assign)]
        everything = module == "refnb.quantities"
        names |= {f"{module}:{name}" for name in own if name in words - {"solve"} or (name and everything)}
    names |= {
        f"refnb.ui.theme:{name}" for name in vars(pkgutil.resolve_name("refnb.ui.theme")) if name.isupper()
    }
    for node in (node for cell in cells for node in ast.walk(ast.parse(cell))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("refnb"):
            for alias in node.names:
                exec(f"from {node.module} import {alias.name}", {})
                names.add(f"{node.module}:{alias.name}")
    for name in list(names):
        if inspect.isclass(thing := pkgutil.resolve_name(name)):
            own = [base for base in thing.__mro__ if base.__module__.startswith("refnb")]
            members = {
                key for base in own for key, member in vars(base).items() if hasattr(member, "__get__")
            }
            names |= {f"{name}.{member}" for member in members & words if member[0] != "_"}
    return {name: _described(pkgutil.resolve_name(name)) for name in sorted(names)}


def _described(thing):
    """A result is not for users to make, so only its fields count."""
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return {}
    if dataclasses.is_dataclass(thing) and inspect.isclass(thing):
        fields = [item.name for item in dataclasses.fields(thing) if item.name[0] != "_"]
        if {"warnings", "notes"} & set(fields) and not thing.__module__.startswith("refnb.ui"):
            return {"fields": fields}
    if inspect.isclass(thing) and thing.__name__ in ("Refrigerant", "Correlation"):
        return {}
    return {} if (found := parameters(thing)) is None else {"parameters": found}


def _save_cases(folder):
    """Every preset in turn, in both systems of units."""
    folder.mkdir(exist_ok=True)
    for page in every_page():
        driver = Driver(page)
        for number, preset in enumerate(page.presets, 1):
            driver.do("preset", label=preset.label)
            driver.set_units("metric" if number % 2 else "us", gauge=number % 3 == 0)
            (folder / f"{page.name}-{number}.json").write_bytes(driver.export("case"))


def opened(case):
    name = json.loads(case.read_bytes())["page"]
    driver = Driver(next(page for page in every_page() if page.name == name))
    driver.load(case.read_bytes())
    return driver


def _write(path, entries):
    """A line an entry, so that a correction shows as a small change."""
    lines = (f"{json.dumps(key)}: {json.dumps(value, ensure_ascii=False)}" for key, value in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    release = Path(sys.argv[1])
    _save_cases(release / "cases")
    _write(release / "names.json", _names(release))
    results = {
        f"{name} {number}": figures(result)
        for name, part in program_of(release).items()
        for number, result in enumerate(part())
    }
    results |= {case.name: answers(opened(case).session.view) for case in sorted(release.glob("cases/*"))}
    results |= {file.name: file_results(file) for file in sorted(release.glob("files/*"))}
    _write(release / "results.json", results)
