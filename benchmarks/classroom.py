"""`refnb serve` with no browsers: its first start, and a class that arrives all at once."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from tempfile import TemporaryDirectory

import psutil

from benchmarks._measure import Scorecard
from refnb.server.warm_process import ALL_READY
from tests.browser.harness import Server
from tests.server.client import NOTEBOOK, KernelLine, fetch, open_page, wait_until

FIRST_ANSWER_TARGET = 4  # times `import CoolProp`
CLASS_TARGETS = {30: 5, 100: 15}  # times one new process that rates a tube
MEGABYTES_EACH = 70
ROUNDS = 3
ONE_TUBE = (
    "from refnb import capillary; capillary.rate('R134a', diameter=8e-4, length=3, t_cond=318, t_evap=263)"
)


def new_process(program: str) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, "-c", program], check=True)
    return time.perf_counter() - start


def first_answer() -> float:
    """From the command to page 1's answer, with nothing compiled and no table built."""
    with TemporaryDirectory() as cache:
        empty = {"REFNB_CACHE": cache, "NUMBA_CACHE_DIR": cache}
        start = time.perf_counter()
        with Server("serve", "--port", "0", environment=empty) as server, ThreadPoolExecutor() as beside:
            beside.submit(open_page, server.url)  # a page asks for its kernel at the same time
            assert "refnb-answer" in fetch(f"{server.url}/opening/{NOTEBOOK}")[1]
            return time.perf_counter() - start


def arrive_together(count: int) -> tuple[list[float], float]:
    """When each visitor's first edit is answered, and the megabytes that each costs."""
    with Server("serve", "--port", "0", "--max-visitors", str(count)) as server, ExitStack() as lines:
        wait_until(lambda: ALL_READY in server.log, seconds=600)
        wait_until(lambda: fetch(f"{server.url}/opening/{NOTEBOOK}") and not server.kernels())

        def visit(number: int) -> float:
            fetch(f"{server.url}/opening/{NOTEBOOK}")
            line = lines.enter_context(KernelLine(server.url, open_page(server.url)))
            assert "refnb-answer" in line.edit(mass_flow=f"{4 + number / 100}")
            return time.perf_counter() - start

        start = time.perf_counter()
        with ThreadPoolExecutor(count) as visitors:
            waits = sorted(visitors.map(visit, range(count)))
        # The server and its warm processes are counted too.
        family = [server.process, *server.process.children(recursive=True)]
        memory = [process.memory_full_info() for process in family]
        return waits, sum(each.pss if psutil.LINUX else each.uss for each in memory) / count / 1e6


def main() -> int:
    score = Scorecard()
    rounds = [(new_process("import CoolProp"), first_answer()) for _ in range(ROUNDS)]
    baseline, taken = map(min, zip(*rounds, strict=True))
    print(f"import CoolProp: {baseline:.2f} s")
    score.check(
        f"With empty caches, page 1's answer after {taken:.1f} s: {taken / baseline:.1f} times, "
        f"at most {FIRST_ANSWER_TARGET}",
        taken <= FIRST_ANSWER_TARGET * baseline,
    )
    subprocess.run([sys.executable, "-m", "refnb.server.warm_up"], check=True)
    for count, target in CLASS_TARGETS.items():
        waits, megabytes = arrive_together(count)
        baseline = min(new_process(ONE_TUBE) for _ in range(ROUNDS))
        print(f"One new process rates a tube: {baseline:.2f} s")
        score.check(
            f"{count} visitors: the first live after {waits[0]:.1f} s, all after {waits[-1]:.1f} s: "
            f"{waits[-1] / baseline:.1f} times, at most {target}",
            waits[-1] <= target * baseline,
        )
        score.check(
            f"{count} visitors: {megabytes:.0f} MB each, at most {MEGABYTES_EACH}",
            megabytes <= MEGABYTES_EACH,
        )
    return score.missed


if __name__ == "__main__":
    sys.exit(main())
