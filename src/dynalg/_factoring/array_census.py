"""The census of a large table, on the labels that peeling left. It builds no tree."""

from collections.abc import Iterable
from itertools import count
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from dynalg._arrays.form import ArrayForm
from dynalg._arrays.summaries import cyclic_labels, states_by_label
from dynalg._factoring.census import Census, Colour, KnownLevel, Multiply
from dynalg._factoring.splitting import Rest
from dynalg._factoring.tree_census import SmallLevel
from dynalg._kernels.digests import ABSENT
from dynalg._kernels.multisets import Multisets, Rows
from dynalg._kernels.runner import Ints
from dynalg._runtime.caching import cached_property
from dynalg._runtime.watch import checkpoint

_FEW_COLOURS = 16  # With so few on one side, rows of products are too short to repay a kernel.
_LOOK_AHEAD_FROM = (
    200  # Dividing by a factor of fewer states, or few trees, is quicker than more levels.
)


class _Nodes(NamedTuple):
    """Those that reach a level. A node is a transient state's tree, or one position of a ring."""

    colours: Ints
    weights: Ints
    parents: Ints  # For each arrow, in rising order.
    children: Ints
    counts: Ints


class ArrayCensus(Census):
    """Refines as `TreeCensus` does, with a kernel that numbers the colours."""

    def __init__(self, form: ArrayForm) -> None:
        super().__init__(form.size)
        labels, laps = cyclic_labels(form.rings)
        widths = np.diff(form.starts)
        # A position has its label's children, and then the position behind it.
        periods = np.array([len(ring) for ring, _, _ in form.rings])
        behind = np.arange(len(labels)) + len(widths) - 1
        behind[np.cumsum(periods) - periods] += periods
        ends = np.cumsum(own := widths[labels])
        places = np.arange(own.sum()) + (form.starts[labels] - ends + own).repeat(own)
        weights = np.concatenate([states_by_label(form)[1], laps])
        self._nodes = _Nodes(
            np.zeros(len(weights), np.int64),
            weights,
            np.arange(len(weights)).repeat(np.concatenate([widths, own + 1])),
            np.concatenate(
                [form.children, np.insert(form.children[places], ends, behind)], dtype=np.int64
            ),
            np.concatenate([form.counts, np.insert(form.counts[places], ends, 1)], dtype=np.int64),
        )
        self._keep(weights > 0)
        self._colours, self._has_many_trees = 1, form.is_large

    def look_ahead(self, size: int) -> int:
        return 8 if size >= _LOOK_AHEAD_FROM and self._has_many_trees else 0

    def _keep(self, is_kept: NDArray[np.bool_]) -> None:
        """Drop some nodes, with the arrows at them."""
        colours, weights, parents, children, counts = self._nodes
        numbers = np.cumsum(is_kept) - 1
        nodes = np.flatnonzero(is_kept)
        arrows = np.flatnonzero(is_kept[children] & is_kept[parents])
        ends = numbers[parents[arrows]], numbers[children[arrows]]
        self._nodes = _Nodes(colours[nodes], weights[nodes], *ends, counts[arrows])

    def _refined(self) -> KnownLevel:
        colours, weights, parents, children, counts = self._nodes
        widths = np.bincount(parents, minlength=len(colours))
        nodes = np.flatnonzero(widths)
        starts = np.concatenate([[0], np.cumsum(widths[nodes])])
        rows = Rows(colours[nodes], starts, colours[children], counts)
        level = _ArrayLevel(Multisets(rows, self._colours, self.size), weights[nodes])
        colours[nodes], self._colours = level.numbers, len(level.counts)
        self._keep(widths > 0)
        return level


