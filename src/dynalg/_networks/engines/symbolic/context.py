"""A network's bits as BDD variables, and its rules and states as BDDs."""

from collections.abc import Callable, Iterable, Sequence

from dynalg._bdd.manager import Diagram, Manager
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.symbolic.order import variable_order
from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.encoding import Step
from dynalg._networks.model.to_bdd import to_bdds

# The order is sifted when a diagram has this many nodes, and then whenever it has grown by half.
_SIFT_FROM = 500
_SIFTING_SHARE = 4  # Sifting may take this many times the operations of all the other work.


def primed(bit: int) -> int:
    """Return the variable for a bit's next value. The bit itself names its present one."""
    return ~bit


class SymbolicContext:
    """A manager for some bits, each beside its primed copy, in an order that suits some steps."""

    def __init__(self, bits: Sequence[int], steps: Iterable[Step], budget: Budget) -> None:
        order = [v for bit in variable_order(bits, steps) for v in (bit, primed(bit))]
        self.bdd = Manager(order, len(bits) + 1, budget.share, span=2)
        self.bdd.max_operations = budget.operations
        self.bdd.counts_misses = budget.is_short
        self._sift_at: int | None = _SIFT_FROM
        self._sifting = 0  # The operations that it has taken.

    def sift(self, f: Diagram, forget: Callable[[], None] = lambda: None) -> None:
        """Reorder if a diagram has grown, having first dropped what need not shape the order."""
        bdd = self.bdd
        spare = _SIFTING_SHARE * (bdd.operations - self._sifting) - self._sifting
        if self._sift_at is not None and spare > 0 and bdd.size(f) > self._sift_at:
            forget()
            before = bdd.operations
            bdd.reorder(spare)
            self._sifting += bdd.operations - before
            self._sift_at = max(_SIFT_FROM, bdd.size(f) * 3 // 2)

    def keep_order(self) -> None:
        """Sift no more."""
        self._sift_at = None

    def sets(self, circuit: Circuit, gates: Sequence[int]) -> list[Diagram]:
        """Return the set in which each gate is on."""
        return to_bdds(self.bdd, circuit, gates, self.bdd.variable)

    def rules(self, step: Step) -> dict[int, Diagram]:
        """Return the set in which each bit is on next. Composing with them gives a preimage."""
        sets = self.sets(step.circuit, list(step.nexts.values()))
        return dict(zip(step.nexts, sets, strict=True))
