"""Several ways to one answer, side by side, where no one can tell beforehand which is quick."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import Any, TypeVar

from dynalg._runtime.errors import LimitError, MissingExtraError
from dynalg._runtime.watch import Stage, checkpoint, detached, within

T = TypeVar("T")

_POLL_SECONDS = 0.05


def race(label: str, routes: Sequence[tuple[float, Callable[[], T]]]) -> T:
    """Return the first result, and stop the other routes.

    Each starts after its delay in seconds, or as soon as all before it have met a limit.
    """
    if len(routes) == 1:
        return routes[0][1]()
    waiting = sorted(routes, key=lambda route: route[0])
    ended: SimpleQueue[tuple[int, Any, BaseException | None]] = SimpleQueue()
    failures: dict[int, BaseException] = {}
    began, started, shown = monotonic(), 0, 0

    def run(number: int) -> None:
        try:
            with within(None):  # It reports a lack of memory as a limit.
                ended.put((number, waiting[number][1](), None))
        except LimitError as stop:  # Its traceback would keep the route's memory.
            ended.put((number, None, LimitError(str(stop))))
        except BaseException as error:
            ended.put((number, None, error))

    with ExitStack() as stack:
        stage = stack.enter_context(Stage(label, unit="seconds"))
        while len(failures) < len(waiting):
            elapsed = monotonic() - began
            stage.advance(int(elapsed) - shown)
            shown = int(elapsed)
            if started < len(waiting) and (
                len(failures) == started or elapsed >= waiting[started][0]
            ):
                context, stop = detached()
                stack.callback(stop)
                Thread(target=context.run, args=(run, started)).start()
                started += 1
                continue
            try:
                number, result, error = ended.get(timeout=_POLL_SECONDS)
            except Empty:
                continue
            if error is None:
                return result  # type: ignore[no-any-return]
            if not isinstance(error, LimitError | MissingExtraError):
                raise error
            failures[number] = error
    checkpoint()
    raise LimitError("; and ".join(dict.fromkeys(str(failures[n]) for n in sorted(failures))))
