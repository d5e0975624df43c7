"""Pausing Python's cycle collector while many trees are built.

Trees form no reference cycles, so counting frees them. The collector would only scan them again
and again, which about doubles the time of a large job.
"""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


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
            gc.enable()
