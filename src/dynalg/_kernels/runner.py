"""One body for each kernel: interpreted on small input, compiled by Numba on large input.

A body may use only integers and one-dimensional arrays, and must keep its arithmetic within 63
bits, so that both ways of running it give the same result. A long one works a chunk at a time,
and keeps its place from one call to the next in a small array, its *cursor*.
"""

import os
import threading
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dynalg._runtime.collector import paused
from dynalg._runtime.cores import has_spare_core
from dynalg._runtime.errors import LimitError
from dynalg._runtime.race import race_clock
from dynalg._runtime.watch import POLL_SECONDS, Stage, announce, checkpoint

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
# What a body indexes: an array when compiled, a memoryview of it when interpreted.
Buffer: TypeAlias = Any
Piecework: TypeAlias = Callable[[int, int], object]  # It does a range from a start to a stop.

# Importing Numba and loading cached kernels takes about 0.5 s, in which the interpreter loads
# a table of this many states.
COMPILE_FROM = 200_000
# Steps between two polls of the time limit: about 50 ms when every step misses the cache.
CHUNK = 1 << 20

_LAYOUT = 0x401  # NumPy's flags for an array that is writeable, and contiguous.
_SHARE_FROM = 1 << 22  # Starting a thread takes as long as a few thousand steps.

# Numba would then run a body on NumPy's own integers, which overflow.
_NO_JIT = os.environ.get("NUMBA_DISABLE_JIT", "0").strip() not in ("", "0")

# Numba compiles one function at a time. Waiting here instead lets a thread poll its time limit.
_compiling = threading.Lock()
_can_compile = True


def _after_fork() -> None:
    """A child forked during a compilation has Numba's locks held for good, so it interprets."""
    global _can_compile
    _can_compile = not _compiling.locked()
    race_clock.reset()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


class Kernel:
    """Decorates a body. Call the result with the size of the whole job, then the arguments."""

    def __init__(self, body: Callable[..., Any]) -> None:
        self._body = body
        self._compiled: dict[tuple[object, ...], Callable[..., Any]] = {}
        self.__doc__ = body.__doc__

    def __call__(self, work: int, *arguments: Any) -> Any:
        if _NO_JIT or (work < COMPILE_FROM and not self._compiled):
            return self._interpret(arguments)
        kinds = tuple(
            [
                (a.dtype, a.flags.num & _LAYOUT) if isinstance(a, np.ndarray) else 0
                for a in arguments
            ]
        )
        if kinds not in self._compiled:
            if work < COMPILE_FROM or not _can_compile:
                return self._interpret(arguments)
            while not _compiling.acquire(timeout=POLL_SECONDS):
                checkpoint()
            try:
                if kinds not in self._compiled:
                    with race_clock.stopped(), paused():
                        self._compiled[kinds] = _compile(self._body, arguments)
            finally:
                _compiling.release()
        return self._compiled[kinds](*arguments)

    def _interpret(self, arguments: tuple[Any, ...]) -> Any:
        return self._body(*(a.data if isinstance(a, np.ndarray) else a for a in arguments))


def _compile(body: Callable[..., Any], arguments: tuple[Any, ...]) -> Callable[..., Any]:
    import numba

    signature = tuple(numba.typeof(argument) for argument in arguments)
    # A body makes no array, so it needs no counting of references, which is slow to compile.
    jit = partial(numba.njit, signature, nogil=True, no_cfunc_wrapper=True, _nrt=False)
    compiled: Callable[..., Any]
    with numba.core.event.install_listener("numba:compile", _announcer()):
        try:
            compiled = jit(cache=True)(body)
        except LimitError:
            raise
        except Exception:
            # A cache that is read-only, full or damaged fails in many ways, and costs only time.
            # A fault in the body itself is raised again here.
            compiled = jit()(body)
    return compiled


@cache
def _announcer() -> Any:
    """Return a listener that explains the wait, the first time that a kernel is not on disk."""
    from numba.core.event import Listener

    class Announcer(Listener):  # type: ignore[misc]
        has_spoken = False

        def on_start(self, _: object) -> None:
            if not self.has_spoken:
                announce(
                    "Compiling kernels, which takes some seconds. They are kept for next time."
                )
            self.has_spoken = True

        def on_end(self, _: object) -> None:
            pass

    return Announcer()


def index_type(states: int) -> type[np.signedinteger[Any]]:
    """Return the narrowest type that kernels use for numbering so many states."""
    return np.int32 if states < 2**31 - 1 else np.int64


def chunks(total: int, label: str, size: int = CHUNK) -> Iterator[tuple[int, int]]:
    """Split a range into (start, stop) pieces, with a poll of the time limit after each."""
    with Stage(label, total) as stage:
        for start in range(0, total, size):
            stop = min(start + size, total)
            yield start, stop
            stage.advance(stop - start)


def is_shared(total: int) -> bool:
    """Tell whether work on a range would take two cores."""
    return total >= _SHARE_FROM and has_spare_core()


def share_out(work: Piecework, total: int, label: str, size: int = CHUNK) -> None:
    """Call ``work(start, stop)`` on independent pieces of a range, on two cores if it is long."""

    def half(parity: int) -> Piecework:
        return lambda start, stop: work(start, stop) if start // size % 2 == parity else None

    side_by_side(half(0), half(1), total, label, size)


def side_by_side(first: Piecework, second: Piecework, total: int, label: str, size: int) -> None:
    """Take two independent works through the pieces of a range, on a core each if it is long."""

    def stretch(work: Piecework, begin: int, end: int) -> None:
        for start in range(begin, end, size):
            work(start, min(start + size, end))

    if not is_shared(total):
        for start, stop in chunks(total, label, size):
            first(start, stop)
            second(start, stop)
        return
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(1) as other:
        for start, stop in chunks(total, label, 2 * max(1, _SHARE_FROM // 2 // size) * size):
            aside = other.submit(stretch, first, start, stop)
            stretch(second, start, stop)
            aside.result()
