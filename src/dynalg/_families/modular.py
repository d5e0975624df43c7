"""Polynomial maps modulo an integer, by the Chinese remainder theorem."""

from math import prod
from typing import SupportsIndex

import numpy as np

from dynalg._affine.maps import affine_system
from dynalg._affine.orders import prime_powers
from dynalg._algebra.system import System
from dynalg._families import few_terms
from dynalg._families.arithmetic import Formula, Given, Written, formula_in, on_field
from dynalg._kernels.runner import chunks, index_type
from dynalg._numbers.integers import prime_factors, whole
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import shown, spelled
from dynalg._runtime.naming import public
from dynalg._runtime.watch import within

LARGEST = 3 * 10**9  # The square of a residue fits in 64 bits.


@public
def polynomial_map(
    coefficients: Given, modulus: SupportsIndex, *, time_limit: float | None = None
) -> System:
    """Make the system of a polynomial modulo n.

    It is the product of the systems modulo n's prime powers. Those need no table for ax + b, nor
    for a·xᵏ modulo a prime.

    Args:
        coefficients: A formula such as ``"x^2 + 1"``; or a dict from exponents to their
            coefficients; or a list of the coefficients, from the constant term up.
        modulus: The number n.
        time_limit: Seconds.

    Returns:
        A system of n states.

    Raises:
        InputError: The modulus is less than 1, or the formula is no polynomial.
        LimitError: A table would be past ``limits.states`` or 3·10⁹, or the time ran out.

    Example:
        >>> polynomial_map([1, 0, 1], 22)
        2C2<1,<1+<<1>+<2>>>>
        >>> polynomial_map("16807x", 2**31 - 1)
        1 + C2147483646
    """
    formula, n = formula_in(coefficients), whole(modulus, "the modulus", 1)
    if isinstance(formula, Written) and formula.divides:
        raise InputError(
            f"{shown(formula.text)} is not a polynomial; a quotient needs a field: "
            f"{spelled('field')}, which in Python is an argument of rational_map"
        )
    with within(time_limit):
        systems, tabulated = [], []
        for p, e in factored(n).items():
            if (system := _without_table(formula, p, e)) is None:
                require_table(p**e, "the modulus's prime power")
                tabulated.append(p**e)
            else:
                systems.append(system)
        return prod([*systems, *[_tabulated(formula, q) for q in tabulated]], start=System(1))


def factored(n: int) -> dict[int, int]:
    """Return the prime factors of a modulus or of a field's size, with their exponents."""
    return prime_factors(n) if n <= LARGEST else prime_powers(n)


def require_table(states: int, what: str) -> None:
    """Refuse a table that is too large, and say what needs none."""
    try:
        if states > LARGEST:
            raise LimitError(f"{what} can be at most {LARGEST}, not {brief(states)}")
        require("states", states, what)
    except LimitError as stop:
        raise LimitError(f"{stop}; only ax + b, and a*x^k on a field, need no table") from None


def _without_table(formula: Formula, p: int, e: int) -> System | None:
    if p**e <= few_terms.TABULATED or (terms := formula.terms(p**e)) is None:
        return None
    if e == 1:
        return few_terms.without_table(on_field(terms, p, p), p, 1)
    if terms.keys() <= {0, 1}:
        return affine_system([[terms.get(1, 0)]], [terms.get(0, 0)], p**e)
    return None


def _tabulated(formula: Formula, q: int) -> System:
    table = np.empty(q, index_type(q))
    for start, stop in chunks(q, "tabulating"):
        table[start:stop] = formula.values(np.arange(start, stop, dtype=np.int64), q)
    return System.from_successors(table)
