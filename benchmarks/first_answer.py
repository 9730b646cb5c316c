"""New processes with empty caches, against one that only imports CoolProp."""

import doctest
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import ONE_THREAD
from benchmarks._measure import Scorecard
from refnb.capillary.compiler.switch import COMPILING

TARGET = 2.5
ROUNDS = 5
README = (Path(__file__).parents[1] / "README.md").read_text(encoding="utf-8")
EXAMPLE = doctest.DocTestParser().get_examples(README)
TUBES = (
    "from refnb import capillary; capillary.rate('R134a', diameter=1e-3, t_cond=318, t_evap=263, length={})"
)
# Each program, and the first line that it must print.
PROGRAMS = {
    "import CoolProp": ("import CoolProp; print()", ""),
    "The README's example answers": ("".join(each.source for each in EXAMPLE), EXAMPLE[-1].want),
    "10,000 tubes say that they wait": (TUBES.format("[3] * 10_000"), COMPILING),
}


def as_new_user(cache: str) -> dict[str, str]:
    usual = {
        name: value for name, value in os.environ.items() if name not in (*ONE_THREAD, "NUMBA_CACHE_DIR")
    }
    return usual | {"REFNB_CACHE": cache}


def until_first_line(program: str, expected: str) -> float:
    with TemporaryDirectory() as cache:
        start = time.perf_counter()
        with subprocess.Popen(
            [sys.executable, "-u", "-c", program],
            env=as_new_user(cache),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        ) as process:
            line, elapsed = process.stdout.readline(), time.perf_counter() - start
            process.kill()
    if line.strip() != expected.strip():
        sys.exit(f"Expected {expected!r}, but got {line!r}")
    return elapsed


def until_exit(cache: str, *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], env=as_new_user(cache), check=True, capture_output=True)
    return time.perf_counter() - start


def main() -> int:
    # In turn, so that all meet the same slow spells of the machine.
    rounds = [[until_first_line(*each) for each in PROGRAMS.values()] for _ in range(ROUNDS)]
    (_, baseline), *ours = zip(PROGRAMS, map(min, zip(*rounds, strict=True)), strict=True)
    print(f"import CoolProp: {baseline:.2f} s")
    score = Scorecard()
    for label, taken in ours:
        ratio = taken / baseline
        score.check(f"{label} after {taken:.2f} s: {ratio:.2f} times, at most {TARGET}", ratio <= TARGET)
    with TemporaryDirectory() as cache:
        print(f"Compiling: {until_exit(cache, '-m', 'refnb.capillary.compiler'):.0f} s")
        warm = min(until_exit(cache, "-c", TUBES.format(3)) for _ in range(ROUNDS))
        print(f"One tube in a new process, with full caches: {warm:.2f} s")
    return score.missed


if __name__ == "__main__":
    sys.exit(main())
