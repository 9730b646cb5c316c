"""A whole dashboard as one widget, so that a change costs one message each way and no more."""

from collections.abc import Sequence
from typing import Any

import anywidget
import traitlets
from IPython.display import display

from refnb.ui import assets
from refnb.ui.exports import case_limit
from refnb.ui.page import Page
from refnb.ui.pages import page_named
from refnb.ui.session import Session


class Dashboard(anywidget.AnyWidget):
    _esm = "\n".join(
        map(assets.text, ("charts.js", "form.js", "results.js", "connection.js", "dashboard.js"))
    )
    _css = assets.text("dashboard.css")

    description = traitlets.Dict().tag(sync=True)
    state = traitlets.Dict().tag(sync=True)

    def __init__(self, page: Page) -> None:
        self.session = Session(page, self)
        self._upload = bytearray()
        self._upload_limit = case_limit(page)
        form = self.session.form
        super().__init__(
            description=form.description() | {"case_limit": self._upload_limit}, state={"form": form.state()}
        )
        self.on_msg(self._receive)

    def show_state(self, state: dict[str, Any]) -> None:
        self.state = state

    def show_progress(self, text: str, fraction: float | None) -> None:
        self.send({"event": "progress", "text": text, "fraction": fraction})

    def save_file(self, name: str, content: bytes) -> None:
        self.send({"event": "file", "name": name}, [content])

    def _receive(self, _: object, message: dict[str, Any], buffers: Sequence[memoryview]) -> None:
        if message["action"] == "plotly":
            self.send({"event": "plotly"}, [assets.plotly_js()])
        elif message["action"] == "chunk":
            # Files come in pieces, because a server drops a large message without a word.
            if message["first"]:
                self._upload.clear()
            if buffers and len(self._upload) <= self._upload_limit:
                self._upload += buffers[0]
        else:
            self.send({"event": "received"})
            if message.pop("has_file", False):
                message["content"], self._upload = bytes(self._upload), bytearray()
            self.session.handle(**message)


def show_dashboard(page: Page | str) -> None:
    """Show a dashboard under the current notebook cell, and solve its opening case.

    Parameters
    ----------
    page
        A `Page`, or the name of one: "adiabatic_capillary", "fast_method", "exchanger_optimization",
        "tube_selection", "separator", "thermosiphon", "finned_tubes" or "validation".
    """
    dashboard = Dashboard(page_named(page) if isinstance(page, str) else page)
    display(dashboard)
    dashboard.session.handle("start")
