"""Finite dynamical systems up to isomorphism."""

from collections.abc import Sequence
from typing import Any, NoReturn, SupportsIndex, final

import numpy as np
from numpy.typing import NDArray

from dynalg._algebra import dense, growth, printing
from dynalg._algebra.arrays import checked_table
from dynalg._algebra.components import Components, size_of
from dynalg._algebra.forest import Forest
from dynalg._algebra.integers import whole
from dynalg._algebra.listing import flatten, list_components, unflatten
from dynalg._algebra.multiset import add_to, contains, power, take_from
from dynalg._algebra.outline import (
    Outline,
    components_of,
    outline_of_parts,
    outline_of_table,
    table_of,
)
from dynalg._algebra.product import Multiplier
from dynalg._algebra.tree import Trees
from dynalg._algebra.value import Value, as_count
from dynalg._algebra.word import BARE
from dynalg._collector import paused
from dynalg._errors import InputError
from dynalg._kernels.peel import peel
from dynalg._kernels.runner import Ints
from dynalg._limits import require


@final
class System(Value):
    """A function from a finite set to itself, up to renaming of states.

    Systems are immutable, and ``==`` is isomorphism. ``+`` runs one system or the other, ``*``
    runs both in step, and an integer n stands for n fixed points, as does ``System(n)``.

    >>> (C(2) + C(3)) ** 5
    16C2 + 81C3 + 475C6
    >>> System.from_successors([1, 0, 0]) * C(2)
    2[1,0,1]
    """

    __module__ = "dynalg"
    __slots__ = ("_form", "_hash", "_size")
    _form: Components | Outline  # A table's trees are not built until something needs them.
    _size: int
    _hash: int | None

    def __new__(cls, fixed_points: SupportsIndex = 0) -> "System":
        copies = whole(fixed_points, "a number of fixed points")
        return from_parts({(BARE, 1): copies} if copies else {})

    @staticmethod
    def from_successors(successors: Sequence[int] | NDArray[np.integer[Any]]) -> "System":
        """Return the system in which state i goes to ``successors[i]``, in linear time."""
        return from_outline(outline_of_table(peel(checked_table(successors))))

    @property
    def _parts(self) -> Components:
        form = self._form
        if isinstance(form, Outline):
            form = components_of(form)
            object.__setattr__(self, "_form", form)
        return form

    def _table(self) -> Ints:
        form = self._form
        return table_of(form if isinstance(form, Outline) else outline_of_parts(form))

    @property
    def size(self) -> int:
        """The number of states."""
        return self._size

    @property
    def depth(self) -> int:
        """The most steps that a state takes to reach a cycle."""
        return max([u.height for u, _ in self._parts], default=0)

    @property
    def is_cancelable(self) -> bool:
        """Whether A·X = A·Y implies X = Y, which is whether there is a fixed point."""
        return any(length == 1 for _, length in self._parts)

    def cycles(self) -> dict[int, int]:
        """Return ``{cycle length: number of cycles}``, by rising length."""
        found: dict[int, int] = {}
        for (_, length), copies in self._parts.items():
            found[length] = found.get(length, 0) + copies
        return dict(sorted(found.items()))

    def components(self) -> dict["System", int]:
        """Return ``{connected system: copies}``, by cycle length and then by size."""
        order = list_components(self._parts)[1]
        return {from_parts({component: 1}): self._parts[component] for component in order}

    def successors(self) -> NDArray[np.int64]:
        """Return a successor table, the same one for isomorphic systems.

        >>> (C(2) + C(3)).successors().tolist()
        [1, 0, 3, 4, 2]
        """
        return self._table().astype(np.int64, copy=False)

    def is_part_of(self, other: "System | SupportsIndex") -> bool:
        """Tell whether `other` is this system plus some system."""
        return contains(as_system(other)._parts, self._parts)

    def unroll(self, depth: SupportsIndex) -> Forest:
        """Return the unroll, cut at `depth`: each cyclic state's tree of ancestors.

        >>> System.from_successors([0, 0]).unroll(2)
        <t2; t1=2t0; t2=t1+t0>
        """
        depth = whole(depth, "the depth")
        require("states", depth * sum([u.period for u, _ in self._parts]), "the unroll")
        multiplier = Multiplier()
        trees: Trees = {}
        for (u, length), copies in self._parts.items():
            for window in multiplier.windows(u, depth):
                trees[window] = trees.get(window, 0) + copies * (length // u.period)
        return Forest._of(trees)

    def sort_key(self) -> tuple[Any, ...]:
        """Return a key for a total order: by size first, and the same on every run."""
        return (self._size, *flatten(self._parts))

    def latex(self) -> str:
        """Return the system as the paper would print it. `parse` reads it back."""
        return printing.system_text(self._parts, latex=True)

    def _terms(self) -> int:
        """Bound the distinct things that a factor brings to a product."""
        return growth.distinct_terms(self._parts)

    def __add__(self, other: "System | SupportsIndex") -> "System":
        if (addend := _operand(other)) is None:
            return NotImplemented
        return from_parts(add_to(dict(self._parts), addend._parts))

    __radd__ = __add__

    def __sub__(self, other: "System | SupportsIndex") -> "System":
        if (part := _operand(other)) is None:
            return NotImplemented
        rest = dict(self._parts)
        if not take_from(rest, part._parts):
            raise InputError(
                f"cannot subtract: {printing.describe(part._parts)} is not part of "
                f"{printing.describe(self._parts)}"
            )
        return from_parts(rest)

    def __rsub__(self, other: SupportsIndex) -> "System":
        return NotImplemented if (total := _operand(other)) is None else total - self

    def __mul__(self, other: "System | SupportsIndex") -> "System":
        if (factor := _operand(other)) is None:
            return NotImplemented
        if self._size == 1 or factor._size == 1:
            return factor if self._size == 1 else self
        if (size := self._size * factor._size) > growth.SMALL:
            growth.check_product(size, self._terms() * factor._terms())
        if size >= dense.LEAST_STATES and (outline := dense.product(self._parts, factor._parts)):
            return from_outline(outline)
        with paused():
            return from_parts(Multiplier().systems(self._parts, factor._parts))

    __rmul__ = __mul__

    def __pow__(self, exponent: SupportsIndex) -> "System":
        exponent = whole(exponent, "an exponent")
        if exponent == 0:
            return System(1)
        if exponent == 1 or self._size < 2:
            return self
        if exponent > 20 or self._size**exponent > growth.SMALL:
            # A permutation's powers have one term for each lcm of its cycle lengths.
            most = 1 << len(self._parts) if self.depth == 0 else None
            growth.check_power(self._size, self._terms(), exponent, most)
        with paused():
            return from_parts(power(self._parts, exponent, Multiplier().systems))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, System):
            return self._size == other._size and self._parts == other._parts
        if isinstance(other, int | np.integer):
            return self._size == int(other) and fixed_points(self) is not None
        return NotImplemented

    def __hash__(self) -> int:
        found = self._hash
        if found is None:
            copies = fixed_points(self)
            found = hash(frozenset(self._parts.items()) if copies is None else copies)
            object.__setattr__(self, "_hash", found)
        return found

    def __bool__(self) -> bool:
        return self._size > 0

    def __str__(self) -> str:
        return printing.system_text(self._parts)

    def __repr__(self) -> str:
        return printing.short_text(self._parts) or f"<{printing.summary(self._parts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, flatten(self._parts)

    def _repr_latex_(self) -> str | None:
        text = printing.short_text(self._parts, latex=True)
        return text and f"${text}$"

    def _repr_svg_(self) -> str | None:
        from dynalg._draw.notebook import system_svg

        return system_svg(self)


