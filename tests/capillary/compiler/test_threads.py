import signal
import threading

import numpy as np
import pandas as pd
import pytest

from refnb import InputError, capillary
from refnb.capillary.compiler import threads
from tests.capillary import samples

MANY = 100_000


@pytest.fixture(autouse=True)
def three_threads(monkeypatch):
    """Also for work that is too quick to need them."""
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    monkeypatch.setattr(threads, "_WORTH_THREADS", 1e-12)
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


@pytest.mark.parametrize(
    ("population", "method"),
    [(samples.adiabatic, "distributed"), (samples.adiabatic, "wolf"), (samples.transients, "fast")],
)
def test_results_are_those_of_one_thread_to_the_last_bit(population, method, monkeypatch):
    fluid, case = next(population(MANY))
    case["diameter"][::7] = np.nan
    shared = capillary.rate(fluid, **case, method=method, errors="coerce").to_frame()
    monkeypatch.setenv("NUMBA_NUM_THREADS", "1")
    alone = capillary.rate(fluid, **case, method=method, errors="coerce").to_frame()
    pd.testing.assert_frame_equal(shared, alone, check_exact=True)
    assert 0.5 < (alone["error"] == "").mean() < 6 / 7


@pytest.mark.parametrize("limit", [1, 3])
@pytest.mark.parametrize("count", [100, 2017, MANY])
def test_each_case_is_taken_once_by_as_many_threads_as_allowed(limit, count, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", str(limit))
    times, workers, all_at_work = np.zeros(count), set(), threading.Barrier(limit)

    def work(rows):
        times[rows] += 1
        if rows.start and threading.get_ident() not in workers:
            workers.add(threading.get_ident())
            all_at_work.wait(60)

    threads.share_out(work, count)
    assert (set(times), len(workers)) == ({1}, limit)


def test_the_default_is_every_core_that_the_process_may_use(monkeypatch):
    monkeypatch.delenv("NUMBA_NUM_THREADS")
    monkeypatch.setattr("os.sched_getaffinity", lambda _: {0, 2, 4, 6, 8}, raising=False)
    assert threads.most_threads() == 5


@pytest.mark.parametrize("text", ["0", "-1", "all", "1.5"])
def test_a_bad_limit_is_named(text, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", text)
    with pytest.raises(InputError, match=f"NUMBA_NUM_THREADS is '{text}'"):
        capillary.rate("R134a", diameter=1e-3, length=[2] * 100, t_cond=318, t_evap=263)


def test_ctrl_c_stops_every_thread_after_its_part(monkeypatch):
    taken, stopping, join = [], threading.Event(), threading.Thread.join
    monkeypatch.setattr(threading.Thread, "join", lambda thread: (stopping.set(), join(thread)))

    def work(rows):
        taken.append(rows)
        if threading.current_thread() is not threading.main_thread():
            stopping.wait(60)
        elif rows.start:
            signal.raise_signal(signal.SIGINT)

    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threads.share_out(work, MANY)
    signal.signal(signal.SIGINT, handler)
    assert len(taken) <= 4


def test_an_error_in_another_thread_reaches_the_caller():
    failed = threading.Event()

    def work(rows):
        if threading.current_thread() is not threading.main_thread():
            failed.set()
            raise MemoryError
        if rows.start:
            failed.wait(60)

    with pytest.raises(MemoryError):
        threads.share_out(work, MANY)


def test_if_no_thread_can_start_the_caller_does_it_all(monkeypatch):
    def refuse(thread):
        raise RuntimeError("can't start new thread")

    monkeypatch.setattr(threading.Thread, "start", refuse)
    times = np.zeros(MANY)
    threads.share_out(lambda rows: np.add(times[rows], 1, out=times[rows]), MANY)
    assert set(times) == {1}
