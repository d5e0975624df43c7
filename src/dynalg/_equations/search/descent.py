"""Fermat's descent on count equations.

In x² + y² = 3z², remainders show that 3 divides x and y. Taking it out leaves 3x² + 3y² = z², so 3
divides z. Taking that out gives the first equation again, so 3 divides each of them without end.
"""

from collections.abc import Iterator, Sequence
from math import gcd
from typing import NamedTuple, TypeAlias

from dynalg._algebra.monomial import degree_of, unknowns_in
from dynalg._equations.common.counts import Numbers, roots_modulo, written

_Equations: TypeAlias = list[Numbers]

# These bound the effort that is spent before a search.
_MOST_RESIDUES = 70_000  # Four unknowns modulo 16, or two modulo a prime of up to 263.
_MOST_STEPS = 24
_HIGHEST_DEGREE = 1000
_SMALL_MODULI = {2: (2, 4, 8, 16), 3: (3, 9), 5: (5, 25), 7: (7, 49)}
_LARGER_PRIMES = [n for n in range(11, 264) if all(n % d for d in range(2, min(n, 17)))]


class _Step(NamedTuple):
    """The unknowns that the prime must divide, and the equations when it is taken out of them."""

    names: list[str]
    equations: _Equations


def endless_descent(count_equations: Sequence[Numbers]) -> str | None:
    """Prove that no positive whole numbers satisfy some equations, none of which is 0 = 0."""
    start = [_reduced(count_equation) for count_equation in count_equations]
    if max([degree_of(m) for row in start for m in row]) > _HIGHEST_DEGREE:
        return None
    for prime, modulus in _moduli(start):
        argument = _descend(start, prime, modulus)
        if argument is not None:
            return argument
    return None


def _moduli(equations: _Equations) -> Iterator[tuple[int, int]]:
    """Yield each prime that is worth a try, with a power of it."""
    weights = {weight for row in equations for weight in row.values()}
    for prime in _LARGER_PRIMES[::-1]:
        if any(weight % prime == 0 for weight in weights):
            yield prime, prime
    for place in range(max(map(len, _SMALL_MODULI.values()))):
        for prime, powers in _SMALL_MODULI.items():
            if place < len(powers):
                yield prime, powers[place]


def _reduced(count_equation: Numbers) -> Numbers:
    """Divide by the number and the powers of unknowns that all the terms share."""
    common = gcd(*count_equation.values())
    shared = {
        x: min([dict(m).get(x, 0) for m in count_equation]) for x in unknowns_in(count_equation)
    }
    return {
        tuple([(x, k - shared[x]) for x, k in monomial if k > shared[x]]): weight // common
        for monomial, weight in count_equation.items()
    }


def _descend(start: _Equations, prime: int, modulus: int) -> str | None:
    steps = [_Step([], start)]
    while len(steps) <= _MOST_STEPS:
        equations = steps[-1].equations
        visible = [{m: n for m, n in row.items() if n % modulus} for row in equations]
        names = unknowns_in(m for row in visible for m in row)
        if modulus ** len(names) > _MOST_RESIDUES:
            return None
        roots = roots_modulo(visible, names, modulus)
        if len(roots) == 0:
            return f"{_told(steps, prime, modulus)} leave no solution"
        divided = [name for at, name in enumerate(names) if not (roots[:, at] % prime).any()]
        if not divided:
            return None
        steps.append(_Step(divided, [_taken_out(row, divided, prime) for row in equations]))
        if any(_repeats(steps[at:], modulus) for at in range(len(steps) - 1)):
            return (
                f"{_told(steps, prime, modulus)} repeat from there, so every power of {prime} "
                f"divides |{divided[0]}|"
            )
    return None


def _taken_out(count_equation: Numbers, names: Sequence[str], prime: int) -> Numbers:
    """Put the prime times each of these unknowns in its place."""
    return _reduced(
        {
            monomial: weight * prime ** sum([k for x, k in monomial if x in names])
            for monomial, weight in count_equation.items()
        }
    )


def _repeats(steps: Sequence[_Step], modulus: int) -> bool:
    """Tell whether the steps after the first will come round for ever.

    Each round multiplies a coefficient by the same power of the prime. If that is not 1, the term
    must be 0 by the modulus all the way round: then it stays so, and never plays a part.
    """
    for at, first in enumerate(steps[0].equations):
        for monomial, weight in first.items():
            weights = [step.equations[at][monomial] for step in steps]
            if weights[-1] % weight:
                return False
            if weights[-1] != weight and any(n % modulus for n in weights):
                return False
    return True


def _told(steps: Sequence[_Step], prime: int, modulus: int) -> str:
    """Tell the steps, up to the verb of the last clause."""
    if len(steps) == 1:
        return f"remainders modulo {modulus}"
    clauses = []
    for names, equations in steps[1:]:
        divided = " and ".join([f"|{name}|" for name in names])
        left = " and ".join(map(written, equations))
        clauses.append(f"{prime} divides {divided}, and taking it out leaves {left}")
    return f"remainders modulo {modulus} show that {'; then '.join(clauses)}. The remainders"
