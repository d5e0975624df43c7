"""The fates of many mutants: first in one manager for them all, and then each by itself."""

from contextlib import suppress
from time import monotonic
from typing import NamedTuple

from dynalg._bdd.manager import OverBudgetError
from dynalg._networks.engines.budget import EFFORT, SMALL_EFFORT, Budget
from dynalg._networks.engines.sampling import Sampler, Sampling
from dynalg._networks.engines.symbolic.outcomes import SymbolicFates
from dynalg._networks.engines.tallies import tally_fates
from dynalg._networks.model.genes import space_of_genes
from dynalg._networks.structure.question import Pins, Question, Tally
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import checkpoint, within

_TIMES_WILD_TYPE = 8  # A mutant's operations in the shared manager, or a small effort.
_OVERHEAD = 1 << 16  # Operations that take as long as cutting out a mutant and making its table.


class Screen(NamedTuple):
    """What all the mutants share."""

    question: Question
    pins: Pins  # All that some mutant has.
    sampling: Sampling | None
    seconds_each: float | None


class Mutants:
    """Tallies mutants, or gives `None` for one that is out of reach."""

    def __init__(self, screen: Screen) -> None:
        self._screen = screen

    @property
    def has_quick_route(self) -> bool:
        """Whether there is a manager for all the mutants."""
        return not self._screen.sampling and self._shared is not None

    def quick(self, pins: Pins) -> tuple[Tally | None, float]:
        """Try the shared manager, for some operations or half the mutant's time. Say how long."""
        if self._shared is None:
            return None, 0.0
        (shared, operations), seconds = self._shared, self._screen.seconds_each
        shared.bdd.max_operations, began = shared.bdd.operations + operations, monotonic()
        try:
            with within(seconds and seconds / 2):
                tally = shared.tally(pins)
        except OverBudgetError:
            tally = None
        except LimitError:
            tally = None
            del self._shared  # It may have been stopped in the middle of moving its nodes.
            checkpoint()
        return tally, monotonic() - began

    def thorough(self, pins: Pins, spent: float) -> Tally | None:
        """Give a mutant every route, or its samples, for the rest of its time."""
        sampler = self._sampler
        with suppress(LimitError), within(self._screen.seconds_each, spent):
            checkpoint()
            return sampler.tally(pins) if sampler else tally_fates(self._screen.question, pins)
        checkpoint()
        return None

    @cached_property
    def _sampler(self) -> Sampler | None:
        question, pins, sampling, _ = self._screen
        return sampling and Sampler(question, *sampling, pins)

    @cached_property
    def _shared(self) -> tuple[SymbolicFates, int] | None:
        """A manager in the order that suits the wild type, and the operations for each mutant."""
        question = self._screen.question
        # A table takes about as long for each state as a diagram does for each operation.
        by_table = _OVERHEAD + space_of_genes(question.model.genes).size
        with suppress(LimitError), within(self._screen.seconds_each):
            shared = SymbolicFates(question, Budget(min(EFFORT, _TIMES_WILD_TYPE * by_table), 2))
            with suppress(OverBudgetError):
                shared.tally()
            shared.context.keep_order()
            # If the wild type was out of reach, some mutants may still be easy.
            spent = shared.bdd.operations if shared.bdd.operations < EFFORT else 0
            return shared, min(by_table, max(SMALL_EFFORT, _TIMES_WILD_TYPE * spent))
        checkpoint()
        return None
