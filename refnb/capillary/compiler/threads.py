"""Many cases on every core. Each case is solved alone, so any number of threads gives the same results."""

import os
import threading
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from time import perf_counter

from refnb.errors import InputError

SAMPLE = 16  # cases that are timed first, to size the parts
_WORTH_THREADS = 1e-3  # s: starting one takes a tenth of that
# Compiled code cannot be interrupted, so Ctrl-C is heard between parts. The sample may be the quickest cases.
_LONGEST_PART, _LARGEST_PART = 0.02, 2000  # s; cases
_PARTS_EACH = 8  # so that all threads end at about the same time


def most_threads() -> int:
    """numba's own setting, which joblib and others set in their workers."""
    text = os.environ.get("NUMBA_NUM_THREADS", "").strip()
    if not text:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not text.isdecimal() or int(text) < 1:
        raise InputError(
            "The environment variable NUMBA_NUM_THREADS is {text}, but must be a whole number, 1 or more.",
            text=repr(text),
        )
    return int(text)


def share_out(work: Callable[[slice], None], count: int) -> None:
    """Calls `work` on parts that cover `count` cases. No thread outlives the call, so a fork is safe."""
    started = perf_counter()
    work(slice(SAMPLE))
    each = max(perf_counter() - started, 1e-9) / SAMPLE
    threads = min(most_threads(), max(1, int(each * (count - SAMPLE) / _WORTH_THREADS)))
    size = min(_LARGEST_PART, _LONGEST_PART / each, count / (_PARTS_EACH * threads) if threads > 1 else count)
    step = max(1, int(size))
    parts = deque(slice(start, start + step) for start in range(SAMPLE, count, step))
    failures: list[Exception] = []

    def take_parts() -> None:
        while not failures:
            try:
                part = parts.popleft()
            except IndexError:
                return
            try:
                work(part)
            except Exception as error:
                failures.append(error)

    helpers = [threading.Thread(target=take_parts) for _ in range(threads - 1)]
    try:
        with suppress(RuntimeError):  # the system allows no more threads: fewer will do
            for helper in helpers:
                helper.start()
        take_parts()
    finally:
        parts.clear()
        for helper in helpers:
            if helper.is_alive():
                helper.join()
    if failures:
        raise failures[0]
