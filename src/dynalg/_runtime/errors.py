"""The exceptions that dynalg raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from dynalg._runtime.naming import public


@public
class DynalgError(Exception):
    """Base of every error that dynalg raises on purpose."""


@public
class InputError(DynalgError, ValueError):
    """The input is bad or unsupported, or an optional package is missing."""


class MissingExtraError(InputError):
    """An optional package is not installed. The input itself may be good."""


@public
class ParseError(InputError):
    """A text breaks its grammar.

    Attributes:
        position: The number of characters before the fault.
    """

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


@public
class NoSolution(DynalgError):
    """The equation is proved to have no solution. The message says why."""


@public
class LimitError(DynalgError):
    """The work ran out of time or room. This never means "no".

    Attributes:
        partial: What was finished, where the function says that it hands that over, or `None`.
    """

    partial: Any = None


def shortage_in(error: BaseException) -> LimitError | None:
    """Return the limit that another library's error stands for, if the machine ran short."""
    if isinstance(error, MemoryError):
        return LimitError("ran out of memory, with the question still open")
    if isinstance(error, RuntimeError) and "can't start new thread" in str(error):
        return LimitError("the system allows no more threads, for lack of memory or by a limit")
    if isinstance(error, ImportError | OSError) and "failed to map segment" in str(error):
        return LimitError("ran out of memory while loading a library")
    cause = error.__cause__ or error.__context__
    return shortage_in(cause) if cause and isinstance(error, ImportError | OSError) else None


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place before the message of an error or a limit, which keeps its type."""
    try:
        yield
    except (InputError, LimitError) as error:
        error.args = (f"{place}{error}",)
        raise
