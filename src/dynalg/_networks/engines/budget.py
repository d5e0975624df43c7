"""Bounds on the work of BDDs, in elementary operations, so that every run gives the same result."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import checkpoint

T = TypeVar("T")

# Operations that each diagram may take. Five to ten million take a second.
SMALL_EFFORT, SHORT_EFFORT = 1 << 22, 1 << 25  # For what nobody insisted on.
EFFORT = 1 << 27  # Before another way is tried.


class Budget(NamedTuple):
    """What one route may spend."""

    operations: int | None = None
    share: int = 1  # It has one of this many equal parts of the memory.

    @property
    def is_short(self) -> bool:
        """Whether it stands for a promise of some seconds, which large diagrams must keep too."""
        return self.operations is not None and self.operations <= SHORT_EFFORT


def if_reached(work: Callable[[int | None], T], operations: int | None) -> T | None:
    """Do some work, or return `None` if it outgrows a bound on its operations."""
    try:
        return work(operations)
    except LimitError:
        checkpoint()
        if operations is None:
            raise
        return None
