"""What a visitor to `refnb serve` can and cannot do, tried on servers that these tests start."""

import http.client
import json
import os
import re
import signal
import sys
import time
import uuid
from contextlib import closing
from html import escape
from pathlib import Path
from urllib.parse import quote, urlsplit

import psutil
import pytest
import websocket

from refnb.resources import NOTEBOOKS
from refnb.server.workbook import notebooks
from tests.browser.harness import Server

NOTEBOOK = "01_adiabatic_capillary.ipynb"
RELEASED = Path(__file__).parents[1] / "released"


def fetch(server, path, method="GET", **headers):
    with closing(http.client.HTTPConnection(urlsplit(server.url).netloc, timeout=120)) as connection:
        connection.request(method, path, headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")


def open_page(server):
    """The id of the kernel that a new page gets."""
    return re.search(r'"kernelId": "([\w-]+)"', fetch(server, f"/{NOTEBOOK}")[1])[1]


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.2)


class KernelLine:
    """The page's own connection to its kernel."""

    def __init__(self, server, kernel_id):
        url = f"ws://{urlsplit(server.url).netloc}/api/kernels/{kernel_id}/channels?session_id=test"
        self.socket = websocket.create_connection(url, timeout=120, http_no_proxy=["localhost"])

    def send(self, kind, content, channel="shell"):
        header = {"msg_id": uuid.uuid4().hex, "msg_type": kind, "session": "test", "version": "5.3"}
        message = {
            "header": header,
            "parent_header": {},
            "metadata": {"version": "2.1.0"},
            "content": content,
        }
        self.socket.send(json.dumps(message | {"channel": channel}))

    def comms(self):
        """The kernel's widgets, and the kinds of all messages that came before that answer."""
        self.send("comm_info_request", {})
        kinds = set()
        while (message := json.loads(self.socket.recv()))["msg_type"] != "comm_info_reply":
            kinds.add(message["msg_type"])
        return set(message["content"]["comms"]), kinds


def test_a_visitor_cannot_run_code(server, tmp_path):
    kernel_id, proof = open_page(server), tmp_path / "ran"
    line = KernelLine(server, kernel_id)
    widgets, _ = line.comms()
    assert widgets
    code = f"open({str(proof)!r}, 'w')"
    for channel in ("shell", "control"):
        for kind in ("execute", "complete", "inspect", "history", "debug", "create_subshell", "shutdown"):
            line.send(f"{kind}_request", {"code": code, "silent": False, "cursor_pos": 4}, channel)
    state = {
        f"_{part}{key}": value
        for part in ("model", "view")
        for key, value in (("_module", "@jupyter-widgets/controls"), ("_module_version", "2.0.0"))
    } | {"_model_name": "HTMLModel", "_view_name": "HTMLView"}
    line.send("comm_open", {"comm_id": "own", "target_name": "jupyter.widget", "data": {"state": state}})
    after, kinds = line.comms()
    assert after == widgets
    assert not [kind for kind in kinds if kind.endswith("_reply")]
    assert not proof.exists()
    line.socket.close()
    assert fetch(server, f"/voila/api/shutdown/{kernel_id}", "POST")[0] == 204


def test_a_visitor_cannot_read_files_or_list_kernels(server, tmp_path):
    secret = tmp_path / "private.ipynb"
    secret.write_text("the answers to the exam")
    climb = os.path.relpath(secret, NOTEBOOKS).replace(os.sep, "/")
    prefixes = ["", "lesson/", "assets/", "files/", "api/contents/"]
    prefixes += [
        f"voila/{part}/"
        for part in ("files", "render", "static", "labextensions", "api/contents", "templates/lab/static")
    ]
    for prefix in prefixes:
        for path in (
            climb,
            "../" * 20 + secret.as_posix(),
            secret.as_posix(),
            quote(secret.as_posix(), safe=""),
        ):
            status, text = fetch(server, f"/{prefix}{path}")
            assert status in (403, 404), (prefix, path)
            assert "exam" not in text
    for path in ("api/kernels", "api/sessions", "api/terminals", "voila/tree", "voila/api/contents", "lab"):
        assert fetch(server, f"/{path}")[0] == 404
    assert fetch(server, f"/voila/files/{NOTEBOOK}")[0] == 404
    assert fetch(server, "/api/kernels", "POST")[0] in (403, 404)
    assert fetch(server, f"/api/kernels/{uuid.uuid4()}")[0] == 404
    assert fetch(server, "/", Host="rebound.invalid")[0] == 403
    assert "No such page" in fetch(server, "/99_missing.ipynb")[1]


def test_visitors_do_not_see_one_another_and_leave_no_kernel(visit, server):
    first = visit(NOTEBOOK)
    opening = first.answers
    first.enter("mass_flow", "4.321")
    second = visit(NOTEBOOK)
    assert second.answers == opening != first.answers
    assert first.kernel_id not in second.page.content()
    kernel_id = first.kernel_id
    assert kernel_id in server.kernels()
    first.page.goto(server.url)
    wait_until(lambda: kernel_id not in server.kernels())
    second.enter("mass_flow", "6")
    assert second.answers != opening


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
def test_a_full_server_abandoned_kernels_and_ctrl_c(browser):
    with Server("serve", "--port", "0", "--max-visitors", "2", "--abandon-after", "5") as server:
        listening = [c.laddr.ip for c in server.process.net_connections() if c.status == psutil.CONN_LISTEN]
        assert set(listening) <= {"127.0.0.1", "::1"}
        attended = open_page(server)
        line = KernelLine(server, attended)
        abandoned = open_page(server)
        status, text = fetch(server, f"/{NOTEBOOK}")
        assert (status, "The server is full" in text) == (503, True)

        wait_until(lambda: abandoned not in server.kernels())
        assert line.comms()[0]
        wait_until(lambda: fetch(server, f"/{NOTEBOOK}")[0] == 200)
        kernels = list(server.kernels().values())
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert kernels
        assert not any(kernel.is_running() for kernel in kernels)
        assert "Traceback" not in server.log, server.log


@pytest.mark.parametrize("name", sorted({path.name for path in RELEASED.glob("*/notebooks/*.ipynb")}))
def test_a_released_address_still_gives_its_page(server, name):
    status, text = fetch(server, f"/{name}")
    assert (status, f"<title>{escape(notebooks()[name].title)}" in text) == (200, True)
    if kernel := re.search(r'"kernelId": "([\w-]+)"', text):
        fetch(server, f"/voila/api/shutdown/{kernel[1]}", "POST")
