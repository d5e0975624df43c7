"""A system as arrays of labels, with no tree built: enough to write its canonical table."""

from collections.abc import Callable, Iterator, Mapping
from itertools import accumulate, chain, pairwise
from typing import NamedTuple, TypeAlias

import numpy as np

from dynalg._arrays.labels import LazyTrees, trees_of
from dynalg._kernels.expand import expand, number_transients
from dynalg._kernels.peel import Peeled
from dynalg._kernels.rank import COST, Ranked, rank
from dynalg._kernels.runner import COMPILE_FROM, Ints, chunks, index_type
from dynalg._runtime.collector import paused
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, Components, size_of
from dynalg._trees.rotation import least_rotation, period_of
from dynalg._trees.tree import LEAF, Tree, subtrees
from dynalg._trees.word import least_word

LAZY_FROM = 10_000  # Distinct trees. Fewer are built in a few hundredths of a second.
LARGE_FROM = COMPILE_FROM  # States. With so many trees too, whole jobs stay on the arrays.
_FEW_CYCLES = 50  # Up to here, a Python loop over cycles beats grouping them in NumPy.
_BLOCK = 1 << 18  # Cyclic states that are grouped between two polls of the time limit.

# A *ring* is the labels that repeat round a cycle, from any state; its length; and its copies.
Ring: TypeAlias = tuple[list[int], int, int]


class ArrayForm(NamedTuple):
    """The distinct trees as in `Peeled`, and the cycles. Two rings may be the same component."""

    size: int
    starts: Ints
    children: Ints
    counts: Ints
    rings: list[Ring]

    @property
    def is_large(self) -> bool:
        """Whether compiled kernels on it beat building its trees."""
        return len(self.starts) >= LAZY_FROM and self.size >= LARGE_FROM

    @property
    def has_many_nodes(self) -> bool:
        """The same, for work that takes a step for each position of a ring as well."""
        positions = sum([len(ring) for ring, _, _ in self.rings])
        return len(self.starts) + positions >= LAZY_FROM and self.size >= LARGE_FROM


@paused()
def array_form_of_table(peeled: Peeled) -> ArrayForm:
    """Keep what a peeled table says about its system."""
    rings = [(labels, len(labels), len(begins)) for labels, begins in _cycle_groups(peeled)]
    return ArrayForm(len(peeled.order), peeled.starts, peeled.children, peeled.counts, rings)


@paused()
def array_form_of_parts(parts: Mapping[Component, int]) -> ArrayForm:
    """Label the trees of a system that is small enough to write as a table."""
    size = size_of(parts)
    require("states", size, "writing the system as a table")
    kind = index_type(size)
    trees = subtrees({LEAF}.union(*[u.trees for u, _ in parts]))
    label = dict(zip(trees, range(len(trees)), strict=True)).__getitem__
    children, counts = [], []
    for first, last in chunks(len(trees), "labelling trees", _BLOCK):
        some = trees[first:last]
        children.append(
            np.fromiter(map(label, chain.from_iterable([t.children for t in some])), kind)
        )
        counts.append(np.fromiter(chain.from_iterable([t.counts for t in some]), kind))
    starts = np.fromiter(accumulate([len(t.children) for t in trees], initial=0), kind)
    rings = [(list(map(label, u.trees)), length, n) for (u, length), n in parts.items()]
    return ArrayForm(size, starts, np.concatenate(children), np.concatenate(counts), rings)


@paused()
def components_of(form: ArrayForm) -> tuple[Components, LazyTrees | None]:
    """Build the words. Many trees are left as arrays, until something looks at them."""
    if len(form.starts) < LAZY_FROM:
        return components_on(form.rings, trees_of(form).__getitem__), None
    lazy = LazyTrees(form, form.size)
    return components_on(form.rings, lazy.tree), lazy


