"""All that is to be compiled. Importing the model fills it."""

from collections.abc import Callable
from functools import partial, update_wrapper
from typing import Any

Kernel = Callable[..., Any]


class EntryKernel:
    """A kernel that Python calls."""

    def __init__(self, plain: Kernel) -> None:
        self.plain = plain
        self.compiled: Kernel | None = None
        self.caller: Any = update_wrapper(partial(plain), plain)  # what the model's modules know it as

    def route(self, uncompiled: Kernel, compiled: Kernel | None = None) -> Kernel:
        """Says what the caller runs. With no `compiled`, that is the machine code itself."""
        self._routes = uncompiled, compiled
        self.use(None)
        return self.caller

    def use(self, compiled: Kernel | None) -> None:
        self.compiled = compiled
        target = (self._routes[1] or compiled) if compiled else self._routes[0]
        # A partial adds next to no time. A function in between would slow Zhao's method by 7 %.
        self.caller.__setstate__((target, (), {}, vars(self.caller)))


# Each with numba's options.
KERNELS: dict[Kernel, dict[str, Any]] = {}
# These leave their types open, so that plain Python can give them arrays. Each with the source to compile.
GENERIC: dict[Kernel, tuple[Kernel, dict[str, Any]]] = {}
ENTRIES: list[EntryKernel] = []


def add_entry(function: Kernel) -> EntryKernel:
    ENTRIES.append(EntryKernel(function))
    return ENTRIES[-1]
