"""Work on threads: several ways to one answer, or several cases of one question."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from math import inf
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, Generic, Self, TypeVar

from dynalg._runtime.errors import LimitError, MissingExtraError
from dynalg._runtime.watch import POLL_SECONDS, Stage, checkpoint, detached, within

K = TypeVar("K")
T = TypeVar("T")


class _Clock:
    """The clock of races. It stands still while a kernel is loaded, which is no route's fault."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._state = 0.0, inf  # The seconds for which it has stood, and when it last stopped.

    def now(self) -> float:
        stood, stop = self._state
        return min(monotonic(), stop) - stood

    @contextmanager
    def stopped(self) -> Iterator[None]:
        self._state = stood, stop = self._state[0], monotonic()
        try:
            yield
        finally:
            self._state = stood + monotonic() - stop, inf


race_clock = _Clock()


class Threads(Generic[K, T]):
    """Jobs that each have a key and a thread. Leaving the ``with`` block stops them."""

    def __init__(self) -> None:
        self.running: dict[K, Callable[[], None]] = {}  # Each with a way to stop it.
        self.results: dict[K, T] = {}
        self.limits: dict[K, str] = {}  # What stopped each job that has no result.
        self._ended: SimpleQueue[tuple[K, Any, BaseException | None]] = SimpleQueue()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for stop in self.running.values():
            stop()

    def start(self, key: K, job: Callable[[], T], seconds: float | None = None) -> None:
        """Start a job, with a time limit of its own as well as the one in force."""

        def run() -> None:
            try:
                with within(None):  # It reports a lack of memory as a limit.
                    self._ended.put((key, job(), None))
            except LimitError as stop:  # Its traceback would keep the job's memory.
                self._ended.put((key, None, LimitError(str(stop))))
            except BaseException as error:
                self._ended.put((key, None, error))

        with within(seconds):
            context, self.running[key] = detached()
        Thread(target=context.run, args=(run,)).start()

    def wait(self) -> None:
        """Wait a moment for a job to end. Raise its error, unless that is a limit."""
        try:
            key, result, error = self._ended.get(timeout=POLL_SECONDS)
        except Empty:
            return
        del self.running[key]
        if error is None:
            self.results[key] = result
        elif isinstance(error, LimitError | MissingExtraError):
            self.limits[key] = str(error)
        else:
            raise error


def race(label: str, routes: Sequence[tuple[float, Callable[[], T]]]) -> T:
    """Return the first result, and stop the other routes.

    Each starts after its delay in seconds, or as soon as all before it have met a limit.
    """
    if len(routes) == 1:
        return routes[0][1]()
    waiting = sorted(routes, key=lambda route: route[0])
    began, started, shown = race_clock.now(), 0, 0
    with Stage(label, unit="seconds") as stage, Threads[int, T]() as threads:
        while len(threads.limits) < len(waiting):
            elapsed = race_clock.now() - began
            stage.advance(int(elapsed) - shown)
            shown = int(elapsed)
            if started < len(waiting) and (not threads.running or elapsed >= waiting[started][0]):
                threads.start(started, waiting[started][1])
                started += 1
                continue
            threads.wait()
            if threads.results:
                return threads.results.popitem()[1]
    checkpoint()
    reasons = [one for _, some in sorted(threads.limits.items()) for one in some.split("; and ")]
    by_kind = {re.sub(r"[0-9]+", "", reason): reason for reason in reasons}
    raise LimitError("; and ".join(by_kind.values()))
