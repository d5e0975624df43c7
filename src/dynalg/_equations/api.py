"""The solver's entry points."""

from itertools import islice
from typing import Any, SupportsIndex, overload

from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Operand, Polynomial, as_constant
from dynalg._algebra.printing import describe
from dynalg._algebra.system import System, SystemLike, as_system, parts_of
from dynalg._equations.solutions import Solutions, Statements
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._runtime.watch import within
from dynalg._trees.integers import whole


@overload
def solve(
    P: Polynomial,
    B: Forest,
    *,
    time_limit: float | None = None,
    max_size: SupportsIndex | None = None,
) -> Solutions[Forest]: ...
@overload
def solve(
    P: "Operand | Statements",
    B: "Operand | None" = None,
    *,
    time_limit: float | None = None,
    max_size: SupportsIndex | None = None,
) -> Solutions[Any]: ...
def solve(
    P: "Operand | Statements",
    B: "Operand | None" = None,
    *,
    time_limit: float | None = None,
    max_size: SupportsIndex | None = None,
) -> Solutions[Any]:
    """Solve P = B, or an `Equation`, a `PartOf`, or a list of those that must all hold.

    Equations with a constant side are decided, as are inequalities whose greater side is constant,
    and all equations in one unknown. The rest are searched by size, which may never end.
    `max_size` asks only for the solutions in which each unknown has at most so many states.
    Forests are for P(X) = B alone.

    >>> from dynalg import C, X, unknowns
    >>> list(solve(C(2) * X**2 + (C(4) + C(6)) * X, 16 * C(2) + 4 * C(4) + 18 * C(6) + C(12)))
    [4 + C3, 2 + C2 + C3, 2C2 + C3]
    >>> (Y,) = unknowns("Y")
    >>> solve(C(2) * X + 3 * Y, C(6) + 6 * C(7)).one()
    {'X': C3, 'Y': 2C7}
    >>> list(solve(X**2, 5 * X))
    [0, 5, C5]
    """
    return Solutions[Any](P, B, time_limit, max_size=max_size)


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


def quotient(b: System, a: System) -> System:
    """Return B / A, if it has exactly one value."""
    shown = f"{describe(parts_of(b))} by {describe(parts_of(a))}"
    if not a:
        if b:
            raise NoSolution(f"cannot divide {shown}: 0 times any system is 0")
        raise InputError("0 / 0 has every system as a quotient")
    found = divide(b, a)
    if not found:
        raise NoSolution(f"cannot divide {shown}: {found.reason}")
    first, *others = islice(found, 2)
    if others:
        raise InputError(
            f"dividing {shown} gives several quotients, such as {describe(parts_of(first))} and "
            f'{describe(parts_of(others[0]))}; divide(B, A) or dynalg solve "A*X = B" --all lists '
            "them"
        )
    return as_system(first)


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
