"""The census of a small or a compact system, from its trees."""

from collections.abc import Iterator, Mapping
from functools import partial

from dynalg._factoring.census import Census, Colour, KnownLevel, Multiply
from dynalg._factoring.splitting import Rest
from dynalg._kernels.runner import Ints
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component
from dynalg._trees.tree import Tree, subtrees


class TreeCensus(Census):
    """Its numbers may have any size."""

    def __init__(self, parts: Mapping[Component, int]) -> None:
        weights: dict[Tree, int] = {}
        for (u, length), copies in parts.items():
            for root in u.trees:
                weights[root] = weights.get(root, 0) + copies * (length // u.period)
        trees = subtrees(weights)[::-1]
        number = {node: at for at, node in enumerate(trees)}
        # A node is a transient state's tree, or one position of a word.
        self._weights = [0] * len(trees)
        self._children: list[list[tuple[int, int]]] = []
        for at, node in enumerate(trees):
            checkpoint()
            children = list(zip(map(number.__getitem__, node.children), node.counts, strict=False))
            weight = weights.get(node, 0) + self._weights[at]
            for child, count in children:
                self._weights[child] += weight * count
            self._children.append(children)
        for (u, length), copies in parts.items():
            first = len(self._children)
            for position, root in enumerate(u.trees):
                checkpoint()
                behind = first + (position - 1) % u.period
                self._children.append([*self._children[number[root]], (behind, 1)])
            self._weights += [copies * (length // u.period)] * u.period
        # The colour of each node that reaches the last level.
        self._colours = {node: 0 for node, weight in enumerate(self._weights) if weight}
        super().__init__(sum(self._weights))

    def _refined(self) -> KnownLevel:
        known, all_children, weights = self._colours, self._children, self._weights
        found: dict[int, Colour] = {}
        counts: dict[Colour, int] = {}
        for at, (node, below) in enumerate(known.items()):
            if not at & 0xFF:
                checkpoint()
            children = all_children[node]
            if len(children) == 1:  # Most nodes soon have one child that is tall enough.
                ((child, count),) = children
                if child not in known:
                    continue
                colour: Colour = below, ((known[child], count),)
            else:
                children = all_children[node] = [pair for pair in children if pair[0] in known]
                if not children:
                    continue
                top: dict[int, int] = {}
                for child, count in children:
                    seen = known[child]
                    top[seen] = top.get(seen, 0) + count
                colour = below, tuple(sorted(top.items(), reverse=True))
            found[node] = colour
            counts[colour] = counts.get(colour, 0) + weights[node]
        level = SmallLevel(counts)
        self._colours = {node: level.numbers[colour] for node, colour in found.items()}
        return level


class SmallLevel:
    """A `KnownLevel` that holds each colour as a tuple."""

    def __init__(self, counts: Mapping[Colour, int]) -> None:
        self._colours = sorted(counts)
        self.numbers = {colour: at for at, colour in enumerate(self._colours)}
        self._counts = {at: counts[colour] for colour, at in self.numbers.items()}

    def __len__(self) -> int:
        return len(self._colours)

    def suited_to(self, colours: int) -> KnownLevel:
        return self

    def rest(self) -> Rest:
        return Rest(self._counts)

    def colour(self, number: int) -> Colour:
        return self._colours[number]

    def multiplier(self, table: Ints) -> Multiply:
        return partial(self._products, table.tolist())

    def _products(
        self, table: list[list[int]], term: Colour, others: list[Colour]
    ) -> Iterator[int]:
        number = self.numbers.get
        cuts, rows = table[term[0]], [(table[child], copies) for child, copies in term[1]]
        if len(rows) == 1:  # One colour times falling colours gives falling colours.
            row, m = rows[0]
            for below, top in others:
                if len(top) == 1:
                    yield number((cuts[below], ((row[top[0][0]], m * top[0][1]),)), -1)
                else:
                    yield number(
                        (cuts[below], tuple([(row[child], m * n) for child, n in top])), -1
                    )
            return
        for below, top in others:
            if len(top) == 1:
                ((child, n),) = top
                yield number((cuts[below], tuple([(row[child], m * n) for row, m in rows])), -1)
                continue
            children: dict[int, int] = {}
            for child, n in top:
                for row, m in rows:
                    children[row[child]] = children.get(row[child], 0) + m * n
            yield number((cuts[below], tuple(sorted(children.items(), reverse=True))), -1)
