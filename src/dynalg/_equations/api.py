"""The solver's entry points."""

from collections.abc import Iterable
from itertools import islice
from typing import Any, SupportsIndex, overload

from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Operand, Polynomial, as_constant
from dynalg._algebra.printing import describe
from dynalg._algebra.system import System, SystemLike, as_system, is_deferred, parts_of
from dynalg._equations.common.domains import Chosen
from dynalg._equations.solutions import Solutions, Statements
from dynalg._numbers.integers import whole
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._runtime.naming import public
from dynalg._runtime.watch import within


@overload
def solve(
    P: Polynomial,
    B: Forest,
    *,
    time_limit: float | None = None,
    max_size: SupportsIndex | None = None,
    permutations: Chosen = False,
    connected: Chosen = False,
    nonzero: Chosen = False,
    unknowns: Iterable[str] = (),
    unrolls: bool = False,
) -> Solutions[Forest]: ...
@overload
def solve(
    P: "Operand | Statements",
    B: "Operand | None" = None,
    *,
    time_limit: float | None = None,
    max_size: SupportsIndex | None = None,
    permutations: Chosen = False,
    connected: Chosen = False,
    nonzero: Chosen = False,
    unknowns: Iterable[str] = (),
    unrolls: bool = False,
) -> Solutions[Any]: ...
@public
def solve(
    P: "Operand | Statements",
    B: "Operand | None" = None,
    *,
    time_limit: float | None = None,
    max_size: SupportsIndex | None = None,
    permutations: Chosen = False,
    connected: Chosen = False,
    nonzero: Chosen = False,
    unknowns: Iterable[str] = (),
    unrolls: bool = False,
) -> Solutions[Any]:
    """Solve P = B, or some equations and inequalities that must all hold.

    Equations with a constant side are decided, as are inequalities whose greater side is constant,
    all equations in one unknown, and linear problems whose coefficients or unknowns are
    permutations. The rest are searched by size, which may never end. P(X) = B with one seed is the
    problem of Porreca and Rolland, arXiv:2604.04065, Theorem 61.

    Args:
        P: The left side. Without `B`, an `Equation`, a `PartOf`, or a list of those.
        B: The right side.
        time_limit: Seconds for each later question, and each iteration. `None` is no limit.
        max_size: Ask only for the solutions in which each unknown has at most so many states.
        permutations: Ask for permutations: `True` for every unknown, or a list of names.
        connected: Likewise, for systems with exactly one component.
        nonzero: Likewise, for systems other than 0.
        unknowns: More names to solve for, which need not stand in any equation.
        unrolls: Whether to solve as `solve_unrolls` does.

    Returns:
        The set of solutions, of which nothing is computed yet.

    Raises:
        InputError: If no unknown appears, if a restriction names something else, or if there are
            forests in anything but P(X) = B.
        TypeError: If a side is not a value. For text, use `parse`.

    Example:
        >>> from dynalg import C, X, unknowns
        >>> list(solve(C(2) * X**2 + (C(4) + C(6)) * X, 16 * C(2) + 4 * C(4) + 18 * C(6) + C(12)))
        [4 + C3, 2 + C2 + C3, 2C2 + C3]
        >>> (Y,) = unknowns("Y")
        >>> solve(C(2) * X + 3 * Y, C(6) + 6 * C(7)).one()
        {'X': C3, 'Y': 2C7}
        >>> list(solve(X**2, 5 * X))
        [0, 5, C5]
        >>> list(solve(X**2, 5 * X, connected=True))
        [C5]
    """
    return Solutions[Any](
        P, B, time_limit, unrolls, max_size, unknowns, permutations, connected, nonzero
    )


@public
def divide(
    B: Forest | SystemLike, A: Forest | SystemLike, *, time_limit: float | None = None
) -> Solutions[Any]:
    """Solve A·X = B: find the systems whose direct product with A is isomorphic to B.

    Args:
        B: The dividend, a system or a forest.
        A: The divisor, of the same kind.
        time_limit: Seconds for each later question, and each iteration. `None` is no limit.

    Returns:
        The quotients. There is one at most if A has a fixed point.

    Raises:
        InputError: If A is 0, or if a forest meets a system that is not an integer.

    Example:
        >>> from dynalg import C
        >>> list(divide(2 * C(2), C(2)))
        [2, C2]
    """
    with within(time_limit):  # A network's system takes time to find.
        return solve(Polynomial({1: A}), as_constant(B), time_limit=time_limit)


def quotient(b: System, a: System) -> System:
    """Return B / A, if it has exactly one value."""
    shown = " by ".join(
        [
            f"a system of {counted(x.size, 'state')}" if is_deferred(x) else describe(parts_of(x))
            for x in (b, a)
        ]
    )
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


@public
def root(
    B: Forest | SystemLike, k: SupportsIndex, *, time_limit: float | None = None
) -> Solutions[Any]:
    """Solve X^k = B (Porreca and Rolland, arXiv:2604.04065, Theorems 6 and 57).

    Args:
        B: A system or a forest.
        k: The root's degree.
        time_limit: Seconds for each later question, and each iteration. `None` is no limit.

    Returns:
        The roots, of which there is one at most.

    Raises:
        InputError: If `k` is less than 1.

    Example:
        >>> from dynalg import C
        >>> root(2 * C(2) + 12 * C(3) + 26 * C(6), 2).one()
        C2 + 2C3 + C6
    """
    degree = whole(k, "a root's degree", 1)
    with within(time_limit):
        return solve(Polynomial({degree: 1}), as_constant(B), time_limit=time_limit)


@public
def solve_unrolls(
    P: Polynomial, B: SystemLike, *, time_limit: float | None = None
) -> Solutions[System]:
    """Find an X for which P(X) and B have the same unroll, whatever their cycle lengths.

    That unroll of X is unique (Porreca and Rolland, arXiv:2604.04065, Corollary 50).

    Args:
        P: A polynomial in one unknown, over systems.
        B: The right side.
        time_limit: Seconds for each later question, and each iteration. `None` is no limit.

    Returns:
        One solution at most: of the systems with that unroll, the one with the shortest cycles.
        ``in`` accepts the others too.

    Raises:
        InputError: If P is constant, has several unknowns, or is over forests.

    Example:
        >>> from dynalg import C, X
        >>> solve_unrolls(C(2) * X, C(6)).one()
        3
    """
    return Solutions(P, B, time_limit, unrolls=True)
