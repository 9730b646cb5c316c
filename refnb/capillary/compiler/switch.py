"""When to move from plain Python to machine code.

Compiling takes as long as a thousand tubes do without it. So small work is answered uncompiled, until all of
it together, in any process, has used up an allowance. Work that would overrun that waits for the compiler.
"""

import logging
import math
import threading
import time
from contextlib import suppress
from functools import cached_property

from refnb.capillary.compiler.registry import ENTRIES, Kernel
from refnb.capillary.compiler.store import TICK, KernelStore, find_store

ALLOWANCE = 10.0  # s
LONGEST_BESIDE_COMPILER = 3.0  # s: longer work would only take the processor from a compiler that is running
LOOK_EVERY = 0.25  # s, at the disk

COMPILING = "Compiling the capillary solver. This takes a minute or two, and is done only once."
COMPILING_AGAIN = (
    "Compiling the capillary solver. This takes a minute or two. It is done at each start, because no "
    "cache folder can be written to. To mend that, set REFNB_CACHE to a folder of your own."
)
WAITING = "Waiting while the capillary solver is compiled. This takes a minute or two, and is done only once."

_log = logging.getLogger("refnb.compiler")


class CompilerSwitch:
    def __init__(self) -> None:
        self.may_compile = True
        self.compiled = False
        self._disabled = False
        self._changing = threading.RLock()
        self._seal_tried: tuple[int, int] | None = None
        self._next_look = -math.inf
        self._tallied = self._untallied = 0.0

    @cached_property
    def store(self) -> KernelStore | None:
        return find_store()

    def load(self) -> bool:
        """Use the machine code if it is on disk. It never compiles. Returns whether the code is in use."""
        with self._changing:
            if self.compiled or self._disabled or not self.store:
                return self.compiled
            if (seal := self.store.seal_stamp()) not in (None, self._seal_tried):
                if self.store.is_whole() and self._is_enabled():
                    from refnb.capillary.compiler import machine_code

                    with suppress(machine_code.NotStored):
                        self._use(machine_code.entries(self.store.code, may_compile=False))
                self._seal_tried = seal
            return self.compiled

    def compile_now(self) -> None:
        """Use the machine code, and compile it first if it is not on disk."""
        with self._changing:
            if self.load() or not self._is_enabled():
                return
            from refnb.capillary.compiler import machine_code

            # Someone who stops the compiler gets small answers at once again.
            self._tallied = self._untallied = 0.0
            if self.store:
                with suppress(OSError):  # such as a full disk
                    self._compile_into(self.store)
            if not self.compiled:
                _log.warning(COMPILING_AGAIN)
                self._use(machine_code.entries(None, may_compile=True))

    def never_compile_here(self) -> None:
        """For a process that must stay small and quick to answer, while another compiles."""
        self.may_compile = False

    def before(self, seconds: float) -> None:
        """Moves to machine code if that is better than `seconds` more of work without it."""
        if self._disabled:
            return
        if time.monotonic() >= self._next_look:
            self._look()
        if self.compiled:
            return
        if self.may_compile:
            if self._tallied + self._untallied + seconds >= ALLOWANCE:
                self.compile_now()
        elif seconds > LONGEST_BESIDE_COMPILER and self.store and self.store.is_locked():
            _log.warning(WAITING)
            while not self.load() and self.store.is_locked():
                time.sleep(LOOK_EVERY)
            self.load()

    def before_long_work(self) -> None:
        """For work of many calls, such as a search, where the first cannot tell how long all will take."""
        if not self.compiled:
            self.before(math.inf)

    def spent(self, seconds: float) -> None:
        self._untallied += seconds
        if self._untallied >= TICK and self.store and self.may_compile and not self._disabled:
            self._untallied = self.store.add_to_tally(self._untallied)
            self._tallied = self.store.tally()

    def _compile_into(self, store: KernelStore) -> None:
        from refnb.capillary.compiler import machine_code

        store.reset_tally()
        _log.warning(WAITING if store.is_locked() else COMPILING)
        with store.locked():
            self._seal_tried = None
            if not self.load():
                if not store.is_whole():
                    store.clear()
                self._use(machine_code.entries(store.code, may_compile=True))
                store.seal()

    def _look(self) -> None:
        if not self.load() and self.store:
            self._tallied = self.store.tally()
        self._next_look = time.monotonic() + LOOK_EVERY

    def _is_enabled(self) -> bool:
        from refnb.capillary.compiler import machine_code

        self._disabled = machine_code.is_disabled()
        return not self._disabled

    def _use(self, code: list[Kernel]) -> None:
        for entry, compiled in zip(ENTRIES, code, strict=True):
            entry.use(compiled)
        self.compiled = True


SWITCH = CompilerSwitch()
load, compile_now = SWITCH.load, SWITCH.compile_now
never_compile_here, before_long_work = SWITCH.never_compile_here, SWITCH.before_long_work
