"""When the server's connections and processes end, and when they must not."""

import signal
import sys

import pytest
import websocket

from refnb.server.warm_process import ALL_READY, CAN_FORK
from tests.browser.harness import Server
from tests.server.client import KernelLine, ask_for_kernel, leave, open_page, wait_until
from tests.server.processes import kernel_processes, running

needs_fork = pytest.mark.skipif(not CAN_FORK, reason="kernels are not forked here")
both_ways = pytest.mark.parametrize("can_fork", sorted({CAN_FORK, False}))


def serve(*options, after="pass", can_fork=CAN_FORK, **keywords):
    """`refnb serve`, in a Python that first runs the code `after`."""
    program = f"{after}; from refnb.server import warm_process; warm_process.CAN_FORK = {can_fork}; "
    program += "from refnb.commands.main import main; raise SystemExit(main())"
    return Server("serve", "--port", "0", *options, command=[sys.executable, "-c", program], **keywords)


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C cannot be sent to one process there")
@both_ways
def test_a_full_server_abandoned_kernels_and_ctrl_c(can_fork):
    with serve("--max-visitors", "2", "--abandon-after", "5", can_fork=can_fork) as server:
        attended = open_page(server.url)
        line = KernelLine(server.url, attended)
        abandoned = open_page(server.url)
        with KernelLine(server.url, abandoned):
            assert ask_for_kernel(server.url) == (503, {"is_full": True})
            kernel = kernel_processes(server.process)[abandoned]
            assert ("ipykernel_launcher" in kernel.cmdline()) != can_fork

        wait_until(lambda: not running([kernel]))
        assert "Length" in line.edit(mass_flow="6")
        wait_until(lambda: ask_for_kernel(server.url)[0] == 200)
        family = server.process.children(recursive=True)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        wait_until(lambda: not running(family))
        assert "Traceback" not in server.log, server.log


def test_a_connection_lasts_for_as_long_as_it_answers_pings():
    with serve(
        "--abandon-after", "5", after="from refnb.server import app; app.PING_INTERVAL_MS = 1000"
    ) as server:
        kernel_id = open_page(server.url)
        line = KernelLine(server.url, kernel_id)
        pings = 0
        while pings < 4:
            frame = line.socket.recv_frame()
            assert frame.opcode != websocket.ABNF.OPCODE_CLOSE
            if frame.opcode == websocket.ABNF.OPCODE_PING:
                pings += 1
                line.socket.pong()
        assert "Length" in line.edit(mass_flow="6")
        # Now it is silent, like a laptop that has been closed.
        wait_until(lambda: kernel_id not in kernel_processes(server.process))
        assert "websocket_ping_timeout" not in server.log


@pytest.mark.skipif(sys.platform == "win32", reason="the compiler is left to finish there")
@both_ways
def test_a_first_start_does_not_wait_for_the_compiler_and_a_kill_leaves_nothing(tmp_path, can_fork):
    with serve(can_fork=can_fork, environment={"NUMBA_CACHE_DIR": str(tmp_path)}) as server:
        with KernelLine(server.url, open_page(server.url)) as line:
            assert "Length" in line.edit(mass_flow="6")
        wait_until(lambda: "Compiling" in server.log)
        family = server.process.children(recursive=True)
        server.process.kill()
        wait_until(lambda: not running(family))
        assert not list(tmp_path.glob("*/seal")), "The compiler ran to its end."


@needs_fork
def test_a_process_with_a_thread_is_not_forked(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import threading; threading.Thread(target=threading.Event().wait, daemon=True).start()"
    )
    with serve(environment={"PYTHONPATH": str(tmp_path)}) as server:
        kernel_id = open_page(server.url)
        assert "ipykernel_launcher" in kernel_processes(server.process)[kernel_id].cmdline()
        assert "left a thread running" in server.log
        wait_until(lambda: ALL_READY in server.log, seconds=600)


@needs_fork
def test_a_class_fits_the_usual_limit_on_files_and_outlives_the_warm_processes():
    limit = "import resource as r; r.setrlimit(r.RLIMIT_NOFILE, (64, r.getrlimit(r.RLIMIT_NOFILE)[1]))"
    with serve(after=limit) as server:
        wait_until(lambda: ALL_READY in server.log, seconds=600)
        lines = [KernelLine(server.url, open_page(server.url)) for _ in range(5)]
        assert server.process.num_fds() > 64

        (first,) = server.process.children()
        kernel_id = open_page(server.url)
        successor = kernel_processes(server.process)[kernel_id].parent()
        assert successor.parent() == first
        leave(server.url, kernel_id)
        for warm_process, next_parent in ((successor, first), (first, server.process)):
            warm_process.kill()
            wait_until(lambda ended=warm_process: not running([ended]))
            kernel_id = open_page(server.url)
            assert kernel_processes(server.process)[kernel_id].parent() == next_parent
        assert len({line.edit(mass_flow=str(4 + number)) for number, line in enumerate(lines)}) == 5
