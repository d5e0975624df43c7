"""The executors that shared work runs on: loky's processes on this machine, or a Dask cluster."""

import os
import shutil
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, Executor, ThreadPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from multiprocessing import current_process
from typing import Any, TypeVar

from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.extras import need
from dynalg._runtime.limits import adopt_limits, limits_in_force
from dynalg._runtime.watch import POLL_SECONDS, checkpoint, untimed

T = TypeVar("T")

_ORPHAN_SECONDS = 0.5  # How often a worker looks whether its parent has been killed.


@dataclass(frozen=True)
class Workers:
    """An executor, with what its user must know about it."""

    executor: Executor
    width: Callable[[], int]  # How many batches it can run at once just now.
    is_loss: Callable[[Exception], bool]  # Whether an error means that it gave up on a batch.
    wanted: Callable[[], bool] | None = None  # Tells a worker whether the work is still wanted.


def pool_for(
    workers: int | None, client: Any, tasks: int
) -> AbstractContextManager[Workers] | None:
    """Return what a user's choice opens, or `None` to work in this process."""
    if client is None:
        # A worker of another pool may not start processes.
        if workers == 0 or tasks == 0 or current_process().daemon:
            return None
        return local_pool(min(workers or usable_cores(), tasks))
    if workers is not None:
        raise InputError("give workers or client, not both: a cluster has its own workers")
    if not isinstance(client, need("distributed", "dask", "work on a cluster").Client):
        raise TypeError(f"client must be a dask.distributed.Client, not {type(client).__name__}")
    if client.status != "running" or client.asynchronous:
        raise InputError("the work needs a Dask client that is open, and not asynchronous")
    return dask_pool(client) if tasks else None


@contextmanager
def local_pool(workers: int) -> Iterator[Workers]:
    """Start processes, and kill them on leaving, whatever they are doing."""
    import loky

    if os.name == "posix" and loky.backend.utils.psutil is None and not shutil.which("pgrep"):
        loky.process_executor.kill_process_tree = _kill  # Its own would fail, and wait for ever.
    others = set(threading.enumerate())
    executor = loky.ProcessPoolExecutor(
        workers, initializer=_prepare_worker, initargs=(os.getpid(),)
    )
    try:
        with ThreadPoolExecutor(1) as aside:  # Ctrl-C interrupts the main thread only.
            aside.submit(_start_workers, executor).result()
        yield Workers(executor, lambda: workers, lambda error: isinstance(error, BrokenExecutor))
    finally:
        with untimed():
            executor.shutdown(kill_workers=True)
            # This one holds semaphores, of which loky warns if the process ends before it does.
            for thread in set(threading.enumerate()) - others:
                if thread.name == "QueueFeederThread":
                    thread.join(_ORPHAN_SECONDS)


def apart(function: Callable[..., T], *arguments: object) -> T:
    """Run what cannot be interrupted in a process that a time limit, or Ctrl-C, kills."""
    if (pool := pool_for(1, None, 1)) is None:
        return function(*arguments)
    with pool as workers:
        future = workers.executor.submit(_under, limits_in_force(), function, *arguments)
        while not wait([future], POLL_SECONDS).done:
            checkpoint()
        try:
            return future.result()
        except BrokenExecutor:
            raise LimitError("the work's process was lost, perhaps for lack of memory") from None


def _under(limits: dict[str, int], function: Callable[..., T], *arguments: object) -> T:
    adopt_limits(limits)
    return function(*arguments)


def _kill(process: Any) -> None:
    with suppress(ProcessLookupError):
        os.kill(process.pid, signal.SIGKILL)
    process.join()


def usable_cores() -> int:
    """Count the cores that this process may use, minding affinity and container quotas."""
    import loky

    return int(loky.cpu_count())


def _start_workers(executor: Executor) -> None:
    """Start the workers with Ctrl-C held back, so that they print no traceback as they start."""
    if hasattr(signal, "pthread_sigmask"):
        from multiprocessing import resource_tracker

        resource_tracker.ensure_running()  # loky would start it later, which lifts the hold.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    executor.submit(int)  # The first task starts every worker.


def _prepare_worker(parent: int) -> None:
    # Ctrl-C reaches the whole process group. The parent alone answers it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        while os.getppid() == parent:
            time.sleep(_ORPHAN_SECONDS)
        os._exit(1)

    if os.name == "posix":  # Elsewhere a process is not given a new parent.
        threading.Thread(target=follow, daemon=True).start()


@contextmanager
def dask_pool(client: Any) -> Iterator[Workers]:
    """Borrow a cluster. Dask runs a lost batch again, but cannot interrupt one that has begun."""
    distributed = need("distributed", "dask", "work on a cluster")
    running = distributed.Event(client=client)
    executor = client.get_executor(pure=False)

    @lru_cache(1)
    def threads(_second: int) -> int:
        return max(1, sum(client.nthreads().values()))

    def is_loss(error: Exception) -> bool:
        losses = distributed.KilledWorker, CancelledError, OSError
        return isinstance(error, losses) or client.status != "running"

    running.set()
    try:
        yield Workers(executor, lambda: threads(int(time.monotonic())), is_loss, running.is_set)
    finally:
        if client.status == "running":
            with suppress(OSError):
                executor.shutdown(wait=False)
                running.clear()
