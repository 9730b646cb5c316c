"""A visitor with no browser."""

import http.client
import json
import time
import uuid
from contextlib import closing
from urllib.parse import urlsplit

import websocket

NOTEBOOK = "01_adiabatic_capillary.ipynb"


def fetch(url, method="GET", **headers):
    """The status and the text. The path is sent as it is written, and a redirect is not followed."""
    parts = urlsplit(url)
    with closing(http.client.HTTPConnection(parts.netloc, timeout=120)) as connection:
        connection.request(method, parts.path or "/", headers=headers)
        response = connection.getresponse()
        return response.status, response.read().decode(errors="replace")


def ask_for_kernel(url, notebook=NOTEBOOK):
    """As a page's script does, until its turn has come or it is refused. Gives the status and the answer."""
    address, status = f"{url}/visit/{uuid.uuid4().hex}/{notebook}", 202
    while status == 202:
        status, text = fetch(address, "PUT")
    return status, json.loads(text)


def open_page(url):
    """The id of the kernel that a new page gets."""
    assert fetch(f"{url}/{NOTEBOOK}")[0] == 200
    return ask_for_kernel(url)[1]["kernel_id"]


def leave(url, kernel_id):
    assert fetch(f"{url}/voila/api/shutdown/{kernel_id}", "POST")[0] == 204


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.1)


class KernelLine:
    """The page's own connection to its kernel."""

    def __init__(self, url, kernel_id, **options):
        address = f"ws{url.removeprefix('http')}/api/kernels/{kernel_id}/channels?session_id={uuid.uuid4()}"
        self.socket = websocket.create_connection(
            address,
            timeout=120,
            http_no_proxy=["localhost", "127.0.0.1"],
            skip_utf8_validation=True,
            **options,
        )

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

    def edit(self, **texts):
        """Type into the dashboard's boxes, and return its answers as HTML."""
        request = {"action": "edit", "request_id": uuid.uuid4().hex, "texts": texts}
        for widget in self.comms()[0]:  # the others, such as its layout, ignore the request
            self.send("comm_msg", {"comm_id": widget, "data": {"method": "custom", "content": request}})
        while True:
            data = json.loads(self.socket.recv())["content"].get("data", {})
            state = data.get("state", {}).get("state", {})
            if state.get("request_id") == request["request_id"] and state["done"]:
                return state["summary"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.socket.close()
