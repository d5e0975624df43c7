"""A user's function over every system of n states."""

import pickle
from collections import Counter
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, closing, suppress
from dataclasses import dataclass
from typing import Any, Generic, SupportsIndex, TypeAlias, TypeVar

from dynalg._algebra.system import System
from dynalg._generation.generate import checked_states, count_systems
from dynalg._generation.sweep.batch import Failure, Job, Tally
from dynalg._numbers.integers import whole
from dynalg._runtime.errors import DynalgError, InputError
from dynalg._runtime.feeding import BATCH_SECONDS, WorkersLostError, pack, results_of
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Stage, within
from dynalg._runtime.workers import Workers, pool_for

T = TypeVar("T")
_Tallies: TypeAlias = Generator[Tally, None, None]

_GROWTH = 4  # A batch is at most this many times as long as the one that it is judged by.


@public
class SweepError(DynalgError):
    """The function given to `sweep` failed. Its own exception, if any, is the ``__cause__``.

    Args:
        message: What went wrong.
        system: Kept as an attribute: the first system in `generate`'s order on which it failed,
            or `None` if the workers were lost and so could not say.

    Example:
        >>> try:
        ...     sweep(lambda S: 1 / S.depth, 2, workers=0)
        ... except SweepError as error:
        ...     error.system
        2
    """

    def __init__(self, message: str, system: System | None = None) -> None:
        super().__init__(message)
        self.system = system


@public
@dataclass(frozen=True)
class SweepResult(Generic[T]):
    """What `sweep` found. It is the same however the work was shared out.

    Attributes:
        counts: For each value of the function, the number of systems that gave it.
        examples: For each value, the first system that gave it.
        counterexample: The first system whose value was false, or `None`.
        checked: The number of systems tallied.
        complete: Whether those are all the systems.
    """

    counts: Counter[T]
    examples: dict[T, System]
    counterexample: System | None
    checked: int
    complete: bool

    def __bool__(self) -> bool:
        raise TypeError("a sweep is not true or false; test `result.counterexample is None`")


@public
def sweep(
    function: Callable[[System], T],
    n: SupportsIndex,
    *,
    connected: bool = False,
    permutations: bool = False,
    stop_at_counterexample: bool = False,
    workers: SupportsIndex | None = None,
    client: Any = None,
    time_limit: float | None = None,
) -> SweepResult[T]:
    """Call a function on every system of n states, in parallel, and tally its values.

    Args:
        function: Takes a `System` and returns a hashable value. A false value marks a
            counter-example. It may be a lambda, or be defined in a notebook.
        n: The number of states.
        connected: Take only systems with exactly one component.
        permutations: Take only systems with no transient states.
        stop_at_counterexample: Tally the systems up to the first counter-example, and no more.
        workers: The number of processes; by default, one for each core. With 0 the function
            runs in this process, where a debugger can follow it, as it does inside a pool's worker.
        client: A ``dask.distributed.Client`` to run on instead.
        time_limit: Seconds.

    Returns:
        A `SweepResult`, in which "first" means first in `generate`'s order.

    Raises:
        SweepError: The function raised an exception, or returned a value that cannot be tallied,
            or the workers were lost.
        InputError: The function cannot be sent to the workers, or the client cannot be used.
        LimitError: n is over 128, or the time ran out.

    Example:
        >>> sweep(lambda S: S.is_cancelable, 4).counts
        Counter({True: 13, False: 6})
    """
    if not callable(function):
        raise TypeError(f"sweep takes a function and then n; {function!r:.40} is not a function")
    job = Job(
        function, checked_states(n), bool(connected), bool(permutations), stop_at_counterexample
    )
    processes = None if workers is None else whole(workers, "the number of workers")
    with within(time_limit):
        total = count_systems(job.n, job.connected, job.permutations)
        with Stage("sweeping", total, "systems") as stage:
            if pool := pool_for(processes, client, total):
                tallies = _in_pool(pool, job, total, stage)
            else:
                tallies = _in_process(job, total)
            with closing(tallies):
                return _merged(tallies, job, total, stage)


def _merged(tallies: _Tallies, job: Job, total: int, stage: Stage) -> SweepResult[Any]:
    """Add up tallies that come in order, so that the result does not depend on the batches."""
    counts: Counter[Any] = Counter()
    examples: dict[Any, System] = {}
    counterexample = None
    for tally in tallies:
        stage.advance(sum(tally.counts.values()))
        if tally.failure is not None:
            raise _error_for(tally.failure)
        counts.update(tally.counts)
        for value, system in tally.examples.items():
            examples.setdefault(value, system)
        if counterexample is None:
            counterexample = tally.counterexample
        if job.stop_at_counterexample and counterexample is not None:
            break
    return SweepResult(counts, examples, counterexample, counts.total(), counts.total() == total)


def _error_for(failure: Failure) -> SweepError:
    message = f"on the system {failure.system!r}, the function {failure.what}"
    error = SweepError(message, failure.system)
    if failure.trace:
        error.add_note(failure.trace.rstrip())
    if failure.error is not None:
        with suppress(Exception):  # Not every exception can be rebuilt from its pickle.
            error.__cause__ = pickle.loads(failure.error)
    return error


class _Batches:
    """Cuts the systems into consecutive batches, each as long as the last one's speed allows."""

    def __init__(self, total: int) -> None:
        self._total, self._start, self._length = total, 0, 1

    def next(self, ahead: int) -> range | None:
        """Batches shrink toward the end, so that the workers finish together."""
        first, left = self._start, self._total - self._start
        self._start += min(self._length, -(-left // ahead))
        return range(first, self._start) if left else None

    def learn(self, tally: Tally) -> None:
        seconds = max(tally.seconds, BATCH_SECONDS / _GROWTH)
        self._length = max(1, int(sum(tally.counts.values()) * BATCH_SECONDS / seconds))


def _in_process(job: Job, total: int) -> _Tallies:
    batches = _Batches(total)
    while batch := batches.next(1):
        yield (tally := job.run(batch))
        batches.learn(tally)


def _in_pool(
    opening: AbstractContextManager[Workers], job: Job, total: int, stage: Stage
) -> _Tallies:
    """Yield the workers' tallies in order."""
    try:
        packed = pack(job)
    except Exception as error:
        raise InputError(
            f"the function cannot be sent to workers ({error}); create that object inside the "
            "function, or pass workers=0 to run in this process"
        ) from error
    batches, early, due = _Batches(total), dict[int, Tally](), 0
    try:
        with closing(results_of(packed, batches.next, opening, stage)) as tallies:
            for tally in tallies:
                batches.learn(tally)
                early[tally.batch.start] = tally
                while due in early:
                    yield (tally := early.pop(due))
                    due = tally.batch.stop
    except WorkersLostError as error:
        raise SweepError(
            "the sweep lost its workers: the function may have crashed them or used up their "
            "memory, or they were shut down; workers=0 runs it in this process"
        ) from error.__cause__
