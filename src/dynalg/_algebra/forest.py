"""The commutative semiring of forests of rooted trees, multiplied level by level."""

from collections.abc import Sequence
from typing import Any, SupportsIndex, final

import numpy as np

from dynalg._algebra import printing
from dynalg._algebra.value import Value, as_count
from dynalg._arrays.checking import checked_table
from dynalg._arrays.labels import trees_of
from dynalg._kernels.peel import peel
from dynalg._numbers.integers import whole
from dynalg._numbers.multiset import add_to, contains, power, take_from
from dynalg._runtime.errors import InputError
from dynalg._runtime.naming import public
from dynalg._trees import growth
from dynalg._trees.listing import Listing, build_trees
from dynalg._trees.order import ascending
from dynalg._trees.product import Multiplier
from dynalg._trees.tree import ENDLESS, Trees


@public
@final
class Forest(Value):
    """A multiset of finite rooted trees, up to isomorphism.

    ``+`` is the disjoint union, and ``-`` takes away a part. ``*`` multiplies trees level by level:
    a node of the product is a pair of nodes of equal depth. As in the paper, the identity is the
    infinite path. An integer n stands for ``Forest(n)``, so n·F is n copies of F.

    Args:
        paths: The number of infinite paths. For other forests, use `from_parents` or `parse`.

    Raises:
        InputError: If the number is negative, or on subtracting what is not a part.
        LimitError: If a product or a power would pass `limits`.

    Example:
        >>> fork = Forest.from_parents([None, 0, 0])
        >>> fork * fork + fork
        <<2>+<4>>
    """

    __slots__ = ("_trees",)
    _trees: Trees

    def __new__(cls, paths: SupportsIndex = 0) -> "Forest":
        copies = whole(paths, "a number of infinite paths")
        return from_roots({ENDLESS: copies} if copies else {})

    @staticmethod
    def from_parents(parents: Sequence[int | None]) -> "Forest":
        """Build a forest from each node's parent.

        Args:
            parents: Node i has the parent ``parents[i]``, counting from 0. A root has `None`.

        Returns:
            The forest, with the numbers of its nodes forgotten.

        Raises:
            InputError: If a parent is not a node, or a node is its own ancestor.
            LimitError: If there are more nodes than ``limits.states``.

        Example:
            >>> Forest.from_parents([None, 0, 0, None])
            <1+<2>>
        """
        table = checked_table([i if up is None else up for i, up in enumerate(parents)])
        peeled = peel(table)
        roots = peeled.order[peeled.bounds[0] :]
        for node in roots.tolist():
            if parents[node] is not None:
                raise InputError(f"node {node} is its own ancestor; a root's parent is None")
        trees = trees_of(peeled)
        labels, copies = np.unique(peeled.labels[roots], return_counts=True)
        return from_roots({trees[t]: int(n) for t, n in zip(labels, copies, strict=True)})

    @property
    def size(self) -> int:
        """The number of nodes.

        Raises:
            InputError: If the forest has an infinite path.
        """
        return sum([node.size * copies for node, copies in self._finite("size").items()])

    @property
    def depth(self) -> int:
        """The greatest distance from a node to its root, and 0 for the empty forest.

        Raises:
            InputError: If the forest has an infinite path.
        """
        return max([node.height for node in self._finite("depth")], default=0)

    def _finite(self, wanted: str) -> Trees:
        if ENDLESS in self._trees:
            raise InputError(f"a forest with an infinite path has no {wanted}; cut it first")
        return self._trees

    def trees(self) -> dict["Forest", int]:
        """Split the forest into its trees.

        Returns:
            ``{single tree: copies}``, ascending in the paper's order.

        Example:
            >>> Forest.from_parents([None, 0, 0, None, None]).trees()
            {<1>: 2, <<2>>: 1}
        """
        return {from_roots({node: 1}): self._trees[node] for node in ascending(self._trees)}

    def cut(self, depth: SupportsIndex) -> "Forest":
        """Cut every tree at a depth.

        Args:
            depth: The most steps from its root at which a node is kept.

        Returns:
            The forest of the nodes that are kept. It is finite.

        Raises:
            InputError: If the depth is negative.

        Example:
            >>> Forest.from_parents([None, 0, 0, 1]).cut(1)
            <<2>>
        """
        return from_roots(Multiplier().cut_forest(self._trees, whole(depth, "the depth")))

    def at_least(self, depth: SupportsIndex) -> "Forest":
        """Drop the shallow trees: the paper's Γ_d.

        Args:
            depth: The least depth of a tree that is kept.

        Returns:
            The forest of the trees that are kept, each whole.

        Raises:
            InputError: If the depth is negative.

        Example:
            >>> Forest.from_parents([None, 0, 0, None]).at_least(1)
            <<2>>
        """
        depth = whole(depth, "the depth")
        trees = self._trees.items()
        return from_roots({t: n for t, n in trees if t.height >= depth or t is ENDLESS})

    def is_part_of(self, other: "Forest") -> bool:
        """Tell whether this forest is a summand of another.

        Args:
            other: A forest or an integer.

        Returns:
            Whether `other` is this forest plus some forest, which may be empty.

        Example:
            >>> fork = Forest.from_parents([None, 0, 0])
            >>> fork.is_part_of(2 * fork), fork.is_part_of(fork * fork)
            (True, False)
        """
        return contains(as_forest(other)._trees, self._trees)

    def latex(self) -> str:
        r"""Write the forest in LaTeX.

        Returns:
            Text for math mode, which `parse` reads back.

        Example:
            >>> print(Forest.from_parents([None, None]).latex())
            \langle 2\rangle
        """
        return printing.forest_text(self._trees, latex=True)

    def _count(self) -> int:
        return sum(self._trees.values())

    def _distinct_terms(self) -> int:
        return growth.distinct_trees(self._trees) + 1

    def __add__(self, other: "Forest | SupportsIndex") -> "Forest":
        if (addend := _operand(other)) is None:
            return NotImplemented
        return from_roots(add_to(dict(self._trees), addend._trees))

    __radd__ = __add__

    def __sub__(self, other: "Forest | SupportsIndex") -> "Forest":
        if (part := _operand(other)) is None:
            return NotImplemented
        rest = dict(self._trees)
        if not take_from(rest, part._trees):
            raise InputError(
                f"cannot subtract: {printing.describe_forest(part._trees)} is not part of "
                f"{printing.describe_forest(self._trees)}"
            )
        return from_roots(rest)

    def __mul__(self, other: "Forest | SupportsIndex") -> "Forest":
        if (factor := _operand(other)) is None:
            return NotImplemented
        growth.check_product(self._count() * factor._count(), len(self._trees) * len(factor._trees))
        return from_roots(Multiplier().forests(self._trees, factor._trees))

    __rmul__ = __mul__

    def __pow__(self, exponent: SupportsIndex) -> "Forest":
        exponent = whole(exponent, "an exponent")
        if exponent == 0:
            return Forest(1)
        growth.check_power(self._count(), len(self._trees), exponent)
        return from_roots(power(self._trees, exponent, Multiplier().forests))

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Forest):
            return self._trees == other._trees
        if isinstance(other, int | np.integer):
            return self._trees.keys() <= {ENDLESS} and self._count() == int(other)
        return NotImplemented

    def __hash__(self) -> int:
        plain = self._trees.keys() <= {ENDLESS}
        return hash(self._count() if plain else frozenset(self._trees.items()))

    def __bool__(self) -> bool:
        return bool(self._trees)

    def __str__(self) -> str:
        return printing.forest_text(self._trees)

    def __repr__(self) -> str:
        return printing.describe_forest(self._trees, printing.READABLE)

    def __reduce__(self) -> tuple[Any, ...]:
        finite = {node: n for node, n in self._trees.items() if node is not ENDLESS}
        listing = Listing(finite)
        roots = sorted([(listing.number[node], n) for node, n in finite.items()])
        return _restore, (listing.rows, roots, self._trees.get(ENDLESS, 0))


def from_roots(trees: Trees) -> Forest:
    """Wrap a multiset of trees, which the caller must not change afterwards."""
    forest = object.__new__(Forest)
    object.__setattr__(forest, "_trees", trees)
    return forest


def roots_of(forest: Forest) -> Trees:
    """Return a forest's trees, which the caller must not change."""
    return forest._trees


def _restore(rows: Any, roots: Any, paths: int) -> Forest:
    """Unpickle. Saved pickles name this function, so its place and arguments are fixed."""
    trees = build_trees(rows)
    return from_roots({trees[number]: copies for number, copies in roots}) + paths


def _operand(value: object) -> Forest | None:
    if isinstance(value, Forest):
        return value
    copies = as_count(value)
    return None if copies is None else Forest(copies)


def as_forest(value: object) -> Forest:
    """Check a user's argument that must be a forest or an integer."""
    forest = _operand(value)
    if forest is None:
        raise TypeError(f"expected a Forest or an integer, not {type(value).__name__}")
    return forest
