"""Polynomials and their quotients on a finite field, tabulated through Zech logarithms.

State i < q − 1 is the element gⁱ, for a generator g. State q − 1 is zero, and state q is infinity.
"""

from collections.abc import Callable, Iterable
from typing import Any, SupportsIndex, TypeAlias

import numpy as np

from dynalg._algebra.system import System
from dynalg._families.modular import LARGEST, whole_coefficients
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._numbers.integers import prime_factors, whole
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import spelled
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within

# Makes a numerator and a denominator, given a way to turn coefficients into FLINT's polynomials.
Quotient: TypeAlias = Callable[[Callable[[list[int]], Any]], tuple[Any, Any]]

_BLOCK = 1 << 12  # Powers that FLINT gives one by one. Each later block is a linear image of them.


@public
def rational_map(
    numerator: Iterable[SupportsIndex],
    denominator: Iterable[SupportsIndex] = (1,),
    *,
    field: SupportsIndex,
    projective: bool = False,
    time_limit: float | None = None,
) -> System:
    """Make the system of a polynomial, or of a quotient of two, on a finite field.

    Common factors cancel first.

    Args:
        numerator: Whole coefficients, from the constant term up.
        denominator: Likewise.
        field: The number of elements, a prime power.
        projective: Whether infinity is a state too, to which the poles go.
        time_limit: Seconds.

    Returns:
        A system with a state for each element, and one more if it is projective.

    Raises:
        InputError: There is no such field, the denominator is 0 in it, or there is a pole and no
            infinity.
        LimitError: The field is past ``limits.states`` or 3·10⁹, or the time ran out.

    Example:
        >>> rational_map([0, 0, 1], field=8)
        2 + 2C3
        >>> rational_map([1, 0, 1], [0, 1], field=4, projective=True)
        C1<<<2>>>
    """
    top, bottom = whole_coefficients(numerator), whole_coefficients(denominator)
    with within(time_limit):
        return map_on_field(lambda make: (make(top), make(bottom)), field, projective)


def map_on_field(quotient: Quotient, field: SupportsIndex, projective: bool) -> System:
    """Tabulate a quotient of polynomials."""
    q = whole(field, "a field's number of elements", 2)
    require("states", q, "the field")
    if q > LARGEST:
        raise LimitError(f"a field can have at most {LARGEST} elements, not {brief(q)}")
    (p, degree), *others = prime_factors(q).items()
    if others:
        raise InputError(f"no field has {q} elements, since that is not a power of a prime")
    import flint

    top, bottom = quotient(lambda coefficients: flint.nmod_poly([c % p for c in coefficients], p))
    if not bottom:
        raise InputError(f"the denominator is 0 in a field of {q} elements, where {p} is 0")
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
        raise InputError(
            f"the map has {'a pole' if poles == 1 else f'{poles} poles'} in the field of {q} "
            f"elements; {spelled('projective', True)} adds infinity as a state"
        )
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
