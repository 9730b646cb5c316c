"""Adiabatic tubes against the plain model, and a million of them for time and memory."""

import json
import sys
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from benchmarks._measure import Scorecard, seconds
from refnb import capillary
from refnb.capillary import compiler
from tests import plain_model

CASES = json.loads((Path(__file__).parents[1] / "tests/capillary/model/reference_cases.json").read_text())
COPIES = 5000


def sweep(count: int) -> dict[str, np.ndarray]:
    random = np.random.default_rng(0)
    return {
        "diameter": random.uniform(0.6e-3, 2e-3, count),
        "length": random.uniform(1, 5, count),
        "t_cond": random.uniform(303, 333, count),
        "t_evap": random.uniform(243, 278, count),
        "subcooling": random.uniform(0, 15, count),
    }


def main() -> int:
    compiler.compile_now()
    score = Scorecard()
    for case in CASES:
        if "exchanger" in case:
            continue
        case = {name: value for name, value in case.items() if name != "mass_flow"}
        # No two alike, so that the processor cannot learn the branches.
        many = case | {"length": case["length"] * np.random.default_rng(0).uniform(0.9, 1.1, COPIES)}
        plain = seconds(partial(plain_model.rate, **case))
        print(f"{case['fluid']}, plain model: {plain:.3f} s")
        fast = seconds(partial(capillary.rate, **many, method="fast")) / COPIES
        score.speedup("  fast, on arrays", plain, fast, 10_000)
        score.speedup(
            "  distributed, one call", plain, seconds(partial(capillary.rate, **case), calls=20), 100
        )

    # Ten small calls against one large, in turn, so that both meet the same slow spells of the machine.
    few, million = (partial(capillary.rate, "R134a", **sweep(n), method="fast") for n in (100_000, 1_000_000))
    small, large = np.min([(seconds(few, 1, calls=10), seconds(million, 1)) for _ in range(3)], axis=0)
    score.check(
        f"100,000 cases in {small:.2f} s, a million in {large:.2f} s: {large / small:.1f} times, at most 11",
        large / small < 11,
    )
    before = psutil.Process().memory_info().rss
    tracemalloc.start()
    capillary.rate("R134a", **sweep(1_000_000), method="fast")
    peak = (before + tracemalloc.get_traced_memory()[1]) / 1e6
    score.check(f"A million cases peak at {peak:.0f} MB for the whole process, target 1,000", peak < 1000)
    return score.missed


if __name__ == "__main__":
    sys.exit(main())
