"""A real JupyterHub, set up as docs/serving.md says, with real accounts. It needs the network, and root."""

import json
import os
import secrets
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import pytest

from tests.browser.harness import Visitor
from tests.install.conftest import CHECKOUT, pip_install
from tests.server.client import NOTEBOOK, wait_until
from tests.server.nginx import free_port, is_listening

pytestmark = pytest.mark.install
PASSWORDS = {name: secrets.token_hex() for name in ("ada", "bo", "outsider")}
# Browsers take every such name to be loopback, with no lookup.
HOST = "hub.localhost"
STUDENTS_IMPORT = [
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "jupyter_lsp",
    "jupyter_server_proxy",
    "jupyterhub.singleuser",
    "jupyterlab.labapp",
    "refnb.commands.main",
    "refnb.server.app",
]


@pytest.fixture
def hub(scripts, tmp_path):
    """The hub's address."""
    if sys.platform != "linux" or os.geteuid() or subprocess.run(["unshare", "--mount", "true"]).returncode:
        stop = pytest.fail if os.environ.get("REFNB_REQUIRE_BROWSER") == "1" else pytest.skip
        stop("The test makes accounts in a mount namespace of its own, which needs root on Linux.")
    folder = tmp_path / "hub"
    shutil.copytree(CHECKOUT / "deploy", folder)
    run = partial(subprocess.run, cwd=folder, check=True)
    with subprocess.Popen(
        [scripts / "python", "-m", "refnb.server.warm_up"],
        env=os.environ | {"REFNB_CACHE": str(folder / "cache")},
    ) as warm_up:
        pip_install(scripts, "jupyterhub", "jupyter-server-proxy")
        run(["npm", "install", "--prefix", ".", "--no-audit", "--no-fund", "configurable-http-proxy@5"])
        certificate = (
            f"req -x509 -newkey rsa:2048 -nodes -days 365 -subj /CN={HOST} -keyout hub.key -out hub.crt"
        )
        run(["openssl", *certificate.split()], capture_output=True)
        # pip was told not to compile the sources, and the students may not write there.
        run([scripts / "python", "-c", f"import {', '.join(STUDENTS_IMPORT)}"])
    assert warm_up.returncode == 0

    port = free_port()
    on_loopback = [
        "--ip=127.0.0.1",
        f"--port={port}",
        f"--JupyterHub.hub_port={free_port()}",
        f"--ConfigurableHTTPProxy.api_url=http://127.0.0.1:{free_port()}",
    ]
    scripts.parent.chmod(0o755)
    needed = [sys.base_prefix, scripts.parent, folder, Path(shutil.which("node")).resolve().parent]
    command = [
        # When the first process of a pid namespace ends, the system ends all the others.
        *("unshare", "--mount", "--pid", "--mount-proc", "--kill-child"),
        *(sys.executable, Path(__file__).with_name("accounts.py")),
        *(json.dumps(PASSWORDS), json.dumps(list(map(str, needed)))),
        *(scripts / "jupyterhub", *on_loopback),
    ]
    environment = os.environ | {"OUTER_MOUNTS": str(Path("/proc/self/ns/mnt").readlink())}
    log = folder / "log.txt"
    with (
        log.open("wb") as output,
        subprocess.Popen(command, cwd=folder, env=environment, stdout=output, stderr=output) as process,
    ):
        try:
            wait_until(
                lambda: b"is now running" in log.read_bytes() or process.poll() is not None, seconds=120
            )
            assert is_listening(port)
            yield f"https://{HOST}:{port}"
        finally:
            process.kill()
            print(log.read_text(errors="replace"))  # pytest shows it if the test has failed
    assert "Compiling" not in log.read_text(errors="replace"), "A student did not get the compiled solver."


def log_in(browser, hub, name):
    trusting = SimpleNamespace(new_context=partial(browser.new_context, ignore_https_errors=True))
    student = Visitor(trusting, f"{hub}/user/{name}/dashboards")
    student.page.goto(hub)
    student.page.get_by_label("Username").fill(name)
    student.page.get_by_label("Password").fill(PASSWORDS[name])
    student.page.locator("#login_submit").click(no_wait_after=True)
    return student


