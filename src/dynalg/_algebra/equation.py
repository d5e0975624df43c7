"""Equations, as values."""

from typing import Any, final

from dynalg._algebra.polynomial import Constant, Operand, Polynomial, as_constant
from dynalg._algebra.value import Value


@final
class Equation(Value):
    """The statement that two sides are equal."""

    __slots__ = ("left", "right")
    left: Polynomial | Constant
    right: Polynomial | Constant

    def __init__(self, left: Operand, right: Operand) -> None:
        for name, side in (("left", left), ("right", right)):
            object.__setattr__(
                self, name, side if isinstance(side, Polynomial) else as_constant(side)
            )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Equation):
            return NotImplemented
        return self.left == other.left and self.right == other.right

    def __hash__(self) -> int:
        return hash((self.left, self.right))

    def __repr__(self) -> str:
        return f"{self.left!r} = {self.right!r}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Equation, (self.left, self.right)
