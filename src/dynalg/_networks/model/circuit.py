"""A network's rules as one Boolean circuit, with structural hashing: equal gates are shared."""

from collections.abc import Callable, Iterable, Sequence
from functools import reduce
from typing import Final, NamedTuple

from dynalg._networks.model import partial_sums
from dynalg._runtime.watch import checkpoint

FALSE: Final = 0
TRUE: Final = 1


class Gate(NamedTuple):
    """One of ``&``, ``|`` and ``^`` on two earlier gates, or one of three special kinds.

    "is" tests the gene `left` for the level `right`. "vote" says that more than `left` of the
    gates in the circuit's list number `right` are on. "sum" says that those that are on weigh more
    than `left`.
    """

    operator: str
    left: int
    right: int


class Circuit:
    """Gates are known by number, and come after their inputs."""

    def __init__(self) -> None:
        self.gates = [Gate("constant", 0, 0), Gate("constant", 1, 1)]
        self.voters: list[tuple[int, ...]] = []
        self.weights: dict[int, tuple[int, ...]] = {}  # For each list of voters that a sum has.
        self._numbers: dict[Gate, int] = {}

    def _gate(self, operator: str, left: int, right: int) -> int:
        gate = Gate(operator, left, right)
        if gate not in self._numbers:
            self._numbers[gate] = len(self.gates)
            self.gates.append(gate)
        return self._numbers[gate]

    def clone(self) -> "Circuit":
        """Return a circuit with the same gates under the same numbers, to add to."""
        other = Circuit()
        other.gates, other.voters = self.gates[:], self.voters[:]
        other.weights = dict(self.weights)
        other._numbers = {gate: number for number, gate in enumerate(self.gates)}
        return other

    def has_level(self, gene: int, level: int) -> int:
        """Return the gate that tests a gene's level."""
        return self._gate("is", gene, level)

    def and_(self, a: int, b: int) -> int:
        """Return a and b."""
        a, b = min(a, b), max(a, b)
        return a if a in (FALSE, b) else b if a == TRUE else self._gate("&", a, b)

    def or_(self, a: int, b: int) -> int:
        """Return a or b."""
        a, b = min(a, b), max(a, b)
        return b if a in (FALSE, b) else a if a == TRUE else self._gate("|", a, b)

    def xor(self, a: int, b: int) -> int:
        """Return a xor b."""
        a, b = min(a, b), max(a, b)
        if a == TRUE and self.gates[b][:2] == ("^", TRUE):
            return self.gates[b].right
        return FALSE if a == b else b if a == FALSE else self._gate("^", a, b)

    def not_(self, a: int) -> int:
        """Return not a."""
        return self.xor(TRUE, a)

    def iff(self, a: int, b: int) -> int:
        """Return a if and only if b."""
        return self.not_(self.xor(a, b))

    def implies(self, a: int, b: int) -> int:
        """Return a implies b."""
        return self.or_(self.not_(a), b)

    def all_of(self, gates: Iterable[int]) -> int:
        """Return the conjunction."""
        return reduce(self.and_, gates, TRUE)

    def any_of(self, gates: Iterable[int]) -> int:
        """Return the disjunction."""
        return reduce(self.or_, gates, FALSE)

    def more_than(self, gates: Sequence[int], count: int) -> int:
        """Return the gate that says that more than `count` of the gates are on."""
        count -= list(gates).count(TRUE)
        gates = [gate for gate in gates if gate > TRUE]
        if not 0 <= count < len(gates):
            return TRUE if count < 0 else FALSE
        if count in (0, len(gates) - 1):
            return self.all_of(gates) if count else self.any_of(gates)
        self.voters.append(tuple(gates))
        return self._gate("vote", count, len(self.voters) - 1)

    def weighs_more(self, gates: Sequence[int], weights: Sequence[int], bound: int) -> int:
        """Return the gate that says that the gates that are on weigh more than `bound`.

        No weight is negative.
        """
        pairs = list(zip(gates, weights, strict=True))
        bound -= sum([weight for gate, weight in pairs if gate == TRUE])
        pairs = [(gate, weight) for gate, weight in pairs if gate > TRUE and weight]
        if not 0 <= bound < sum([weight for _, weight in pairs]):
            return TRUE if bound < 0 else FALSE
        pairs.sort(key=lambda pair: -pair[1])  # The heaviest settle the answer soonest.
        gates, weights = zip(*pairs, strict=True)
        if weights[0] == weights[-1]:
            return self.more_than(gates, bound // weights[0])
        if weights[-1] > bound:
            return self.any_of(gates)
        if sum(weights[:-1]) <= bound:
            return self.all_of(gates)
        return self._sum(tuple(gates), tuple(weights), bound)

    def _sum(self, gates: tuple[int, ...], weights: tuple[int, ...], bound: int) -> int:
        self.weights[len(self.voters)] = weights
        self.voters.append(gates)
        return self._gate("sum", bound, len(self.voters) - 1)

    def _by_partial_sums(self, gates: Sequence[int], weights: Sequence[int], bound: int) -> int:
        made = [FALSE, TRUE]
        for term, off, on in partial_sums.nodes(weights, bound):
            if made[off] == made[on]:
                made.append(made[off])
            else:  # A sum that is enough without the term is enough with it.
                made.append(self.or_(made[off], self.and_(gates[term], made[on])))
        return made[-1]

    def _added_up(self, gates: Sequence[int], count: int) -> int:
        bits = [FALSE] * len(gates).bit_length()  # Of the sum, from the lowest.
        for carry in gates:
            for place, bit in enumerate(bits):
                bits[place], carry = self.xor(bit, carry), self.and_(bit, carry)
        greater = FALSE
        for place, bit in enumerate(bits):
            greater = (self.and_ if count >> place & 1 else self.or_)(bit, greater)
        return greater

    def inputs(self, number: int) -> tuple[int, ...]:
        """Return the gates that a gate reads."""
        operator, left, right = self.gates[number]
        if operator in ("vote", "sum"):
            return self.voters[right]
        return () if operator in ("constant", "is") else (left, right)

    def conjuncts(self, gate: int) -> list[int]:
        """Split a gate at its outermost conjunctions."""
        found, pending = set(), {gate}
        while pending:
            operator, left, right = self.gates[number := pending.pop()]
            found.add(number)
            pending |= {left, right} - found if operator == "&" else set()
        return sorted([n for n in found if n != TRUE and self.gates[n].operator != "&"])

    def cone(self, outputs: Iterable[int]) -> list[int]:
        """Return, in order, the gates other than constants on which some outputs depend."""
        checkpoint()
        seen = set(outputs)
        pending = list(seen)
        while pending:
            if not len(seen) & 0xFFF:
                checkpoint()
            for gate in self.inputs(pending.pop()):
                if gate not in seen:
                    seen.add(gate)
                    pending.append(gate)
        return sorted(seen - {FALSE, TRUE})

    def mentions(self, outputs: Iterable[int]) -> list[int]:
        """Return, in order, the genes that some outputs test."""
        gates = map(self.gates.__getitem__, self.cone(outputs))
        return sorted({gate.left for gate in gates if gate.operator == "is"})

    def copy(
        self,
        source: "Circuit",
        outputs: Sequence[int],
        test: Callable[[int, int], int] | None = None,
        votes: bool = True,
    ) -> list[int]:
        """Build another circuit's outputs here, with ``test(gene, level)`` for each of its tests.

        Without `votes`, each vote becomes an adder, and each sum a diagram, of two-input gates.
        """
        made = {FALSE: FALSE, TRUE: TRUE}
        build = {"&": self.and_, "|": self.or_, "^": self.xor}
        for number in source.cone(outputs):
            operator, left, right = source.gates[number]
            if operator == "is":
                made[number] = (test or self.has_level)(left, right)
            elif operator == "vote":
                checkpoint()
                voters = [made[gate] for gate in source.voters[right]]
                made[number] = (self.more_than if votes else self._added_up)(voters, left)
            elif operator == "sum":
                checkpoint()
                voters = [made[gate] for gate in source.voters[right]]
                weigh = self.weighs_more if votes else self._by_partial_sums
                made[number] = weigh(voters, source.weights[right], left)
            else:
                made[number] = build[operator](made[left], made[right])
        return [made[gate] for gate in outputs]
