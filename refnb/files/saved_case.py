"""A saved case: the inputs of one page, in SI, as JSON."""

import json
from dataclasses import dataclass
from typing import Any

from refnb import __version__
from refnb.errors import InputError
from refnb.units import METRIC, Units

FORMAT = "refnb case"
FORMAT_VERSION = 1


@dataclass(frozen=True)
class SavedCase:
    page: str
    inputs: dict[str, Any]
    units: Units = METRIC  # how the page showed it


def write_case(case: SavedCase) -> bytes:
    document = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "refnb_version": __version__,
        "page": case.page,
        "display": {"system": case.units.system, "gauge": case.units.gauge},
        "inputs": case.inputs,
    }
    return (json.dumps(document, indent=2, allow_nan=False) + "\n").encode()


def read_case(content: bytes, page: str) -> SavedCase:
    """The case in a file that `page` saved. The inputs themselves are for the page to check."""
    document = _parsed(content)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("It is not a case saved by refnb.")
    version = document.get("format_version")
    if type(version) is not int or version < 1:
        raise InputError("It is damaged: it has no format version.")
    if version > FORMAT_VERSION:
        raise InputError(f"It is in format {version}, from a newer refnb. Upgrade this one to open it.")
    saved_by, inputs = document.get("page"), document.get("inputs")
    if not isinstance(saved_by, str) or not isinstance(inputs, dict) or not inputs:
        raise InputError("It is damaged: its page or its inputs are missing.")
    if saved_by != page:
        raise InputError("It belongs to another page: {page}.", page=saved_by[:60].replace("_", " "))
    display = document.get("display")
    if not isinstance(display, dict):
        return SavedCase(page, inputs)
    units = Units("us" if display.get("system") == "us" else "metric", display.get("gauge") is True)
    return SavedCase(page, inputs, units)


def _parsed(content: bytes) -> Any:
    if not content.strip():
        raise InputError("It is empty.")
    try:
        # Given bytes, json finds UTF-8, UTF-16 and byte-order marks for itself.
        return json.loads(content)
    except json.JSONDecodeError as error:
        raise InputError(
            f"It is damaged, or not a saved case: its JSON breaks at line {error.lineno}."
        ) from None
    except (ValueError, RecursionError):
        raise InputError("It is damaged, or not a saved case: it cannot be read as JSON.") from None