def from_parts(parts: Components) -> System:
    """Wrap components, which the caller must not change afterwards."""
    return _wrap(parts, size_of(parts))


def from_outline(outline: Outline) -> System:
    """Wrap what a table says about its system."""
    return _wrap(outline, outline.size)


def _wrap(form: Components | Outline, size: int) -> System:
    system = object.__new__(System)
    object.__setattr__(system, "_form", form)
    object.__setattr__(system, "_size", size)
    object.__setattr__(system, "_hash", None)
    return system


def _restore(rows: Any, entries: Any) -> System:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    return from_parts(unflatten(rows, entries))


def fixed_points(system: System) -> int | None:
    """Return n if the system is the integer n."""
    return system._size if system._parts.get((BARE, 1), 0) == system._size else None


def _operand(value: object) -> System | None:
    if isinstance(value, System):
        return value
    copies = as_count(value)
    return None if copies is None else System(copies)


def as_system(value: object) -> System:
    """Check a user's argument that must be a system or an integer."""
    system = _operand(value)
    if system is None:
        hint = "; use System.from_successors" if isinstance(value, list | np.ndarray) else ""
        hint = "; use its .system" if hasattr(type(value), "system") else hint
        raise TypeError(f"expected a System or an integer, not {type(value).__name__}{hint}")
    return system


class _Cycles:
    """``C(n)``, or ``C[n]``, is the cycle of length n.

    >>> C(4) * C[6]
    2C12
    """

    def __call__(self, length: SupportsIndex) -> System:
        return from_parts({(BARE, whole(length, "a cycle's length", 1)): 1})

    __getitem__ = __call__

    def __iter__(self) -> NoReturn:
        raise TypeError("C is not iterable; write C(n) for the cycle of length n")

    def __repr__(self) -> str:
        return "C"

    def __reduce__(self) -> str:
        return "C"


C = _Cycles()
