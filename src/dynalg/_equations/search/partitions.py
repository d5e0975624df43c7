"""Relations in one unknown permutation of bounded size, built from its shortest cycles up."""

from collections.abc import Iterator, Sequence

from dynalg._equations.common.answers import Answers
from dynalg._equations.common.domains import Domain
from dynalg._equations.common.relations import Assignment, Relation, quoted
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components, size_of
from dynalg._trees.product import Multiplier
from dynalg._trees.word import BARE


class Partitions(Answers):
    """A cycle gives no shorter one in a product, so it cannot mend a shorter length's failure."""

    def __init__(
        self, relations: Sequence[Relation], name: str, domain: Domain, multiplier: Multiplier
    ) -> None:
        self._relations, self._name, self._domain = relations, name, domain
        self._multiplier = multiplier
        self.why = f"no permutation of a size that fits satisfies {quoted(relations)}"

    def __iter__(self) -> Iterator[Assignment]:
        stack: list[Iterator[Components]] = [iter([{}])]
        while stack:
            checkpoint()
            if (parts := next(stack[-1], None)) is None:
                stack.pop()
                continue
            failures = [
                length
                for relation in self._relations
                for (u, length), n in relation.excess({self._name: parts}, self._multiplier).items()
                if not relation.allows({(u, length): n})
            ]
            if not failures and self._domain.admits(parts):
                yield {self._name: parts}
            if not (parts and self._domain.connected):
                stack.append(self._longer(parts, set(failures)))

    def _longer(self, parts: Components, failures: set[int]) -> Iterator[Components]:
        """Add copies of a longer cycle than any so far. Each failure needs one that divides it."""
        room = (self._domain.high or 0) - size_of(parts)
        lengths = range(max([n for _, n in parts], default=0) + 1, room + 1)
        last = min([max([n for n in lengths if not k % n], default=0) for k in failures] or [room])
        for length in range(lengths.start, last + 1):
            most = 1 if self._domain.connected else room // length
            yield from (parts | {(BARE, length): copies} for copies in range(1, most + 1))
