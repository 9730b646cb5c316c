"""The kernels' folder on disk. A seal, which is written last, shows that all of them are there and whole."""

import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from refnb.properties import cache, interpolation

MODEL = Path(__file__).parents[1] / "model"
MOST_FOLDERS = 20  # each environment, and each edit of the model, leaves one of a few megabytes
_DIGITS = 12
TICK = 0.01  # s: the tally grows by a byte for each, so that any process can add to it with no lock


def fingerprint() -> str:
    """Changes with all that is compiled, because numba notices a change only in a function's own file."""
    from importlib.metadata import version

    sources = [*sorted(MODEL.glob("*.py")), Path(interpolation.__file__)]
    setting = f"{MODEL} {sys.version} {version('numba')}".encode(errors="replace")
    return hashlib.sha256(setting + b"".join(path.read_bytes() for path in sources)).hexdigest()[:_DIGITS]


class KernelStore:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.code = folder / "code"
        self._seal, self._tally, self._lock = folder / "seal", folder / "tally", folder / "lock"

    def seal_stamp(self) -> tuple[int, int] | None:
        """Changes whenever the seal is written."""
        try:
            status = self._seal.stat()
        except OSError:
            return None
        return status.st_mtime_ns, status.st_size

    def is_whole(self) -> bool:
        """numba would crash on damaged machine code, so it must not be the one to find out."""
        try:
            return self._seal.read_bytes() == self._checksum()
        except OSError:
            return False

    def seal(self) -> None:
        with suppress(OSError):
            self._seal.write_bytes(self._checksum())
            folders = self.folder.parent.glob("kernels-" + "[0-9a-f]" * _DIGITS)
            for old in sorted(folders, key=lambda each: -each.stat().st_mtime)[MOST_FOLDERS:]:
                shutil.rmtree(old)

    def clear(self) -> None:
        shutil.rmtree(self.code, ignore_errors=True)
        with suppress(OSError):
            self._seal.unlink()

    def _checksum(self) -> bytes:
        digest = hashlib.sha256()
        for path in sorted(self.code.rglob("*.nb?")):
            digest.update(path.read_bytes())
        return digest.digest()

    def add_to_tally(self, seconds: float) -> float:
        """Counts time that was spent uncompiled. Returns the part that is too short to count yet."""
        with suppress(OSError), self._tally.open("ab") as file:
            file.write(bytes(int(seconds / TICK)))
            return seconds % TICK
        return seconds

    def tally(self) -> float:
        try:
            return self._tally.stat().st_size * TICK
        except OSError:
            return 0.0

    def reset_tally(self) -> None:
        with suppress(OSError):
            self._tally.unlink()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """Held while compiling. The system frees it if the process dies."""
        from filelock import FileLock

        with ExitStack() as stack:
            # Where files cannot be locked, two processes only do the same work twice.
            with suppress(OSError, NotImplementedError):
                stack.enter_context(FileLock(self._lock))
            yield

    def is_locked(self) -> bool:
        from filelock import FileLock, Timeout

        try:
            with FileLock(self._lock, timeout=0):
                return False
        except (OSError, NotImplementedError) as error:
            return isinstance(error, Timeout)


def find_store() -> KernelStore | None:
    """In the first place that can be written to. numba cannot even read from any other."""
    name = f"kernels-{fingerprint()}"
    for place in (os.environ.get("NUMBA_CACHE_DIR"), cache.folder(), MODEL / "__pycache__"):
        if place:
            with suppress(OSError):
                (folder := Path(place, name).absolute()).mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                with suppress(OSError):
                    os.utime(folder)  # those in use are kept the longest
                return KernelStore(folder)
    return None
