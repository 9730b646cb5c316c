"""Zhao, Ding and Ren's five cases against the plain model, and 100,000 cases that must not fail."""

import dataclasses
import sys
import time
from functools import partial

import numpy as np

from benchmarks._measure import Scorecard, seconds
from refnb import capillary
from refnb.capillary import compiler
from refnb.resources import published
from refnb.validation.zhao import paper_case
from tests import plain_model
from tests.capillary import samples

COPIES = 1000


def speed(score: Scorecard, fluid: str) -> tuple[float, float]:
    """Returns the plain model's time, and that of `fast` on arrays."""
    case = paper_case()
    rate = partial(capillary.rate, fluid, **case)
    tube = rate()
    plain_case = {name: case[name] for name in ("diameter", "length", "subcooling")}
    plain_case |= {"p_in": tube.p_in, "p_out": tube.p_out, "exchanger": dataclasses.asdict(case["exchanger"])}
    answers = []
    plain = seconds(lambda: answers.append(plain_model.rate(fluid, **plain_case)))
    gap = tube.mass_flow / answers[0].mass_flow - 1
    score.check(
        f"{fluid}, plain model: {plain:.2f} s; distributed differs by {gap:+.2%}, target 1 %", abs(gap) < 0.01
    )

    # No two alike, so that the processor cannot learn the branches.
    lengths = case["length"] * np.random.default_rng(0).uniform(0.98, 1.02, COPIES)
    fast = seconds(partial(rate, length=lengths, method="fast")) / COPIES
    score.speedup("  fast, on arrays", plain, fast, 100_000)
    score.speedup("  fast, one call", plain, seconds(partial(rate, method="fast"), calls=200), 20_000)
    score.speedup("  distributed, one call", plain, seconds(rate, calls=50), 2_000)
    score.speedup("  zhao, one call", plain, seconds(partial(rate, method="zhao"), calls=20), 1_000)
    return plain, fast


def reliability(score: Scorecard, method: str) -> None:
    total = failed = 0
    start = time.perf_counter()
    for fluid, case in samples.transients(100_000):
        tubes = capillary.rate(fluid, **case, method=method, errors="coerce")
        total += tubes.mass_flow.size
        failed += (~np.isfinite(tubes.mass_flow + tubes.h_out + tubes.t_suction_out + tubes.p_exit)).sum()
    elapsed = time.perf_counter() - start
    score.check(
        f"{method}: {failed} of {total:,} start-up to shutdown cases failed, in {elapsed:.0f} s", not failed
    )


def main() -> int:
    compiler.compile_now()
    score = Scorecard()
    plain, fast = np.mean([speed(score, row["fluid"]) for row in published("zhao_table_3")], axis=0)
    score.speedup("All five: fast, on arrays", plain, fast, 100_000)
    for method in ("fast", "distributed"):
        reliability(score, method)
    return score.missed


if __name__ == "__main__":
    sys.exit(main())
