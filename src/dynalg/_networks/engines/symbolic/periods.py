"""Cycles that are too many, or too long, to list: counted on the diagram of their states."""

from collections.abc import Iterator

from dynalg._bdd.manager import Diagram, Multiset
from dynalg._networks.engines.symbolic.context import SymbolicContext
from dynalg._networks.engines.symbolic.image import Image
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.model.encoding import Simulator, Step
from dynalg._networks.model.to_bdd import to_bdds
from dynalg._numbers.integers import divisors
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import checkpoint

_STEPPED = 64  # Up to here, a power of the step comes from the circuit, and past it by squaring.
_FIRST_STRIDE = 1 << 10
_LONGEST_STRIDE = 1 << 22  # So many states are held while a cycle is measured.


def words(
    context: SymbolicContext, step: Step, image: Image, f: Diagram
) -> Iterator[tuple[list[Multiset], int, int]]:
    """Yield each sequence of multisets that repeats round a cycle, with a length and its copies.

    The function must give a multiset to the cyclic states, and to no other.
    """
    bdd = context.bdd
    coloured, values, behind = _colours(context, image, f)
    for length, states in _by_length(context, step, bdd.nonzero(f)):
        tally = States(context.bdd, bdd.mask(coloured, states), step.nexts).tally()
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
    context: SymbolicContext, image: Image, f: Diagram
) -> tuple[Diagram, list[Multiset], dict[int, int]]:
    """Refine colours by all the multisets behind each state, until one names its predecessor's.

    Return each state's colour, each colour's multiset, and each colour's predecessor.
    """
    bdd = context.bdd

    def numbered(g: Diagram) -> tuple[Diagram, list[Multiset]]:
        seen: list[Multiset] = []

        def number(multiset: Multiset) -> Multiset:
            seen.append(multiset)
            return {len(seen) - 1: 1}

        return bdd.compose(g, terminals=number), seen

    coloured, values = numbered(f)
    while True:
        own = bdd.compose(coloured, terminals=lambda colour: {2 * min(colour): 1})
        before = bdd.compose(image(coloured), terminals=lambda colour: {2 * min(colour) + 1: 1})
        finer, both = numbered(bdd.add(own, before))
        pairs = [[label // 2 for label in sorted(pair, key=lambda n: n % 2)] for pair in both]
        if len(pairs) == len(values):
            return coloured, values, {pair[0]: pair[1] for pair in pairs}
        coloured, values = finer, [values[colour] for colour, _ in pairs]


def _by_length(
    context: SymbolicContext, step: Step, left: Diagram
) -> Iterator[tuple[int, Diagram]]:
    """Yield each cycle length with its states. A length's divisors are taken out before it."""
    bdd, powers, done = context.bdd, _Powers(context, step, left), set[int]()
    while left:
        for length in divisors(powers.period(next(iter(States(context.bdd, left, step.nexts))))):
            if length not in done:
                done.add(length)
                states = left
                for bit in reversed(bdd.ordered(step.nexts)):
                    states = bdd.without(states, bdd.xor(powers[length][bit], bdd.variable(bit)))
                left = bdd.without(left, states)
                yield length, states


class _Powers:
    """For each number of steps, the set in which each bit is then on. It holds on cyclic states."""

    def __init__(self, context: SymbolicContext, step: Step, cyclic: Diagram) -> None:
        self._context, self._step, self._cyclic = context, step, cyclic
        self._known = {0: {bit: context.bdd.variable(bit) for bit in step.nexts}}

    def __getitem__(self, steps: int) -> dict[int, Diagram]:
        if steps not in self._known:
            bdd, (circuit, nexts) = self._context.bdd, self._step
            if steps <= _STEPPED:
                before = self[steps - 1]
                sets = to_bdds(bdd, circuit, list(nexts.values()), before.__getitem__)
            else:
                first, then = self[steps // 2], self[steps - steps // 2]
                sets = [bdd.compose(then[bit], first) for bit in nexts]
            kept = [bdd.mask(found, self._cyclic) for found in sets]
            self._known[steps] = dict(zip(nexts, kept, strict=True))
        return self._known[steps]

    def period(self, start: int) -> int:
        """Measure one state's cycle, by baby steps and giant steps."""
        simulator, context, bits = Simulator(self._step), self._context, self._step.nexts
        seen, state, stride = dict[int, int](), start, _FIRST_STRIDE
        while stride <= _LONGEST_STRIDE:
            while len(seen) < stride:
                seen[state] = len(seen)
                if (state := simulator.after(state)) == start:
                    return len(seen)
            leap = {bit: States(context.bdd, self[stride][bit], bits) for bit in bits}
            far = state
            for leaps in range(2, stride):
                checkpoint()
                far = sum([1 << bit for bit, states in leap.items() if states.at(far)])
                if far in seen:
                    return leaps * stride - seen[far]
            stride *= 2
        raise LimitError("the network has a cycle that is too long to measure")
