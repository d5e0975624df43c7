"""Linear and affine maps modulo an integer."""

import operator
from collections.abc import Iterable
from typing import SupportsIndex

from dynalg._affine.maps import affine_system
from dynalg._algebra.system import System
from dynalg._numbers.integers import whole
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import InputError
from dynalg._runtime.naming import public
from dynalg._runtime.watch import within


@public
def linear_map(
    matrix: Iterable[Iterable[SupportsIndex]],
    modulus: SupportsIndex,
    *,
    shift: Iterable[SupportsIndex] | None = None,
    time_limit: float | None = None,
) -> System:
    """Make the system of x ↦ Mx + shift on the vectors modulo n, with no table.

    Args:
        matrix: The square matrix M, as rows of integers.
        modulus: The number n.
        shift: An integer for each row. By default they are all 0.
        time_limit: Seconds.

    Returns:
        A system of nᵈ states, for d rows.

    Raises:
        InputError: The matrix is not square, or the shift has another length.
        LimitError: The number of states is past ``limits.digits``, or the time ran out, as it may
            while a large integer is factored.

    Example:
        >>> linear_map([[0, 1], [1, 1]], 2), linear_map([[0, 1], [0, 0]], 3)
        (1 + C3, C1<2<3>>)
        >>> linear_map([[2, 1], [1, 1]], 10), linear_map([[5]], 2**64, shift=[1])
        (1 + 2C2 + C3 + 2C6 + 2C10 + 2C30, C18446744073709551616)
    """
    n, rows = whole(modulus, "the modulus", 1), _square(matrix)
    with within(time_limit):
        return affine_system(
            rows, [0] * len(rows) if shift is None else _vector(shift, len(rows)), n
        )


def _vector(shift: Iterable[SupportsIndex], rows: int) -> list[int]:
    try:
        entries = [int(operator.index(entry)) for entry in shift]
    except TypeError:
        raise TypeError("a shift is a list of integers, one for each row") from None
    if len(entries) != rows:
        raise InputError(
            f"the shift has {counted(len(entries), 'entry', 'entries')}, and the matrix has "
            f"{counted(rows, 'row')}"
        )
    return entries


def _square(matrix: Iterable[Iterable[SupportsIndex]]) -> list[list[int]]:
    try:
        rows = [[int(operator.index(entry)) for entry in row] for row in matrix]
    except TypeError:
        raise TypeError(
            "a matrix is a list of rows, each a list of integers, and not of floats"
        ) from None
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows):
            raise InputError(
                f"the matrix must be square, but it has {counted(len(rows), 'row')}, and row "
                f"{number} has {counted(len(row), 'entry', 'entries')}"
            )
    return rows
