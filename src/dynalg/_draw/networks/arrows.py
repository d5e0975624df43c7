"""A sparse network's wiring as a graph: each module in a frame, regulators to the left."""

import cmath
import math
from collections.abc import Mapping, Sequence
from statistics import fmean

from dynalg._draw.names import of_gene
from dynalg._draw.networks.figure import key
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Item, Label, Line, Paint, Scene, Shape, fit
from dynalg._draw.systems import graph
from dynalg._networks.structure.signs import Sign

_MEANINGS = {
    Sign.ACTIVATES: (Paint.GREY, "activates"),
    Sign.INHIBITS: (Paint.RED, "inhibits"),
    Sign.DUAL: (Paint.BLUE, "does either, by context"),
}
_WEIGHT = 0.6
_BAR = 5.5  # Across the end of an inhibition.
_DOT = 4.0  # At the end of a dual effect.
_STANDOFF = 1.8
_HEIGHT = 12.4
_GAP = 14.0
_BETWEEN = 26.0  # Between two columns of modules.
# Tried in turn for each arrow, in radians.
_BENDS = (0.0, *[side * turn for turn in (0.3, 0.6, 0.9, 1.3, 1.7, 2.1) for side in (1, -1)])
_MOST_PROBES = 60


def signed_graph(
    modules: Sequence[Sequence[str]], signs: Mapping[tuple[str, str], Sign]
) -> tuple[Scene, list[Scene]]:
    """Return the graph and its key. Modules come upstream first."""
    regulators: dict[str, list[str]] = {gene: [] for module in modules for gene in module}
    for regulator, target in signs:
        regulators[target].append(regulator)
    names = {gene: of_gene(gene) for gene in regulators}
    shapes, frames, left = dict[str, Shape](), list[Shape](), 0.0
    outward: dict[str, complex] = {}

    def wanted(module: Sequence[str]) -> float:
        above = [shapes[r].at.imag for g in module for r in regulators[g] if r in shapes]
        return fmean(above) if above else 0.0

    for layer in _layers(modules, regulators):
        rings = [
            (wanted(m), _ring(m, regulators, names))
            for m in sorted(layer, key=wanted, reverse=True)
        ]
        boxes = [fit(ring.values()) for _, ring in rings]
        width, levels, floor = max([box.width for box in boxes]) + _GAP, [], math.inf
        for (level, _), box in zip(rings, boxes, strict=True):
            levels.append(min(level, floor - box.height / 2 - _GAP))
            floor = levels[-1] - box.height / 2 - _GAP / 2
        lift = fmean([level for level, _ in rings]) - fmean(levels)
        for (_, ring), box, level in zip(rings, boxes, levels, strict=True):
            middle = complex(left + width / 2, level + lift)
            moved = box.moved(middle - complex(box.width, box.height) / 2)
            shapes |= {g: s for g, s in zip(ring, moved, strict=True) if isinstance(s, Shape)}
            if len(ring) > 1:
                outward |= {gene: shape.at / abs(shape.at) for gene, shape in ring.items()}
                frames.append(
                    Shape(middle, box.width + _GAP, box.height + _GAP, 7, Paint.SKY, None)
                )
        left += width + _BETWEEN
    items: list[Item] = [*frames, *shapes.values()]
    items += [Label(shape.at, names[gene], SMALL) for gene, shape in shapes.items()]
    for (other, gene), sign in signs.items():
        if other == gene:
            line = graph.loop(shapes[gene], outward.get(gene, 1j))
        else:
            line = _arrow(shapes[other], shapes[gene], gene in regulators[other], shapes)
        items += _signed(line, sign)
    keys = [
        key(_signed(Line(0, _GAP, colour), sign), meaning)
        for sign, (colour, meaning) in _MEANINGS.items()
        if sign in signs.values()
    ]
    return fit(items), keys


def _signed(line: Line, sign: Sign) -> list[Item]:
    """End a line in an arrowhead, a bar or a dot."""
    colour = _MEANINGS[sign][0]
    line = line._replace(colour=colour, weight=_WEIGHT, head=sign is Sign.ACTIVATES)
    tip = line.point(1)
    along = cmath.rect(1, cmath.phase(tip - line.point(0.99)))
    if sign is Sign.INHIBITS:
        return [line, Line(tip - 0.5j * _BAR * along, 1j * _BAR * along, colour, 2 * _WEIGHT)]
    dot = Shape(tip - along * _DOT / 4, _DOT, _DOT, _DOT / 2, colour, None)
    return [line, dot] if sign is Sign.DUAL else [line]


def _layers(
    modules: Sequence[Sequence[str]], regulators: Mapping[str, Sequence[str]]
) -> list[list[Sequence[str]]]:
    """Put each module one layer after the last of those that regulate it."""
    depth: dict[str, int] = {}
    layers: dict[int, list[Sequence[str]]] = {}
    for module in modules:
        above = [depth[r] for gene in module for r in regulators[gene] if r in depth]
        depth |= dict.fromkeys(module, max(above, default=-1) + 1)
        layers.setdefault(depth[module[0]], []).append(module)
    return [layers[at] for at in sorted(layers)]


def _ring(
    module: Sequence[str], regulators: Mapping[str, Sequence[str]], names: Mapping[str, str]
) -> dict[str, Shape]:
    """Set genes on the least circle that keeps them apart, following the arrows where it can."""
    order, others = [module[0]], list(module[1:])
    while others:
        order.append(next((g for g in others if order[-1] in regulators[g]), others[0]))
        others.remove(order[-1])
    widths = [text.width(names[gene], SMALL) + 6 for gene in order]
    turns = [cmath.rect(1, math.pi + math.tau * at / len(order)) for at in range(len(order))]
    radius = 0.0
    for at in range(len(order) if len(order) > 1 else 0):
        step = turns[at] - turns[at - 1]
        across = ((widths[at] + widths[at - 1]) / 2 + _GAP) / max(abs(step.real), 1e-9)
        radius = max(radius, min(across, (_HEIGHT + _GAP) / max(abs(step.imag), 1e-9)))
    return {
        gene: Shape(radius * turn, width, _HEIGHT, _HEIGHT / 2, Paint.PAPER, Paint.INK)
        for gene, turn, width in zip(order, turns, widths, strict=True)
    }


def _arrow(tail: Shape, head: Shape, is_mutual: bool, shapes: Mapping[str, Shape]) -> Line:
    """Bend an arrow so that it crosses the fewest other genes."""
    middle, reach = (tail.at + head.at) / 2, abs(head.at - tail.at) / 2
    near = [s for s in shapes.values() if s not in (tail, head) and abs(s.at - middle) < reach]

    def crossed(line: Line) -> int:
        probes = min(_MOST_PROBES, int(line.length / _HEIGHT) + 4)
        points = [line.point(k / probes) for k in range(1, probes)]
        return sum([any(shape.distance(point) < 2 for point in points) for shape in near])

    bends = [bend for bend in _BENDS if bend > 0] if is_mutual else _BENDS
    lines = [Line(tail.at, head.at - tail.at, Paint.GREY, head=True, turn=bend) for bend in bends]
    return graph.trimmed(min(lines, key=crossed), tail, head, _STANDOFF)
