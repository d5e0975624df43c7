"""Splitting on inputs. No trajectory changes an input, so each of its levels is a network apart."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import product
from typing import TypeVar

from dynalg._networks.model.update import Update
from dynalg._networks.structure.question import Pins
from dynalg._networks.structure.regulation import Wiring, inputs
from dynalg._runtime.race import Threads, race
from dynalg._runtime.watch import checkpoint
from dynalg._runtime.workers import usable_cores

T = TypeVar("T")

_HEAD_START = 1.0  # Seconds that the whole network has to itself.
_SECONDS = 1.0  # A case that takes longer is split again, if it has an input left.
_AT_ONCE = 4  # Inputs in one split. With fewer, more time goes to cases that are given up.


Choices = list[Pins]  # For each input, a pin to each of its levels.


def input_choices(update: Update, wiring: Wiring) -> Choices:
    """List the inputs that some other gene reads, those with the most readers first."""
    readers = Counter([other for others in wiring.values() for other in others])
    read = [gene for gene in inputs(update, wiring) if readers[gene] > 1]
    return [
        tuple([(gene, level) for level in range(update.space.radices[gene])])
        for gene in sorted(read, key=lambda gene: -readers[gene])
    ]


def whole_or_by_cases(
    label: str, choices: Choices, answer: Callable[[Pins, int], T]
) -> list[tuple[Pins, T]]:
    """Answer some cases that cover each setting of the inputs once. The whole may be the one case.

    `answer` takes a case, and the number of equal parts of the memory of which it may use one.
    """
    if not choices:
        return [((), answer((), 1))]
    return race(
        label,
        [
            (0.0, lambda: [((), answer((), 2))]),
            (_HEAD_START, lambda: _by_cases(choices, lambda case, share: answer(case, 2 * share))),
        ],
    )


def _by_cases(choices: Choices, answer: Callable[[Pins, int], T]) -> list[tuple[Pins, T]]:
    """Answer a case on each core, and split those that take long."""

    def split(case: Pins) -> list[Pins]:
        return [case + more for more in product(*choices[len(case) : len(case) + _AT_ONCE])]

    cores, pending = usable_cores(), split(())
    with Threads[Pins, T]() as threads:
        while pending or threads.running or threads.limits:
            checkpoint()
            if threads.limits and len(case := min(threads.limits, key=len)) < len(choices):
                del threads.limits[case]
                pending += split(case)
            elif threads.limits and not threads.running:  # It may fit in the whole memory.
                case, _ = threads.limits.popitem()
                threads.results[case] = answer(case, 1)
            elif pending and len(threads.running) < cores and not threads.limits:
                seconds = _SECONDS if len(case := pending.pop()) < len(choices) else None
                threads.start(case, partial(answer, case, cores), seconds)
            else:
                threads.wait()
    return sorted(threads.results.items())
