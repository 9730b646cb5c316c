"""Voilà, cut down to the workbook's pages."""

import asyncio
import contextlib
import ipaddress
import logging
import re
import signal
import socket
import tempfile
from collections.abc import Callable
from typing import Any

import zmq
from jupyter_server.base.handlers import FileFindHandler
from jupyter_server.services.kernels.handlers import KernelHandler
from nbformat.v4 import new_notebook
from tornado import httpserver, web
from tornado.log import gen_log
from traitlets.config import Config
from voila.app import Voila
from voila.static_file_handler import MultiStaticFileHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler
from voila.utils import get_page_config

from refnb.resources import NOTEBOOKS
from refnb.server import handlers
from refnb.server.kernels import Kernels, OwnPython
from refnb.server.lessons import Lessons

PING_INTERVAL_MS = 20_000
# Uploads come in pieces of 1 MB, so nothing that a page sends is larger than this.
_LARGEST_MESSAGE = 2_000_000
_WIDGET_EXTENSIONS = [
    "anywidget",
    "@jupyter-widgets/jupyterlab-manager",
    "@voila-dashboards/widgets-manager8",
]


class WorkbookServer(Voila):
    """Each visitor gets a kernel, known only to their page, that takes widget messages and nothing else."""

    kernel_manager: Kernels

    def __init__(self, *, max_visitors: int, abandon_after: int, base_url: str = "/") -> None:
        config = Config()
        config.VoilaConfiguration.multi_kernel_manager_class = Kernels
        config.VoilaConfiguration.kernel_spec_manager_class = OwnPython
        config.VoilaConfiguration.extension_allowlist = _WIDGET_EXTENSIONS
        config.MappingKernelManager.cull_idle_timeout = abandon_after
        config.MappingKernelManager.cull_interval = max(abandon_after // 6, 1)
        config.ZMQChannelsWebsocketConnection.limit_rate = False
        if zmq.has("curve"):
            # Otherwise any other account on this machine could listen in on the kernels' ports.
            config.KernelManager.transport_encryption = "auto"
        # No configuration files: one that was written for other work could open up what is closed here.
        super().__init__(
            config=config, root_dir=str(NOTEBOOKS), config_file_paths=[], log_level=logging.ERROR
        )
        self.base_url = base_url
        self.max_visitors = max_visitors
        self.initialize([])

    def init_handlers(self) -> list[Any]:
        """Voilà's own list also serves, and lists, files and notebooks under the root folder."""
        routes = [
            *handlers.routes(),
            (rf"/api/kernels/{handlers.KERNEL_ID}", KernelHandler),
            (rf"/api/kernels/{handlers.KERNEL_ID}/channels", VoilaKernelWebsocketHandler),
            (r"/voila/static/(.*)", MultiStaticFileHandler, {"paths": self.static_paths}),
            (r"/voila/labextensions/(.*)", FileFindHandler, {"path": self.labextensions_path}),
        ]
        prefix = re.escape(self.base_url.rstrip("/"))
        return [(prefix + pattern, *rest) for pattern, *rest in routes]

    def page_config(self, kernel_id: str) -> dict[str, Any]:
        """What Voilà's script reads from the page. With no kernel, it only typesets equations."""
        config = get_page_config(self.base_url, {}, self.log, self.voila_configuration)
        # With no address for MathJax, Voilà uses the copy that it ships with.
        config |= {
            "fullMathjaxUrl": None,
            "mathjaxConfig": None,
            "jupyterLabTheme": "light",
            "kernelId": kernel_id,
        }
        return config if kernel_id else config | {"federated_extensions": []}

    def serve(self, sockets: list[socket.socket], on_ready: Callable[[], None]) -> None:
        """Until Ctrl-C."""
        with tempfile.TemporaryDirectory(prefix="refnb_", ignore_cleanup_errors=True) as folder:
            self.connection_dir = folder
            asyncio.run(self._serve(sockets, on_ready))

    async def _serve(self, sockets: list[socket.socket], on_ready: Callable[[], None]) -> None:
        stop, loop = asyncio.Event(), asyncio.get_running_loop()
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: loop.call_soon_threadsafe(stop.set))
        # tornado takes jupyter_server's ping settings for its own, and warns of a timeout that it never uses.
        gen_log.addFilter(lambda record: "websocket_ping_timeout" not in record.getMessage())
        settings = self.init_settings()  # this also makes the kernel manager
        lessons = Lessons(self.kernel_manager)
        settings |= {
            "lessons": lessons,
            "max_visitors": self.max_visitors,
            "page_config": self.page_config,
            # On localhost, refuse other host names: a web site could point its own name at this machine.
            "allow_remote_access": not is_local(sockets),
            "local_hostnames": ["localhost"],
            "websocket_max_message_size": _LARGEST_MESSAGE,
            "ws_ping_interval": PING_INTERVAL_MS,
            # jupyter_server looks for the last pong only as the next ping is due, a whole interval later.
            "ws_ping_timeout": 3.5 * PING_INTERVAL_MS,
            "default_handler_class": handlers.NotFoundHandler,
            "log_function": lambda _: None,
        }
        server = httpserver.HTTPServer(
            web.Application(self.init_handlers(), **settings), max_body_size=10_000
        )
        opening = asyncio.create_task(self._open(server, sockets, on_ready))
        try:
            await stop.wait()
        finally:
            opening.cancel()
            server.stop()
            lessons.stop()
            await self.kernel_manager.close()

    async def _open(
        self, server: httpserver.HTTPServer, sockets: list[socket.socket], on_ready: Callable[[], None]
    ) -> None:
        # Spares only save time. If they fail, so will the first page, and it logs why.
        with contextlib.suppress(Exception):
            for kernel_id in await asyncio.shield(self.kernel_manager.start_spares()):
                async with self.kernel_manager.runner(kernel_id, new_notebook()):
                    pass
        server.add_sockets(sockets)
        on_ready()


def is_local(sockets: list[socket.socket]) -> bool:
    return all(ipaddress.ip_address(bound.getsockname()[0]).is_loopback for bound in sockets)
