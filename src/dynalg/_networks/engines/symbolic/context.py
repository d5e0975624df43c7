"""A network's bits as BDD variables, and its rules and states as BDDs."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from dynalg._bdd.manager import Diagram, Manager, Multiset
from dynalg._networks.engines.budget import Budget
from dynalg._networks.engines.symbolic.order import variable_order
from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.encoding import Step
from dynalg._networks.model.to_bdd import to_bdds


def primed(bit: int) -> int:
    """Return the variable for a bit's next value. The bit itself names its present one."""
    return ~bit


class SymbolicContext:
    """A manager for some bits, each beside its primed copy, in an order that suits some steps."""

    def __init__(
        self, bits: Sequence[int], steps: Iterable[Step], budget: Budget, seed: int = 0
    ) -> None:
        order = [v for bit in variable_order(bits, steps, seed) for v in (bit, primed(bit))]
        self.bdd = Manager(order, len(bits) + 1, budget.share)
        self.bdd.max_operations = budget.operations

    def sets(self, circuit: Circuit, gates: Sequence[int]) -> list[Diagram]:
        """Return the set in which each gate is on."""
        return to_bdds(self.bdd, circuit, gates, self.bdd.variable)

    def rules(self, step: Step) -> dict[int, Diagram]:
        """Return the set in which each bit is on next. Composing with them gives a preimage."""
        sets = self.sets(step.circuit, list(step.nexts.values()))
        return dict(zip(step.nexts, sets, strict=True))

    def at_states(self, values: Mapping[int, Multiset], bits: Collection[int]) -> Diagram:
        """Return the function of some bits that has these multisets in these few states."""
        bdd = self.bdd
        layer = {state: bdd.terminal(multiset) for state, multiset in values.items()}
        for bit in reversed(bdd.ordered(bits)):
            variable, none = bdd.variable(bit), bdd.false
            layer = {
                low: bdd.ite(variable, layer.get(low | 1 << bit, none), layer.get(low, none))
                for low in {state & ~(1 << bit) for state in layer}
            }
        return layer[0]
