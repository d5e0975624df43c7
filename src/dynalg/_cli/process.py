"""What the command does to its process: signals, and the time limit where nothing polls it."""

import io
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from dynalg._formats.atomic import discard_drafts
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import checkpoint, out_of_time

_GRACE_SECONDS = 0.5  # Polling gives the better message, so it has this long to act first.
_LAST_SECONDS = 2.0  # With no timer signal, the process is ended this long after its limit.
_LONGEST_ALARM = 1e8

interrupted = threading.Event()  # A library may turn the interrupt into an error of its own.
_reporters: list[Callable[[BaseException], int]] = []  # One, if the process is ours to end.
_is_finishing = threading.Event()


def take_over(signals: Iterable[int], report: Callable[[BaseException], int]) -> None:
    """Make these signals interrupt the work, so that drafts are removed, and mend the streams."""

    def interrupt(*_: object) -> None:
        is_first = not interrupted.is_set()
        interrupted.set()
        if not (is_first and _is_finishing.is_set()):
            raise KeyboardInterrupt
        with suppress(OSError):
            os.write(2, b"Writing out what is finished. A second Ctrl-C stops that.\n")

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
        # It rings again, since a library may swallow the first error. `untimed` silences it.
        previous = signal.signal(signal.SIGALRM, lambda *_: checkpoint())
        signal.setitimer(signal.ITIMER_REAL, seconds + _GRACE_SECONDS, _GRACE_SECONDS / 2)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, previous)
    elif _reporters:
        timer = threading.Timer(seconds + _LAST_SECONDS, _end, [out_of_time(seconds)])
        timer.daemon = True
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
    else:
        yield


@contextmanager
def finishing() -> Iterator[None]:
    """Let finished work be written out, unless Ctrl-C comes twice."""
    _is_finishing.set()
    try:
        yield
    finally:
        _is_finishing.clear()
