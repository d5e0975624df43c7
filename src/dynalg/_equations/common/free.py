"""The values of an unknown, or of a part of one, about which the equations say nothing."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, count
from math import inf

from dynalg._algebra.system import C, System, parts_of
from dynalg._equations.common.answers import Rising, Sized, Stream, best_first
from dynalg._equations.common.domains import Domain
from dynalg._generation.generate import generate, system_counts
from dynalg._numbers.multiset import add_to, take_from
from dynalg._runtime.limits import require
from dynalg._trees.components import Components
from dynalg._trees.order import ascending, ranked
from dynalg._trees.tree import LEAF, Tree, subtrees, tree, with_child
from dynalg._trees.word import BARE, word


def all_systems(size: int, domain: Domain) -> Iterator[Components]:
    """Yield each system of a size, of a domain's kind. The first, a permutation, is at any size."""
    first = C(size) if domain.connected else System(size)
    yield parts_of(first)
    if not (domain.connected and domain.permutation):
        systems = generate(size, domain.connected, domain.permutation)
        yield from (parts_of(system) for system in systems if system != first)


class AllSystems(Rising):
    """Every system in a domain."""

    def __init__(self, name: str, domain: Domain) -> None:
        self._name = name
        self._domain = domain
        self.finite = domain.high is not None
        self.why = f"no size is left for {name}"

    def rising(self) -> Iterator[Sized]:
        for size in count(self._domain.low):
            if not self._domain.holds(size):
                return
            yield from ((size, {self._name: parts}) for parts in all_systems(size, self._domain))

    def count(self) -> int | float:
        low, high, permutation, connected = self._domain
        if high is None:
            return inf
        if permutation and connected:
            return max(0, high - low + 1)
        return sum(system_counts(high, connected, permutation)[low:])


class FreeCycles(Rising):
    """Every system of a domain's kind, of any size, whose cycles have certain lengths."""

    finite = False

    def __init__(self, name: str, lengths: Callable[[], Iterable[int]], domain: Domain) -> None:
        """`lengths` lists them without end, from the shortest up."""
        self._name = name
        self._lengths = lengths
        self._domain = domain

    def count(self) -> float:
        return inf

    def rising(self) -> Iterator[Sized]:
        # Each system is a smaller one with one more leaf, or with one more bare cycle.
        first = self._with_a_cycle(0, {}) if self._domain.connected else iter([(0, {})])
        for size, parts in best_first(first, self._moves, lambda parts: frozenset(parts.items())):
            yield size, None if parts is None else {self._name: parts}

    def _moves(self, size: int, parts: Components) -> Iterator[Stream[Components]]:
        if not self._domain.connected:
            yield self._with_a_cycle(size, parts)
        if not self._domain.permutation:
            yield ((size + 1, grown) for grown in chain([None], _grown(parts)))

    def _with_a_cycle(self, size: int, parts: Components) -> Stream[Components]:
        return ((size + n, add_to({(BARE, n): 1}, parts)) for n in self._lengths())


def _grown(parts: Components) -> Iterator[Components]:
    """Yield each way to add a leaf to a system."""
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
