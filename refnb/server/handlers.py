"""What the server answers besides Voilà's scripts and kernel connection."""

import asyncio
import contextlib
import copy
from collections.abc import AsyncGenerator
from pathlib import Path
from typing import Any

import jinja2
from jupyter_server.base.handlers import JupyterHandler
from markupsafe import Markup
from tornado import web
from tornado.iostream import StreamClosedError

from refnb import __version__
from refnb.server.kernels import Kernels
from refnb.server.outputs import FAILED, cell_html, log, markdown_html
from refnb.server.workbook import START_PAGE, Notebook, notebooks
from refnb.ui import assets

KERNEL_ID = r"(?P<kernel_id>\w+-\w+-\w+-\w+-\w+)"
_NOTEBOOK = r"(\w+\.ipynb)"

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent / "templates"), autoescape=True, enable_async=True
)
_TEMPLATES.filters["markdown"] = markdown_html

_MESSAGES = {
    403: ("Not allowed", "This server answers only under its own address."),
    404: ("No such page", "The pages of the workbook are listed above."),
    503: ("The server is full", "Too many dashboards are open. Close any that you do not need, and reload."),
}


class WorkbookHandler(JupyterHandler):
    @property
    def kernels(self) -> Kernels:
        return self.settings["kernel_manager"]

    @property
    def content_security_policy(self) -> str:
        """Tells the browser to refuse any request to another host."""
        return "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; frame-ancestors 'self'"

    def notebook(self, filename: str) -> Notebook:
        if notebook := notebooks().get(filename or START_PAGE):
            return notebook
        raise web.HTTPError(404)

    def write_error(self, status_code: int, **_: Any) -> None:
        title, text = _MESSAGES.get(status_code, ("Something went wrong", "Reload the page to try again."))
        self.set_header("Content-Type", "text/html; charset=utf-8")
        template = _TEMPLATES.overlay(enable_async=False).get_template("message.html")
        self.finish(template.render(title=title, text=text, **self.frame()))

    def frame(self) -> dict[str, Any]:
        return {"notebooks": notebooks().values(), "version": __version__, "base_url": self.base_url}


class NotFoundHandler(WorkbookHandler):
    async def prepare(self, **_: Any) -> None:
        raise web.HTTPError(404)


class PageHandler(WorkbookHandler):
    """Sends a page in pieces, so that its text shows while its dashboard is being solved."""

    kernel_id = ""
    visitor_left = False

    async def get(self, filename: str = "") -> None:
        notebook = self.notebook(filename)
        if notebook.live_cells and self.kernels.visitor_count >= self.settings["max_visitors"]:
            raise web.HTTPError(503)
        start = self.kernels.start_for_visitor() if notebook.live_cells else None
        self.set_header("Cache-Control", "no-store")
        async with contextlib.aclosing(self._live_outputs(notebook, start)) as outputs:
            pieces = _TEMPLATES.get_template("page.html").generate_async(
                title=notebook.title,
                notebook=notebook,
                next_live_output=lambda: anext(outputs, FAILED),
                voila_config=lambda: self.settings["page_config"](self.kernel_id),
                **self.frame(),
            )
            async for piece in pieces:
                self.write(piece)
        if self.visitor_left:
            await self.kernels.end(self.kernel_id)

    async def _live_outputs(
        self, notebook: Notebook, start: asyncio.Future[str] | None
    ) -> AsyncGenerator[Markup, None]:
        if start is None:
            return
        with contextlib.suppress(StreamClosedError):
            await self.flush()
        node = copy.deepcopy(notebook.node)
        try:
            self.kernel_id = await start
            async with self.kernels.runner(self.kernel_id, node) as runner:
                for index in notebook.live_cells:
                    yield cell_html(await runner.async_execute_cell(node.cells[index], index))
        except Exception:
            log.exception("The dashboard of %s did not start.", notebook.filename)

    def on_connection_close(self) -> None:
        self.visitor_left = True


class LessonHandler(WorkbookHandler):
    async def get(self, filename: str, cell: str) -> None:
        notebook, index = self.notebook(filename), int(cell)
        cells = notebook.node.cells
        if index >= len(cells) or cells[index].cell_type != "code" or index in notebook.live_cells:
            raise web.HTTPError(404)
        self.set_header("Cache-Control", "no-cache")
        self.write(str(await self.settings["lessons"].output(notebook, index)))


class LeaveHandler(WorkbookHandler):
    """Ends the kernel of a page that is closing. Knowing the kernel's id is the proof of owning it."""

    def check_xsrf_cookie(self) -> None:
        pass

    async def post(self, kernel_id: str) -> None:
        await self.kernels.end(kernel_id)
        self.set_status(204)


class _FileHandler(web.StaticFileHandler):
    def set_extra_headers(self, path: str) -> None:
        # The browser keeps the file, and asks each time whether an upgrade has changed it.
        self.set_header("Cache-Control", "no-cache")


def routes() -> list[tuple[Any, ...]]:
    """Each pattern starts with a slash. The server puts its `base_url` in front."""
    return [
        (r"/", PageHandler),
        (rf"/{_NOTEBOOK}", PageHandler),
        (rf"/lesson/{_NOTEBOOK}/([0-9]{{1,4}})", LessonHandler),
        (rf"/voila/api/shutdown/{KERNEL_ID}", LeaveHandler),
        (r"/assets/(plotly\.min\.js)", _FileHandler, {"path": assets.plotly_folder()}),
        (r"/assets/(charts\.js|dashboard\.css)", _FileHandler, {"path": assets.STATIC}),
        (r"/assets/(page\.js|page\.css)", _FileHandler, {"path": Path(__file__).parent / "static"}),
    ]
