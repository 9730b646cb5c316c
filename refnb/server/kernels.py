"""The kernels behind served pages: one a visitor, with a few started ahead of time."""

import asyncio
import contextlib
import os
from collections.abc import AsyncIterator
from datetime import UTC, datetime
from typing import Any

from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpecManager
from jupyter_core.utils import ensure_async
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager, ServerKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

SPARES = 2
# A new spare waits this long, so as not to slow the page that took the last one.
REFILL_DELAY = 3.0
# Voilà's own list also lets a visitor send shutdown_request, on which a kernel restarts.
ALLOWED_MESSAGES = ["comm_open", "comm_close", "comm_msg", "comm_info_request", "kernel_info_request"]


class OwnPython(KernelSpecManager):
    """Offers only the Python that runs the server: another "python3" kernel may lack refnb."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _QuietlyEnded(ServerKernelManager):
    async def _async_interrupt_kernel(self) -> None:
        """A kernel is interrupted before it is killed, and a busy one would print a traceback."""


def _started_id(start: asyncio.Future[str]) -> str:
    return start.result() if start.done() and not start.cancelled() and not start.exception() else ""


class Kernels(AsyncMappingKernelManager):
    def __init__(self, **kwargs: Any) -> None:
        own = {"allowed_message_types": ALLOWED_MESSAGES, "kernel_manager_class": f"{__name__}._QuietlyEnded"}
        super().__init__(**kwargs | own)
        self._spares: list[str] = []
        self._visitors: list[asyncio.Future[str]] = []
        self._refill: asyncio.Task[None] | None = None
        self._is_closing = False

    @property
    def visitor_count(self) -> int:
        """Open dashboards, with those that are still starting."""
        self._visitors = [start for start in self._visitors if not start.done() or _started_id(start) in self]
        return len(self._visitors)

    def start_for_visitor(self) -> asyncio.Future[str]:
        """The id of a kernel that nobody has used."""
        start = asyncio.ensure_future(self._spare_or_new())
        self._visitors.append(start)
        return start

    def ahead_of(self, start: asyncio.Future[str]) -> int:
        """How many visitors came before this one, and still wait for a kernel."""
        if start.done():
            return 0
        return sum(not earlier.done() for earlier in self._visitors[: self._visitors.index(start)])

    async def _spare_or_new(self) -> str:
        spares = [kernel_id for kernel_id in self._spares if kernel_id in self]
        self._spares = spares[1:]
        if self._refill:
            self._refill.cancel()
        self._refill = asyncio.create_task(self._refill_later())
        if not spares:
            return await self.start_prepared("as_visitor")
        self._touch(spares[0])
        return spares[0]

    async def _refill_later(self) -> None:
        await asyncio.sleep(REFILL_DELAY)
        await asyncio.shield(self.start_spares())

    async def start_spares(self) -> list[str]:
        while len(self._spares) < SPARES and not self._is_closing:
            self._spares.append(await self.start_prepared("as_spare"))
        return list(self._spares)

    async def start_prepared(self, role: str) -> str:
        """Start a kernel, which first calls the function of that name in `refnb.server.warm_up`."""
        arguments = [
            f"--IPKernelApp.code_to_run=__import__('importlib').import_module('refnb.server.warm_up').{role}()",
            f"--ipython-dir={self.connection_dir}",
            "--HistoryManager.enabled=False",
            # Otherwise what a kernel logs for the server's operator also goes to the visitor.
            "--IPKernelApp.capture_fd_output=False",
            "--IPKernelApp.log_level=ERROR",
        ]
        # A class shares the cores, and idle linear-algebra threads cost memory.
        environment = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"} | dict(os.environ)
        return await self.start_kernel(
            kernel_name=NATIVE_KERNEL_NAME, env=environment, extra_arguments=arguments
        )

    @contextlib.asynccontextmanager
    async def runner(self, kernel_id: str, notebook: NotebookNode) -> AsyncIterator[NotebookClient]:
        """A client that runs cells of `notebook` in a kernel, and writes their outputs into it."""
        manager = self.get_kernel(kernel_id)
        client = NotebookClient(
            notebook, km=manager, allow_errors=True, startup_timeout=600, record_timing=False
        )
        client.reset_execution_trackers()
        client.kc = manager.client()
        client.kc.start_channels(hb=False)
        try:
            await ensure_async(client.kc.wait_for_ready(timeout=client.startup_timeout))
            client.kc.allow_stdin = False
            yield client
        finally:
            client.kc.stop_channels()

    async def end(self, kernel_id: str) -> None:
        """Kill a kernel, if it still runs. None has anything to save."""
        if kernel_id in self and not self.get_kernel(kernel_id).shutting_down:
            await self.shutdown_kernel(kernel_id, now=True)

    async def close(self) -> None:
        self._is_closing = True
        await self.shutdown_all(now=True)

    def notify_disconnect(self, kernel_id: str) -> None:
        # The wait for a visitor to come back starts now, not at their last change.
        super().notify_disconnect(kernel_id)
        self._touch(kernel_id)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        # Only a visitor's can be abandoned. One that is still starting has no time of last activity yet.
        if kernel_id in map(_started_id, self._visitors):
            await super().cull_kernel_if_idle(kernel_id)

    def _touch(self, kernel_id: str) -> None:
        if kernel_id in self:
            self.get_kernel(kernel_id).last_activity = datetime.now(UTC)  # type: ignore[attr-defined]