# What the student could do in a cell of their notebook.
_EVALUATE_IN_KERNEL = """async (expression) => {
    const { baseUrl, token } = JSON.parse(document.getElementById('jupyter-config-data').text);
    const kernels = await fetch(`${baseUrl}api/kernels`, { headers: { Authorization: `token ${token}` } });
    const [{ id }] = await kernels.json();
    const socket = new WebSocket(`wss://${location.host}${baseUrl}api/kernels/${id}/channels?token=${token}`);
    const header = { msg_id: 'test', msg_type: 'execute_request', session: 'test', version: '5.3' };
    const content = { code: 'import getpass, os', silent: true, user_expressions: { expression } };
    socket.onopen = () => socket.send(JSON.stringify({ header, content, parent_header: {}, metadata: {} }));
    return new Promise((resolve, reject) => {
        socket.onclose = reject;
        socket.onmessage = ({ data }) => {
            const answers = JSON.parse(data).content.user_expressions;
            if (answers) resolve(answers.expression.data?.['text/plain']);
        };
    });
}"""


def test_two_students_use_the_notebooks_and_the_dashboards_apart(browser, hub):
    ada, bo, outsider = (log_in(browser, hub, name) for name in PASSWORDS)
    outsider.page.get_by_text("Invalid username or password").wait_for()
    outsider.page.goto(ada.url + "/")
    assert "/hub/login" in outsider.page.url
    outsider.context.close()

    in_notebook = []
    for student, name, other, flow in ((ada, "ada", "bo", "4"), (bo, "bo", "ada", "6")):
        page = student.page
        page.wait_for_url(f"{hub}/user/{name}/lab/tree/refnb/00_start.ipynb*", wait_until="commit")
        # In a workspace of its own, so that the start page does not open again beside it.
        page.goto(f"{hub}/user/{name}/lab/workspaces/lesson/tree/refnb/{NOTEBOOK}")
        page.locator("#jp-main-statusbar").get_by_text("(ipykernel) | Idle").wait_for()
        readable = f"[os.access(f'/home/{{n}}/refnb/{NOTEBOOK}', os.R_OK) for n in ({name!r}, {other!r})]"
        assert page.evaluate(_EVALUATE_IN_KERNEL, f"getpass.getuser(), {readable}") == str(
            (name, [True, False])
        )
        page.locator(".jp-NotebookPanel:visible .jp-CodeCell .cm-content", has_text="show_dashboard").click()
        page.keyboard.press("Control+Enter")
        student.board.wait_for()
        student.settle()
        student.enter("mass_flow", flow)
        in_notebook.append(student.answers)

        page.get_by_role("menuitem", name="File", exact=True).click()
        page.locator('.lm-Menu [data-command="launcher:create"]').click()
        with page.expect_popup() as dashboards:
            page.locator(".jp-LauncherCard:visible", has_text="Dashboards").click()
        dashboards.value.get_by_role("heading", name="Refrigeration design workbook").wait_for()
        assert dashboards.value.url == f"{student.url}/"
        dashboards.value.close()
        page.on("dialog", lambda leaving: leaving.accept())

    opening = ada.open(NOTEBOOK).answers
    ada.problems.clear()  # those of JupyterLab and the login page
    ada.enter("mass_flow", "4")
    assert bo.open(NOTEBOOK).answers == opening
    bo.enter("mass_flow", "6")
    assert [ada.answers, bo.answers] == in_notebook
    assert opening != ada.answers != bo.answers
    assert all(picture for _, picture in ada.pictures())
    assert not ada.problems

    status = "(path) => fetch(path).then((response) => response.status)"
    assert ada.page.evaluate(status, f"{ada.url}/api/kernels/{ada.kernel_id}") == 200
    assert bo.page.evaluate(status, f"{bo.url}/api/kernels/{ada.kernel_id}") == 404
    for path in (
        f"dashboards/{NOTEBOOK}",
        f"dashboards/api/kernels/{ada.kernel_id}",
        f"files/refnb/{NOTEBOOK}",
    ):
        assert bo.page.goto(f"{hub}/user/ada/{path}").status in (403, 404), path
    for student in (ada, bo):
        student.context.close()
