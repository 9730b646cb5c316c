"""Finding a server's kernels among its processes."""

import contextlib
import json
import re
from pathlib import Path

import psutil


def kernel_processes(server):
    """By kernel id. A forked kernel has its parent's command line, so it is known by its sockets."""
    found, listeners = {}, {}
    for child in server.children(recursive=True):
        with contextlib.suppress(psutil.Error):
            if match := re.search(r"kernel-([\w-]{36})\.json", " ".join(child.cmdline())):
                found[match[1]] = child
            elif psutil.LINUX:
                listeners |= {line.laddr: child for line in child.net_connections("unix") if line.laddr}
    for folder in {Path(address).parent for address in listeners}:
        for path in folder.glob("kernel-*.json"):
            with contextlib.suppress(OSError, ValueError, KeyError):  # it is starting, or has just ended
                kernel = json.loads(path.read_bytes())
                found[path.stem.removeprefix("kernel-")] = listeners[f"{kernel['ip']}-{kernel['shell_port']}"]
    return found


def running(processes):
    """Those that have not ended. One that only waits for its parent to notice has."""
    found = []
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            if process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                found.append(process)
    return found
