"""Every dashboard in `refnb lab`."""

import json

import nbformat
import pytest

from refnb.server.workbook import notebooks
from refnb.ui import assets
from tests.browser.harness import Server, Visitor
from tests.ui.driver import every_page

# Draw the cells that are off screen too, and keep the news prompt from covering them.
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false"},
}
DASHBOARD_CELLS = [
    book.node.cells[index].source for book in notebooks().values() for index in book.live_cells
]
LESSON = """
from refnb.quantities import LENGTH
from refnb.ui import Axis, Chart, Exercise
display(Chart("A line", Axis("x"), Axis("y")).line([0, 1], [0, 1]))
Exercise("How long is a yard?", 0.9144, LENGTH, hint="Three feet.")
"""
# As on a busy computer, the first dashboard's script takes longer to load than anywidget allows.
SLOW_FIRST_SCRIPT = """{
    const create = URL.createObjectURL;
    URL.createObjectURL = (blob) => {
        if (blob.type !== "text/javascript" || window.wasSlow) return create(blob);
        window.wasSlow = true;
        const delay = "await new Promise((go) => setTimeout(go, 2500));";
        return create(new Blob([delay, blob], { type: blob.type }));
    };
}"""


@pytest.fixture
def lab(browser, tmp_path):
    """JupyterLab, with the dashboard cells of all pages in one notebook, and so in one kernel."""
    together = nbformat.v4.new_notebook(
        cells=[nbformat.v4.new_code_cell(source) for source in [LESSON, *DASHBOARD_CELLS]],
        metadata={"kernelspec": {"name": "python3", "display_name": "Python 3"}},
    )
    nbformat.write(together, tmp_path / "together.ipynb")
    for name, values in SETTINGS.items():
        path = tmp_path / "settings" / "@jupyterlab" / f"{name}.jupyterlab-settings"
        path.parent.mkdir(parents=True)
        path.write_text(json.dumps(values))
    folders = (
        "JUPYTERLAB_SETTINGS_DIR",
        "JUPYTERLAB_WORKSPACES_DIR",
        "JUPYTER_RUNTIME_DIR",
        "JUPYTER_DATA_DIR",
    )
    environment = {name: str(tmp_path / name.split("_")[1].lower()) for name in folders}
    with Server("lab", str(tmp_path), "--port", "0", environment=environment) as server:
        visitor = Visitor(browser, server.url)
        visitor.page.add_init_script(SLOW_FIRST_SCRIPT)
        visitor.page.goto(f"{server.url}/lab/tree/together.ipynb?token={server.token}")
        yield visitor
        visitor.context.close()


def test_every_dashboard_and_the_lesson_parts(lab):
    page = lab.page
    page.locator("#jp-main-statusbar").get_by_text("(ipykernel) | Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()

    boards = page.locator(".refnb-dashboard")
    boards.nth("".join(DASHBOARD_CELLS).count("show_dashboard(") - 1).wait_for()
    lab.settle()
    assert page.evaluate("window.wasSlow")
    by_title = {declared.title: declared for declared in every_page()}
    for board in boards.all():
        lab.board, declared = board, by_title[board.get_attribute("aria-label")]
        before = lab.answers, lab.pictures()
        assert before[0], declared.name
        lab.preset(declared.presets[1].label)
        assert lab.answers, declared.name
        assert (lab.answers, lab.pictures()) != before, declared.name
        assert all(picture for _, picture in [*before[1], *lab.pictures()]), declared.name

    # Keys such as "a" and "d" are JupyterLab's shortcuts, and must reach the box instead.
    lab.board = boards.first
    lab.enter("diameter", "add")
    assert "“add”" in lab.error
    lab.enter("diameter", "1")
    assert b"refnb case" in lab.download("Save case")

    page.locator(".jp-RenderedPlotly .trace path[d]").first.wait_for(state="attached")
    page.locator(".refnb-exercise input").press_sequentially("0,914")
    page.locator(".refnb-exercise button").click()
    assert "Right" in page.locator(".refnb-exercise output").inner_text()
    assert not page.locator('[data-mime-type="application/vnd.jupyter.stderr"]').count()
    assert not [problem for problem in lab.problems if "another host" in problem or "script error" in problem]


def test_charts_do_not_wait_for_a_dashboard_whose_kernel_has_gone(browser):
    with browser.new_context() as context:
        page = context.new_page()
        page.clock.install()
        page.add_script_tag(content=assets.text("charts.js"))
        page.evaluate("""() => {
            window.asked = 0;
            const script = new Blob(["window.Plotly = 'loaded'"], { type: "text/javascript" });
            const alive = () => ++asked && URL.createObjectURL(script);
            plotly(() => new Promise(() => {}));
            window.second = plotly(alive);
        }""")
        assert page.evaluate("asked") == 0
        page.clock.run_for(10_000)
        assert page.evaluate("asked") == 1
        assert page.evaluate("second") == "loaded"
