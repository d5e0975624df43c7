"""Where the nodes of a sketch go. Each node is a disc here, of a given radius.

The nodes of one depth share a ring, or a line for a forest. Subtrees are pushed together until
their contours touch, as in Reingold and Tilford's tidy trees, and the rings are then moved apart
until everything fits and every arrow is clear of the nodes that it passes.
"""

import cmath
import math
from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import Final, NamedTuple

import numpy as np

from dynalg._draw.systems.sketch import Sketch
from dynalg._runtime.watch import checkpoint

LOOP: Final = 4.5  # The radius of a fixed point's loop.
_LOOP_ANGLE = math.radians(55)  # Kept free on each side of the loop.
_ARROW = 11.0  # The least room for an arrow between two nodes.
_SPACE = 2.5  # Round each node, on its ring.
_CLEARANCE = 1.5  # Between an arrow and a node that it passes.
_STEEPEST = math.cos(math.radians(68))  # Arrows that point inwards stay between their two rings.
_GROWTH = 1.08
_BISECTIONS = 12
_TURNS = 24  # The orientations that are tried.

_Contour = list[tuple[float, float]]  # How far a subtree reaches to each side, at each depth.


class Layout(NamedTuple):
    """The place of each node. A cycle runs anticlockwise round 0."""

    places: list[complex]
    loop: complex = 0  # The direction of a fixed point's loop.


class _Levels:
    """A sketch by depth."""

    def __init__(self, sketch: Sketch, radii: Sequence[float]) -> None:
        self.radii = radii
        self.parents = [i if node.parent is None else node.parent for i, node in enumerate(sketch)]
        self.children: list[list[int]] = [[] for _ in sketch]
        self.depths = [0] * len(sketch)
        for i, node in enumerate(sketch):
            if node.parent is not None:
                self.children[node.parent].append(i)
                self.depths[i] = self.depths[node.parent] + 1
        self.levels: list[list[int]] = [[] for _ in range(max(self.depths) + 1)]
        for i, depth in enumerate(self.depths):
            self.levels[depth].append(i)
        # The tallest subtree goes in the middle, so that long paths come out straight.
        heights = [0] * len(sketch)
        for i in reversed(range(len(sketch))):
            children = sorted(self.children[i], key=heights.__getitem__, reverse=True)
            heights[i] = heights[children[0]] + 1 if children else 0
            self.children[i] = children[1::2][::-1] + children[::2]
        self.widest = [max([radii[i] for i in level]) for level in self.levels]

    def gaps(self) -> list[float]:
        """Return the least distance from each level to the next."""
        return [inner + _ARROW + outer for inner, outer in pairwise(self.widest)]

    def tidy(self, halves: Sequence[float]) -> tuple[list[float], list[_Contour]]:
        """Return each node's offset from its parent, and its contour, given its half width."""
        offsets = [0.0] * len(halves)
        contours: list[_Contour] = [[(-half, half)] for half in halves]
        for i in reversed(range(len(halves))):
            below = [contours[child] for child in self.children[i]]
            if not below:
                continue
            # The mean of a packing from each side centres small subtrees between large ones.
            mirrored = [[(-high, -low) for low, high in contour] for contour in reversed(below)]
            ahead, back = _pack(below), _pack(mirrored)[::-1]
            spots = [(a - b) / 2 for a, b in zip(ahead, back, strict=True)]
            reach: dict[int, tuple[float, float]] = {}
            for child, spot in zip(self.children[i], spots, strict=True):
                offsets[child] = offset = spot - (spots[0] + spots[-1]) / 2
                for depth, (low, high) in enumerate(contours[child]):
                    reach[depth] = (reach.get(depth, (low + offset,))[0], high + offset)
            contours[i] += reach.values()
        return offsets, contours

    def sums(self, offsets: Sequence[float]) -> list[float]:
        """Add up the offsets from the roots."""
        totals = list(offsets)
        for i, parent in enumerate(self.parents):
            if parent != i:
                totals[i] += totals[parent]
        return totals

    def cramped(self, places: Sequence[complex], outwards: Sequence[complex]) -> list[int]:
        """Return the depths whose incoming arrows are too slanted, or graze another node."""
        at, radii, parents = np.array(places), np.array(self.radii), np.array(self.parents)
        found = []
        for depth, (inner, outer) in enumerate(pairwise(self.levels)):
            tails, others = np.array(outer)[:, None], np.array(inner + outer)
            heads = parents[tails]
            spans, towards = at[tails] - at[heads], np.array(outwards)[heads]
            slanted = (spans * towards.conj()).real < _STEEPEST * abs(spans) * abs(towards)
            offsets = at[others] - at[heads]
            misses = abs(offsets - spans * (offsets / spans).real.clip(0, 1))
            grazing = (misses < radii[others] + _CLEARANCE) & (others != tails) & (others != heads)
            if slanted.any() or grazing.any():
                found.append(depth)
        return found


