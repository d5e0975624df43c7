"""A rule's support: the bits that it depends on, which may be fewer than those it mentions."""

from collections import Counter
from collections.abc import Iterable, Mapping

from dynalg._bdd.manager import Manager, OverBudgetError
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.encoding import BinaryEncoding, Step
from dynalg._networks.model.to_bdd import to_bdds
from dynalg._runtime.caching import cached_property

_RULE_OPERATIONS = 1 << 22  # Past this, a rule is taken to read all that it mentions.


class Simplifier:
    """Takes out of rules the bits that they mention but do not depend on, as their BDDs show."""

    def __init__(self, encoding: BinaryEncoding, insist: bool = False) -> None:
        """Unless it is to `insist`, it leaves alone a rule whose BDD is costly."""
        self._circuit = encoding.step.circuit
        self._bits = len(encoding.owners)
        self._insist = insist
        self._done = {FALSE: FALSE, TRUE: TRUE}

    @cached_property
    def _bdd(self) -> Manager:
        return Manager(range(self._bits))

    def __call__(self, step: Step) -> Step:
        return Step(step.circuit, {bit: self.gate(gate) for bit, gate in step.nexts.items()})

    def gate(self, gate: int) -> int:
        """Return an equal gate that mentions only what matters."""
        if gate not in self._done:
            self._done[gate] = found = self._simplified(gate)
            self._done[found] = found
        return self._done[gate]

    def _simplified(self, gate: int) -> int:
        circuit = self._circuit
        cone = circuit.cone([gate])
        uses = Counter([used for n in cone for used in circuit.inputs(n) if used != TRUE])
        if uses.total() == len(uses):  # A read-once formula depends on all its bits.
            return gate
        bdd, bits = self._bdd, by_first_use(circuit, [gate])
        variables = {bit: variable for variable, bit in enumerate(bits)}
        bdd.max_operations = None if self._insist else bdd.operations + _RULE_OPERATIONS
        try:
            (found,) = to_bdds(bdd, circuit, [gate], lambda bit: bdd.variable(variables[bit]))
        except OverBudgetError:
            return gate
        idle = set(bits) - {bits[variable] for variable in bdd.support(found)}
        return substituted(circuit, [gate], dict.fromkeys(idle, FALSE))[0] if idle else gate


def by_first_use(circuit: Circuit, gates: Iterable[int]) -> list[int]:
    """List the bits that some gates read, depth first, which keeps their diagrams small."""
    found, seen, pending = [], set(), list(gates)
    while pending:
        if (number := pending.pop()) not in seen:
            seen.add(number)
            pending += circuit.inputs(number)
            if circuit.gates[number].operator == "is":
                found.append(circuit.gates[number].left)
    return found


def substituted(circuit: Circuit, gates: list[int], values: Mapping[int, int]) -> list[int]:
    """Put gates in place of some bits."""
    return circuit.copy(
        circuit, gates, lambda bit, _: values[bit] if bit in values else circuit.has_level(bit, 1)
    )
