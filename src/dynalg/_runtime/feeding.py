"""The one loop that keeps workers supplied with batches, for sweeps and for screens."""

import pickle
import threading
from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from typing import Any, Protocol, TypeVar

import cloudpickle

from dynalg._runtime.cores import on_one_core
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.limits import adopt_limits, limits_in_force
from dynalg._runtime.watch import POLL_SECONDS, Stage, checkpoint, seconds_left, within
from dynalg._runtime.workers import Workers

B_contra = TypeVar("B_contra", contravariant=True)
R_co = TypeVar("R_co", covariant=True)

BATCH_SECONDS = 0.2  # Dask spends about 10 ms on a batch, and loky 1 ms.
_AHEAD = 3  # Batches handed out for each worker, so that none waits for its next.

_mine = threading.local()  # A worker's thread keeps its job from one batch to the next.


class WorkersLostError(LimitError):
    """The pool gave up on a batch."""


class Job(Protocol[B_contra, R_co]):
    """What all the batches share. Each worker gets one copy, which may remember things."""

    def run(self, batch: B_contra, is_wanted: Callable[[], bool] | None) -> R_co:
        """Work on a batch. A long one should now and then ask whether it is still wanted."""


def pack(job: Job[Any, Any]) -> bytes:
    """Pickle a job and the limits in force. Lambdas and notebook functions travel as code."""
    return bytes(cloudpickle.dumps((job, limits_in_force())))


def results_of(
    packed: bytes,
    next_batch: Callable[[int], object | None],
    opening: AbstractContextManager[Workers],
    stage: Stage,
) -> Generator[Any, None, None]:
    """Yield each batch's result as it ends, and all that have ended before any error.

    `next_batch` is told how many are handed out at once. It gives `None` if it has none just now,
    and is asked again after each result.
    """
    pending: set[Future[bytes]] = set()
    with opening as pool:
        try:
            while True:
                ahead = _AHEAD * pool.width()
                while len(pending) < ahead and (batch := next_batch(ahead)) is not None:
                    arguments = packed, batch, seconds_left(), pool.wanted
                    pending.add(pool.executor.submit(_on_a_worker, *arguments))
                if not pending:
                    return
                done, pending = wait(pending, POLL_SECONDS, FIRST_COMPLETED)
                for future in sorted(done, key=_has_failed):
                    yield pickle.loads(future.result())
                stage.advance(0)
        except Exception as error:
            for future in pending:
                if future.done() and not _has_failed(future):
                    yield pickle.loads(future.result())
            checkpoint()  # A worker knows only the time that was left, not the user's limit.
            if pool.is_loss(error):
                raise WorkersLostError(str(error)) from error
            raise


def _has_failed(future: Future[bytes]) -> bool:
    return future.cancelled() or future.exception() is not None


@on_one_core()
def _on_a_worker(
    packed: bytes, batch: object, seconds: float | None, is_wanted: Callable[[], bool] | None
) -> bytes:
    if getattr(_mine, "packed", None) != packed:
        try:
            _mine.job, _mine.limits = pickle.loads(packed)
        except Exception as error:
            raise InputError(
                f"a worker cannot load the function ({error}); every worker needs the modules "
                "that it comes from and uses"
            ) from None
        _mine.packed = packed
    adopt_limits(_mine.limits)
    with within(seconds):
        return bytes(cloudpickle.dumps(_mine.job.run(batch, is_wanted)))
