"""A network's rules as one circuit of two-input gates, in which equal parts are shared."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import Final, NamedTuple

FALSE: Final = 0
TRUE: Final = 1


class Gate(NamedTuple):
    """An operator on two earlier gates, or the test "is" of a gene's key against a level."""

    operator: str
    left: int
    right: int


class Gene(NamedTuple):
    """A gene, as a reader found it."""

    name: str
    key: int
    """Its number in the circuit's tests."""
    targets: Sequence[int] | None
    """For each level, the gate that says that the gene heads there. An input has none."""
    levels: int = 2
    constant: int | None = None
    """The level that its rule names, if the rule mentions no gene."""
    alias: str | None = None


class Circuit:
    """Gates are known by number, and come after their inputs."""

    def __init__(self) -> None:
        self.gates = [Gate("constant", 0, 0), Gate("constant", 1, 1)]
        self.keys: dict[str, int] = {}  # Genes, in the order of their first mention.
        self._numbers: dict[Gate, int] = {}

    def _gate(self, operator: str, left: int, right: int) -> int:
        gate = Gate(operator, left, right)
        if gate not in self._numbers:
            self._numbers[gate] = len(self.gates)
            self.gates.append(gate)
        return self._numbers[gate]

    def key(self, gene: str) -> int:
        """Return a gene's number."""
        return self.keys.setdefault(gene, len(self.keys))

    def has_level(self, key: int, level: int) -> int:
        """Return the gate that tests a gene's level."""
        return self._gate("is", key, level)

    def both(self, a: int, b: int) -> int:
        """Return a and b."""
        a, b = min(a, b), max(a, b)
        return a if a in (FALSE, b) else b if a == TRUE else self._gate("&", a, b)

    def either(self, a: int, b: int) -> int:
        """Return a or b."""
        a, b = min(a, b), max(a, b)
        return b if a in (FALSE, b) else a if a == TRUE else self._gate("|", a, b)

    def differ(self, a: int, b: int) -> int:
        """Return a xor b."""
        a, b = min(a, b), max(a, b)
        return FALSE if a == b else b if a == FALSE else self._gate("^", a, b)

    def negation(self, a: int) -> int:
        """Return not a."""
        gate = self.gates[a]
        return gate.right if gate[:2] == ("^", TRUE) else self.differ(TRUE, a)

    def agree(self, a: int, b: int) -> int:
        """Return a if and only if b."""
        return self.negation(self.differ(a, b))

    def implies(self, a: int, b: int) -> int:
        """Return a implies b."""
        return self.either(self.negation(a), b)

    def every(self, gates: Iterable[int]) -> int:
        """Return the conjunction."""
        return reduce(self.both, gates, TRUE)

    def some(self, gates: Iterable[int]) -> int:
        """Return the disjunction."""
        return reduce(self.either, gates, FALSE)

    def more_than(self, gates: Sequence[int], count: int) -> int:
        """Return the gate that says that more than `count` of the gates are on."""
        if not 0 <= count < len(gates):
            return TRUE if count < 0 else FALSE
        bits = [FALSE] * len(gates).bit_length()  # Of the sum, from the lowest.
        for carry in gates:
            for place, bit in enumerate(bits):
                bits[place], carry = self.differ(bit, carry), self.both(bit, carry)
        greater = FALSE
        for place, bit in enumerate(bits):
            greater = (self.both if count >> place & 1 else self.either)(bit, greater)
        return greater
