"""Give the words of unroll roots their cycle lengths. The proof is in docs/equations.md."""

from collections.abc import Iterator, Sequence
from math import gcd, lcm
from typing import NamedTuple

from dynalg._equations.two_sides.roots import (
    Signed,
    is_root,
    unroll_roots,
    unroll_within,
    value_at,
    whole_roots,
)
from dynalg._numbers.integers import alcm, divisors, lcm_closure, minimal_under_division
from dynalg._numbers.multiset import contains, take_from, without_zeros
from dynalg._runtime.watch import checkpoint
from dynalg._solving.peeling import unrolled
from dynalg._solving.regroup import Pool
from dynalg._solving.words import WordDivider
from dynalg._trees.components import Components, cyclic_states, in_rising_order
from dynalg._trees.word import BARE, Word


class Region(NamedTuple):
    """The multiples L of `modulus` that no barrier divides. At each, U_L(X) has few values."""

    modulus: int
    barriers: tuple[int, ...]

    def holds(self, length: int) -> bool:
        """Tell whether a length is one of them."""
        return length % self.modulus == 0 and all(length % barrier for barrier in self.barriers)

    def sees(self, length: int) -> bool:
        """Tell whether some multiple of a length is."""
        return self.holds(lcm(self.modulus, length))

    def pools(self, words: Components, bound: int) -> list[Pool]:
        """Put an unroll on the cycles of each length ℓ with lcm(modulus, ℓ) = bound."""
        found = []
        for (u, period), copies in words.items():
            shortest = lcm(period, alcm(self.modulus, bound))
            found.append(Pool(u, shortest, bound, copies * period // shortest))
        return found


class Family(NamedTuple):
    """Solutions within a region: the `settled` pools, plus `words` at any one of the `bounds`."""

    settled: list[Pool]
    words: Components
    bounds: Sequence[int]


class Polynomials:
    """Polynomials in one unknown that must all vanish, and their roots within each length."""

    def __init__(self, polynomials: Sequence[Signed], divider: WordDivider, bare: bool) -> None:
        """With `bare`, only the roots that are unrolls of permutations count."""
        self._all = polynomials
        self._bare = bare
        self._divider = divider
        self.lengths = sorted({n for p in polynomials for parts in p.values() for _, n in parts})
        self.known: dict[int, list[Components]] = {}  # The roots, by the lcm of the lengths in use.

    def _unrolled(self, bound: int) -> list[Signed]:
        return [signed for p in self._all if (signed := unroll_within(p, bound))]

    def roots(self, bound: int) -> list[Components]:
        """Return the common roots within a length that some region holds."""
        bound = lcm(*[n for n in self.lengths if bound % n == 0])
        if bound not in self.known:
            first, *others = sorted(self._unrolled(bound), key=max)
            found = whole_roots(first) if self._bare else unroll_roots(first, self._divider)
            self.known[bound] = [
                x for x in found if all(is_root(p, x, self._divider) for p in others)
            ]
        return self.known[bound]

    def regions(self) -> list[Region]:
        """Cover the lengths within which some polynomial is not 0."""
        for p in self._all:
            for parts in p.values():
                signs: dict[Word, set[bool]] = {}
                for (u, _), n in parts.items():
                    signs.setdefault(u, set()).add(n > 0)
                if any(length == 1 and len(signs[u]) == 1 for u, length in parts):
                    return [Region(1, ())]  # That fixed point is cancelled within no length.
        vanishes = {n: not self._unrolled(n) for n in lcm_closure(1, self.lengths)}
        found: list[Region] = []
        for modulus in vanishes:
            checkpoint()
            if not vanishes[modulus] and not any(region.holds(modulus) for region in found):
                above = [n for n in vanishes if vanishes[n] and n % modulus == 0]
                found.append(Region(modulus, minimal_under_division(above)))
        return found

    def connected(self, regions: Sequence[Region]) -> list[Components]:
        """Return the connected solutions that some region sees. Each unrolls to a root."""
        bounds = {lcm(*self.lengths)}
        for region in filter(lambda region: region.barriers, regions):
            bounds |= set(lcm_closure(region.modulus, self.lengths))
        seen = [n for n in sorted(bounds) if any(region.holds(n) for region in regions)]
        words = [root for bound in seen for root in self.roots(bound) if len(root) == 1]
        possible = {(u, period * n) for root in words for (u, period), n in root.items()}
        return [
            {x: 1}
            for x in in_rising_order(possible)
            if any(region.sees(x[1]) for region in regions)
            and not any(value_at(p, {x: 1}, self._divider) for p in self._all)
        ]

    def families(self, region: Region) -> Iterator[Family]:
        """Yield each way to satisfy a region, taking its lengths from the shortest up."""
        # With no barrier, the whole unroll of X is a root within the lcm of all lengths.
        tops = None if region.barriers else self.roots(lcm(*self.lengths))
        stack: list[list[Pool]] = [[]]
        while stack:
            checkpoint()
            pools = stack.pop()
            last = pools[-1].longest if pools else 0
            failure = self._failure(region, pools)
            if failure is None:
                yield Family(pools, {}, [region.modulus])
            most = failure
            if tops is not None:
                room = _room(tops, pools)
                most = min(room * region.modulus, failure or room * region.modulus)
            if most is not None and most <= last:
                continue
            for words, bounds in self._additions(region, pools, last, most):
                room = 1 if tops is None else _room(tops, pools + region.pools(words, bounds[0]))
                if room > 0:
                    stack += [pools + region.pools(words, bound) for bound in reversed(bounds)]
                elif room == 0:
                    yield Family(pools, words, self._final(region, pools, words, bounds))

    def _failure(self, region: Region, pools: list[Pool]) -> int | None:
        """Return the least length of the region within which the pools are not a root."""
        x, failing = _shortest(pools), list[int]()
        for p in self._all:
            value = self._divider.systems(
                {(BARE, region.modulus): 1}, value_at(p, x, self._divider)
            )
            failing += [length for _, length in without_zeros(value) if region.holds(length)]
        return min(failing, default=None)

    def _additions(
        self, region: Region, pools: list[Pool], last: int, most: int | None
    ) -> Iterator[tuple[Components, list[int]]]:
        """Yield a root less what shorter cycles give, with each length that can supply that."""
        lengths = sorted({*self.lengths, *[pool.longest for pool in pools]})
        for base in filter(region.holds, lcm_closure(region.modulus, lengths, most)):
            given = unrolled(_shortest([pool for pool in pools if base % pool.longest == 0]))
            others = [length for length in lengths if base % length]
            for root in self.roots(base):
                words = dict(root)
                if not take_from(words, given) or not words:
                    continue
                low = lcm(base, *[period for _, period in words])
                high = lcm(region.modulus, gcd(*[period * n for (_, period), n in words.items()]))
                if high % low == 0:
                    bounds = [low * n for n in divisors(high // low, most and most // low)]
                    bounds = [n for n in bounds if n > last]
                    for length in others:
                        bounds = [n for n in bounds if n % length]
                    if bounds:
                        yield words, bounds

    def _final(
        self, region: Region, pools: list[Pool], words: Components, bounds: list[int]
    ) -> list[int]:
        """Keep the bounds at which the last words complete a solution, testing one of each kind."""
        whole = lcm(*self.lengths, *[pool.longest for pool in pools])
        kinds = [n if whole % n == 0 else -gcd(n, whole) for n in bounds]
        good = {
            kind: self._failure(region, pools + region.pools(words, n)) is None
            for kind, n in dict(zip(kinds, bounds, strict=True)).items()
        }
        return [n for kind, n in zip(kinds, bounds, strict=True) if good[kind]]


def _shortest(pools: Sequence[Pool]) -> Components:
    return {(pool.word, pool.shortest): pool.copies for pool in pools}


def _room(tops: Sequence[Components], pools: Sequence[Pool]) -> int:
    """Return the most cyclic states that can still be added, or −1 if there are too many."""
    x = unrolled(_shortest(pools))
    return max([cyclic_states(top) - cyclic_states(x) for top in tops if contains(top, x)] or [-1])
