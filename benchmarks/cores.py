"""Large arrays on two threads against one, for the whole call."""

import os
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import psutil

from benchmarks._measure import Scorecard
from benchmarks.adiabatic import sweep
from refnb import capillary
from refnb.capillary import compiler
from refnb.validation.zhao import paper_case

TARGET = 1.6
ROUNDS = 7


def exchangers(count: int) -> dict[str, Any]:
    case = paper_case()
    return case | {"length": case["length"] * np.random.default_rng(0).uniform(0.98, 1.02, count)}


def on_threads(threads: int, rate: Callable[[], capillary.TubeResult]) -> tuple[float, bytes]:
    os.environ["NUMBA_NUM_THREADS"] = str(threads)
    start = time.perf_counter()
    tubes = rate()
    return time.perf_counter() - start, tubes.mass_flow.tobytes() + tubes.h_out.tobytes()


def main() -> int:
    if (psutil.cpu_count() or 1) < 2:
        sys.exit("This benchmark needs two cores.")
    compiler.compile_now()
    score = Scorecard()
    for label, method, cases in [
        ("100,000 adiabatic", "fast", sweep(100_000)),
        ("20,000 adiabatic", "distributed", sweep(20_000)),
        ("20,000 exchangers", "fast", exchangers(20_000)),
        ("2,000 exchangers", "distributed", exchangers(2_000)),
    ]:
        rate = partial(capillary.rate, "R134a", **cases, method=method)
        # In turn, so that both meet the same slow spells of the machine.
        times, results = zip(*(on_threads(n, rate) for _ in range(ROUNDS) for n in (1, 2)), strict=True)
        one, two, same = min(times[::2]), min(times[1::2]), len(set(results)) == 1
        score.check(
            f"{label + ', ' + method:<31}{one:5.2f} s, on two {two:.2f} s: {one / two:.2f} times, "
            f"target {TARGET}; {'identical' if same else 'NOT identical'}",
            same and one / two >= TARGET,
        )
    return score.missed


if __name__ == "__main__":
    sys.exit(main())
