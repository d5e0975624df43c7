"""The solver's entry points."""

from typing import Any, SupportsIndex, overload

from dynalg._algebra.forest import Forest
from dynalg._algebra.integers import whole
from dynalg._algebra.polynomial import Constant, Operand, Polynomial, as_constant, forest_from
from dynalg._algebra.system import System
from dynalg._errors import InputError
from dynalg._solving.solutions import Solutions


def _sides(left: Operand, right: Operand) -> tuple[Polynomial, Constant]:
    """Return the side with the unknown and the constant side, over the same kind of value."""
    p, q = (x if isinstance(x, Polynomial) else Polynomial({0: x}) for x in (left, right))
    if p.degree and q.degree:
        raise InputError("X stands on both sides; only P(X) = B, with B constant, is supported")
    if not p.degree and not q.degree:
        raise InputError("both sides are constant: X does not appear, or its coefficient is 0")
    if q.degree:
        p, q, right = q, p, left
    b = q._terms.get(0, System(0)) if isinstance(right, Polynomial) else as_constant(right)
    if p._over_forests or isinstance(b, Forest):
        return Polynomial({i: forest_from(a) for i, a in p._terms.items()}), forest_from(b)
    return p, b


@overload
def solve(
    P: Polynomial, B: System | SupportsIndex, *, time_limit: float | None = None
) -> Solutions[System]: ...
@overload
def solve(P: Polynomial, B: Forest, *, time_limit: float | None = None) -> Solutions[Forest]: ...
@overload
def solve(P: Operand, B: Operand, *, time_limit: float | None = None) -> Solutions[Any]: ...
def solve(P: Operand, B: Operand, *, time_limit: float | None = None) -> Solutions[Any]:
    """Solve P(X) = B over systems or over forests, for any polynomial that is not constant.

    With one seed, deciding takes time close to linear in the distinct subtrees of B. With
    several, an integer problem remains, for which no polynomial bound is known.

    >>> from dynalg import C, X
    >>> list(solve(C(2) * X**2 + (C(4) + C(6)) * X, 16 * C(2) + 4 * C(4) + 18 * C(6) + C(12)))
    [4 + C3, 2 + C2 + C3, 2C2 + C3]
    """
    p, b = _sides(P, B)
    return Solutions[Any](p, b, time_limit)


def divide(
    B: Constant | SupportsIndex, A: Constant | SupportsIndex, *, time_limit: float | None = None
) -> Solutions[Any]:
    """Solve A·X = B.

    >>> from dynalg import C
    >>> divide(5 * C(6), C(2) + C(3)).one()
    C6
    """
    return solve(Polynomial({1: A}), as_constant(B), time_limit=time_limit)


def root(
    B: Constant | SupportsIndex, k: SupportsIndex, *, time_limit: float | None = None
) -> Solutions[Any]:
    """Solve X^k = B, which has one solution at most.

    >>> from dynalg import C
    >>> root(2 * C(2) + 12 * C(3) + 26 * C(6), 2).one()
    C2 + 2C3 + C6
    """
    degree = whole(k, "a root's degree", 1)
    return solve(Polynomial({degree: 1}), as_constant(B), time_limit=time_limit)


def solve_unrolls(
    P: Polynomial, B: System | SupportsIndex, *, time_limit: float | None = None
) -> Solutions[System]:
    """Solve P(X) = B over unrolls, where every polynomial has one solution at most.

    Of the systems with that unroll, it yields the one whose cycles are the shortest.

    >>> from dynalg import C, X
    >>> solve_unrolls(C(2) * X, C(6)).one()
    3
    """
    p, b = _sides(P, B)
    if isinstance(b, Forest):
        raise InputError("solve_unrolls takes systems; for forests, use solve")
    return Solutions(p, b, time_limit, unrolls=True)
