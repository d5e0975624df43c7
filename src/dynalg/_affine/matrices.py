"""Matrices modulo a power of a prime."""

import operator
from collections.abc import Sequence
from math import gcd
from typing import Any, TypeAlias

from dynalg._affine.orders import WORD
from dynalg._numbers.multiset import power
from dynalg._runtime.watch import checkpoint
from dynalg._runtime.workers import apart

Rows: TypeAlias = Sequence[Sequence[int]]

# Within these, FLINT factors a characteristic polynomial in a moment. Past them, it works apart.
_FEW_ROWS, _FEW_BITS = 512, 2048


def matrix(rows: Rows, modulus: int) -> Any:
    """Return one of FLINT's matrices."""
    import flint

    reduced = [[entry % modulus for entry in row] for row in rows]
    if modulus < WORD:
        return flint.nmod_mat(reduced, modulus)
    return flint.fmpz_mod_mat(reduced, flint.fmpz_mod_ctx(modulus))


def rows_of(m: Any) -> list[list[int]]:
    """Undo `matrix`."""
    return [list(map(int, row)) for row in m.tolist()]


def raised(m: Any, exponent: int) -> Any:
    """Return a positive power, of any size."""

    def times(a: Any, b: Any) -> Any:
        checkpoint()
        return operator.mul(a, b)

    return power(m, exponent, times)


def image_size(m: Any, p: int, q: int) -> int:
    """Count the vectors that the columns span modulo q, a power of the prime p.

    Modulo p that is a power of the rank. Otherwise, an entry with the fewest factors p divides all
    the others, and so clears its row and its column, as in Smith's normal form.
    """
    checkpoint()
    if q == p:
        return int(p ** m.rank())
    rows, size = rows_of(m), 1
    while rows := [row for row in rows if any(row)]:
        checkpoint()
        common, at = min([(gcd(q, *row), at) for at, row in enumerate(rows)])
        pivot_row = rows.pop(at)
        column = next(j for j, entry in enumerate(pivot_row) if entry // common % p)
        inverse = pow(pivot_row[column] // common, -1, q)
        for i, row in enumerate(rows):
            if times := row[column] // common * inverse % q:
                rows[i] = [(a - times * b) % q for a, b in zip(row, pivot_row, strict=True)]
        size *= q // common
    return size


def characteristic_factors(rows: Rows, p: int) -> list[tuple[list[int], int]]:
    """Factor the characteristic polynomial modulo a prime: coefficients, and multiplicities."""
    if len(rows) <= _FEW_ROWS and len(rows) * p.bit_length() <= _FEW_BITS:
        return _characteristic_factors(rows, p)
    return apart(_characteristic_factors, rows, p)


def _characteristic_factors(rows: Rows, p: int) -> list[tuple[list[int], int]]:
    factors = matrix(rows, p).charpoly().factor()[1]
    return [(list(map(int, f.coeffs())), times) for f, times in factors]