def components_on(rings: list[Ring], lookup: Callable[[int], Tree]) -> Components:
    """Build the words, given the tree of each label."""
    turned: dict[tuple[int, ...], int] = {}  # Most rotations of one ring come to the same key.
    for labels, length, copies in rings:
        at = labels.index(max(labels))
        key = (length, *labels[at:], *labels[:at])
        turned[key] = turned.get(key, 0) + copies
    parts: Components = {}
    for key, copies in turned.items():
        checkpoint()
        component = least_word(list(map(lookup, key[1:]))), key[0]
        parts[component] = parts.get(component, 0) + copies
    return parts


@paused()
def table_of(form: ArrayForm) -> Ints:
    """Write the canonical table: the cycles in order, then the trees breadth first."""
    return _write(form)[0]


@paused()
def canonical_numbers(table: Ints, peeled: Peeled) -> tuple[Ints, Ints]:
    """Return a table's canonical table, and each state's number there."""
    canonical, ranked, places = _write(array_form_of_table(peeled))
    numbers = np.empty_like(table)
    for (labels, begins), (first, shift) in zip(_cycle_groups(peeled), places, strict=True):
        checkpoint()
        states = peeled.order[begins[:, None] + (np.arange(len(labels)) + shift) % len(labels)]
        numbers[states.ravel()] = np.arange(first, first + states.size)
    transients = peeled.order[: peeled.bounds[0]]
    number_transients(table, transients, peeled.labels, ranked.ranks, canonical, numbers)
    return canonical, numbers


def _write(form: ArrayForm) -> tuple[Ints, Ranked, list[tuple[int, int]]]:
    """Also return, for each ring, its first state's number and which position comes first."""
    require("states", form.size, "writing the system as a table")
    ranked = rank(form.starts, form.children, form.counts, min(form.size, COST * len(form.starts)))
    keys = []
    for number, (ring, length, _) in enumerate(form.rings):
        checkpoint()
        ring = ring[: period_of(ring)]
        ranks = ranked.ranks[ring].tolist()
        shift = least_rotation(ranks)
        size = sum(ranked.sizes[ring].tolist()) * (length // len(ring))
        keys.append((length, size, ranks[shift:] + ranks[:shift], number, shift))
    table, labels = (np.empty(form.size, form.children.dtype) for _ in range(2))
    places, at = [(0, 0)] * len(keys), 0
    for length, _, ranks, number, shift in sorted(keys):
        checkpoint()
        ring, _, copies = form.rings[number]
        places[number], end = (at, shift), at + length * copies
        table[at:end] = np.arange(at + 1, end + 1, dtype=table.dtype)
        table[at + length - 1 : end : length] -= length
        labels[at:end].reshape(-1, len(ranks))[:] = ring[shift : len(ranks)] + ring[:shift]
        at = end
    expand(table, labels, at, form.starts, ranked.children, ranked.counts)
    return table, ranked, places


def _cycle_groups(peeled: Peeled) -> Iterator[tuple[list[int], Ints]]:
    """Yield the labels round a cycle, with where in `order` the cycles that show them start."""
    bounds, labels = peeled.bounds, peeled.ordered
    if len(bounds) <= _FEW_CYCLES:
        for cycle, (begin, end) in enumerate(pairwise(bounds.tolist())):
            yield labels[begin:end].tolist(), bounds[cycle : cycle + 1]
        return
    for first, last in chunks(len(bounds) - 1, "grouping cycles", _BLOCK):
        lengths = np.diff(bounds[first : last + 1])
        for length in np.unique(lengths).tolist():
            begins = bounds[first:last][lengths == length]
            step = max(1, _BLOCK // length)
            for at in range(0, len(begins), step):
                some = begins[at : at + step]
                rows = labels[some[:, None] + np.arange(length)]
                keys = rows.view(f"V{rows.itemsize * length}")[:, 0] if length > 1 else rows[:, 0]
                sorter = np.argsort(keys, kind="stable")
                keys, some = keys[sorter], some[sorter]
                edges = [0, *(np.flatnonzero(keys[1:] != keys[:-1]) + 1).tolist(), len(keys)]
                for begin, end in pairwise(edges):
                    yield rows[sorter[begin]].tolist(), some[begin:end]
