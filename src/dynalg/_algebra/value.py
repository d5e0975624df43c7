"""The habits that systems, forests and polynomials share."""

from typing import NoReturn, Self

import numpy as np

from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError


class Value:
    """Immutable, not ordered, and never broadcast by NumPy."""

    __slots__ = ()
    __array_ufunc__ = None

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} is immutable")

    def __copy__(self) -> Self:
        return self

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __lt__(self, other: object) -> NoReturn:
        raise TypeError(
            "< could mean size, part or divisor; use .size, .is_part_of, PartOf, divide or "
            ".sort_key"
        )

    __le__ = __gt__ = __ge__ = __lt__


def as_count(value: object) -> int | None:
    """Return an integer operand as a Python integer, and `None` for any other type."""
    if not isinstance(value, int | np.integer):
        return None
    if value < 0:
        raise InputError(f"there are no negative systems, such as {brief(int(value))}")
    return int(value)
