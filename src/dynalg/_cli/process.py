"""What the command does to its process: signals, and the time limit where nothing polls it."""

import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from dynalg._formats.atomic import discard_drafts
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import out_of_time, untimed

_GRACE_SECONDS = 0.5  # Polling gives the better message, so it has this long to act first.
_LONGEST_ALARM = 1e8

interrupted = threading.Event()  # A library may turn the interrupt into an error of its own.
_reporters: list[Callable[[BaseException], int]] = []  # One, if the process is ours to end.
_alarms: list[Callable[[], object]] = []  # What cancels the alarm, while one is set.


def take_over(signals: Iterable[int], report: Callable[[BaseException], int]) -> None:
    """Make these signals interrupt the work, so that drafts are removed, and mend the streams."""

    def interrupt(*_: object) -> NoReturn:
        interrupted.set()
        raise KeyboardInterrupt

    def while_freeing(problem: Any) -> None:
        # Python cannot raise out of the callback that forgets a tree. The alarm rings again.
        if isinstance(problem.exc_value, KeyboardInterrupt):
            _end(problem.exc_value)
        elif not isinstance(problem.exc_value, LimitError):
            sys.__unraisablehook__(problem)

    _reporters[:] = [report]
    sys.unraisablehook = while_freeing
    for name in ("stdout", "stderr"):
        if (stream := getattr(sys, name)) is None:  # It was closed before Python started.
            setattr(sys, name, io.TextIOWrapper(io.FileIO(os.devnull, "w")))
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    for number in signals:
        signal.signal(number, interrupt)


def _end(error: BaseException) -> NoReturn:
    discard_drafts()
    os._exit(_reporters[0](error))


@contextmanager
def alarm(seconds: float | None) -> Iterator[None]:
    """Enforce the time limit where nothing polls it: in other libraries, or on a silent pipe."""
    if seconds is None or seconds > _LONGEST_ALARM:
        yield
    elif hasattr(signal, "setitimer") and threading.current_thread() is threading.main_thread():
        with _interval_timer(seconds):
            yield
    elif _reporters:
        timer = threading.Timer(seconds + 2 * _GRACE_SECONDS, _end, [out_of_time(seconds)])
        timer.daemon = True
        timer.start()
        with _cancelled_by(timer.cancel):
            yield
    else:
        yield


@contextmanager
def overtime() -> Iterator[None]:
    """Stop the clock, to report in full what was found before the time limit."""
    for cancel in _alarms:
        cancel()
    with untimed():
        yield


@contextmanager
def _cancelled_by(cancel: Callable[[], object]) -> Iterator[None]:
    _alarms.append(cancel)
    try:
        yield
    finally:
        _alarms.pop()()


@contextmanager
def _interval_timer(seconds: float) -> Iterator[None]:
    def ring(*_: object) -> NoReturn:
        raise out_of_time(seconds)

    previous = signal.signal(signal.SIGALRM, ring)
    # It rings again, since a library may swallow the first error.
    signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS, _GRACE_SECONDS / 2)
    try:
        with _cancelled_by(lambda: signal.setitimer(signal.ITIMER_REAL, 0)):
            yield
    finally:
        signal.signal(signal.SIGALRM, previous)
