"""Linear maps over a prime field, from their elementary divisors. See docs/families.md."""

import operator
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import pairwise
from math import gcd, prod
from typing import Any, SupportsIndex, TypeAlias

from dynalg._algebra.system import System, from_parts
from dynalg._numbers.integers import divisors, prime_factors, whole
from dynalg._numbers.multiset import add_to, without_zeros
from dynalg._runtime.digits import brief, counted, digits_in
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within
from dynalg._runtime.workers import apart
from dynalg._trees.components import Components
from dynalg._trees.tree import LEAF, Trees, tree
from dynalg._trees.word import BARE, word

_Primes: TypeAlias = Callable[[Any, int], list[int]]

# Within these, each call of FLINT ends in a moment. Past them, the work has a process of its own.
_FEW_ROWS, _FEW_BITS, _INSTANT_BITS = 512, 2048, 128
_QUICK_BITS = 170  # FLINT factors such a number within a second or so.
_SMOOTH_BITS = 50  # Of a larger number, FLINT is asked only for the factors of up to this size.
_WORD_PRIMES = 1 << 62  # Below this, FLINT keeps a residue in one machine word.


@public
def linear_map(
    matrix: Iterable[Iterable[SupportsIndex]],
    prime: SupportsIndex,
    *,
    time_limit: float | None = None,
) -> System:
    """Make the system of x ↦ Mx on the vectors modulo a prime, with no table.

    Args:
        matrix: The square matrix M, as rows of integers.
        prime: The modulus.
        time_limit: Seconds.

    Returns:
        A system of pⁿ states, for the prime p and n rows.

    Raises:
        InputError: The matrix is not square, or the modulus is not prime.
        LimitError: The number of states is past ``limits.digits``, or the time ran out.

    Example:
        >>> linear_map([[0, 1], [1, 1]], 2), linear_map([[0, 1], [0, 0]], 3)
        (1 + C3, C1<2<3>>)
    """
    p, rows = whole(prime, "the modulus", 2), _square(matrix)
    require("digits", digits_in(bits := p.bit_length() * len(rows)), "the number of states")
    with within(time_limit):
        if len(rows) <= _FEW_ROWS and bits <= _FEW_BITS:
            with suppress(_SlowError):
                return _system(rows, p, _quick_primes)
        return apart(_system, rows, p, _primes)


class _SlowError(Exception):
    """FLINT cannot be interrupted, and may take long over this."""


def _system(rows: list[list[int]], p: int, primes: _Primes) -> System:
    import flint

    if not flint.fmpz(p).is_probable_prime() or primes(flint, p) != [p]:
        raise InputError(f"a linear map needs a prime modulus, and {brief(p)} is not prime")
    if not rows:
        return System(1)
    rows = [[entry % p for entry in row] for row in rows]
    m = (
        flint.nmod_mat(rows, p)
        if p < _WORD_PRIMES
        else flint.fmpz_mod_mat(rows, flint.fmpz_mod_ctx(p))
    )
    factors = []
    for f, times in m.charpoly().factor()[1]:
        dims = _nullities(m, f, times)
        factors.append(_cycles(_order(flint, f, p, primes), dims, p) if f[0] else _tree(dims, p))
    return prod(sorted(factors, key=lambda system: system.depth), start=System(1))


def _square(matrix: Iterable[Iterable[SupportsIndex]]) -> list[list[int]]:
    try:
        rows = [[int(operator.index(entry)) for entry in row] for row in matrix]
    except TypeError:
        raise TypeError("a matrix is a list of rows, each a list of integers") from None
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise InputError(
                f"the matrix must be square, but it has {counted(len(rows), 'row')}, and row "
                f"{number} has {counted(len(row), 'entry', 'entries')}"
            )
    return rows


def _nullities(m: Any, f: Any, times: int) -> list[int]:
    """Return the dimension of the kernel of f(M)^j, for j from 0 until it stops growing."""
    if times == 1:
        return [0, f.degree()]
    one = m**0
    value = one * 0
    for coefficient in reversed(f.coeffs()):
        checkpoint()
        value = value * m + one * int(coefficient)
    found, raised = [0], one
    while found[-1] < times * f.degree():
        checkpoint()
        raised *= value
        found.append(m.nrows() - raised.rank())
    return found


def _order(flint: Any, f: Any, p: int, primes: _Primes) -> int:
    """Return the order of x modulo an irreducible f. It divides p^d − 1, piece by piece."""
    x, order = (f**0).left_shift(1), p ** f.degree() - 1
    pieces = [int(flint.fmpz_poly.cyclotomic(k)(p)) for k in divisors(f.degree())]

    def without(order: int, factor: int) -> int:
        while (common := gcd(order, factor)) > 1 and x.pow_mod(order // common, f) == 1:
            checkpoint()
            order //= common
        return order

    for piece in pieces:
        order = without(order, piece)
        for prime in primes(flint, gcd(order, piece)):
            order = without(order, prime)
    return int(order)


def _quick_primes(flint: Any, number: int) -> list[int]:
    if number.bit_length() > _INSTANT_BITS:
        raise _SlowError
    return _primes(flint, number)


def _primes(flint: Any, number: int) -> list[int]:
    """Return the prime factors, each proved."""
    checkpoint()
    if number.bit_length() <= _QUICK_BITS:
        return [int(prime) for prime, _ in flint.fmpz(number).factor()]
    if flint.fmpz(number).is_prime():
        return [number]
    pieces = [int(piece) for piece, _ in flint.fmpz(number).factor_smooth(_SMOOTH_BITS)]
    if pieces == [number]:
        return list(prime_factors(number))
    return [prime for piece in pieces for prime in _primes(flint, piece)]


def _cycles(order: int, nullities: list[int], p: int) -> System:
    """A vector that f(M)^j is the first to kill has the period order·p^t, for the least p^t ≥ j."""
    parts: Components = {(BARE, 1): 1}
    reach = 1
    for j, (before, after) in enumerate(pairwise(nullities), 1):
        reach *= p if reach < j else 1
        add_to(parts, {(BARE, order * reach): (p**after - p**before) // (order * reach)})
    return from_parts(parts)


def _tree(nullities: list[int], p: int) -> System:
    """The preimages of a vector in the image of M^(j+1) hold p^b vectors of the image of M^j.

    Here b is the number of Jordan blocks larger than j. A vector's tree depends only on the last
    image that it is in.
    """
    preimages = [p ** (after - before) for before, after in pairwise(nullities)] + [1]
    shorter: Trees = {}
    node = LEAF
    for reached, beyond in pairwise(preimages):
        checkpoint()
        taller = tree(shorter | {node: reached})
        shorter, node = without_zeros(shorter | {node: reached - beyond}), taller
    return from_parts({(word([tree(shorter)]), 1): 1})
