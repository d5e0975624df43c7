"""The exceptions that dynalg raises on purpose."""

from collections.abc import Iterator
from contextlib import contextmanager


class DynalgError(Exception):
    """Base of every error that dynalg raises on purpose."""

    __module__ = "dynalg"


class InputError(DynalgError, ValueError):
    """The input is bad or unsupported, or an optional package is missing."""

    __module__ = "dynalg"


class MissingExtraError(InputError):
    """An optional package is not installed. The input itself may be good."""


class ParseError(InputError):
    """A text breaks its grammar. `position` counts the characters before the fault."""

    def __init__(self, message: str, position: int = 0) -> None:
        super().__init__(message)
        self.position = position


class NoSolution(DynalgError):
    """The equation is proved to have no solution. The message says why."""

    __module__ = "dynalg"


class LimitError(DynalgError):
    """The work ran out of time or room. This never means "no"."""

    __module__ = "dynalg"


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place before the message of an error or a limit, which keeps its type."""
    try:
        yield
    except (InputError, LimitError) as error:
        error.args = (f"{place}{error}",)
        raise
