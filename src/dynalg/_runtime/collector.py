"""Pausing Python's cycle collector while many trees are built.

Trees form no reference cycles, so counting frees them. The collector would only scan them again
and again, which about doubles the time of a large job.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

_MANY = 50_000  # New objects; scanning them takes a hundredth of a second or more.


@contextmanager
def paused() -> Iterator[None]:
    """Pause the collector, unless it is off already. Only whoever paused it starts it again."""
    running = gc.isenabled()
    try:
        if running:
            gc.disable()
        yield
    finally:
        if running:
            if gc.get_count()[0] > _MANY and not gc.get_freeze_count():
                # This files the new objects as old ones, which spares them two scans.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
