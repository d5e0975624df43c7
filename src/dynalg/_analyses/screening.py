"""A screen's mutants, shared out among workers. The hard ones wait until the easy ones are done."""

from collections import Counter, deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing
from itertools import islice
from time import monotonic
from typing import Any, NamedTuple

from dynalg._networks.engines.mutants import Mutants, Screen
from dynalg._networks.structure.question import Pins, Tally
from dynalg._runtime.errors import LimitError
from dynalg._runtime.feeding import BATCH_SECONDS, WorkersLostError, pack, results_of
from dynalg._runtime.watch import Stage, seconds_left
from dynalg._runtime.workers import pool_for, usable_cores

_ALONE_SECONDS = 2.0  # Starting processes, and loading their kernels, takes about this long.
_BATCH = 256  # The most mutants in a batch. A worker gives back those that it has no time for.


class _Task(NamedTuple):
    pins: Pins
    spent: float | None = None  # The seconds of the quick try, once that has failed.


class _Done(NamedTuple):
    """What became of a batch's tasks."""

    ended: list[tuple[Pins, Tally | None]]
    hard: list[_Task]
    untried: list[_Task]


class _Job:
    """A worker keeps its engine, and so its manager of diagrams, from one batch to the next."""

    def __init__(self, screen: Screen) -> None:
        self._engine, self._is_sampled = Mutants(screen), screen.sampling is not None

    def run(self, batch: list[_Task], is_wanted: Callable[[], bool] | None) -> _Done:
        """Work on at least one task, and on more while the batch's time lasts."""
        if is_wanted is not None and not is_wanted():
            raise LimitError("the screen's client was closed, or its scheduler restarted")
        done, began = _Done([], [], []), monotonic()
        may_be_long = not (self._is_sampled or self._engine.has_quick_route)
        for at, (pins, spent) in enumerate(batch):
            if at and (may_be_long or monotonic() > began + BATCH_SECONDS):
                return done._replace(untried=batch[at:])
            try:
                self._try(pins, spent, done)
            except LimitError:
                if not at or seconds_left() != 0:
                    raise
                return done._replace(untried=batch[at:])  # Those that have ended still count.
        return done

    def _try(self, pins: Pins, spent: float | None, done: _Done) -> None:
        if spent is not None or not self._engine.has_quick_route:
            done.ended.append((pins, self._engine.thorough(pins, spent or 0.0)))
            return
        tally, seconds = self._engine.quick(pins)
        if tally is None:
            done.hard.append(_Task(pins, seconds))
        else:
            done.ended.append((pins, tally))


class Screening:
    """The state of a screen. Mutants are listed only as workers are ready for them.

    Those that differ only in pins that reach no phenotype are *alike*, and are worked out once.
    """

    def __init__(self, screen: Screen, mutants: Iterable[Pins], total: int) -> None:
        self._screen, self._total = screen, total
        self._stage = Stage("screening", total, "mutants")
        self._listed: list[tuple[Pins, Pins]] = []  # Each mutant, and the pins that have an effect.
        self._waiting = Counter[Pins]()  # The mutants that each task stands for.
        self._tallies: dict[
            Pins, Tally | None
        ] = {}  # `None` for one that is hard, or out of reach.
        self._new = self._tasks(mutants)
        self._untried: deque[_Task] = deque()
        self._hard: deque[_Task] = deque()

    def begun(self) -> Iterator[tuple[Pins, Tally | None]]:
        """Yield each mutant on which some work has ended, in order, with any tally."""
        for mutant, alike in self._listed:
            if alike in self._tallies:
                yield mutant, self._tallies[alike]

    def run(self, workers: int | None, client: Any) -> None:
        """Work on every mutant."""
        try:
            with self._stage, closing(self._results(workers, client)) as results:
                for ended, hard, untried in results:
                    self._tallies.update([*ended, *[(task.pins, None) for task in hard]])
                    self._untried.extendleft(reversed(untried))
                    self._hard.extend(hard)
                    self._stage.add(sum([self._waiting.pop(pins) for pins, _ in ended]))
        except WorkersLostError as error:
            raise LimitError(
                "the screen lost its workers: they may have used up the memory, or were shut down"
            ) from error.__cause__

    def _tasks(self, mutants: Iterable[Pins]) -> Iterator[_Task]:
        for mutant in mutants:
            alike = self._screen.question.effective(mutant)
            self._listed.append((mutant, alike))
            if alike in self._tallies and alike not in self._waiting:
                self._stage.add(1)
                continue
            self._waiting[alike] += 1
            if self._waiting[alike] == 1:
                yield _Task(alike)

    def _next_batch(self, ahead: int) -> list[_Task] | None:
        """Batches shrink toward the end, so that the workers finish together."""
        left = len(self._untried) + self._total - len(self._listed)
        size = min(_BATCH, max(1, -(-left // ahead)))
        batch = [self._untried.popleft() for _ in range(min(size, len(self._untried)))]
        batch += islice(self._new, size - len(batch))
        if not batch and self._hard:
            batch = [self._hard.popleft()]
        return batch or None

    def _results(self, workers: int | None, client: Any) -> Generator[_Done, None, None]:
        opening = pool_for(workers, client, self._total)
        if opening is None or (workers is None and client is None):
            job, began = _Job(self._screen), monotonic()
            has_help = opening is not None and usable_cores() > 1
            while not (has_help and monotonic() > began + _ALONE_SECONDS and self._has_several()):
                if (batch := self._next_batch(1)) is None:
                    return
                yield job.run(batch, None)
                self._stage.advance(0)
            del job
        if opening is not None:
            yield from results_of(pack(_Job(self._screen)), self._next_batch, opening, self._stage)

    def _has_several(self) -> bool:
        self._untried.extend(islice(self._new, 2))
        return len(self._untried) + len(self._hard) > 1
