"""Lets slow work tell the visitor how far it has come."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("progress listener", default=None)


def progress(text: str, fraction: float | None = None) -> None:
    """Tell the user about slow work on a dashboard. Outside a dashboard, it does nothing.

    Parameters
    ----------
    text
        What is being done.
    fraction
        How much is done, from 0 to 1, if that is known.
    """
    if listener := _listener.get():
        listener(text, fraction)


@contextmanager
def progress_to(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
