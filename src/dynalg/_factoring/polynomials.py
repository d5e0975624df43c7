"""Integer polynomials in numbered variables, whose exponents may be negative, and their factors.

The monomials have a total order that is compatible with their product. A polynomial lists its
greatest term first, and is *reduced* if that term's monomial is 1 and its coefficients are coprime.
"""

from collections import Counter
from collections.abc import Iterable
from typing import Any, TypeAlias

from dynalg._runtime.watch import checkpoint

Monomial: TypeAlias = tuple[tuple[int, int], ...]  # (variable, exponent), by rising variable.
Polynomial: TypeAlias = dict[Monomial, int]
Reduced: TypeAlias = frozenset[tuple[Monomial, int]]
_Column: TypeAlias = tuple[tuple[int, int], ...]  # (term, exponent), wherever that is not 0.

# FLINT cannot be interrupted. It factors 1,500 terms in 23 variables in 0.2 s, and these bounds
# allow some times that. They limit its input, and are no promise of its time.
_MOST_EXPONENTS = 250_000  # Terms times variables.
_MOST_VARIABLES = 150
_MOST_DEGREE = 128  # In any one variable.
_MOST_BITS = 512  # Of a coefficient.


def times(first: Monomial, second: Iterable[tuple[int, int]], power: int = 1) -> Monomial:
    """Multiply a monomial by a power of another.

    >>> times(((0, 2), (1, 1)), ((1, 1), (2, 1)), -1)
    ((0, 2), (2, -1))
    """
    exponents = dict(first)
    for variable, exponent in second:
        exponents[variable] = exponents.get(variable, 0) + power * exponent
    return tuple(sorted([pair for pair in exponents.items() if pair[1]]))


def multiply(first: Polynomial, second: Reduced) -> Polynomial:
    """Multiply two polynomials."""
    product: Polynomial = {}
    for u, m in first.items():
        checkpoint()
        for v, n in second:
            term = times(u, v)
            product[term] = product.get(term, 0) + m * n
    return {term: count for term, count in product.items() if count}


def irreducible_factors(reduced: Polynomial) -> Counter[Reduced] | None:
    """Factor a reduced polynomial into reduced ones, or return `None` if it is too large."""
    if len(reduced) == 1:
        return Counter()
    columns: dict[int, list[tuple[int, int]]] = {}
    for at, monomial in enumerate(reduced):
        for variable, exponent in monomial:
            columns.setdefault(variable, []).append((at, exponent))
    if any(_marks_one_term(column, len(reduced)) for column in columns.values()):
        return Counter([frozenset(reduced.items())])
    # Variables that have the same exponent in every term act as one.
    merged: dict[_Column, list[int]] = {}
    for variable, column in columns.items():
        merged.setdefault(tuple(column), []).append(variable)
    return _by_flint(list(reduced.values()), merged)


def _marks_one_term(column: list[tuple[int, int]], terms: int) -> bool:
    """Tell whether the polynomial is x·m + p, for this variable or its inverse x, and a term m.

    A factor without x then divides m, so the polynomial is irreducible.
    """
    if len(column) not in (1, terms - 1):
        return False
    return {exponent for _, exponent in column} in ({1}, {-1})


def _by_flint(counts: list[int], merged: dict[_Column, list[int]]) -> Counter[Reduced] | None:
    if len(merged) > _MOST_VARIABLES or len(counts) * len(merged) > _MOST_EXPONENTS:
        return None
    if max(counts).bit_length() > _MOST_BITS:
        return None
    shifts = [max(0, *[-exponent for _, exponent in column]) for column in merged]
    rows = [shifts[:] for _ in counts]
    for place, column in enumerate(merged):
        for at, exponent in column:
            rows[at][place] += exponent
    if max(map(max, rows)) > _MOST_DEGREE:
        return None

    import flint

    ring = flint.fmpz_mpoly_ctx.get(("x", len(merged)), "lex")
    whole = ring.from_dict(dict(zip(map(tuple, rows), counts, strict=True)))
    found: Counter[Reduced] = Counter()
    for factor, power in whole.factor()[1]:
        checkpoint()
        terms = _terms(factor)
        greatest = _greatest(terms, _terms(whole / factor), rows[0])
        sign = 1 if terms[greatest] > 0 else -1
        reduced = []
        for row, count in terms.items():
            pairs = zip(merged.values(), row, greatest, strict=True)
            monomial = [(v, own - top) for same, own, top in pairs if own != top for v in same]
            reduced.append((tuple(sorted(monomial)), sign * count))
        found[frozenset(reduced)] += int(power)
    return found


def _terms(polynomial: Any) -> dict[tuple[int, ...], int]:
    return {tuple(map(int, row)): int(count) for row, count in polynomial.terms()}


def _greatest(
    factor: Iterable[tuple[int, ...]], cofactor: dict[tuple[int, ...], int], whole: list[int]
) -> tuple[int, ...]:
    """Find a factor's greatest term: no other gives the product's with a term of the cofactor."""
    return next(
        row
        for row in factor
        if tuple([total - own for total, own in zip(whole, row, strict=True)]) in cofactor
    )
