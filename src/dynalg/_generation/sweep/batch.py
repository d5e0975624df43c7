"""A worker's share of a sweep: the user's function over one stretch of `generate`'s order."""

import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from time import monotonic
from typing import Any

import cloudpickle

from dynalg._algebra.system import System
from dynalg._generation.generate import systems_between
from dynalg._runtime.errors import InputError
from dynalg._runtime.watch import checkpoint

_ASK_SECONDS = 0.5  # How often a long batch asks whether it is still wanted.


@dataclass(frozen=True)
class Job:
    """What all the batches of a sweep share."""

    function: Callable[[System], Any]
    n: int
    connected: bool
    permutations: bool
    stop_at_counterexample: bool

    def run(self, batch: range, is_wanted: Callable[[], bool] | None = None) -> "Tally":
        """Tally the function's values on the systems with these numbers."""
        tally = Tally(batch)
        began = asked = monotonic()
        kind = self.n, self.connected, self.permutations
        for system in systems_between(*kind, batch.start, batch.stop):
            checkpoint()
            if is_wanted is not None and monotonic() > asked + _ASK_SECONDS:
                if not is_wanted():
                    raise InputError("the sweep's client was closed, or its scheduler restarted")
                asked = monotonic()
            tally.failure = _record(tally, self.function, system)
            if tally.failure or (self.stop_at_counterexample and tally.counterexample is not None):
                break
        tally.seconds = monotonic() - began
        return tally


@dataclass(frozen=True)
class Failure:
    """What went wrong on one system, in a form that can be sent between processes."""

    system: System
    what: str
    trace: str = ""
    error: bytes | None = None


@dataclass
class Tally:
    """The outcome of a batch, which ends early at a failure, or at a counter-example if asked."""

    batch: range
    counts: dict[Any, int] = field(default_factory=dict)
    examples: dict[Any, System] = field(default_factory=dict)
    counterexample: System | None = None
    failure: Failure | None = None
    seconds: float = 0.0


def _record(tally: Tally, function: Callable[[System], Any], system: System) -> Failure | None:
    try:
        value = function(system)
    except (Exception, SystemExit) as error:
        checkpoint()  # The sweep's own time limit is not the function's fault.
        return _raised(system, error)
    with suppress(Exception):
        if value in tally.counts:
            tally.counts[value] += 1
            return None
        # Values that do not survive a copy, such as NaN, would be tallied batch by batch.
        if pickle.loads(cloudpickle.dumps(value)) in {value}:
            if not value and tally.counterexample is None:
                tally.counterexample = system
            tally.counts[value], tally.examples[value] = 1, system
            return None
    return Failure(
        system,
        f"returned a value of type {type(value).__name__} that cannot be tallied; return one that "
        "is hashable and equal to its pickled copy, such as a bool, a tuple or a System",
    )


def _raised(system: System, error: BaseException) -> Failure:
    name, text = type(error).__name__, str(error)
    pickled = None
    with suppress(Exception):
        pickled = cloudpickle.dumps(error)
    frames = error.__traceback__ and error.__traceback__.tb_next
    trace = "".join(traceback.format_exception(type(error), error, frames))
    return Failure(system, f"raised {name}: {text}" if text else f"raised {name}", trace, pickled)
