"""Time limits and progress, kept out of the algorithms' signatures.

Long loops call `checkpoint`, or `Stage.advance`. Both settings are context variables, so each
thread has its own.
"""

import numbers
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import Context, ContextVar, copy_context
from math import inf
from time import monotonic
from typing import Any, Self, TypeVar

from dynalg._runtime.collector import paused
from dynalg._runtime.errors import InputError, LimitError, shortage_in
from dynalg._runtime.naming import public

T = TypeVar("T")

POLL_SECONDS = 0.05  # Between two looks at the time limit, while waiting for other work.
_QUIET_SECONDS = 1.0  # Work shorter than this shows no bar.
_FOREVER = 1e15  # Seconds. A larger limit may not even be a float.
_LARGEST_TOTAL = 10**15  # A bar's arithmetic is in floating point.

# The moment at which time runs out, and the limit as the user gave it.
_deadline: ContextVar[list[float] | None] = ContextVar("deadline", default=None)
_showing: ContextVar[bool] = ContextVar("showing", default=False)
_is_aside: ContextVar[bool] = ContextVar("is_aside", default=False)  # Such a thread shows no bar.


def check_seconds(seconds: float | None) -> None:
    """Refuse anything but `None` or a number of seconds."""
    if seconds is not None and (not isinstance(seconds, numbers.Real) or not seconds >= 0):
        raise InputError(f"a time limit is a number of seconds, not {seconds!r}")


def out_of_time(seconds: float) -> LimitError:
    """Return the error for a time limit that has passed."""
    return LimitError(f"stopped at the time limit of {seconds:g} s, with the question still open")


def checkpoint() -> None:
    """Raise `LimitError` if the time limit in force has passed."""
    deadline = _deadline.get()
    if deadline is not None and monotonic() >= deadline[0]:
        raise out_of_time(deadline[1])


def seconds_left() -> float | None:
    """Return the time left, or `None` if no limit is in force."""
    deadline = _deadline.get()
    if deadline is None:
        return None
    return max(0.0, deadline[0] - monotonic())


@contextmanager
def within(seconds: float | None, spent: float = 0.0) -> Iterator[None]:
    """Put a time limit in force. An earlier deadline that is already in force stays."""
    check_seconds(seconds)
    deadline = _deadline.get()
    if seconds is not None and seconds < _FOREVER:
        mine = [monotonic() + seconds - spent, seconds]
        deadline = min(deadline, mine) if deadline else mine
    token = _deadline.set(deadline)
    try:
        yield
    except Exception as error:
        if shortage := shortage_in(error):
            raise shortage from None
        raise
    finally:
        _deadline.reset(token)


@contextmanager
def untimed() -> Iterator[None]:
    """Lift the time limit, so that what was found before it can still be reported."""
    token = _deadline.set(None)
    try:
        yield
    finally:
        _deadline.reset(token)


@contextmanager
def handing_over(finished: Callable[[], object]) -> Iterator[None]:
    """If a limit or Ctrl-C ends the block, let its error carry what was finished, as `partial`."""
    try:
        with within(None):  # A lack of memory is a limit too.
            yield
    except (LimitError, KeyboardInterrupt) as stop:
        with untimed():
            vars(stop)["partial"] = finished()
        raise


def detached() -> tuple[Context, Callable[[], None]]:
    """Return a quiet copy of this context for another thread, and a way to end its time at once."""
    deadline = list(_deadline.get() or [inf, inf])
    context = copy_context()
    context.run(_deadline.set, deadline)
    context.run(_is_aside.set, True)
    return context, lambda: deadline.__setitem__(0, -inf)


class Limited(Iterator[T]):
    """An iterator under a time limit. The consumer's own time does not count."""

    def __init__(self, items: Iterator[T], seconds: float | None) -> None:
        check_seconds(seconds)
        self._items = items
        self._seconds = seconds
        self._spent = 0.0
        self._stopped = False

    def __repr__(self) -> str:
        return "<an iterator of results: loop over it, or give it to list>"

    def __next__(self) -> T:
        # A generator that has raised looks finished, which would pass for "no more".
        if self._stopped:
            raise LimitError("this search was cut short and cannot go on; start it again")
        start = monotonic()
        self._stopped = True
        with within(self._seconds, self._spent), paused():
            checkpoint()
            found = [item for _, item in zip(range(1), self._items, strict=False)]
        self._stopped = False
        self._spent += monotonic() - start
        if not found:
            raise StopIteration
        return found[0]


@public
@contextmanager
def show_progress(show: bool = True) -> Iterator[None]:
    """Show progress bars on standard error for long work inside this ``with`` block.

    Args:
        show: Whether to show them. `False` hides them within a block that shows them.

    Returns:
        A context manager.

    Example:
        >>> from dynalg import C, factor
        >>> with show_progress():
        ...     factor(C(6))
        [C2, C3]
    """
    token = _showing.set(show)
    try:
        yield
    finally:
        _showing.reset(token)


def announce(text: str) -> None:
    """Write a line to standard error, if progress is being shown."""
    if _showing.get():
        print(text, file=sys.stderr, flush=True)


class Stage:
    """A stretch of long work: a context manager that polls the time limit and shows a bar."""

    def __init__(self, label: str, total: int | None = None, unit: str = "states") -> None:
        self._label = label
        self._total = total
        self._unit = unit
        self._done = 0
        has_bar = _showing.get() and not _is_aside.get()
        self._due = monotonic() + _QUIET_SECONDS if has_bar else None
        self._bar: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, amount: int = 1) -> None:
        """Record work done, and raise `LimitError` if time has run out."""
        checkpoint()
        self.add(amount)

    def add(self, amount: int) -> None:
        """Only record work done."""
        if self._due is None:
            return
        if self._total is not None and self._total > _LARGEST_TOTAL:
            self._total, self._unit = None, "steps"
        if amount > _LARGEST_TOTAL or self._unit == "steps":
            amount = min(amount, 1)
        self._done += amount
        if self._bar is not None:
            self._bar.update(amount)
        elif monotonic() >= self._due:
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._label,
                total=self._total,
                initial=self._done,
                unit=f" {self._unit}",
                unit_scale=self._total is None or self._total > 9999,
                miniters=0,
                leave=False,
                file=sys.stderr,
            )
