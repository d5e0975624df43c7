"""The search by size, for what no exact solver takes. It may never end."""

from collections.abc import Callable, Iterator, Sequence
from itertools import chain, product, repeat
from math import inf

from dynalg._algebra.monomial import degree_of, power_of
from dynalg._equations.answers import Answers, Rising, Sized
from dynalg._equations.relations import Assignment, Relation, Spans
from dynalg._equations.sizes import Sizes
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import Stage, checkpoint
from dynalg._trees.multiset import add_to
from dynalg._trees.product import Multiplier
from dynalg._trees.word import BARE

# For so many unknowns, every way to scale them by powers up to this one is tried.
_MOST_SCALED, _HIGHEST_POWER = 5, 4


class Search(Rising):
    """The solutions of each list of sizes in turn, which `at` finds."""

    def __init__(
        self,
        relations: Sequence[Relation],
        spans: Spans,
        at: Callable[[Spans], Answers],
        starting: Callable[[], None],
        source: str,
        taken: int,
    ) -> None:
        """`source` names the relations, from whose unknowns so many states were `taken` out."""
        self._taken = taken
        self._relations = relations
        self._spans = spans
        self._at = at
        self._starting = starting
        self.finite = all(span.high is not None for span in spans.values())
        self.is_search = not self.finite
        self.why = f"every size that the numbers of states allow in {source} was searched"

    def rising(self) -> Iterator[Sized]:
        if self.is_search:
            self._starting()
        total = 0
        try:
            with Stage("searching", None, "sizes") as stage:
                for total, sizes in Sizes(self._relations).rising(self._spans):
                    stage.advance()
                    yield total, None
                    if sizes is not None:
                        yield from ((total, values) for values in self._at(sizes))
        except LimitError as stop:
            raise LimitError(
                f"{stop}; the search had covered every {', '.join(self._spans)} of fewer than "
                f"{counted(total + self._taken, 'state')} in all"
            ) from None

    def count(self) -> int | float:
        if self.finite:
            boxes = Sizes(self._relations).rising(self._spans)
            return sum([self._at(sizes).count() for _, sizes in boxes if sizes is not None])
        if self._grows():
            return 0 if self.first is None else inf
        if scaled := self._scaled():
            found = 0
            for values in self:
                if any(values[name] for name in scaled):
                    return inf
                found += 1
            return found
        raise LimitError(
            "no proof is known that these solutions end, or that they do not; "
            f"{spelled('max_size')} counts those up to a size"
        )

    def _grows(self) -> bool:
        """Tell whether anything can be added to some unknown of any solution."""

        def is_slack(name: str) -> bool:
            places = [m for r in self._relations for m in r.terms if name in dict(m)]
            return places == [power_of(name, 1)] and self._spans[name].high is None

        def can_gain(name: str, relation: Relation) -> bool:
            signs = {
                n > 0
                for m, parts in relation.terms.items()
                if name in dict(m)
                for n in parts.values()
            }
            if not signs or (signs == {False} and not relation.exact):
                return True
            slacks = [
                relation.terms[power_of(other, 1)]
                for other in relation.unknowns
                if other != name and is_slack(other)
            ]
            # An unknown that stands once, alone on the other side, takes up the gain.
            return len(signs) == 1 and {(BARE, 1): -1 if True in signs else 1} in slacks

        return any(
            span.high is None and all(can_gain(name, r) for r in self._relations)
            for name, span in self._spans.items()
        )

    def _scaled(self) -> set[str]:
        """Return unknowns that can be multiplied by powers of any n, as both sides then are."""
        names, found = list(self._spans), set[str]()
        choices = [
            range(_HIGHEST_POWER + 1 if self._spans[name].high is None else 1) for name in names
        ]
        for chosen in product(*choices) if len(names) <= _MOST_SCALED else ():
            weights = dict(zip(names, chosen, strict=True))
            degrees = [
                {sum([weights[x] * k for x, k in m]) for m in r.terms} for r in self._relations
            ]
            if all(len(some) == 1 for some in degrees):
                found |= {name for name in names if weights[name]}
        return found


def without_forced_parts(
    relations: list[Relation], multiplier: Multiplier
) -> tuple[list[Relation], Assignment]:
    """Take out of each unknown what it must hold, so that the search need not generate that.

    If all that varies on one side is k·X, then X holds the other side's constant, divided by k.
    """
    forced: Assignment = {}
    nonlinear = {name for r in relations for m in r.terms if degree_of(m) > 1 for name, _ in m}
    sides = list(product(range(len(relations)), (1, -1)))
    for at, sign in chain.from_iterable(repeat(sides, len(relations))):
        checkpoint()
        terms = relations[at].terms
        facing = [
            m for m, parts in terms.items() if m and any(n * sign < 0 for n in parts.values())
        ]
        if len(facing) != 1 or (sign < 0 and not relations[at].exact):
            continue
        (alone,), constant = facing, terms.get((), {})
        if (name := alone[0][0]) in nonlinear or terms[alone].keys() != {(BARE, 1)}:
            continue
        if part := {c: -(n // terms[alone][BARE, 1]) for c, n in constant.items() if n * sign > 0}:
            add_to(forced.setdefault(name, {}), part)
            gains = [multiplier.systems(r.terms.get(alone, {}), part) for r in relations]
            relations = [
                Relation(r.terms | {(): add_to(gain, r.terms.get((), {}))}, r.exact)
                for r, gain in zip(relations, gains, strict=True)
            ]
    return relations, forced
