"""Division of trees."""

from collections.abc import Generator, Iterator

from dynalg._arrays.dense import DenseMultiplier
from dynalg._runtime.watch import checkpoint
from dynalg._trees.multiset import take_from
from dynalg._trees.order import ascending, ranked
from dynalg._trees.tree import ENDLESS, LEAF, AbsentError, Tree, Trees, height_of, tree


def in_peeling_order(rest: Trees) -> Iterator[Tree]:
    """Yield what is left of a shrinking forest: tallest first, and then least first."""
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
    """Also divides trees."""

    def __init__(self) -> None:
        super().__init__()
        self._quotients: dict[tuple[Tree, Tree], Tree | None] = {}

    def quotient(self, b: Tree, a: Tree) -> Tree | None:
        """Return the one tree x as tall as `b` with a·x = b, if there is one."""
        # Each running division yields the smaller divisions that it needs.
        running: list[
            tuple[Tree, Tree, Generator[tuple[Tree, Tree], Tree | None, Tree | None]]
        ] = []
        while True:
            result: Tree | None = None
            if b is LEAF or a is ENDLESS:
                result = b
            elif (b, a) in self._quotients:
                result = self._quotients[b, a]
            elif b.height <= a.height and b.degree % a.degree == 0:
                checkpoint()
                running.append((b, a, self._divide(b, a)))
            while running:
                try:
                    b, a = running[-1][2].send(result)
                    break
                except StopIteration as finished:
                    b, a, _ = running.pop()
                    result = self._quotients[b, a] = finished.value
            else:
                return result

    def _divide(self, b: Tree, a: Tree) -> Generator[tuple[Tree, Tree], Tree | None, Tree | None]:
        rest, divisor = b.child_counts(), a.child_counts()
        children: Trees = {}
        for least in in_peeling_order(rest):
            # All taller children of x are known, so this is the least child of a that is tall
            # enough, times the least unknown child of x that has this height.
            leads = [child for child in a.children if child.height >= least.height]
            if len(leads) > 1 and least is not LEAF:
                leads = [child for child, _ in ranked(a) if child.height >= least.height]
            child = yield least, leads[0]
            if child is None:
                return None
            try:
                part = self.forests(divisor, {child: 1}, create=False)
            except AbsentError:
                return None
            children[child], spare = divmod(rest[least], part[least])
            if spare or not take_from(rest, part, children[child]):
                return None
        found = tree(children)
        self._products[a][found] = b
        return found
