"""Exact division of rooted trees, by long division of their forests of children.

The children of a·x are the products of a child of a and a child of x, and a product is as tall as
its shorter factor. Among trees cut to one height, the order is compatible with the product. So
once the taller children of x are known and their products are taken away, the least of the tallest
children left in b is a new child of x, times the first in the order of a's children that are at
least that tall. One smaller division finds that child. Taking its products away, and going on, is
called *peeling*.

Write n for n leaves, and <n> for a root with n leaves. To divide the children 2 + <2> + <3> of b by
the children <2> + <3> of a:

    left of b        least of the tallest   by    child of x   its products with a's children
    2 + <2> + <3>    <2>                    <2>   <1>          <2> + <3>
    2                a leaf                 any   a leaf       2

Nothing is left, so x has the children 1 + <1>. `terms` extends the step from A·X to polynomials,
`forests` and `peeling` repeat it over forests and over systems, and `words` divides round a cycle.
"""

from collections.abc import Generator, Iterator
from typing import TypeAlias

from dynalg._arrays.dense import DenseMultiplier
from dynalg._numbers.multiset import take_from
from dynalg._runtime.watch import checkpoint
from dynalg._trees.order import ascending, ranked
from dynalg._trees.tree import ENDLESS, LEAF, AbsentError, Tree, Trees, height_of, tree

# A division under way yields each smaller (b, a) that it needs, and is sent that quotient.
_Division: TypeAlias = Generator[tuple[Tree, Tree], Tree | None, Tree | None]


def in_peeling_order(rest: Trees) -> Iterator[Tree]:
    """Yield the trees that are still in a shrinking forest: tallest first, then least first."""
    nodes = sorted(rest, key=height_of, reverse=True)
    at, end = 0, len(nodes)
    while at < end:
        node, first = nodes[at], at
        at += 1
        while at < end and nodes[at].height == node.height:
            at += 1
        if at - first > 1:
            for node in ascending([node for node in nodes[first:at] if node in rest]):
                if node in rest:
                    yield node
        elif node in rest:
            yield node


class Divider(DenseMultiplier):
    """A multiplier that also divides trees, and remembers each quotient."""

    def __init__(self) -> None:
        super().__init__()
        self._quotients: dict[tuple[Tree, Tree], Tree | None] = {}

    def quotient(self, b: Tree, a: Tree) -> Tree | None:
        """Return the one tree x as tall as `b` with a·x = b, if there is one."""
        running: list[tuple[Tree, Tree, _Division]] = []  # In place of recursion on the height.
        while True:
            result: Tree | None = None
            if b is LEAF or a is ENDLESS:
                result = b
            elif (b, a) in self._quotients:
                result = self._quotients[b, a]
            elif b.height <= a.height and b.degree % a.degree == 0:
                checkpoint()
                running.append((b, a, self._divide(b, a)))
            # Hand the result to the division that waits for it, until one asks for another.
            while running:
                try:
                    b, a = running[-1][2].send(result)
                    break
                except StopIteration as finished:
                    b, a, _ = running.pop()
                    result = self._quotients[b, a] = finished.value
            else:
                return result

    def _divide(self, b: Tree, a: Tree) -> _Division:
        rest, divisor = b.child_counts(), a.child_counts()
        children: Trees = {}
        for least in in_peeling_order(rest):
            tall_enough = [child for child in a.children if child.height >= least.height]
            if len(tall_enough) > 1 and least is not LEAF:  # Only then does their order matter.
                tall_enough = [child for child, _ in ranked(a) if child.height >= least.height]
            child = yield least, tall_enough[0]
            if child is None:
                return None
            try:  # A product that exists nowhere yet cannot be in b, so it is not built.
                products = self.forests(divisor, {child: 1}, create=False)
            except AbsentError:
                return None
            children[child], remainder = divmod(rest[least], products[least])
            if remainder or not take_from(rest, products, children[child]):
                return None
        x = tree(children)
        self._products[a][x] = b  # Every child of b is explained, so this product is proved.
        return x
