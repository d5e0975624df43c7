"""Remarks on input that is accepted, but might not mean what the user meant."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_listener: ContextVar[Callable[[str], None] | None] = ContextVar("listener", default=None)


def notice(text: str) -> None:
    """Give a remark to whoever listens, or else raise it as a `UserWarning`."""
    if listener := _listener.get():
        listener(text)
    else:
        warnings.warn(text, stacklevel=2)


@contextmanager
def listening(listener: Callable[[str], None]) -> Iterator[None]:
    """Send the remarks within this block to a function."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
