"""A real nginx on loopback, with the configuration that the project ships."""

import contextlib
import os
import shutil
import socket
import subprocess
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.server.client import wait_until

SHIPPED = Path(__file__).parents[2] / "deploy" / "nginx.conf"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextlib.contextmanager
def nginx_before(server, folder):
    """Yields the port that nginx listens on."""
    program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
    if program is None:
        (pytest.fail if os.environ.get("REFNB_REQUIRE_BROWSER") == "1" else pytest.skip)(
            "nginx was not found."
        )
    port = free_port()
    location = SHIPPED.read_text(encoding="utf-8").replace("localhost:8866", urlsplit(server.url).netloc)
    folders = "".join(f"{kind}_temp_path .;" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        "daemon off; master_process off; pid nginx.pid; events {}\n"
        f"http {{ access_log off; {folders} server {{ listen 127.0.0.1:{port};\n{location}\n}} }}",
        encoding="utf-8",
    )
    with subprocess.Popen([program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]) as process:
        try:
            wait_until(lambda: is_listening(port) or process.poll() is not None)
            yield port
        finally:
            process.kill()
