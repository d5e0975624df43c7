"""Cycles that are too many, or too long, to list: counted on the diagram of their states."""

from collections.abc import Iterator

from dynalg._bdd.manager import Diagram
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.engines.symbolic.order import Layout, Push
from dynalg._networks.model.encoding import Runner, Step
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import checkpoint
from dynalg._trees.integers import divisors

_STEPPED = 64  # Up to here, a power of the step comes from the circuit, and past it by squaring.
_FIRST_STRIDE = 1 << 10
_LONGEST_STRIDE = 1 << 22  # So many states are held while a cycle is measured.

Multiset = dict[int, int]


def words(
    layout: Layout, step: Step, push: Push, f: Diagram
) -> Iterator[tuple[list[Multiset], int, int]]:
    """Yield each sequence of multisets that repeats round a cycle, with a length and its copies.

    The function must give a multiset to the cyclic states, and to no other.
    """
    store = layout.store
    coloured, values, behind = _colours(layout, push, f)
    for length, states in _by_length(layout, step, store.support(f)):
        tally = States(layout, store.only(coloured, states), step.nexts).tally()
        left = {min(colour): number for colour, number in tally}
        while left:
            colour, number = left.popitem()
            ring = [colour]
            while (colour := behind[colour]) != ring[0]:
                del left[colour]
                ring.append(colour)
            yield (
                [values[colour] for colour in reversed(ring)],
                length,
                number * len(ring) // length,
            )


def _colours(
    layout: Layout, push: Push, f: Diagram
) -> tuple[Diagram, list[Multiset], dict[int, int]]:
    """Tell states apart by all the multisets behind them, until a colour names its predecessor's.

    Return each state's colour, each colour's multiset, and each colour's predecessor.
    """
    store = layout.store

    def numbered(g: Diagram) -> tuple[Diagram, list[Multiset]]:
        seen: list[Multiset] = []

        def number(multiset: Multiset) -> Multiset:
            seen.append(multiset)
            return {len(seen) - 1: 1}

        return store.mapped(g, leaves=number), seen

    coloured, values = numbered(f)
    while True:
        own = store.mapped(coloured, leaves=lambda colour: {2 * min(colour): 1})
        before = store.mapped(push(coloured), leaves=lambda colour: {2 * min(colour) + 1: 1})
        finer, both = numbered(store.add(own, before))
        pairs = [[label // 2 for label in sorted(pair, key=lambda n: n % 2)] for pair in both]
        if len(pairs) == len(values):
            return coloured, values, {pair[0]: pair[1] for pair in pairs}
        coloured, values = finer, [values[colour] for colour, _ in pairs]


def _by_length(layout: Layout, step: Step, left: Diagram) -> Iterator[tuple[int, Diagram]]:
    """Yield each cycle length with its states. A length's divisors are taken out before it."""
    store, powers, done = layout.store, _Powers(layout, step, left), set[int]()
    while left:
        for length in divisors(powers.period(next(iter(States(layout, left, step.nexts))))):
            if length not in done:
                done.add(length)
                states = left
                for level, bit in sorted(powers[length].items(), reverse=True):
                    states = store.without(states, store.differ(bit, store.variable(level)))
                left = store.without(left, states)
                yield length, states


class _Powers:
    """For each number of steps, the set in which each bit is then on. It holds on cyclic states."""

    def __init__(self, layout: Layout, step: Step, cyclic: Diagram) -> None:
        self._layout, self._step, self._cyclic = layout, step, cyclic
        self._known = {0: {layout.levels[bit]: layout.variable(bit) for bit in step.nexts}}

    def __getitem__(self, steps: int) -> dict[int, Diagram]:
        if steps not in self._known:
            store, levels, (circuit, nexts) = self._layout.store, self._layout.levels, self._step
            if steps <= _STEPPED:
                before = self[steps - 1]
                sets = store.gates(circuit, list(nexts.values()), lambda bit: before[levels[bit]])
            else:
                first, then = self[steps // 2], self[steps - steps // 2]
                sets = [store.mapped(then[levels[bit]], first) for bit in nexts]
            kept = [store.only(found, self._cyclic) for found in sets]
            self._known[steps] = {levels[bit]: s for bit, s in zip(nexts, kept, strict=True)}
        return self._known[steps]

    def period(self, start: int) -> int:
        """Measure one state's cycle, by baby steps and giant steps."""
        runner, layout, bits = Runner(self._step), self._layout, self._step.nexts
        seen, state, stride = dict[int, int](), start, _FIRST_STRIDE
        while stride <= _LONGEST_STRIDE:
            while len(seen) < stride:
                seen[state] = len(seen)
                if (state := runner.after(state)) == start:
                    return len(seen)
            leap = {bit: States(layout, self[stride][layout.levels[bit]], bits) for bit in bits}
            far = state
            for leaps in range(2, stride):
                checkpoint()
                far = sum([1 << bit for bit, states in leap.items() if states.at(far)])
                if far in seen:
                    return leaps * stride - seen[far]
            stride *= 2
        raise LimitError("the network has a cycle that is too long to measure")
