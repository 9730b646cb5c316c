"""How the capillary kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from refnb.properties import interpolation

Function = TypeVar("Function", bound=Callable[..., Any])

# Only part of fastmath: kernels rely on NaN and infinity, and even "reassoc" folds isfinite away.
# No kernel allocates, so none needs reference counts.
_OPTIONS: dict[str, Any] = {
    "error_model": "numpy",
    "fastmath": {"contract", "arcp", "nsz", "afn"},
    "nogil": True,
    "_nrt": False,
}


def _cache_folder() -> str:
    """Named for all that is compiled, because numba notices a change only in a function's own file."""
    here = Path(__file__).parent
    sources = [*sorted(here.glob("*.py")), Path(interpolation.__file__)]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:12]
    return str(Path(numba.config.CACHE_DIR or here / "__pycache__") / f"kernels-{digest}")  # type: ignore[attr-defined]


_CACHE_FOLDER = _cache_folder()


def cached(function: Function, options: dict[str, Any]) -> Function:
    """Compiled on first use, and kept on disk if numba finds a folder that it can write to."""
    config: Any = numba.config
    users_folder, config.CACHE_DIR = config.CACHE_DIR, _CACHE_FOLDER
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, numba.njit(**options)(function))
    finally:
        config.CACHE_DIR = users_folder


def kernel(function: Function) -> Function:
    return cached(function, _OPTIONS)


def inlined(function: Function) -> Function:
    """For small kernels on the hot path: inlining lets the compiler drop the fields that a caller ignores."""
    return cached(function, _OPTIONS | {"forceinline": True})
