"""Any relations as equations over the integers, in the copies of each cycle and in some counts.

Every solution gives one of these, so Z3 may prove that there is none, or no larger one. If the
coefficients are permutations, one with no transients is a solution too.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from math import lcm

from dynalg._equations.common.counts import numbers
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Assignment, Relation
from dynalg._numbers.integers import divisors
from dynalg._numbers.multiset import without_zeros
from dynalg._numbers.programs import Z3, attempt, numeral
from dynalg._trees.components import Components, image_sizes, profile, returning, size_of
from dynalg._trees.word import BARE

_LONGEST = 5040  # Past this lcm of the cycle lengths, or this degree, Z3 gets nowhere.
_HIGHEST_DEGREE = 12
# Each is the cyclic states plus some transient ones: all, those next to a cycle, and those that
# have a predecessor.
_COUNTS: list[Callable[[Components], int]] = [
    size_of,
    lambda parts: sum(profile(parts)[:2]),
    lambda parts: image_sizes(parts)[:2][-1],
]


class Relaxation:
    """The integer problem, as text for Z3. The slack of an inequality is one more unknown."""

    def __init__(self, relations: Sequence[Relation], domains: Domains) -> None:
        self._relations, self._domains, self._z3 = relations, domains, Z3()
        modulus = lcm(*[n for r in relations for a in r.terms.values() for _, n in a])
        degree = max([k for r in relations for m in r.terms for _, k in m])
        self.is_small = modulus <= _LONGEST and degree <= _HIGHEST_DEGREE
        self._lengths = divisors(modulus) if self.is_small else []
        slacks = [at for at, relation in enumerate(relations) if not relation.exact]
        keys: list[str | int] = [*domains, *slacks]
        self._places = {key: at for at, key in enumerate(keys)}
        self._width = len(self._lengths) + len(_COUNTS)

    def _variables(self, key: str | int) -> list[str]:
        """Name an unknown's copies of each cycle, and then its transient states in each count."""
        return [f"n{self._places[key] * self._width + at}" for at in range(self._width)]

    def _count(self, key: str | int, steps: int, transients: int | None = None) -> str:
        own = self._variables(key)
        terms = [f"(* {n} {v})" for n, v in zip(self._lengths, own, strict=False) if steps % n == 0]
        terms += [] if transients is None else [own[len(self._lengths) + transients]]
        return f"(+ 0 {' '.join(terms)})"

    def _size(self, name: str) -> str:
        return self._count(name, 0, 0)

    def _claims(self) -> Iterator[str]:
        for key in self._places:
            *_, every, near, inner = own = self._variables(key)
            yield from (f"(>= {v} 0)" for v in own)
            yield (
                f"(or (= 0 {every} {near} {inner}) "
                f"(and (< 0 {self._count(key, 0)}) (<= 1 {near} {every}) (< {inner} {every})))"
            )
        for name, (low, high, permutation, _) in self._domains.items():
            yield f"(<= {numeral(low)} {self._size(name)} {'' if high is None else numeral(high)})"
            yield from [f"(= 0 {self._variables(name)[-len(_COUNTS)]})"] * permutation
        counts: list[tuple[Callable[[Components], int], int, int | None]]
        counts = [(partial(returning, steps=n), n, None) for n in self._lengths]
        counts += [(count, 0, at) for at, count in enumerate(_COUNTS)]
        for at, relation in enumerate(self._relations):
            for count, steps, kind in counts:
                terms = [] if relation.exact else [self._count(at, steps, kind)]
                for m, c in numbers(relation, count).items():
                    factors = [self._count(x, steps, kind) for x, k in m for _ in range(k)]
                    terms.append(f"(* 1 {numeral(c)} {' '.join(factors)})")
                yield f"(= 0 (+ 0 0 {' '.join(terms)}))"

    def _attempt(self, effort: int, *more: str) -> dict[int, int] | bool:
        claims = [*self._claims(), *more]
        return attempt(self._z3, len(self._places) * self._width, claims, effort)

    def rules_out(self, total: int, effort: int) -> bool:
        """Try to prove that no solution has so many states in all, or more."""
        sizes = " ".join(map(self._size, self._domains))
        return self._attempt(effort, f"(<= {numeral(total)} (+ 0 {sizes}))") is False

    def guess(self, effort: int) -> Assignment | None:
        """Try to find permutations that pass every count. They have yet to be tested."""
        claims = [f"(= 0 {self._variables(name)[-len(_COUNTS)]})" for name in self._domains]
        for name in [name for name, domain in self._domains.items() if domain.connected]:
            claims.append(f"(= 1 (+ 0 {' '.join(self._variables(name))}))")
        if isinstance(model := self._attempt(effort, *claims), bool):
            return None
        return {
            name: without_zeros(
                {
                    (BARE, n): model.get(at, 0)
                    for at, n in enumerate(self._lengths, self._places[name] * self._width)
                }
            )
            for name in self._domains
        }
