"""Work done ahead of the first visitor. The server runs it in other processes, and so stays small itself."""

import contextlib
import gc
import os
import sys
import threading
import time
from collections.abc import Iterator
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from refnb.ui import Page


def as_visitor() -> None:
    """By default, a browser may create any registered widget in its kernel. No page needs that."""
    import comm
    import ipywidgets  # noqa: F401  (importing it is what registers the target)

    comm.get_comm_manager().targets.pop("jupyter.widget", None)


def as_spare() -> None:
    from refnb import units

    as_visitor()
    _pages()
    units.registry()
    _run_solver()
    # Collecting garbage among the libraries' objects would stall an update now and then.
    gc.freeze()


def as_lesson() -> None:
    """Lessons give way to dashboards."""
    if hasattr(os, "nice"):
        os.nice(5)


def _pages() -> list["Page"]:
    from refnb.ui.pages import page_modules, pages_in

    pages = []
    for module in page_modules():
        # A page that is broken must not hold up the others. It logs its error when it is opened.
        with contextlib.suppress(Exception):
            pages += pages_in(module)
    return list(dict.fromkeys(pages))


def _run_solver() -> None:
    from refnb import capillary

    capillary.rate("R134a", diameter=0.8e-3, length=3.0, t_cond=318.15, t_evap=263.15).profile()


@contextlib.contextmanager
def _step(text: str) -> Iterator[None]:
    """Prints a dot every two seconds until the step is done."""
    started, finished = time.monotonic(), threading.Event()

    def tick() -> None:
        while not finished.wait(2):
            print(".", end="", flush=True)

    print(f"{text} ", end="", flush=True)
    ticker = threading.Thread(target=tick, daemon=True)
    ticker.start()
    try:
        yield
    finally:
        finished.set()
        ticker.join()
    print(f" {time.monotonic() - started:.1f} s", flush=True)


def fill_caches() -> None:
    """Compile the solver and build the tables that the pages open with. Both are kept on disk."""
    with _step(
        "Preparing the capillary solver (the first time, it is compiled, which takes a minute or two)"
    ):
        _run_solver()
    from refnb.ui.session import HeadlessScreen, Session

    for page in _pages():
        with _step(f"Preparing “{page.title}”"):
            Session(page, HeadlessScreen()).handle("start")


if __name__ == "__main__":
    sys.stdout.reconfigure(errors="replace")  # type: ignore[union-attr]
    with contextlib.suppress(KeyboardInterrupt):
        fill_caches()