class _ArrayLevel:
    """A `KnownLevel` that multiplies a whole row of colours at once."""

    def __init__(self, found: Multisets, weights: Ints) -> None:
        self._found, self._order = found, (order := _ascending(found.rows)).data
        self._ranks = np.full(len(order) + 1, ABSENT)  # So the last is that of `ABSENT`.
        self._ranks[order] = np.arange(len(order))
        self._views = [array.data for array in found.rows]
        self.numbers = self._ranks[found.numbers]
        self.counts = np.zeros(len(self._order), np.int64)
        np.add.at(self.counts, self.numbers, weights)

    @cached_property
    def _small(self) -> SmallLevel:
        return SmallLevel({self.colour(at): n for at, n in enumerate(self.counts.tolist())})

    def __len__(self) -> int:
        return len(self.counts)

    def suited_to(self, colours: int) -> KnownLevel:
        return self if colours > _FEW_COLOURS else self._small

    def rest(self) -> Rest:
        return _ArrayRest(self.counts)

    def colour(self, number: int) -> Colour:
        (heads, starts, keys, counts), at = self._views, self._order[number]
        row = slice(starts[at], starts[at + 1])
        return heads[at], tuple(zip(keys[row], counts[row], strict=True))

    def multiplier(self, table: list[list[int]]) -> Multiply:
        products, held = np.array(table, np.int64), _Held()

        def multiply(term: Colour, others: list[Colour]) -> Iterable[int]:
            heads, starts, keys, counts = held.rows_of(others)
            children, copies = np.array(term[1], np.int64).T
            rows = Rows(
                products[term[0], heads],
                starts * len(children),
                products[children, keys[:, None]].ravel(),
                (counts[:, None] * copies).ravel(),
            )
            return cast(list[int], self._ranks[self._found.find(rows)].tolist())

        return multiply


def _ascending(rows: Rows) -> Ints:
    """Sort distinct colours as tuples. Each round orders those that still tie by one child."""
    heads, starts, keys, counts = rows
    order = np.argsort(heads)
    places, groups, most = np.arange(len(order)), heads[order], counts.max(initial=0) + 1
    for column in count():
        checkpoint()
        is_same = groups[1:] == groups[:-1]
        tied = np.flatnonzero(np.append(is_same, False) | np.append(False, is_same))
        if not len(tied):
            break
        places, groups = places[tied], groups[tied]
        at = starts[some := order[places]] + column
        at[is_ended := at >= starts[some + 1]] = 0
        pairs = np.where(is_ended, 0, keys[at] * most + counts[at])
        sorter = np.lexsort((pairs, groups))
        order[places], pairs = some[sorter], pairs[sorter]
        groups = np.append(0, np.cumsum((groups[1:] != groups[:-1]) | (pairs[1:] != pairs[:-1])))
    return order


class _ArrayRest(Rest):
    """Takes a whole row of products at once."""

    def __init__(self, counts: Ints) -> None:
        self.content = int(np.gcd.reduce(counts))
        self._left = counts // self.content
        self.left = cast(dict[int, int], self._left.data)
        self.order = range(len(counts) - 1, -1, -1)

    def take(self, products: list[int], count: int, counts: list[int]) -> bool:
        places = np.array(products, np.int64)
        left = self._left[places] - count * np.array(counts, np.int64)
        if is_enough := bool(left.min(initial=0) >= 0):
            self._left[places] = left
        return is_enough


class _Held:
    """A stack of colours, kept as arrays while it grows and shrinks."""

    def __init__(self) -> None:
        self._terms: list[Colour] = []
        self._arrays = np.zeros((4, 64), np.int64)

    def rows_of(self, terms: list[Colour]) -> Rows:
        """Catch up with the stack. Each push has an object of its own, which tells what stayed."""
        held = self._terms
        del held[len(terms) :]
        while held and held[-1] is not terms[len(held) - 1]:
            held.pop()
        for at, (below, top) in enumerate(terms[len(held) :], len(held)):
            begin = self._arrays[1, at]
            if (end := begin + len(top)) >= self._arrays.shape[1]:
                self._arrays = np.pad(self._arrays, ((0, 0), (0, end)))
            self._arrays[0, at], self._arrays[1, at + 1] = below, end
            self._arrays[2:, begin:end].T[:] = top
            held.append(terms[at])
        heads, starts, keys, counts = self._arrays
        used = starts[len(held)]
        return Rows(heads[: len(held)], starts[: len(held) + 1], keys[:used], counts[:used])
