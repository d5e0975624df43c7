"""Polynomial maps modulo an integer, by the Chinese remainder theorem."""

import operator
from collections.abc import Callable, Iterable
from math import prod
from typing import SupportsIndex, TypeAlias

import numpy as np

from dynalg._algebra.system import System
from dynalg._kernels.runner import Ints, chunks, index_type
from dynalg._numbers.integers import prime_factors, whole
from dynalg._runtime.errors import LimitError
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within

Modular: TypeAlias = Callable[[Ints, int], Ints]  # A polynomial's values, modulo a number.

LARGEST = 3 * 10**9  # The square of a residue fits in 64 bits.


@public
def polynomial_map(
    coefficients: Iterable[SupportsIndex],
    modulus: SupportsIndex,
    *,
    time_limit: float | None = None,
) -> System:
    """Make the system of x ↦ c₀ + c₁x + c₂x² + ... modulo n.

    It is the product of the systems modulo n's prime powers, so only those are tabulated.

    Args:
        coefficients: The integers c₀, c₁, ..., from the constant term up.
        modulus: The number n.
        time_limit: Seconds.

    Returns:
        A system of n states.

    Raises:
        InputError: The modulus is less than 1.
        LimitError: A prime power is past ``limits.states`` or 3·10⁹, or the time ran out.

    Example:
        >>> polynomial_map([1, 0, 1], 22)
        2C2<1,<1+<<1>+<2>>>>
    """
    falling = whole_coefficients(coefficients)[::-1]

    def values(points: Ints, q: int) -> Ints:
        total = np.zeros_like(points)
        for coefficient in falling:
            checkpoint()
            total = (total * points + coefficient % q) % q
        return total

    with within(time_limit):
        return map_modulo(values, modulus)


def whole_coefficients(coefficients: Iterable[SupportsIndex]) -> list[int]:
    """Check a user's list of coefficients."""
    given = [None] if isinstance(coefficients, dict | set) else list(coefficients)
    found = [operator.index(c) for c in given if isinstance(c, SupportsIndex)]
    if len(found) < len(given):
        raise TypeError("the coefficients are a list of integers, from the constant term up")
    return found


def map_modulo(values: Modular, modulus: SupportsIndex) -> System:
    """Multiply the systems that a polynomial has modulo each prime power."""
    powers = [p**k for p, k in prime_factors(whole(modulus, "the modulus", 1)).items()]
    require("states", largest := max(powers, default=1), "the modulus's largest prime power")
    if largest > LARGEST:
        raise LimitError(f"a prime power in the modulus can be at most {LARGEST}, not {largest}")
    systems = []
    for q in powers:
        table = np.empty(q, index_type(q))
        for start, stop in chunks(q, "tabulating"):
            table[start:stop] = values(np.arange(start, stop, dtype=np.int64), q)
        systems.append(System.from_successors(table))
    return prod(systems, start=System(1))
