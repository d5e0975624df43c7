"""What the rules settle by themselves: who reads whom, and which bits stop mattering."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from dynalg._bdd.manager import OutOfStepsError, Store
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.encoding import Runner, Step, transposed

_RULE_STEPS = 1 << 22  # Past this, a rule is taken to read all that it mentions.


class Simplifier:
    """Takes out of a circuit's rules the bits that they mention but do not depend on."""

    def __init__(self, circuit: Circuit, bits: int, insist: bool = False) -> None:
        """Unless it is to `insist`, it leaves alone a rule that is hard to tell about."""
        self._circuit = circuit
        self._store = Store(bits)
        self._insist = insist
        self._done = {FALSE: FALSE, TRUE: TRUE}

    def __call__(self, step: Step) -> Step:
        return Step(step.circuit, {bit: self.gate(gate) for bit, gate in step.nexts.items()})

    def gate(self, gate: int) -> int:
        """Return an equal gate that mentions only what matters."""
        if gate not in self._done:
            self._done[gate] = found = self._simplified(gate)
            self._done[found] = found
        return self._done[gate]

    def _simplified(self, gate: int) -> int:
        circuit, store = self._circuit, self._store
        cone = circuit.cone([gate])
        uses = Counter([used for n in cone for used in circuit.inputs(n) if used != TRUE])
        if uses.total() == len(uses):  # A formula that reads each bit once depends on them all.
            return gate
        levels: dict[int, int] = {}
        for bit in _by_first_use(circuit, gate):
            levels[bit] = len(levels)
        store.most_steps = None if self._insist else store.steps + _RULE_STEPS
        try:
            (found,) = store.gates(circuit, [gate], lambda bit: store.variable(levels[bit]))
        except OutOfStepsError:
            return gate
        read = set(store.levels(found))
        if len(read) == len(levels):
            return gate
        return substituted(circuit, [gate], {b: FALSE for b in levels if levels[b] not in read})[0]


def _by_first_use(circuit: Circuit, gate: int) -> list[int]:
    """List a rule's bits depth first, which keeps its diagram small."""
    found, seen, pending = [], set(), [gate]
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


class Reduction(NamedTuple):
    """A network as a few opening steps, and then a core that has the same attractors.

    Each opening step gives just the bits that the next one reads, and the last gives the core's.
    """

    whole: Step
    opening: list[Step]
    core: Step
    settled: dict[int, int]  # Bits that end up constant, or equal or opposite to another.
    lag: int  # The steps in which the other bits fall in with the core.

    def lifted(self, states: list[int]) -> list[int]:
        """Return, for cyclic states of the core, those of the whole `lag` steps later."""
        n, on = len(self.whole.nexts), (1 << len(states)) - 1
        planes = dict(enumerate(transposed(states, n)))
        planes |= Runner(Step(self.whole.circuit, self.settled)).planes(planes, on)
        runner = Runner(self.whole)
        for _ in range(self.lag):
            planes = runner.planes(planes, on)
        return transposed([planes[bit] for bit in range(n)], len(states))


def reduced(step: Step, simplify: Simplifier) -> Reduction:
    """Propagate constants and equalities until no new one comes, and drop what nothing reads."""
    circuit, steps = step.circuit, [step]
    settled: dict[int, int] = {}
    while len(found := _settled(steps[-1])) > len(settled):
        settled = found
        gates = substituted(circuit, list(steps[-1].nexts.values()), settled)
        steps.append(simplify(Step(circuit, dict(zip(step.nexts, gates, strict=True)))))
    reads, lag = steps[-1].reads(), 0
    needed = step.nexts.keys() - settled.keys()
    while (read := {bit for reader in needed for bit in reads[reader]}) != needed:
        needed, lag = read, lag + 1
    core, opening = steps.pop().part(needed), []
    for earlier in reversed(steps):
        opening.append(earlier.part(needed))
        needed = set(circuit.mentions(opening[-1].nexts.values()))
    return Reduction(step, opening[::-1], core, settled, lag)


def _settled(step: Step) -> dict[int, int]:
    """Return, for each bit whose rule is constant or repeats an earlier one, its next value."""
    circuit = step.circuit
    known, found = {FALSE: FALSE, TRUE: TRUE}, {}
    for bit, gate in step.nexts.items():
        if gate in known:
            found[bit] = known[gate]
        else:
            known[gate] = own = circuit.has_level(bit, 1)
            known[circuit.negation(gate)] = circuit.negation(own)
    return found


def connected(links: Iterable[Iterable[int]]) -> list[list[int]]:
    """Join the sets that overlap, and list the results by their least members."""
    group_of: dict[int, set[int]] = {}
    for link in links:
        groups = {id(g): g for g in [group_of.setdefault(item, {item}) for item in link]}
        *others, largest = sorted(groups.values(), key=len)
        for other in others:
            largest |= other
            group_of.update(dict.fromkeys(other, largest))
    return sorted(map(sorted, {id(group): group for group in group_of.values()}.values()))
