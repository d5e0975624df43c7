"""The commutative semiring of finite dynamical systems: functional digraphs up to isomorphism."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, NamedTuple, NoReturn, SupportsIndex, TypeAlias, cast, final

import numpy as np
from numpy.typing import NDArray

from dynalg._algebra import printing
from dynalg._algebra.forest import Forest, from_roots
from dynalg._algebra.value import Value, as_count
from dynalg._arrays import dense, summaries
from dynalg._arrays.checking import checked_table
from dynalg._arrays.form import (
    ArrayForm,
    array_form_of_parts,
    array_form_of_table,
    components_of,
    table_of,
)
from dynalg._arrays.labels import LazyTrees
from dynalg._kernels.peel import peel
from dynalg._kernels.runner import COMPILE_FROM, Ints
from dynalg._numbers.integers import whole
from dynalg._numbers.multiset import add_to, contains, power, take_from
from dynalg._runtime.collector import paused
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within
from dynalg._trees import components, growth
from dynalg._trees.components import Components, size_of
from dynalg._trees.iterates import iterated
from dynalg._trees.listing import flatten, list_components, unflatten
from dynalg._trees.powers import raised
from dynalg._trees.product import Multiplier
from dynalg._trees.tree import Trees
from dynalg._trees.word import BARE


@public
@final
class System(Value):
    """A function from a finite set to itself, up to renaming of states: a functional digraph.

    Systems are immutable, and ``==`` is isomorphism. They form a commutative semiring: ``+`` is the
    disjoint union, which runs one system or the other, and ``*`` is the direct product, which runs
    both in step. ``B - A`` takes away a part. ``B / A`` is the quotient if there is exactly one:
    see `divide`. An integer n stands for ``System(n)``.

    Args:
        fixed_points: The number of states, each its own successor. For other systems, use `C`,
            `from_successors` or `parse`.

    Raises:
        InputError: If the number is negative, or on subtracting what is not a part.
        LimitError: If a product or a power would pass `limits`.

    Example:
        >>> (C(2) + C(3)) ** 5
        16C2 + 81C3 + 475C6
        >>> System.from_successors([1, 0, 0]) * C(2)
        2C2<0,1>
    """

    __slots__ = ("_array_form", "_built", "_hash", "_lazy", "_pending", "_size")
    # It has either form or both. A table's trees are not built until something needs them.
    _built: Components | None
    _array_form: ArrayForm | None
    _lazy: LazyTrees | None
    _pending: "Pending | None"  # Only in a `deferred` system.
    _size: int
    _hash: int | None

    def __new__(cls, fixed_points: SupportsIndex = 0) -> "System":
        copies = whole(fixed_points, "a number of fixed points")
        return from_parts({(BARE, 1): copies} if copies else {})

    @staticmethod
    def from_successors(successors: Sequence[int] | NDArray[np.integer[Any]]) -> "System":
        """Build a system from its successor table, in linear time.

        Args:
            successors: A list or an integer array. State i goes to ``successors[i]``, from 0.

        Returns:
            The system, with the numbers of its states forgotten. A `Table` keeps them.

        Raises:
            InputError: If an entry is not the number of a state.
            LimitError: If there are more states than ``limits.states``.

        Example:
            >>> System.from_successors([1, 0, 0, 3])
            1 + C2<0,1>
        """
        return from_array_form(array_form_of_table(peel(checked_table(successors, keep=False))))

    @property
    def _parts(self) -> Components:
        parts = self._built
        if parts is None and (pending := self._pending):
            whole_system = pending.system()
            parts = whole_system._parts
            for name in ("_array_form", "_lazy", "_built"):
                object.__setattr__(self, name, getattr(whole_system, name))
        elif parts is None:
            parts, lazy = components_of(cast(ArrayForm, self._array_form))
            object.__setattr__(self, "_lazy", lazy)
            object.__setattr__(self, "_built", parts)
        return parts

    @property
    def size(self) -> int:
        """The number of states."""
        return self._size

    @property
    def depth(self) -> int:
        """The most steps that a state takes to reach a cycle.

        Example:
            >>> System.from_successors([0, 0, 1]).depth
            2
        """
        if self._array_form:
            return summaries.depth(self._array_form)
        return max([u.height for u, _ in self._parts], default=0)

    @property
    def is_cancelable(self) -> bool:
        """Whether A·X = A·Y implies X = Y, which is whether there is a fixed point.

        Example:
            >>> (1 + C(2)).is_cancelable, C(2).is_cancelable, C(2) * C(2) == C(2) * 2
            (True, False, True)
        """
        return 1 in self.cycles()

    def cycles(self) -> dict[int, int]:
        """Count the cycles of each length.

        Returns:
            ``{cycle length: number of cycles}``, by rising length.

        Example:
            >>> (C(3) + 2 * C(2)).cycles()
            {2: 2, 3: 1}
        """
        if self._pending:
            return self._pending.cycles()
        found: dict[int, int] = {}
        if self._array_form:
            for _, length, copies in self._array_form.rings:
                found[length] = found.get(length, 0) + copies
        else:
            for (_, length), copies in self._parts.items():
                found[length] = found.get(length, 0) + copies
        return dict(sorted(found.items()))

    def profile(self) -> list[int]:
        """Count the states by their distance from a cycle.

        Returns:
            The numbers of states at 0, 1, 2, ... steps, up to `depth`.

        Example:
            >>> System.from_successors([1, 0, 0, 0, 2]).profile()
            [2, 2, 1]
        """
        if self._array_form:
            return summaries.profile(self._array_form)
        return components.profile(self._parts)

    def components(self) -> dict["System", int]:
        """Split the system into connected components: each a cycle with all that leads to it.

        Returns:
            ``{connected system: copies}``, by cycle length and then by size.

        Example:
            >>> System.from_successors([1, 0, 0, 3, 4]).components()
            {1: 2, C2<0,1>: 1}
        """
        order = list_components(self._parts)[1]
        return {from_parts({component: 1}): self._parts[component] for component in order}

    def successors(self) -> NDArray[np.int64]:
        """Write the canonical successor table, which is the same for isomorphic systems.

        Returns:
            A new array of each state's successor. The states on cycles come first.

        Raises:
            LimitError: If there are more states than ``limits.states``.

        Example:
            >>> (C(2) + C(3)).successors().tolist()
            [1, 0, 3, 4, 2]
        """
        return successors_of(self).astype(np.int64, copy=False)

    def is_part_of(self, other: "SystemLike") -> bool:
        """Tell whether this system is a summand of another.

        Args:
            other: A system, a table, a network or an integer.

        Returns:
            Whether `other` is this system plus some system, which may be 0.

        Example:
            >>> C(2).is_part_of(C(2) + C(3)), C(2).is_part_of(C(4))
            (True, False)
        """
        return contains(as_system(other)._parts, self._parts)

    def unroll(self, depth: SupportsIndex) -> Forest:
        """Return the paper's unroll, cut at a depth.

        Args:
            depth: The most steps to go back from a cycle.

        Returns:
            A forest with one tree for each state on a cycle. The children of a node are the
            predecessors of its state.

        Raises:
            InputError: If the depth is negative.
            LimitError: If the depth times the periods of the cycles passes ``limits.states``.

        Example:
            >>> System.from_successors([0, 0]).unroll(2)
            <<1+<2>>>
        """
        depth = whole(depth, "the depth")
        require("states", depth * sum([u.period for u, _ in self._parts]), "the unroll")
        multiplier = Multiplier()
        trees: Trees = {}
        for (u, length), copies in self._parts.items():
            for window in multiplier.windows(u, depth):
                trees[window] = trees.get(window, 0) + copies * (length // u.period)
        return from_roots(trees)

    def iterate(self, k: SupportsIndex, *, time_limit: float | None = None) -> "System":
        """Return the system that takes k steps at a time: f^k in place of f.

        That respects sum and product. It is not ``S**k``, which runs k copies side by side.

        Args:
            k: The number of steps. With 0, every state is a fixed point.
            time_limit: Seconds, or `None` for no limit.

        Returns:
            A system with the same number of states.

        Raises:
            InputError: If k is negative.
            LimitError: If time runs out.

        Example:
            >>> (C(6) + System.from_successors([0, 0, 1])).iterate(2)
            C1<2> + 2C3
        """

        def composed(f: Ints, g: Ints) -> Ints:
            checkpoint()
            return f.take(g)

        k = whole(k, "the number of steps")
        if k < 2:
            return self if k else System(self._size)
        with within(time_limit), paused():
            if self._array_form and self._size >= COMPILE_FROM:
                return System.from_successors(power(successors_of(self), k, composed))
            return from_parts(iterated(self._parts, k))

    def sort_key(self) -> tuple[Any, ...]:
        """Place the system in a total order: by size first, and the same on every run.

        Returns:
            A key to compare with those of other systems.

        Example:
            >>> sorted([C(3), C(2), System(1)], key=System.sort_key)
            [1, C2, C3]
        """
        system = as_system(self)  # As a key, it is also given integers.
        return (system._size, *flatten(system._parts))

    def latex(self) -> str:
        """Write the system as the paper would print it.

        Returns:
            LaTeX for math mode, which `parse` reads back.

        Example:
            >>> print((2 * C(2) + C(12)).latex())
            2C_{2} + C_{12}
        """
        return self._text(latex=True)

    def _text(self, latex: bool) -> str:
        if form := large_form_of(self):
            return printing.array_text(form, latex)
        return printing.system_text(self._parts, latex)

    def _distinct_terms(self) -> int:
        """Bound the distinct things that a factor brings to a product."""
        return growth.distinct_terms(self._parts)

    def __add__(self, other: "SystemLike") -> "System":
        if (addend := operand(other)) is None:
            return NotImplemented
        return from_parts(add_to(dict(self._parts), addend._parts))

    __radd__ = __add__

    def __sub__(self, other: "SystemLike") -> "System":
        if (part := operand(other)) is None:
            return NotImplemented
        rest = dict(self._parts)
        if not take_from(rest, part._parts):
            raise InputError(
                f"cannot subtract: {printing.describe(part._parts)} is not part of "
                f"{printing.describe(self._parts)}"
            )
        return from_parts(rest)

    def __rsub__(self, other: SupportsIndex) -> "System":
        return NotImplemented if (total := operand(other)) is None else total - self

    def __mul__(self, other: "SystemLike") -> "System":
        if (factor := operand(other)) is None:
            return NotImplemented
        if self._size == 1 or factor._size == 1:
            return factor if self._size == 1 else self
        if self._pending or factor._pending:
            return _deferred_product(self, factor)
        if (size := self._size * factor._size) > growth.SMALL:
            growth.check_product(size, self._distinct_terms() * factor._distinct_terms())
        if size >= dense.LEAST_STATES and (form := dense.product(self._parts, factor._parts)):
            return from_array_form(form)
        with paused():
            return from_parts(dense.DenseMultiplier().systems(self._parts, factor._parts))

    __rmul__ = __mul__

    def __truediv__(self, other: "SystemLike") -> "System":
        if (divisor := operand(other)) is None:
            return NotImplemented
        from dynalg._equations.api import quotient

        return quotient(self, divisor)

    def __rtruediv__(self, other: SupportsIndex) -> "System":
        return NotImplemented if (total := operand(other)) is None else total / self

    def __pow__(self, exponent: SupportsIndex) -> "System":
        exponent = whole(exponent, "an exponent")
        if exponent == 0:
            return System(1)
        if exponent == 1 or self._size < 2:
            return self
        with paused():
            return from_parts(raised(self._parts, exponent, dense.DenseMultiplier()))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, System):
            if self is other or self._size != other._size:
                return self is other
            if self._pending or other._pending:
                source = self._pending and self._pending.source
                if source is not None and other._pending and other._pending.source == source:
                    return True
                return self.cycles() == other.cycles() and as_system(self) == as_system(other)
            if self._array_form and other._array_form and self._size >= COMPILE_FROM:
                return hash(self) == hash(other) and np.array_equal(
                    successors_of(self), successors_of(other)
                )
            return self._parts == other._parts
        if isinstance(other, int | np.integer):
            return self._size == int(other) and fixed_points(self) is not None
        return NotImplemented

    def __hash__(self) -> int:
        found = self._hash
        if found is None:
            copies = fixed_points(self)
            if copies is not None:
                found = hash(copies)
            elif self._array_form and self._built is None:
                found = hash(components.digest(summaries.digested_rings(self._array_form)))
            else:
                found = hash(
                    components.digest(
                        ([t.digest for t in u.trees], length, n)
                        for (u, length), n in self._parts.items()
                    )
                )
            object.__setattr__(self, "_hash", found)
        return found

    def __bool__(self) -> bool:
        return self._size > 0

    def __str__(self) -> str:
        return self._text(latex=False)

    def __repr__(self) -> str:
        return printing.short_text(self._parts) or f"<{printing.headline(self._parts)}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, flatten(self._parts)

    def _repr_latex_(self) -> str | None:
        text = printing.short_text(self._parts, latex=True)
        return text and f"${text}$"

    def _repr_svg_(self) -> str | None:
        return notebook_picture(self)


class HasSystem(ABC):
    """A table or a network: something that stands for its system, in arithmetic too."""

    __array_ufunc__ = None

    @abstractmethod
    def to_system(self) -> System:
        """Return the system."""

    def _as_operand(self) -> System:
        """Return the system, which may be `deferred`."""
        return self.to_system()

    def __add__(self, other: Any) -> Any:
        return self.to_system() + other

    def __sub__(self, other: Any) -> Any:
        return self.to_system() - other

    def __rsub__(self, other: Any) -> Any:
        return other - self.to_system()

    def __mul__(self, other: Any) -> Any:
        return self._as_operand() * other

    def __truediv__(self, other: Any) -> Any:
        return self._as_operand() / other

    def __rtruediv__(self, other: Any) -> Any:
        return other / self._as_operand()

    def __pow__(self, exponent: SupportsIndex) -> System:
        return self.to_system() ** exponent

    __radd__, __rmul__ = __add__, __mul__

    def _repr_svg_(self) -> str | None:
        return notebook_picture(self)


def notebook_picture(subject: object) -> str | None:
    """Return the SVG that a notebook shows of a value, if there is a quick one."""
    from dynalg._draw.notebook import quick_svg

    return quick_svg(subject)


SystemLike: TypeAlias = System | SupportsIndex | HasSystem


def from_parts(parts: Components) -> System:
    """Wrap components, which the caller must not change afterwards."""
    return _wrap(parts, None, size_of(parts))


def from_array_form(form: ArrayForm) -> System:
    """Wrap what a table says about its system."""
    return _wrap(None, form, form.size)


def _wrap(parts: Components | None, form: ArrayForm | None, size: int) -> System:
    system = object.__new__(System)
    object.__setattr__(system, "_built", parts)
    object.__setattr__(system, "_array_form", form)
    object.__setattr__(system, "_lazy", None)
    object.__setattr__(system, "_pending", None)
    object.__setattr__(system, "_size", size)
    object.__setattr__(system, "_hash", None)
    return system


class Pending(NamedTuple):
    """How to work out a system that is known only by its size. Both remember their answers."""

    cycles: Callable[[], dict[int, int]]
    system: Callable[[], System]
    source: HasSystem | None = None


def deferred(size: int, pending: Pending) -> System:
    """Return a system that asks for its cycles, and for its trees, only when they are needed."""
    system = _wrap(None, None, size)
    object.__setattr__(system, "_pending", pending)
    return system


def _deferred_product(a: System, b: System) -> System:
    def cycles() -> dict[int, int]:
        return (cycles_of(a) * cycles_of(b)).cycles()

    return deferred(a._size * b._size, Pending(cycles, cache(lambda: as_system(a) * as_system(b))))


def is_deferred(value: object) -> bool:
    """Tell whether a system's trees may take long to find."""
    return isinstance(value, System) and value._pending is not None and value._built is None


