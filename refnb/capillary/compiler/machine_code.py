"""The kernels' machine code: numba reads it from a folder, or compiles it and writes it there."""

import inspect
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, cast, get_args

import numba
from numba.core import event
from numba.extending import overload

from refnb.capillary.compiler.registry import ENTRIES, GENERIC, KERNELS, Kernel
from refnb.capillary.model.record import RECORD

_numba: Any = numba  # its own annotations leave out most of what it has
_CASE, _FLOAT = _numba.from_dtype(RECORD), _numba.float64
# An annotation cannot tell a record's fields or an array's dimensions.
_BY_NAME = {"case": _CASE, "cases": _CASE[::1], "tables": _FLOAT[::1]}
_BY_NAME |= dict.fromkeys(("numbers", "limits", "trace", "no_trace"), _FLOAT[:, ::1])


class NotStored(Exception):
    """The folder has no code for this processor, or for these types."""


class _NoCompiling(event.Listener):
    def __init__(self, dispatchers: list[Any]) -> None:
        self.dispatchers = dispatchers

    def on_start(self, compiling: Any) -> None:
        if compiling.data["dispatcher"] in self.dispatchers:
            raise NotStored

    def on_end(self, compiling: Any) -> None:
        pass


def is_disabled() -> bool:
    return bool(_numba.config.DISABLE_JIT)


def entries(folder: Path | None, *, may_compile: bool) -> list[Kernel]:
    """The code of each of `ENTRIES`. With no folder, it is kept only in memory."""
    _register_generic()
    dispatchers = _dispatchers(folder)
    with nullcontext() if may_compile else event.install_listener("numba:compile", _NoCompiling(dispatchers)):
        for dispatcher in dispatchers:
            parameters = inspect.signature(dispatcher.py_func).parameters.values()
            dispatcher.compile(tuple(_type_of(each.name, each.annotation) for each in parameters))
            # From here on, numba converts an int to a float, where it would compile a second version.
            dispatcher.disable_compile()
    return dispatchers


@cache
def _register_generic() -> None:
    for function, (source, options) in GENERIC.items():
        overload(function, jit_options=cast(Any, options), strict=False)(lambda *_, source=source: source)


def _dispatchers(folder: Path | None) -> list[Any]:
    """`_numba_type_` is how numba learns that a function which a kernel calls has a compiled twin."""
    dispatchers = []
    for entry in ENTRIES:
        with _caching_in(folder):
            twin = _numba.njit(cache=bool(folder), no_cfunc_wrapper=True, **KERNELS[entry.plain])(entry.plain)
        entry.caller._numba_type_ = _numba.typeof(twin)
        dispatchers.append(twin)
    # The rest end up inside the entries. Python never calls their code, so it needs no way in.
    for function in KERNELS.keys() - {entry.plain for entry in ENTRIES}:
        twin = _numba.njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, **KERNELS[function])(function)
        vars(function).update(_numba_type_=_numba.typeof(twin), _twin=twin)  # the type holds it only weakly
    return dispatchers


@contextmanager
def _caching_in(folder: Path | None) -> Iterator[None]:
    users_folder, _numba.config.CACHE_DIR = _numba.config.CACHE_DIR, str(folder or "")
    try:
        yield
    finally:
        _numba.config.CACHE_DIR = users_folder


def _type_of(name: str, annotation: Any) -> Any:
    if name in _BY_NAME:
        return _BY_NAME[name]
    if hasattr(annotation, "_fields"):
        return _numba.types.NamedUniTuple(_FLOAT, len(annotation._fields), annotation)
    if items := get_args(annotation):
        return _numba.types.UniTuple(_FLOAT, len(items))
    return {int: _numba.int64, float: _FLOAT, Any: _FLOAT}[annotation]