def _pack(contours: Sequence[_Contour], least: float = 0.0) -> list[float]:
    """Put each subtree as near to those before it as it will go, and no nearer than `least`."""
    spots: list[float] = []
    edge: list[float] = []
    for contour in contours:
        touching = [end - low for end, (low, _) in zip(edge, contour, strict=False)]
        spots.append(max(spots[-1] + least, *touching) if spots else 0.0)
        edge[: len(contour)] = [spots[-1] + high for _, high in contour]
    return spots


def _pack_round(contours: list[_Contour]) -> list[float] | None:
    """Spread subtrees round a circle as evenly as they allow, if they fit."""
    # With the tallest at both ends, nothing reaches across the seam.
    first = max(range(len(contours)), key=lambda i: len(contours[i]))
    lap = contours[first:] + contours[: first + 1]
    if _pack(lap)[-1] > math.tau:
        return None
    low, high = 0.0, math.tau / len(contours)
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (middle, high) if _pack(lap, middle)[-1] <= math.tau else (low, middle)
    spots = _pack(lap, low)
    spots = [spot * math.tau / spots[-1] for spot in spots[:-1]]
    return spots[-first:] + spots[:-first]


def radial(sketch: Sketch, radii: Sequence[float]) -> Layout:
    """Put the nodes with no parent on a circle, or alone at 0, with their trees fanning out."""
    tree = _Levels(sketch, radii)
    fixed = len(tree.levels[0]) == 1
    needs = [r + (_SPACE if d else _ARROW / 2) for r, d in zip(radii, tree.depths, strict=True)]
    gaps = [0.0 if fixed else tree.widest[0] + _ARROW / 2, *tree.gaps()]
    while True:
        checkpoint()
        rings = list(accumulate(gaps))
        halves = [
            math.asin(min(1, need / rings[depth])) if rings[depth] else 0.0
            for need, depth in zip(needs, tree.depths, strict=True)
        ]
        offsets, contours = tree.tidy(halves)
        around = tree.children[0] if fixed else tree.levels[0]
        loops = [[(-_LOOP_ANGLE, _LOOP_ANGLE)]] if fixed else []
        spots = _pack_round([contours[i] for i in around] + loops)
        if spots is None:
            taken = [sum([halves[i] for i in level]) for level in tree.levels]
            cramped = list(range(taken.index(max(taken)) + 1))
        else:
            for i, spot in zip(around, spots, strict=False):
                offsets[i] = spot
            polar = zip(tree.depths, tree.sums(offsets), strict=True)
            places = [cmath.rect(rings[depth], angle) for depth, angle in polar]
            cramped = [depth + 1 for depth in tree.cramped(places, places)]
            if not cramped:
                return _rotated(Layout(places, cmath.rect(1, spots[-1]) if fixed else 0), radii)
        for depth in cramped:
            gaps[depth] *= _GROWTH


def _rotated(layout: Layout, radii: Sequence[float]) -> Layout:
    """Turn a layout so that it is low and wide, with its arrows tending to the right."""
    if len(layout.places) == 1:
        return Layout(layout.places, 1j)
    places, sizes = np.array(layout.places), np.array(radii)
    farthest = layout.places[int(abs(places).round(3).argmax())]

    def cost(turn: complex) -> tuple[float, float]:
        ys = (places * turn).imag
        height = (ys + sizes).max() - (ys - sizes).min()
        return round(height / _ARROW), round((farthest * turn).real, 3)

    start = abs(farthest) / farthest
    turn = min([start * cmath.rect(1, math.tau * i / _TURNS) for i in range(_TURNS)], key=cost)
    return Layout([place * turn for place in layout.places], layout.loop * turn)


def upright(sketch: Sketch, radii: Sequence[float]) -> Layout:
    """Put a tree's root at 0, and each further depth on a higher line."""
    tree = _Levels(sketch, radii)
    xs = tree.sums(tree.tidy([radius + _SPACE for radius in radii])[0])
    gaps = tree.gaps()
    while True:
        checkpoint()
        ys = list(accumulate(gaps, initial=0.0))
        places = [complex(x, ys[depth]) for x, depth in zip(xs, tree.depths, strict=True)]
        cramped = tree.cramped(places, [1j] * len(places))
        if not cramped:
            return Layout(places)
        for depth in cramped:
            gaps[depth] *= _GROWTH
