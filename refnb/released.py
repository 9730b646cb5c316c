"""Import paths that a release documented, or that its notebooks use, and that have since moved."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "refnb.cli": "refnb.commands.main",
    "refnb.capillary.design_inputs": "refnb.capillary.design.inputs",
    "refnb.capillary.eideyus": "refnb.capillary.correlations.eideyus",
    "refnb.capillary.yin": "refnb.capillary.optimize.yin",
    "refnb.ui.capillary_form": "refnb.ui.pages.shared.capillary_form",
    "refnb.ui.ph_diagram": "refnb.ui.pages.shared.ph_diagram",
    "refnb.ui.pages.adiabatic": "refnb.ui.pages.adiabatic_capillary",
    "refnb.ui.pages.adiabatic.refit": "refnb.ui.pages.adiabatic_capillary.refit",
}


class _OldPaths:
    """Makes an old path give the very module that the new one gives, and imports nothing before then."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def keep_old_paths() -> None:
    # First in line: in a moved package, Python's own finder would load a module a second time.
    sys.meta_path.insert(0, _OldPaths())