def stands_for(system: System, source: object) -> bool:
    """Tell whether a system was made from just this table or network."""
    if system._pending:
        return system._pending.source is source
    return operand(source) is system


def cycles_of(system: System) -> System:
    """Return the permutation that is left when the trees are cut off."""
    return from_parts({(BARE, length): n for length, n in system.cycles().items()})


def _restore(rows: Any, entries: Any) -> System:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    return from_parts(unflatten(rows, entries))


def parts_of(system: System) -> Components:
    """Return a system's components, which the caller must not change."""
    return system._parts


def large_form_of(system: System, with_rings: bool = False) -> ArrayForm | None:
    """Return its arrays, if they are the quicker way to go through its trees, and its rings."""
    form = as_system(system)._array_form
    return form if form and (form.has_many_nodes if with_rings else form.is_large) else None


def lazy_trees_of(system: System) -> LazyTrees | None:
    """Return the arrays in which a large table's trees are kept."""
    return system._lazy if system._parts else None


def successors_of(system: System) -> Ints:
    """Return the canonical table, in the narrowest type."""
    return table_of(system._array_form or array_form_of_parts(system._parts))


def basins_of(system: System) -> Counter[tuple[int, int]]:
    """Count the components by their cycle's length and their number of states."""
    if system._array_form:
        return summaries.basins(system._array_form)
    return components.basins(system._parts)


def fixed_points(system: System) -> int | None:
    """Return n if the system is the integer n."""
    if system._array_form:
        is_bare = all(ring == [0] and length == 1 for ring, length, _ in system._array_form.rings)
        return system._size if is_bare else None
    return system._size if system._parts.get((BARE, 1), 0) == system._size else None


def operand(value: object) -> System | None:
    """Turn a user's argument into a system, or return `None`. No other place does that."""
    if isinstance(value, System):
        return value
    if (copies := as_count(value)) is not None:
        return System(copies)
    return value._as_operand() if isinstance(value, HasSystem) else None


def as_system(value: object) -> System:
    """Check a user's argument that must stand for a system, and work it out if it is deferred."""
    system = operand(value)
    if system is None:
        hint = "; use System.from_successors" if isinstance(value, list | np.ndarray) else ""
        raise TypeError(
            f"expected a System, a Table, a Network or an integer, not {type(value).__name__}{hint}"
        )
    return system._pending.system() if system._pending else system


class _Cycles:
    """``C(n)``, or ``C[n]``, is the cycle of length n.

    Args:
        length: The number n.

    Returns:
        The system of n states, each of which goes to the next.

    Raises:
        InputError: If the length is below 1.

    Example:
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


C = public(_Cycles())
