"""The solver's entry points."""

from typing import Any, SupportsIndex, overload

from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Operand, Polynomial, as_constant
from dynalg._algebra.system import System, SystemLike
from dynalg._equations.solutions import Solutions
from dynalg._runtime.watch import within
from dynalg._trees.integers import whole


@overload
def solve(
    P: Polynomial, B: SystemLike, *, time_limit: float | None = None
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
    return Solutions[Any](P, B, time_limit)


def divide(
    B: Forest | SystemLike, A: Forest | SystemLike, *, time_limit: float | None = None
) -> Solutions[Any]:
    """Solve A·X = B.

    >>> from dynalg import C
    >>> divide(5 * C(6), C(2) + C(3)).one()
    C6
    """
    with within(time_limit):  # A network's system takes time to find.
        return solve(Polynomial({1: A}), as_constant(B), time_limit=time_limit)


def root(
    B: Forest | SystemLike, k: SupportsIndex, *, time_limit: float | None = None
) -> Solutions[Any]:
    """Solve X^k = B, which has one solution at most.

    >>> from dynalg import C
    >>> root(2 * C(2) + 12 * C(3) + 26 * C(6), 2).one()
    C2 + 2C3 + C6
    """
    degree = whole(k, "a root's degree", 1)
    with within(time_limit):
        return solve(Polynomial({degree: 1}), as_constant(B), time_limit=time_limit)


def solve_unrolls(
    P: Polynomial, B: SystemLike, *, time_limit: float | None = None
) -> Solutions[System]:
    """Solve P(X) = B over unrolls, where every polynomial has one solution at most.

    Of the systems with that unroll, it yields the one whose cycles are the shortest.

    >>> from dynalg import C, X
    >>> solve_unrolls(C(2) * X, C(6)).one()
    3
    """
    return Solutions(P, B, time_limit, unrolls=True)
