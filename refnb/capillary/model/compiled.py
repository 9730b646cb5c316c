"""Marks the functions that numba compiles. Each also runs as plain Python, until `compiler` has its code.

So a kernel takes logarithms and roots from numpy, which gives NaN or infinity where `math` would raise.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from refnb.capillary.compiler import registry, running

Function = TypeVar("Function", bound=Callable[..., Any])

# Only part of fastmath: kernels rely on NaN and infinity, and even "reassoc" folds isfinite away.
# No kernel allocates, so none needs reference counts.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "arcp", "nsz", "afn"},
    "nogil": True,
    "_nrt": False,
}


def kernel(function: Function, options: dict[str, Any] = _OPTIONS) -> Function:
    registry.KERNELS[function] = options
    return function


def inlined(function: Function) -> Function:
    """For small kernels on the hot path: inlining lets the compiler drop the fields that a caller ignores."""
    return kernel(function, _OPTIONS | {"forceinline": True})


def entry(function: Function) -> Function:
    """For a kernel that Python calls. It is compiled for the types that it declares, and no others."""
    return cast(Function, running.caller(registry.add_entry(function)))


def entry_by_case(function: Function) -> Function:
    """For an entry that works in place on each of its `cases` alone, so that they can be shared out."""
    return cast(Function, running.caller_by_case(registry.add_entry(function)))
