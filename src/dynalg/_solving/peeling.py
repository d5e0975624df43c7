"""P(X) = B by long division, for a polynomial with one seed, and over unrolls.

Take the shortest cycles that are left in B, and the least word on them. `terms.next_term` names the
word of X that must explain it, and the anti-lcm with the seed gives the shortest cycle that this
word can lie on. Subtract what that component adds to P(X), and go on until nothing is left.
"""

from collections.abc import Iterator, Mapping
from math import lcm

from dynalg._algebra.printing import describe
from dynalg._numbers.integers import alcm
from dynalg._numbers.multiset import add_to, power, take_from
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import NoSolution
from dynalg._runtime.watch import Stage
from dynalg._solving.powers import Power, Times
from dynalg._solving.terms import Cause, StuckError, least_of, next_term
from dynalg._solving.words import WordDivider
from dynalg._trees.components import Component, Components, component_size, size_of
from dynalg._trees.order import degrees_by_level
from dynalg._trees.word import Word, ascending_word, word_order

# Past so many components, each of at most so many states, keys sort faster than comparisons.
_KEYED_FROM, _SMALL = 64, 256


def unrolled(parts: Mapping[Component, int]) -> Components:
    """Return the system with the same unroll whose every cycle is as short as its period."""
    result: Components = {}
    for (u, length), copies in parts.items():
        add_to(result, {(u, u.period): copies}, length // u.period)
    return result


class SystemPeeler:
    """Finds the solution of Σ terms[i]·X^i = rest with the most components, using `rest` up.

    X is to have `size` states. With no `seed`, the equation is taken over unrolls, and both
    sides must be `unrolled`.
    """

    def __init__(
        self,
        divider: WordDivider,
        terms: Mapping[int, Components],
        rest: Components,
        size: int,
        seed: int | None,
        name: str = "X",
    ) -> None:
        self.rest = rest
        self.found: Components = {}
        self.order = word_order
        self.divided = divider.word_quotient
        self.rooted = divider.word_root
        self._divider = divider
        self._terms = terms
        self._room = size  # The states that X still lacks.
        self._seed = seed
        self._name = name
        self._times: Times[Component] = (
            divider.systems if seed else lambda a, x: unrolled(divider.systems(a, x))
        )
        self._powers = {i: Power(i, self._times) for i in terms}

    def raised(self, a: Word, x: Word, exponent: int) -> Word:
        return self._divider.words(a, power(x, exponent, self._divider.words))

    def fits(self, x: Word) -> bool:
        return x.size <= self._room and not x.shift()

    def _least(self, parts: Components, bound: int) -> tuple[Word, int] | None:
        """Return the least word on the cycles whose lengths divide `bound`, with its weight."""
        weighted = [
            (u, copies * (length // u.period))
            for (u, length), copies in parts.items()
            if bound % length == 0
        ]
        return least_of(self, weighted)

    def steps(self) -> Iterator[tuple[Component, int]]:
        """Yield each component of X with its copies, just before taking what it explains."""
        # Over unrolls there is one round, under the bound 0, which every length divides.
        rounds: dict[int, list[Component]] = {}
        for component in self.rest:
            rounds.setdefault(component[1] if self._seed else 0, []).append(component)
        with Stage("solving", len(self.rest), "components") as stage:
            for bound in sorted(rounds):
                left = [component for component in rounds[bound] if component in self.rest]
                if bound and len(left) > _KEYED_FROM and max(map(component_size, left)) <= _SMALL:
                    left.sort(key=lambda c: degrees_by_level(c[0].trees * (c[1] // c[0].period)))
                else:
                    left.sort(key=lambda component: ascending_word(component[0]))
                if left:
                    yield from self._round(bound, left, stage)

    def _round(
        self, bound: int, left: list[Component], stage: Stage
    ) -> Iterator[tuple[Component, int]]:
        """Explain the components of one cycle length, from those whose lengths divide it."""
        shortest = alcm(self._seed, bound) if self._seed else 1
        leads = {i: lead for i, a in self._terms.items() if (lead := self._least(a, bound))}
        linear = max(leads) == 1
        known = None if linear else self._least(self.found, bound)
        for least in left:
            if least not in self.rest:
                continue
            u, length = least
            try:
                y, weight = next_term(self, leads, known, u, self.rest[least] * length // u.period)
                component = y, lcm(y.period, shortest)
                copies, spare = divmod(weight * y.period, component[1])
                if spare or weight * y.size > self._room:
                    raise StuckError(Cause.COPIES)
            except StuckError as stuck:
                raise self._unexplained(least, stuck.cause) from None
            yield component, copies
            before = len(self.rest)
            self._take({component: copies})
            self._room -= weight * y.size
            if not linear:
                known = least_of(self, [(y, weight), *([known] if known else [])])
            stage.advance(before - len(self.rest))

    def _take(self, part: Components) -> None:
        """Add a part to X, and subtract what P(X) gains. Only its least term is known to fit."""
        gain: Components = {}
        for i, coefficient in self._terms.items():
            add_to(gain, self._times(coefficient, self._powers[i].add(part)))
        lacking = {key: n for key, n in gain.items() if self.rest.get(key, 0) < n}
        if lacking:
            key = min(lacking, key=lambda component: (component[1], ascending_word(component[0])))
            raise NoSolution(
                f"the right side calls for {describe(part)} in {self._name}, but then the left "
                f"side has a part that the right side lacks: "
                f"{describe({key: lacking[key] - self.rest.get(key, 0)})}"
            )
        take_from(self.rest, gain)
        add_to(self.found, part)

    def _unexplained(self, least: Component, cause: Cause) -> NoSolution:
        lead = "the right side has"
        if self.found:
            settled = brief(size_of(self.found))
            lead = f"once {settled} of {self._name}'s states are settled, {lead} left"
        shown = describe({least: self.rest[least]})
        if cause is Cause.TREES:
            return NoSolution(
                f"{lead} {shown}, and the trees on its cycle of length {brief(least[1])} do not "
                f"divide: no component of {self._name} gives them"
            )
        return NoSolution(
            f"{lead} {shown}, and no whole number of components in {self._name} gives that many"
        )
