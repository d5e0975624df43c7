"""Prime factors and multiplicative orders, by FLINT.

FLINT cannot be interrupted, so work on a large integer runs in a process that a time limit ends.
"""

from collections.abc import Callable, Sequence
from math import gcd
from typing import Any, TypeAlias, TypeVar

from dynalg._numbers.integers import divisors, prime_factors
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import LimitError
from dynalg._runtime.watch import checkpoint
from dynalg._runtime.workers import apart

T = TypeVar("T")
_Primes: TypeAlias = Callable[[int], list[int]]

_INSTANT_BITS = 128  # FLINT factors such a number in a moment.
_QUICK_BITS = 170  # And such a one within a second or so.
_SMOOTH_BITS = 50  # Of a larger number, it is asked only for the factors of up to this size.
WORD = 1 << 62  # Below this, FLINT keeps a residue in one machine word.


class _SlowError(Exception):
    """Factoring this number may take long."""


def prime_powers(number: int) -> dict[int, int]:
    """Return each prime factor with its exponent."""
    found = {}
    for p in sorted(set(_factoring(_primes_of, number))):
        found[p] = 0
        while number % p == 0:
            number, found[p] = number // p, found[p] + 1
    return found


def orders_of_roots(polynomials: Sequence[Sequence[int]], p: int) -> list[int]:
    """Return the order of x modulo each irreducible polynomial, given from its constant term up."""
    return _factoring(_orders, polynomials, p)


def polynomial(coefficients: Sequence[int], p: int) -> Any:
    """Return one of FLINT's polynomials modulo a prime."""
    import flint

    if p < WORD:
        return flint.nmod_poly(list(coefficients), p)
    return flint.fmpz_mod_poly_ctx(p)(list(coefficients))


def _factoring(work: Callable[..., T], *arguments: object) -> T:
    """Do some work here if it needs only small integers factored, and otherwise apart."""
    try:
        return work(_small_primes, *arguments)
    except _SlowError as slow:
        (number,) = slow.args
    try:
        return apart(work, _primes, *arguments)
    except LimitError as stop:
        digits = len(to_digits(number))
        raise LimitError(f"{stop}; it needs an integer of {digits} digits factored") from None


def _primes_of(primes: _Primes, number: int) -> list[int]:
    return primes(number)


def _orders(primes: _Primes, polynomials: Sequence[Sequence[int]], p: int) -> list[int]:
    return [_order(primes, polynomial(f, p), p) for f in polynomials]


def _order(primes: _Primes, f: Any, p: int) -> int:
    """It divides p^d − 1, for the degree d, and is found in each cyclotomic piece of that."""
    import flint

    x, order = (f**0).left_shift(1) % f, p ** f.degree() - 1

    def without(order: int, factor: int) -> int:
        while (common := gcd(order, factor)) > 1 and x.pow_mod(order // common, f) == 1:
            checkpoint()
            order //= common
        return order

    for piece in [int(flint.fmpz_poly.cyclotomic(k)(p)) for k in divisors(f.degree())]:
        order = without(order, piece)
        for prime in primes(gcd(order, piece)):
            order = without(order, prime)
    return int(order)


def _small_primes(number: int) -> list[int]:
    """Take out the least primes first, so that a long power of 2 or of 10 is no large number."""
    found = [p for p in (2, 3, 5, 7) if number % p == 0]
    for p in found:
        number //= gcd(number, pow(p, number.bit_length(), number))
    if number.bit_length() > _INSTANT_BITS:
        raise _SlowError(number)
    return found + _primes(number)


def _primes(number: int) -> list[int]:
    """Return the prime factors, each proved."""
    import flint

    checkpoint()
    if number.bit_length() <= _QUICK_BITS:
        return [int(prime) for prime, _ in flint.fmpz(number).factor()]
    if flint.fmpz(number).is_prime():
        return [number]
    pieces = [int(piece) for piece, _ in flint.fmpz(number).factor_smooth(_SMOOTH_BITS)]
    if pieces == [number]:
        return list(prime_factors(number))
    return [prime for piece in pieces for prime in _primes(piece)]
