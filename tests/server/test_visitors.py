"""What a visitor to `refnb serve` can and cannot do, tried on a server that these tests start."""

import json
import os
import uuid
from html import escape
from pathlib import Path
from urllib.parse import quote, urlsplit

import psutil
import pytest
import websocket

from refnb.resources import NOTEBOOKS
from refnb.server.warm_process import CAN_FORK
from refnb.server.workbook import notebooks
from tests.browser.harness import Server
from tests.server.client import NOTEBOOK, KernelLine, fetch, leave, open_page, wait_until
from tests.server.processes import kernel_processes

RELEASED = Path(__file__).parents[1] / "released"


@pytest.fixture(scope="module")
def server():
    with Server("serve", "--port", "0") as running:
        yield running
        assert "Traceback" not in running.log, running.log


def test_a_visitor_cannot_run_code(server, tmp_path):
    kernel_id, proof = open_page(server.url), tmp_path / "ran"
    line = KernelLine(server.url, kernel_id)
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
    leave(server.url, kernel_id)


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
            status, text = fetch(f"{server.url}/{prefix}{path}")
            assert status in (403, 404), (prefix, path)
            assert "exam" not in text
    for path in ("api/kernels", "api/sessions", "api/terminals", "voila/tree", "voila/api/contents", "lab"):
        assert fetch(f"{server.url}/{path}")[0] == 404
    assert fetch(f"{server.url}/voila/files/{NOTEBOOK}")[0] == 404
    assert fetch(f"{server.url}/api/kernels", "POST")[0] in (403, 404)
    assert fetch(f"{server.url}/api/kernels/{uuid.uuid4()}")[0] == 404
    assert "No such page" in fetch(f"{server.url}/99_missing.ipynb")[1]


def test_only_this_machine_can_reach_it(server):
    family = [server.process, *server.process.children()]
    lines = [line for process in family for line in process.net_connections()]
    assert {line.laddr.ip for line in lines if line.status == psutil.CONN_LISTEN} <= {"127.0.0.1", "::1"}
    for path in ("", "assets/page.css", "voila/static/voila.js", "missing"):
        status, text = fetch(f"{server.url}/{path}", Host="rebound.invalid")
        assert (status, "--allow-host" in text) == (403, True)
    for name in ("LOCALHOST", "127.0.0.1", "[::1]"):
        assert fetch(server.url, Host=f"{name}:{urlsplit(server.url).port}")[0] == 200


def test_another_site_cannot_connect_to_a_kernel(server):
    kernel_id = open_page(server.url)
    with pytest.raises(websocket.WebSocketBadStatusException, match="403"):
        KernelLine(server.url, kernel_id, origin="http://other.invalid")
    leave(server.url, kernel_id)


@pytest.mark.skipif(not CAN_FORK, reason="it finds the kernel's files by its sockets")
def test_a_kernel_that_dies_is_reported_and_cleared_away(server):
    kernel_id = open_page(server.url)
    kernel = kernel_processes(server.process)[kernel_id]
    sockets = {Path(line.laddr) for line in kernel.net_connections("unix") if line.laddr}
    assert [path for path in sockets if path.exists()]
    with KernelLine(server.url, kernel_id) as line:
        line.comms()
        kernel.kill()
        while (state := json.loads(line.socket.recv())["content"].get("execution_state")) != "dead":
            assert state != "restarting"
    assert fetch(f"{server.url}/api/kernels/{kernel_id}")[0] == 404
    wait_until(lambda: not any(path.exists() for path in sockets))
    leave(server.url, kernel_id)


@pytest.mark.parametrize("name", sorted({path.name for path in RELEASED.glob("*/notebooks/*.ipynb")}))
def test_a_released_address_still_gives_its_page(server, name):
    status, text = fetch(f"{server.url}/{name}")
    assert (status, f"<title>{escape(notebooks()[name].title)}" in text) == (200, True)
