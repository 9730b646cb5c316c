"""The host names that the server answers under.

A web site could point its own name at this machine, and so reach a server that listens only on localhost.
"""

import contextlib
import ipaddress
from collections.abc import Iterable
from typing import Any

from tornado import httputil, routing, web


class Hosts(routing.Matcher):
    """This machine's loopback names, and those that the operator allows. `None` allows every name."""

    def __init__(self, names: Iterable[str] | None) -> None:
        self._allows_all = names is None
        self.names = {name.lower() for name in names or ()}

    def match(self, request: httputil.HTTPServerRequest) -> dict[str, Any] | None:
        name = request.host_name.strip("[]")
        return {} if self._allows_all or name in self.names or _is_loopback(name) else None


def _is_loopback(name: str) -> bool:
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(name).is_loopback
    return name == "localhost"


class OtherHostHandler(web.RequestHandler):
    def prepare(self) -> None:
        self.set_status(403)
        self.set_header("Content-Type", "text/plain; charset=utf-8")
        self.set_header("X-Content-Type-Options", "nosniff")
        self.finish(
            f"This server does not answer under the name {self.request.host_name}. "
            "Whoever runs it can allow a name with --allow-host.\n"
        )
