"""All that is to be compiled. Importing the model fills it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

Kernel = Callable[..., Any]


@dataclass(slots=True)
class EntryKernel:
    """A kernel that Python calls."""

    plain: Kernel
    compiled: Kernel | None = None
    caller: Kernel | None = None  # what the model's modules know it as


# Each with numba's options.
KERNELS: dict[Kernel, dict[str, Any]] = {}
# These leave their types open, so that plain Python can give them arrays. Each with the source to compile.
GENERIC: dict[Kernel, tuple[Kernel, dict[str, Any]]] = {}
ENTRIES: list[EntryKernel] = []


def add_entry(function: Kernel) -> EntryKernel:
    ENTRIES.append(EntryKernel(function))
    return ENTRIES[-1]
