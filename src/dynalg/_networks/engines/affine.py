"""Networks whose rules are all xors. Those are the worst case for SAT and for decision diagrams."""

import random
from collections.abc import Iterator

from dynalg._affine.maps import AffineMap
from dynalg._affine.matrices import matrix, raised, rows_of
from dynalg._algebra.system import System
from dynalg._networks.engines.orbits import Cycles, Kinds, Orbit
from dynalg._networks.model.circuit import FALSE, TRUE
from dynalg._networks.model.encoding import BinaryEncoding, Simulator
from dynalg._networks.model.update import Update
from dynalg._networks.structure.support import Simplifier
from dynalg._runtime.caching import cached_property
from dynalg._runtime.watch import checkpoint

_MOST_GENES = 1024  # A product of two such matrices takes FLINT a tenth of a second.
_TRIALS = 64  # Random states, which show at once that nearly any other network is not affine.


class AffineNetwork:
    """The map x ↦ Mx + c on Boolean genes. Bit j of ``rows[i]`` says that gene i reads gene j."""

    def __init__(self, rows: list[int], shift: list[int]) -> None:
        self._rows, self._shift = rows, shift
        self._entries = [[row >> j & 1 for j in range(len(rows))] for row in rows]

    @cached_property
    def _map(self) -> AffineMap:
        return AffineMap(self._entries, self._shift, 2, 1)

    def system(self) -> System:
        """Return the exact system."""
        return self._map.permutation * self._map.tree

    def depth(self) -> int:
        """Return the longest transient."""
        return len(self._map.kernels) - 1

    def cycles(self, weighted: bool) -> Cycles:
        """Count the cycles. All cyclic states have the same tree, and so the same weight."""
        permutation = self._map.permutation
        weight = (1 << len(self._rows)) // permutation.size if weighted else 1
        kinds = Kinds({((weight,), length): n for length, n in permutation.cycles().items()})
        return Cycles(kinds, lambda: (Orbit(ring, [weight] * len(ring)) for ring in self._rings()))

    def _step(self, state: int) -> int:
        sums = [
            (row & state).bit_count() + c for row, c in zip(self._rows, self._shift, strict=True)
        ]
        return sum([1 << gene for gene, total in enumerate(sums) if total & 1])

    def _rings(self) -> Iterator[list[int]]:
        """The cyclic states are those that n steps reach: one of them, plus the image of Mⁿ."""
        n, state = len(self._rows), 0
        for _ in range(n):
            state = self._step(state)
        columns, rank = raised(matrix(self._entries, 2), n).transpose().rref()
        basis = [sum([bit << j for j, bit in enumerate(row)]) for row in rows_of(columns)[:rank]]
        ahead: set[int] = set()  # The states of the cycles so far that are yet to be met.
        for number in range(1 << rank):
            checkpoint()
            if number:  # Gray's code changes one vector at a time.
                state ^= basis[(number & -number).bit_length() - 1]
            if state in ahead:
                ahead.remove(state)
                continue
            ring = [state]
            while (following := self._step(ring[-1])) != state:
                checkpoint()
                ring.append(following)
            ahead.update(ring[1:])
            yield ring


def as_affine(update: Update) -> AffineNetwork | None:
    """Tell from what the rules do, and not from their spelling, whether they are all affine."""
    if len(update.nexts) > _MOST_GENES or set(update.space.radices) != {2}:
        return None
    encoding = BinaryEncoding(update)
    step, n = encoding.step, len(encoding.owners)
    # One run takes the state of each single gene, then the state 0, and then the trials.
    rng = random.Random(0)
    planes = {bit: 1 << bit | rng.getrandbits(_TRIALS) << n + 1 for bit in range(n)}
    ones = (1 << n + 1 + _TRIALS) - 1
    after = Simulator(step).planes(planes, ones)
    shift = [after[bit] >> n & 1 for bit in range(n)]
    rows = [(after[bit] ^ ones * shift[bit]) & (1 << n) - 1 for bit in range(n)]
    terms = [[j for j in range(n) if row >> j & 1] for row in rows]
    for bit in range(n):
        expected = ones * shift[bit]
        for term in terms[bit]:
            expected ^= planes[term]
        if expected != after[bit]:
            return None
    # That is the only affine map that it can be. Each rule's diagram proves that it is.
    circuit, simplify = step.circuit, Simplifier(encoding)
    for bit in range(n):
        gate = TRUE if shift[bit] else FALSE
        for term in terms[bit]:
            gate = circuit.xor(gate, circuit.has_level(term, 1))
        if simplify.gate(circuit.xor(gate, step.nexts[bit])) != FALSE:
            return None
    return AffineNetwork(rows, shift)
