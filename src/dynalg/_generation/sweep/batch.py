"""A worker's share of a sweep: the user's function over one stretch of `generate`'s order."""

import pickle
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from time import monotonic
from typing import Any

import cloudpickle

from dynalg._algebra.system import System
from dynalg._generation.generate import systems_between
from dynalg._runtime.cores import on_one_core
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import adopt_limits, limits_in_force
from dynalg._runtime.watch import checkpoint, within

_ASK_SECONDS = 0.5  # How often a long batch asks whether it is still wanted.


@dataclass(frozen=True)
class Job:
    """What all the batches of a sweep share."""

    function: Callable[[System], Any]
    n: int
    connected: bool
    permutations: bool
    stop_at_counterexample: bool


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

    counts: dict[Any, int] = field(default_factory=dict)
    examples: dict[Any, System] = field(default_factory=dict)
    counterexample: System | None = None
    failure: Failure | None = None
    seconds: float = 0.0


def run_batch(job: Job, start: int, stop: int, wanted: Callable[[], bool] | None = None) -> Tally:
    """Tally the function's values on the systems from number `start` up to `stop`."""
    tally = Tally()
    began = asked = monotonic()
    for system in systems_between(job.n, job.connected, job.permutations, start, stop):
        checkpoint()
        if wanted is not None and monotonic() > asked + _ASK_SECONDS:
            if not wanted():
                raise InputError("the sweep's client was closed, or its scheduler restarted")
            asked = monotonic()
        tally.failure = _record(tally, job.function, system)
        if tally.failure or (job.stop_at_counterexample and tally.counterexample is not None):
            break
    tally.seconds = monotonic() - began
    return tally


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


def pack(job: Job) -> bytes:
    """Pickle a job and the limits in force. Lambdas and notebook functions travel as code."""
    try:
        return bytes(cloudpickle.dumps((job, limits_in_force())))
    except Exception as error:
        raise InputError(
            f"the function cannot be sent to workers ({error}); create that object inside the "
            "function, or pass workers=0 to run in this process"
        ) from error


@lru_cache(1)  # So that what the function remembers lasts from one batch to the next.
def _unpack(packed: bytes) -> tuple[Job, dict[str, int]]:
    try:
        job, values = pickle.loads(packed)
    except Exception as error:
        raise InputError(
            f"a worker cannot load the function ({error}); every worker needs the modules that "
            "it comes from and uses"
        ) from None
    return job, values


@on_one_core()
def run_packed(
    packed: bytes, start: int, stop: int, seconds: float | None, wanted: Callable[[], bool] | None
) -> bytes:
    """Run a batch on a worker, and return its pickled `Tally`."""
    job, values = _unpack(packed)
    adopt_limits(values)
    with within(seconds):
        return bytes(cloudpickle.dumps(run_batch(job, start, stop, wanted)))
