"""Equations and inequalities, as values."""

from collections.abc import Callable
from typing import Any, ClassVar, final

from dynalg._algebra.monomial import unknowns_in
from dynalg._algebra.polynomial import (
    Constant,
    Operand,
    Polynomial,
    as_constant,
    from_terms,
    is_readable,
    terms_of,
)
from dynalg._algebra.value import Value
from dynalg._runtime.naming import public


class Statement(Value):
    """Two sides, with a sign between them."""

    __slots__ = ("left", "right")
    _SIGNS: ClassVar[tuple[str, str]]  # In text and in LaTeX.
    left: Polynomial | Constant
    """The side before the sign."""
    right: Polynomial | Constant
    """The side after it."""

    def __init__(self, left: Operand, right: Operand) -> None:
        for name, side in (("left", left), ("right", right)):
            object.__setattr__(
                self, name, side if isinstance(side, Polynomial) else as_constant(side)
            )

    @property
    def unknowns(self) -> tuple[str, ...]:
        """The names of the unknowns on either side, in alphabetical order."""
        return unknowns_in([*terms_of(self.left), *terms_of(self.right)])

    def latex(self) -> str:
        """Write the statement in LaTeX.

        Returns:
            Both sides and the sign, with no dollar signs. `parse` reads it back.

        Example:
            >>> from dynalg import C, X
            >>> print(Equation(X**2, 2 * C(2)).latex())
            X^{2} = 2C_{2}
        """
        return f"{self.left.latex()} {self._SIGNS[1]} {self.right.latex()}"

    def _text(self, write: Callable[[Any], str]) -> str:
        sides = [from_terms(terms_of(side)) for side in (self.left, self.right)]
        return f" {self._SIGNS[0]} ".join([side._text(write, close=True) for side in sides])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, type(self)):
            return NotImplemented
        return self.left == other.left and self.right == other.right

    def __hash__(self) -> int:
        return hash((self._SIGNS, self.left, self.right))

    def __str__(self) -> str:
        return self._text(str)

    def __repr__(self) -> str:
        return self._text(repr)

    def _repr_latex_(self) -> str | None:
        return f"${self.latex()}$" if is_readable(self.left) and is_readable(self.right) else None

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.left, self.right)


@public
@final
class Equation(Statement):
    """The statement that two sides are isomorphic, for `solve`.

    Args:
        left: A polynomial or a constant, kept as the attribute of this name.
        right: Likewise.

    Raises:
        TypeError: If a side is neither.

    Example:
        >>> from dynalg import X
        >>> Equation(X**2, 5 * X)
        X^2 = 5X
    """

    __slots__ = ()
    _SIGNS = "=", "="


@public
@final
class PartOf(Statement):
    """The inequality that says that `right` is `left` plus some system, for `solve`.

    Args:
        left: The lesser side, a polynomial or a constant, kept as the attribute of this name.
        right: The greater side, likewise.

    Raises:
        TypeError: If a side is neither.

    Example:
        >>> from dynalg import C, X
        >>> PartOf(C(2) * X, 2 * C(2) + C(6))
        C2*X <= 2C2 + C6
    """

    __slots__ = ()
    _SIGNS = "<=", r"\le"
