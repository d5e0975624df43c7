"""Polynomials and their quotients on a finite field, tabulated through Zech logarithms.

State i < q − 1 is the element gⁱ, for a generator g. State q − 1 is zero, and state q is infinity.
"""

from collections.abc import Iterable
from math import gcd
from typing import Any, SupportsIndex

import numpy as np

from dynalg._algebra.system import System
from dynalg._families import few_terms
from dynalg._families.arithmetic import Formula, Given, formula_in, on_field
from dynalg._families.modular import factored, require_table
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._numbers.integers import prime_factors, whole
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import spelled
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within

_BLOCK = 1 << 12  # Powers that FLINT gives one by one. Each later block is a linear image of them.


_TESTED_BITS = 1 << 13  # Up to here, one modular power takes about a second.


@public
def rational_map(
    numerator: Given,
    denominator: Given = (1,),
    *,
    field: SupportsIndex,
    projective: bool = False,
    time_limit: float | None = None,
) -> System:
    """Make the system of a polynomial, or of a quotient of two, on a finite field.

    Common factors cancel first. ax + b and a·xᵏ need no table.

    Args:
        numerator: A polynomial, as for `polynomial_map`. As text it may also divide, as in
            ``"x + 1/x"``.
        denominator: Likewise.
        field: The number of elements, a prime power.
        projective: Whether infinity is a state too, to which the poles go.
        time_limit: Seconds.

    Returns:
        A system with a state for each element, and one more if it is projective.

    Raises:
        InputError: There is no such field, the denominator is 0 in it, or there is a pole and no
            infinity.
        LimitError: A table would be past ``limits.states`` or 3·10⁹, or the time ran out.

    Example:
        >>> rational_map([0, 0, 1], field=8)
        2 + 2C3
        >>> rational_map([1, 0, 1], [0, 1], field=4, projective=True)
        C1<<<2>>>
    """
    top, bottom = formula_in(numerator), formula_in(denominator)
    q = whole(field, "a field's number of elements", 2)
    with within(time_limit):
        primes = factored(q) if _may_be_prime_power(q) else {}
        if len(primes) != 1:
            raise InputError(
                f"no field has {brief(q)} elements, since that is not a power of a prime"
            )
        ((p, degree),) = primes.items()
        system = _without_table(top, bottom, p, degree, bool(projective))
        return _tabulated(top, bottom, p, degree, projective) if system is None else system


def _may_be_prime_power(q: int) -> bool:
    """A power of p has 2^q = 2 modulo p. So nearly all other numbers need not be factored."""
    return q.bit_length() > _TESTED_BITS or gcd(pow(2, q, q) - 2, q) > 1


def _without_table(
    numerator: Formula, denominator: Formula, p: int, degree: int, projective: bool
) -> System | None:
    q = p**degree
    if q <= few_terms.TABULATED:
        return None
    top, bottom = numerator.terms(p), denominator.terms(p)
    if bottom == {}:
        raise _zero_denominator(p, q)
    if top is None or bottom is None or len(bottom) > 1:
        return None
    ((k, c),) = bottom.items()
    terms = {exponent - k: a * pow(c, -1, p) % p for exponent, a in top.items()}
    if not projective and min(terms, default=0) < 0:
        raise _poles(1, q)
    return few_terms.without_table(
        terms if projective else on_field(terms, p, q), p, degree, projective
    )


def _zero_denominator(p: int, q: int) -> InputError:
    return InputError(
        f"the denominator is 0 in a field of {brief(q)} elements, where {brief(p)} is 0"
    )


def _poles(count: int, q: int) -> InputError:
    return InputError(
        f"the map has {'a pole' if count == 1 else f'{count} poles'} in the field of {brief(q)} "
        f"elements; {spelled('projective', True)} adds infinity as a state"
    )


def _tabulated(
    numerator: Formula, denominator: Formula, p: int, degree: int, projective: bool
) -> System:
    import flint

    q = p**degree
    require_table(q, "the field")

    def make(coefficients: list[int]) -> Any:
        return flint.nmod_poly([c % p for c in coefficients], p)

    # Only a polynomial's exponents can be reduced, and only if it has no value at infinity.
    is_polynomial = not (numerator.divides or denominator.divides) and denominator.terms(p) == {
        0: 1
    }
    a, b = numerator.fraction(make, q if is_polynomial and not projective else None)
    c, d = denominator.fraction(make, None)
    top, bottom = a * d, b * c
    if not bottom or not d:
        raise _zero_denominator(p, q)
    common = top.gcd(bottom)
    top, bottom = top // common, bottom // common
    logs = _Logarithms(flint.fq_default_ctx(p, degree), p, degree)
    above, below = logs.terms(top), logs.terms(bottom)
    table = np.empty(q + bool(projective), index_type(q + 1))
    for start, stop in chunks(q, "tabulating"):
        points = np.arange(start, stop, dtype=np.int64)
        table[start:stop] = logs.divided(logs.values(above, points), logs.values(below, points))
    if projective:  # At infinity, only the terms of the highest degree count.
        highest = max([*above, *below])
        table[q:] = logs.divided(*[np.array([t.get(highest, q - 1)]) for t in (above, below)])
    elif poles := np.count_nonzero(table == q):
        raise _poles(int(poles), q)
    return System.from_successors(table)


class _Logarithms:
    """A field's arithmetic on arrays of states. A *code* has an element's coordinates as digits."""

    def __init__(self, field: Any, p: int, degree: int) -> None:
        self._zero = order = p**degree - 1
        places = p ** np.arange(degree, dtype=np.int64)

        def digits(elements: Iterable[Any]) -> Ints:
            return np.array([list(map(int, element.to_list())) for element in elements], np.int64)

        elements = (field([code // int(n) % p for n in places]) for code in range(order, 0, -1))
        primes = prime_factors(order)
        g = next(x for x in elements if all(x ** (order // r) != 1 for r in primes))
        block = digits(g**i for i in range(min(order, _BLOCK)))
        step = digits(g**_BLOCK * field([0] * j + [1]) for j in range(degree))
        codes = np.zeros(order + 1, index_type(order + 1))
        for start, stop in chunks(order, "listing the field", _BLOCK):
            codes[start:stop] = block[: stop - start] @ places
            block = block @ step % p
        self._states = np.empty_like(codes)  # By code.
        self._states[codes] = np.arange(order + 1, dtype=codes.dtype)
        self._plus_one = self._states[np.where(codes % p == p - 1, codes - (p - 1), codes + 1)]

    def terms(self, polynomial: Any) -> dict[int, int]:
        """Return the state of each coefficient that is not 0, by its degree."""
        return {i: int(self._states[int(c)]) for i, c in enumerate(polynomial.coeffs()) if c}

    def values(self, terms: dict[int, int], points: Ints) -> Ints:
        """Evaluate a polynomial. A sum is t + a = a·(t/a + 1)."""
        zero = self._zero
        total = np.full_like(points, zero)
        for degree, coefficient in terms.items():
            checkpoint()
            term = (points * (degree % zero) + coefficient) % zero
            ratio = self._plus_one[np.where(total == zero, zero, (total - term) % zero)]
            total = np.where(ratio == zero, zero, (ratio + term) % zero)
        return np.where(points == zero, terms.get(0, zero), total)

    def divided(self, a: Ints, b: Ints) -> Ints:
        """Divide, where the two are never both 0."""
        zero = self._zero
        quotients: Ints = np.where(a == zero, zero, (a - b) % zero)
        quotients[b == zero] = zero + 1
        return quotients
