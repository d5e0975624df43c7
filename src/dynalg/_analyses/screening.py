"""A screen's mutants, shared out among workers. The hard ones wait until the easy ones are done."""

import pickle
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import closing
from time import monotonic
from typing import Any, NamedTuple

from dynalg._networks.engines.mutants import Mutants, Screen
from dynalg._networks.structure.question import Pins, Tally
from dynalg._runtime.cores import on_one_core
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import adopt_limits, limits_in_force
from dynalg._runtime.watch import Stage, checkpoint, seconds_left, within
from dynalg._runtime.workers import Workers, pool_for, usable_cores

_ALONE_SECONDS = 2.0  # Starting processes, and loading their kernels, takes about this long.
_BATCH_SECONDS = 0.2
_BATCH = (
    256  # The most mutants that a worker is handed. It gives back those that it has no time for.
)
_POLL_SECONDS = 0.1

_worker = threading.local()  # A worker's thread keeps its manager from one batch to the next.


class _Task(NamedTuple):
    pins: Pins
    spent: float | None = None  # The seconds of the quick try, once that has failed.


class _Batch(NamedTuple):
    """What became of some tasks."""

    ended: list[tuple[Pins, Tally | None]]
    hard: list[_Task]
    untried: list[_Task]


def tally_mutants(
    screen: Screen, mutants: list[Pins], workers: int | None, client: Any
) -> Iterator[tuple[Pins, Tally]]:
    """Yield each mutant that is within reach with its tally, in any order."""
    tasks = deque(map(_Task, mutants))
    opening = pool_for(workers, client, len(tasks))

    def batches() -> Generator[_Batch, None, None]:
        if opening is None or (workers is None and client is None):
            engine, began = Mutants(screen), monotonic()
            has_help = opening is not None and usable_cores() > 1
            while tasks:
                is_long = monotonic() > began + _ALONE_SECONDS
                if has_help and len(tasks) > 1 and is_long:
                    break
                yield _run(engine, _taken(tasks, _BATCH))
            del engine
        if tasks and opening is not None:
            with opening as pool:
                yield from _in_pool(pool, pickle.dumps((screen, limits_in_force())), tasks)

    with Stage("screening", len(tasks), "mutants") as stage, closing(batches()) as done:
        for ended, hard, untried in done:
            tasks.extendleft(reversed(untried))
            tasks.extend(hard)
            yield from ((pins, tally) for pins, tally in ended if tally is not None)
            stage.advance(len(ended))


def _taken(tasks: deque[_Task], most: int) -> list[_Task]:
    return [tasks.popleft() for _ in range(min(len(tasks), most))]


def _run(engine: Mutants, tasks: list[_Task]) -> _Batch:
    """Work on at least one task, and on more while the batch's time lasts."""
    batch, began = _Batch([], [], []), monotonic()
    for at, (pins, spent) in enumerate(tasks):
        if at and (spent is not None or monotonic() > began + _BATCH_SECONDS):
            return batch._replace(untried=tasks[at:])
        if spent is not None:
            batch.ended.append((pins, engine.thorough(pins, spent)))
            continue
        tally, seconds = engine.quick(pins)
        if tally is None:
            batch.hard.append(_Task(pins, seconds))
        else:
            batch.ended.append((pins, tally))
    return batch


def _in_pool(pool: Workers, packed: bytes, tasks: deque[_Task]) -> Iterator[_Batch]:
    """Keep each worker supplied. The consumer adds to `tasks`."""
    pending: set[Future[_Batch]] = set()
    try:
        while tasks or pending:
            while tasks and len(pending) < (ahead := 2 * pool.width()):
                most = min(_BATCH, -(-len(tasks) // ahead)) if tasks[0].spent is None else 1
                arguments = packed, _taken(tasks, most), seconds_left(), pool.wanted
                pending.add(pool.executor.submit(_run_packed, *arguments))
            done, pending = wait(pending, _POLL_SECONDS, FIRST_COMPLETED)
            yield from [future.result() for future in done] or [_Batch([], [], [])]
    except Exception as error:
        checkpoint()  # A worker knows only the time that was left, not the user's limit.
        if not pool.is_loss(error):
            raise
        raise LimitError(
            "the screen lost its workers: they may have used up the memory, or were shut down"
        ) from error


@on_one_core()
def _run_packed(
    packed: bytes, tasks: list[_Task], seconds: float | None, wanted: Callable[[], bool] | None
) -> _Batch:
    if wanted is not None and not wanted():
        raise LimitError("the screen's client was closed, or its scheduler restarted")
    if getattr(_worker, "packed", None) != packed:
        screen, values = pickle.loads(packed)
        adopt_limits(values)
        _worker.packed, _worker.engine = packed, Mutants(screen)
    with within(seconds):
        return _run(_worker.engine, tasks)
