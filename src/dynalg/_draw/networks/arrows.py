"""A sparse network's wiring as a graph: with each module in its own shade."""

import cmath
import math
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import cycle, product
from operator import itemgetter
from statistics import fmean

from dynalg._draw.names import of_gene
from dynalg._draw.networks.figure import MODULE, key
from dynalg._draw.networks.lattice import lattice_places
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Item, Label, Line, Paint, Scene, Shape, fit
from dynalg._draw.systems import graph
from dynalg._networks.structure.signs import Sign
from dynalg._runtime.watch import checkpoint

_Arrow = tuple[str, str]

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
_ROW = 38.0  # From one row of genes to the next.
_APART = 26.0  # The least gap between two genes in a row.
# Past so many arrows for each gene, the genes move apart: further if they are few.
_SPARSE, _SPREAD = 1.7, 2.0
_SCALES = (1.0, 1.1, 1.25, 1.4)  # Tried in turn, while some arrow crosses a gene.
_FEW_ENDS, _GROWTH = 4, 1.5  # A gene with more arrows grows by so much for each, to make room.
_SHADES = (Paint.AZURE, Paint.AMBER, Paint.GREEN, Paint.PURPLE, Paint.YELLOW, Paint.GREY)
_TINT = 0.3
# Tried in turn for each arrow, in radians.
_BENDS = (0.0, *[side * turn for turn in (0.25, 0.4, 0.55, 0.75, 1, 1.3, 1.7) for side in (1, -1)])
_AIMS = (0.0, -0.5, 0.5)  # From the middle of a gene, as parts of the straight part of its rim.
_PROBE = 4.0  # The step at which an arrow is tested against the genes.
_SIDES = (1j, -1j, 1, -1)  # For a loop.


def signed_graph(
    modules: Sequence[Sequence[str]], signs: Mapping[_Arrow, Sign]
) -> tuple[Scene, list[Scene]]:
    """Return the graph and its key. Modules come upstream first."""
    module_of = {gene: at for at, module in enumerate(modules) for gene in module}
    number = {gene: at for at, gene in enumerate(module_of)}
    arrows = [(a, b) for a, b in signs if a != b]
    edges = {
        (number[a], number[b]): module_of[a] != module_of[b]
        for a, b in arrows
        if number[a] < number[b] or (b, a) not in signs
    }
    shades = dict(zip([at for at, m in enumerate(modules) if len(m) > 1], cycle(_SHADES)))
    ends = Counter([gene for arrow in arrows for gene in arrow])
    nodes = []
    for gene, module in module_of.items():
        growth = min(_HEIGHT, _GROWTH * max(0, ends[gene] - _FEW_ENDS))
        width = text.width(of_gene(gene), SMALL) + 8 + growth
        nodes.append(_node(0, width, _HEIGHT + growth, shades.get(module, Paint.PAPER)))
    places = _places(nodes, edges, len(arrows))
    for scale in _SCALES:
        moved = [node._replace(at=scale * at) for node, at in zip(nodes, places, strict=True)]
        shapes = dict(zip(number, moved, strict=True))
        lines = _routed(arrows, shapes)
        points = [point for line in lines.values() for point in line.probes(_PROBE)]
        if all(node.distance(point) > -1 for node in moved for point in points):
            break
    for gene in [a for a, b in signs if a == b]:
        lines[gene, gene] = _loop(shapes[gene], lines.values())
    items: list[Item] = list(shapes.values())
    items += [Label(shape.at, of_gene(gene), SMALL) for gene, shape in shapes.items()]
    for arrow, sign in signs.items():
        items += _signed(lines[arrow], sign)
    keys = [
        key(_signed(Line(0, _GAP, colour), sign), meaning)
        for sign, (colour, meaning) in _MEANINGS.items()
        if sign in signs.values()
    ]
    if used := list(dict.fromkeys(shades.values())):
        samples = [
            _node(at * (_HEIGHT + 2), _HEIGHT, _HEIGHT, shade) for at, shade in enumerate(used)
        ]
        keys.append(key(samples, MODULE))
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


def _node(at: complex, width: float, height: float, shade: Paint) -> Shape:
    return Shape(at, width, height, min(width, height) / 2, shade, Paint.INK, tint=_TINT)


def _places(
    nodes: Sequence[Shape], edges: Mapping[tuple[int, int], bool], arrows: int
) -> list[complex]:
    widths = [node.width for node in nodes]
    pitch = max(max(widths) + _GAP, fmean(widths) + _APART)
    crowding = max(0, arrows / len(nodes) - _SPARSE)
    step = _ROW * (1 + _SPREAD * crowding / math.sqrt(len(nodes)))
    places = lattice_places([width / step for width in widths], edges, pitch / _ROW)
    return [step * place for place in places]


def _routed(arrows: Sequence[_Arrow], shapes: Mapping[str, Shape]) -> dict[_Arrow, Line]:
    """Route the short arrows first, and then each again, to make way for the longer ones."""
    order = sorted(arrows, key=lambda arrow: abs(shapes[arrow[0]].at - shapes[arrow[1]].at))
    lines: dict[_Arrow, Line] = {}
    for a, b in order + order:
        checkpoint()
        lines.pop((a, b), None)
        is_mutual = (b, a) in arrows
        lines[a, b] = _arrow(shapes[a], shapes[b], is_mutual, shapes.values(), lines.values())
    return lines


def _arrow(
    tail: Shape, head: Shape, is_mutual: bool, shapes: Collection[Shape], others: Collection[Line]
) -> Line:
    """Bend and aim an arrow round other genes, with its ends clear of other arrows' ends."""
    middle, reach = (tail.at + head.at) / 2, abs(head.at - tail.at) / 2
    near = [s for s in shapes if s not in (tail, head) and abs(s.at - middle) < reach + s.radius]

    def nearby(places: list[complex]) -> list[complex]:
        return [at for at in places if min(tail.distance(at), head.distance(at)) < _BAR]

    starts = nearby([line.at for line in others])
    tips = nearby([line.at + line.span for line in others])

    def faults(line: Line) -> float:
        points = line.probes(_PROBE)
        gaps = [min(map(shape.distance, points)) for shape in near]
        apart = [abs(end - points[-1]) for end in starts + tips]
        apart += [abs(tip - points[0]) for tip in tips]
        crossed = sum([30 if gap < 1 else 2 for gap in gaps if gap < _PROBE])
        return crossed + sum([max(0, _BAR + 2 - gap) for gap in apart])

    bends = [bend for bend in _BENDS if bend > 0] if is_mutual else _BENDS
    ways = [(abs(b) + abs(s) + abs(t) / 2, b, s, t) for b, s, t in product(bends, _AIMS, _AIMS)]
    tried: list[tuple[float, Line]] = []
    for detour, bend, leave, enter in sorted(ways, key=itemgetter(0)):
        if any(cost <= detour for cost, _ in tried):
            break
        start = tail.at + leave * (tail.width - _HEIGHT)
        end = head.at + enter * (head.width - _HEIGHT)
        line = Line(start, end - start, Paint.GREY, head=True, turn=bend)
        line = graph.trimmed(line, tail, head, _STANDOFF)
        tried.append((detour + faults(line), line))
    return min(tried, key=itemgetter(0))[1]


def _loop(shape: Shape, arrows: Collection[Line]) -> Line:
    """Put a gene's loop on the side that is furthest from the arrows."""
    points = [point for line in arrows for point in line.probes(_PROBE)]

    def room(loop: Line) -> float:
        return round(min([_GAP, *[abs(point - loop.centre) for point in points]]), 3)

    return max([graph.loop(shape, side) for side in _SIDES], key=room)
