"""Calls from Python into a kernel: its machine code if that is in use, or else its source."""

import inspect
from contextvars import ContextVar
from time import perf_counter
from typing import Any

import numpy as np

from refnb.capillary.compiler.registry import EntryKernel, Kernel
from refnb.capillary.compiler.switch import SWITCH
from refnb.capillary.compiler.threads import SAMPLE, share_out

_A_ROW_A_CASE = ("cases", "numbers")
# Checks come first, and are too quick to show how long solving will take.
_MOST_UNCOMPILED = 500

_in_kernel = ContextVar("in an uncompiled kernel", default=False)


def caller(entry: EntryKernel) -> Kernel:
    def uncompiled(*arguments: Any) -> Any:
        if _in_kernel.get():
            return entry.plain(*arguments)
        SWITCH.before(0.0)
        return entry.compiled(*arguments) if entry.compiled else _interpret(entry.plain, arguments)

    return entry.route(uncompiled)


def caller_by_case(entry: EntryKernel) -> Kernel:
    names = list(inspect.signature(entry.plain).parameters)
    cases_at = names.index("cases")

    def part_of(arguments: tuple[Any, ...], rows: slice) -> tuple[Any, ...]:
        return tuple(
            each[rows] if name in _A_ROW_A_CASE else each for name, each in zip(names, arguments, strict=True)
        )

    def uncompiled(*arguments: Any) -> None:
        count, seconds = len(arguments[cases_at]), 0.0
        if count > _MOST_UNCOMPILED:
            SWITCH.before_long_work()
        for done in range(count):
            SWITCH.before(seconds / max(done, 1) * (count - done))
            if entry.compiled:
                compiled(*part_of(arguments, slice(done, None)))
                return
            started = perf_counter()
            _interpret(entry.plain, part_of(arguments, slice(done, done + 1)))
            seconds += perf_counter() - started

    def compiled(*arguments: Any) -> None:
        code: Any = entry.compiled
        if (count := len(arguments[cases_at])) <= SAMPLE:
            code(*arguments)
        else:
            share_out(lambda rows: code(*part_of(arguments, rows)), count)

    return entry.route(uncompiled, compiled)


def _interpret(source: Kernel, arguments: tuple[Any, ...]) -> Any:
    """Runs the source as machine code would run: nothing raises or warns, and Python's own numbers return."""
    started, token = perf_counter(), _in_kernel.set(True)
    try:
        with np.errstate(all="ignore"):
            return _to_python(source(*map(_to_numpy, arguments)))
    finally:
        _in_kernel.reset(token)
        SWITCH.spent(perf_counter() - started)


def _to_numpy(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.void) and value.dtype.names:
        return value.view((np.record, value.dtype))  # whose fields are attributes, as they are in numba
    if isinstance(value, tuple):
        return _rebuilt(value, map(_to_numpy, value))
    return np.float64(value) if isinstance(value, float) else value


def _to_python(value: Any) -> Any:
    if isinstance(value, tuple):
        return _rebuilt(value, map(_to_python, value))
    return value.item() if isinstance(value, np.generic) else value


def _rebuilt(like: tuple[Any, ...], items: Any) -> tuple[Any, ...]:
    return getattr(like, "_make", tuple)(items)
