"""The census of a large table, on the labels that peeling left. It builds no tree."""

from collections.abc import Iterable, Sequence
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

    numbers: Ints
    starts: Ints  # Of each one's arrows, to the children that reach the level below.
    children: Ints
    counts: Ints

    def with_only(self, is_kept: NDArray[np.bool_]) -> "_Nodes":
        """Keep some arrows, and the nodes that still have one."""
        starts = np.append(0, np.cumsum(is_kept))[self.starts]
        has_arrows = starts[1:] > starts[:-1]
        return _Nodes(
            self.numbers[has_arrows],
            starts[np.append(True, has_arrows)],
            self.children[is_kept],
            self.counts[is_kept],
        )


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
        self._weights = np.concatenate([states_by_label(form)[1], laps])
        widths = np.concatenate([widths, own + 1])
        self._nodes = _Nodes(
            np.arange(len(widths)),
            np.append(0, widths.cumsum()),
            np.concatenate(
                [form.children, np.insert(form.children[places], ends, behind)], dtype=np.int64
            ),
            np.concatenate([form.counts, np.insert(form.counts[places], ends, 1)], dtype=np.int64),
        ).with_only((self._weights > 0).repeat(widths))
        self._colours = np.zeros(len(widths), np.int64)
        self._has_many_trees = form.is_large

    def look_ahead(self, size: int) -> int:
        return 8 if size >= _LOOK_AHEAD_FROM and self._has_many_trees else 0

    def _refined(self) -> KnownLevel:
        if self._levels:
            has_colour = np.zeros(len(self._colours), bool)
            has_colour[self._nodes.numbers] = True
            if not (is_kept := has_colour.take(self._nodes.children)).all():
                self._nodes = self._nodes.with_only(is_kept)
        colours, (nodes, starts, children, counts) = self._colours, self._nodes
        rows = Rows(colours.take(nodes), starts, colours.take(children), counts)
        found = Multisets(rows, len(self._levels[-1]) if self._levels else 1, self.size)
        level = _ArrayLevel(found, self._weights.take(nodes))
        colours[nodes] = level.numbers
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

    def multiplier(self, table: Ints) -> Multiply:
        held = _Held()

        def multiply(term: Colour, others: list[Colour]) -> Iterable[int]:
            heads, starts, keys, counts = held.rows_of(others)
            children, copies = np.array(term[1], np.int64).T
            rows = Rows(
                table[term[0]].take(heads),
                starts * len(children),
                table[children].take(keys, axis=1).T.ravel(),
                (counts[:, None] * copies).ravel(),
            )
            return self._ranks.take(self._found.find(rows))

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
        self._rows: list[tuple[Ints, Ints]] = []

    def take(self, products: Iterable[int], count: int, counts: list[int]) -> Sequence[int] | None:
        places = np.asarray(products)
        before = self._left[places]
        after = before - count * np.fromiter(counts, np.int64, len(counts))
        if len(places) and min(places.min(), after.min()) < 0:
            return None
        self._left[places] = after
        self._rows.append((places, before))
        return places.data

    def give_back(self) -> None:
        places, before = self._rows.pop()
        self._left[places] = before

    def next_left(self, at: int) -> int:
        falling, width = self._left[::-1], 256
        while at < len(falling):
            if len(found := falling[at : at + width].nonzero()[0]):
                return at + int(found[0])
            at, width = at + width, 2 * width
        return len(falling)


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
