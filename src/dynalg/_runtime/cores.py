"""Whether one job may take a second core."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_sharing: ContextVar[bool] = ContextVar("sharing", default=False)


@contextmanager
def on_one_core() -> Iterator[None]:
    """Keep a worker's batch to its own core, since the other workers have the rest."""
    token = _sharing.set(True)
    try:
        yield
    finally:
        _sharing.reset(token)


def has_spare_core() -> bool:
    """Tell whether this job is no worker's, and its process may use several cores."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return not _sharing.get() and (cores or 1) > 1
