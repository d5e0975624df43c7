"""The values of an unknown, or of a part of one, about which the equations say nothing."""

from collections.abc import Callable, Iterator
from itertools import count
from math import inf

from dynalg._algebra.system import System, parts_of
from dynalg._equations.answers import Rising, Sized
from dynalg._equations.relations import Assignment, Span
from dynalg._generation.generate import generate, system_counts
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components
from dynalg._trees.multiset import add_to, take_from
from dynalg._trees.order import ascending, ranked
from dynalg._trees.tree import LEAF, Tree, subtrees, tree, with_child
from dynalg._trees.word import BARE, word


def all_systems(size: int) -> Iterator[Components]:
    """Yield each system of a size. The first, of fixed points, comes at any size."""
    first = System(size)
    yield parts_of(first)
    yield from (parts_of(system) for system in generate(size) if system != first)


class AllSystems(Rising):
    """Every system within a span of sizes."""

    def __init__(self, name: str, span: Span) -> None:
        self._name = name
        self._span = span
        self.finite = span.high is not None

    def rising(self) -> Iterator[Sized]:
        for size in count(self._span.low):
            if not self._span.holds(size):
                return
            yield from ((size, {self._name: parts}) for parts in all_systems(size))

    def count(self) -> int | float:
        low, high = self._span
        return inf if high is None else sum(system_counts(high)[low:])


class FreeCycles(Rising):
    """Every system whose cycles' lengths all pass a test, which none below `shortest` does."""

    finite = False

    def __init__(self, name: str, shortest: int, allowed: Callable[[int], bool]) -> None:
        self._name = name
        self._shortest = shortest
        self._allowed = allowed

    def count(self) -> float:
        return inf

    def rising(self) -> Iterator[Sized]:
        # Each system is a smaller one with one more leaf, or with one more bare cycle.
        layers: dict[int, list[Components]] = {0: [{}]}
        nothing: Assignment = {self._name: {}}
        yield 0, nothing
        for size in count(self._shortest):
            yield size, None
            seen, layer = set(), []
            for parts in self._following(layers, size):
                checkpoint()
                if (key := frozenset(parts.items())) not in seen:
                    seen.add(key)
                    layer.append(parts)
                    yield size, {self._name: parts}
            layers[size] = layer

    def _following(self, layers: dict[int, list[Components]], size: int) -> Iterator[Components]:
        for smaller, layer in layers.items():
            if self._allowed(size - smaller):
                yield from (add_to({(BARE, size - smaller): 1}, parts) for parts in layer)
        for parts in layers.get(size - 1, ()):
            for u, length in parts:
                require("states", length, "a cycle with a transient")
                trees, grown = u.trees * (length // u.period), _with_a_leaf(u.trees)
                for at in range(u.period):
                    for taller in grown[trees[at]]:
                        new = word([*trees[:at], taller, *trees[at + 1 :]]).least()
                        rest = dict(parts)
                        take_from(rest, {(u, length): 1})
                        yield add_to(rest, {(new, length): 1})


def _with_a_leaf(roots: tuple[Tree, ...]) -> dict[Tree, list[Tree]]:
    """Return each way to add a leaf, for each subtree."""
    grown: dict[Tree, list[Tree]] = {}
    for node in subtrees(roots):
        ways = {with_child(node, LEAF)}
        for child, _ in ranked(node):
            others = node.child_counts()
            take_from(others, {child: 1})
            ways |= {tree(add_to({larger: 1}, others)) for larger in grown[child]}
        grown[node] = ascending(ways)
    return grown
