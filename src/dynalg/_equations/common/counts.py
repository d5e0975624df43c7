"""Quick proofs of "no". A semiring homomorphism into the integers gives a count equation."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from itertools import accumulate, permutations
from math import gcd, prod
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from dynalg._algebra.monomial import Monomial, degree_of, falling, unknowns_in
from dynalg._algebra.printing import describe
from dynalg._equations.common.relations import Relation, quoted
from dynalg._numbers.integers import natural_roots, prime_factors
from dynalg._numbers.multiset import add_to, without_zeros
from dynalg._runtime.digits import brief, counted, digits_in
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import (
    Components,
    cyclic_states,
    image_sizes,
    in_rising_order,
    profile,
    returning,
    size_of,
)
from dynalg._trees.word import BARE

Numbers: TypeAlias = dict[Monomial, int]  # A count equation: the left side less the right.

# These bound the effort that is spent before a search.
_MOST_STEPS = 32
_MODULI = (2, 3, 4, 5, 7, 8, 9, 11, 13, 16)
_MOST_RESIDUES = 5000


class Count(NamedTuple):
    """What is counted, and the count equation of each relation."""

    noun: str
    equations: list[Numbers]
    is_positive: bool  # Whether it is above 0 for every system but 0.


def numbers(relation: Relation, count: Callable[[Components], int] = size_of) -> Numbers:
    """Count each coefficient."""
    return without_zeros({m: count(parts) for m, parts in relation.terms.items()})


def power_at(monomial: Monomial, sizes: Mapping[str, int]) -> int:
    """Evaluate a monomial at numbers, within the limit on digits."""
    bits = sum([(sizes[name].bit_length() - 1) * k for name, k in monomial])
    require("digits", digits_in(bits), "the size of a side")
    return prod([sizes[name] ** k for name, k in monomial])


def dividing_sizes(relations: Sequence[Relation]) -> Iterator[tuple[str, int]]:
    """Yield each unknown whose size divides a known number, as in X·Y + 2 = X², with that."""
    for count_equation in [numbers(r) for r in relations if r.exact]:
        for name in unknowns_in(count_equation) if () in count_equation else ():
            if all(name in dict(m) for m in count_equation if m):
                yield name, abs(count_equation[()])


def quick_refutation(relations: Sequence[Relation]) -> str | None:
    """Try the states and the cyclic states of each relation."""
    for noun, count_equations, _ in _plain_counts(relations):
        for relation, count_equation in zip(relations, count_equations, strict=True):
            if is_impossible(count_equation, relation.exact):
                return _reason(noun, relation.quoted(), count_equation, relation.exact)
    return None


def thorough_refutation(relations: Sequence[Relation]) -> str | None:
    """Also try other counts, remainders, and the sums and differences of two relations."""
    for noun, count_equations, _ in all_counts(relations):
        for sources, count_equation in _combined(relations, count_equations):
            exact = all(relation.exact for relation in sources)
            impossible = is_impossible(count_equation, exact)
            modulus = _failing_modulus(count_equation) if exact and not impossible else None
            if impossible or modulus:
                return _reason(
                    noun, quoted(sources), count_equation, exact
                ) + f", even modulo {modulus}" * bool(modulus)
    return _broken_congruence([relation for relation in relations if relation.exact])


def _broken_congruence(equations: Sequence[Relation]) -> str | None:
    """Use Gauss's congruence: as many states are back after k steps as after k/p, modulo p^v.

    Here p^v is the power of a prime p in k. The others lie on cycles whose lengths it divides.
    """
    names = unknowns_in(m for r in equations for m in r.terms)
    lengths = sorted({1} | {n for r in equations for a in r.terms.values() for _, n in a})
    for modulus in [m for m in _MODULI if names and m ** len(names) <= _MOST_RESIDUES]:
        (p,) = prime_factors(modulus)
        for longest in [n for n in lengths[:_MOST_STEPS] if n % p == 0]:
            chain = [longest]
            while chain[-1] % p == 0:
                chain.append(chain[-1] // p)
            points: list[tuple[int, ...]] = [(0,) * len(names)]
            for v, k in enumerate(reversed(chain)):
                tie = gcd(modulus, p**v)
                before = {tuple([x % tie for x in point]) for point in points}
                counted_now = [numbers(r, partial(returning, steps=k)) for r in equations]
                points = [
                    point
                    for point in map(tuple, roots_modulo(counted_now, names, modulus).tolist())
                    if tuple([x % tie for x in point]) in before
                ]
            if not points:
                return (
                    f"in {quoted(equations)}, the numbers of states that are back after "
                    f"{' and '.join(map(brief, reversed(chain)))} steps have no values that go "
                    f"together, even modulo {modulus}"
                )
    return None


def _combined(
    relations: Sequence[Relation], count_equations: list[Numbers]
) -> Iterator[tuple[list[Relation], Numbers]]:
    claims = [
        ([r], count_equation) for r, count_equation in zip(relations, count_equations, strict=True)
    ]
    yield from claims
    for ([r], first), ([s], second) in permutations(claims, 2):
        for k in (1, -1) if s.exact else (1,):
            yield [r, s], without_zeros(add_to(dict(first), second, k))


def all_counts(relations: Sequence[Relation]) -> Iterator[Count]:
    """Yield every count that is worth a try, the plainest first."""
    yield from _plain_counts(relations)
    yield from _finer_counts(relations)


def _plain_counts(relations: Sequence[Relation]) -> Iterator[Count]:
    yield Count("states", [numbers(r) for r in relations], True)
    yield Count("cyclic states", [numbers(r, cyclic_states) for r in relations], True)


def _finer_counts(relations: Sequence[Relation]) -> Iterator[Count]:
    def by_step(series: Callable[[Components], list[int]]) -> Iterator[list[Numbers]]:
        rows = [{m: series(parts) for m, parts in r.terms.items()} for r in relations]
        longest = max([len(values) for row in rows for values in row.values()])
        for step in range(1, min(longest - 1, _MOST_STEPS)):
            yield [without_zeros({m: v[: step + 1][-1] for m, v in row.items()}) for row in rows]

    lengths = {1} | {n for r in relations for parts in r.terms.values() for _, n in parts}
    for k in sorted(lengths)[:_MOST_STEPS]:
        rows = [{m: returning(parts, k) for m, parts in r.terms.items()} for r in relations]
        noun = "fixed points" if k == 1 else f"states that are back after {brief(k)} steps"
        yield Count(noun, list(map(without_zeros, rows)), False)
    varying = [(m, parts) for r in relations for m, parts in r.terms.items() if m]
    if all(degree_of(m) == 1 and parts.keys() == {(BARE, 1)} for m, parts in varying):
        # With nothing but sums, each kind of component is counted on its own.
        for c in in_rising_order({c for r in relations for c in r.terms.get((), {})})[:_MOST_STEPS]:
            rows = [
                {m: p.get((BARE, 1) if m else c, 0) for m, p in r.terms.items()} for r in relations
            ]
            yield Count(f"copies of {describe({c: 1})}", list(map(without_zeros, rows)), False)
    for step, count_equations in enumerate(
        by_step(lambda parts: list(accumulate(profile(parts)))), 1
    ):
        yield Count(f"states within {counted(step, 'step')} of a cycle", count_equations, True)
    for step, count_equations in enumerate(by_step(image_sizes), 1):
        yield Count(f"states that are reached after {counted(step, 'step')}", count_equations, True)


def is_impossible(count_equation: Numbers, exact: bool) -> bool:
    """Tell whether signs, a gcd or the roots in one unknown leave no whole solution."""
    checkpoint()
    constant, weights = count_equation.get((), 0), [n for m, n in count_equation.items() if m]
    if constant > 0 and min(weights, default=0) >= 0:
        return True
    if not exact or not constant:
        return False
    if (constant < 0 and max(weights, default=0) <= 0) or constant % gcd(*weights):
        return True
    return len(unknowns_in(count_equation)) == 1 and not natural_roots(by_degree(count_equation))


def by_degree(count_equation: Numbers) -> dict[int, int]:
    """Take numbers in one unknown as ``{degree: coefficient}``."""
    return {m[0][1] if m else 0: n for m, n in count_equation.items()}


def _failing_modulus(count_equation: Numbers) -> int | None:
    names = unknowns_in(count_equation)
    for modulus in [m for m in _MODULI if m ** len(names) <= _MOST_RESIDUES]:
        if len(roots_modulo([count_equation], names, modulus)) == 0:
            return modulus
    return None


def roots_modulo(
    count_equations: Sequence[Numbers], names: Sequence[str], modulus: int
) -> NDArray[np.int64]:
    """Return, a row each, the residues of the unknowns at which some count equations all hold."""
    checkpoint()
    residues = np.indices([modulus] * len(names)).reshape(len(names), modulus ** len(names))
    holds = np.ones(residues.shape[1], bool)
    for count_equation in count_equations:
        total = np.zeros_like(holds, np.int64)
        for monomial, weight in count_equation.items():
            term = np.full_like(total, weight % modulus)
            for name, k in monomial:
                powers = np.array([pow(n, k, modulus) for n in range(modulus)])
                term = term * powers[residues[names.index(name)]] % modulus
            total += term
        holds &= total % modulus == 0
    return residues.T[holds]


def written(count_equation: Numbers, sign: str = "=", form: str = "|{}|") -> str:
    """Write a count equation with positive terms on each side, and each unknown in a `form`."""

    def side(direction: int) -> str:
        terms = []
        for monomial in falling(count_equation):
            weight = count_equation[monomial] * direction
            if weight > 0:
                text = "" if monomial and weight == 1 else brief(weight)
                for name, k in monomial:
                    text += form.format(name)
                    if k > 1:
                        text += f"^{brief(k)}"
                terms.append(text)
        return " + ".join(terms) or "0"

    return f"{side(1)} {sign} {side(-1)}"


def _reason(noun: str, source: str, count_equation: Numbers, exact: bool) -> str:
    claim = written(count_equation, "=" if exact else "<=")
    verdict = "no whole numbers satisfy" if count_equation.keys() - {()} else "is false"
    return f"in numbers of {noun}, {source} comes to {claim}, which {verdict}"
