"""How jupyter_client starts and ends a served kernel."""

import asyncio
import contextlib
import os
import signal
import socket
from typing import Any

from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning import LocalProvisioner

from refnb.server.warm_process import WarmProcess


class _Fork:
    """What `LocalProvisioner` uses of a `Popen`, for a process that is not the server's own child."""

    stdin = stdout = stderr = None

    def __init__(self, pid: int, lifeline: socket.socket) -> None:
        self.pid, self._lifeline = pid, lifeline

    def poll(self) -> int | None:
        try:
            self._lifeline.recv(1)
        except BlockingIOError:
            return None
        except OSError:
            pass
        return 0

    def wait(self) -> int:
        self._lifeline.close()
        return 0

    def send_signal(self, signum: int) -> None:
        # Once it has ended, its id may belong to another process.
        if self.poll() is None:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(self.pid, signum)


class ForkingProvisioner(LocalProvisioner):
    """Forks the kernel from the warm process. If that cannot be done, starts a new Python as usual."""

    process: Any

    def __init__(self, warm_process: WarmProcess, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._warm_process = warm_process

    async def launch_kernel(self, cmd: list[str], **kwargs: Any) -> KernelConnectionInfo:
        if self._warm_process.can_fork:
            with contextlib.ExitStack() as unless_forked, contextlib.suppress(ConnectionError):
                lifeline = unless_forked.enter_context(self._warm_process.fork(cmd[cmd.index("-f") :]))
                if pid := await asyncio.get_running_loop().sock_recv(lifeline, 20):
                    unless_forked.pop_all()
                    self.process, self.pid, self.pgid = _Fork(int(pid), lifeline), int(pid), None
                    return self.connection_info
        return await super().launch_kernel(cmd, **kwargs)

    async def send_signal(self, signum: int) -> None:
        # A kernel is interrupted before it is killed, and a busy one would print a traceback.
        if signum != signal.SIGINT:
            await super().send_signal(signum)
