"""A few named nodes on a ring, joined by arrows with labels that touch nothing else."""

import cmath
import math
from collections.abc import Collection, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple, TypeVar

from dynalg._draw.render import text
from dynalg._draw.render.scene import (
    LEADING,
    NORMAL,
    SMALL,
    Item,
    Label,
    Line,
    Paint,
    Scene,
    Shape,
    fit,
)
from dynalg._draw.systems import graph
from dynalg._runtime.watch import checkpoint

K = TypeVar("K")

_RADII = range(90, 241, 15)  # Half the ring's width. The greatest fills a page.
_FLAT = 0.75  # The ring's height, over its width.
_LEAST_ARROW = 22.0
_BENDS = (0.0, 0.25, -0.25, 0.5, -0.5, 0.8, -0.8, 1.2, -1.2)  # In radians, tried in turn.
_PLACES = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8)  # Of a label, as parts of the way along its arrow.
_CLEAR = 4.0  # Between a label and all but its own arrow.
_MOST_LABELS = 24
_TINT = 0.16


class Node(NamedTuple):
    """A name in some lines, above a remark. Its arrows have its paint."""

    lines: Sequence[str]
    remark: str
    paint: Paint


def ring(nodes: Mapping[K, Node], arrows: Mapping[tuple[K, K], Sequence[str]]) -> Scene | None:
    """Return the least ring on which the labels have room, if any. With no labels there is one."""
    if sum(map(bool, arrows.values())) > _MOST_LABELS:
        return None
    order = _order(list(nodes), arrows)
    first = math.pi / 2 + math.pi / len(order) * (len(order) % 2 == 0)
    turns = {k: cmath.rect(1, first + math.tau * at / len(order)) for at, k in enumerate(order)}

    def shapes_at(radius: float) -> dict[K, Shape]:
        places = {k: radius * complex(turn.real, _FLAT * turn.imag) for k, turn in turns.items()}
        return {k: _shape(at, nodes[k]) for k, at in places.items()}

    least = _RADII.start
    while any(_gap(*pair) < _LEAST_ARROW for pair in combinations(shapes_at(least).values(), 2)):
        least += _RADII.step
    for radius in range(least, max(least + 1, _RADII.stop), _RADII.step):
        checkpoint()
        shapes = shapes_at(radius)
        lines: dict[tuple[K, K], Line] = {}
        for a, b in arrows:
            lines[a, b] = _arrow(shapes[a], shapes[b], (b, a) in arrows, shapes, lines.values())
        labels = _labels([(lines[arrow], arrows[arrow]) for arrow in arrows], shapes.values())
        if labels is not None:
            names = [label for k in nodes for label in _name(shapes[k], nodes[k])]
            return fit([*shapes.values(), *lines.values(), *labels, *names])
    return None


def _order(keys: list[K], arrows: Collection[tuple[K, K]]) -> list[K]:
    """Swap nodes while that leaves fewer arrows crossing, or as many and shorter ones."""

    def cost(order: Sequence[K]) -> tuple[int, int]:
        chords = [sorted(map(order.index, arrow)) for arrow in arrows]
        crossings = sum([a < c < b < d for a, b in chords for c, d in chords])
        return crossings, sum([min(b - a, len(order) + a - b) for a, b in chords])

    while True:
        orders = [keys]
        for a, b in combinations(keys, 2):
            orders.append([{a: b, b: a}.get(key, key) for key in keys])
        if (best := min(orders, key=cost)) is keys:
            return keys
        keys = best


def _shape(at: complex, node: Node) -> Shape:
    width = max(text.width(node.remark, SMALL), *[text.width(line, NORMAL) for line in node.lines])
    height = LEADING * (NORMAL * len(node.lines) + SMALL)
    return Shape(at, width + 14, height + 10, 8, node.paint, node.paint, 1.0, _TINT)


def _name(shape: Shape, node: Node) -> list[Label]:
    pitch = 1j * LEADING * NORMAL
    top = shape.at + pitch * len(node.lines) / 2
    labels = [Label(top - at * pitch, line) for at, line in enumerate(node.lines)]
    return [*labels, Label(top - len(node.lines) * pitch, node.remark, SMALL, Paint.GREY)]


def _gap(a: Shape, b: Shape) -> float:
    apart = a.at - b.at
    return max(
        abs(apart.real) - (a.width + b.width) / 2, abs(apart.imag) - (a.height + b.height) / 2
    )


def _arrow(
    tail: Shape, head: Shape, is_mutual: bool, shapes: Mapping[K, Shape], earlier: Collection[Line]
) -> Line:
    """Bend an arrow round the other nodes, and away from the ends of earlier arrows."""
    others = [shape for shape in shapes.values() if shape not in (tail, head)]
    ends = [line.point(part) for line in earlier for part in (0, 1)]

    def faults(line: Line) -> tuple[int, int]:
        points = line.probes(_CLEAR)
        crossed = [any(shape.distance(point) < _CLEAR for point in points) for shape in others]
        return sum(crossed), sum([abs(end - points[i]) < _CLEAR for end in ends for i in (0, -1)])

    straight = Line(tail.at, head.at - tail.at, tail.edge or Paint.GREY, 0.8, head=True)
    bends = [bend + _BENDS[1] for bend in _BENDS if bend >= 0] if is_mutual else _BENDS
    return min([graph.trimmed(straight._replace(turn=b), tail, head) for b in bends], key=faults)


def _labels(
    arrows: Sequence[tuple[Line, Sequence[str]]], nodes: Collection[Shape]
) -> list[Item] | None:
    """Hang each label on its arrow, or return `None` if one has no room."""
    points = {line: line.probes(_CLEAR) for line, _ in arrows}
    taken, items = list(nodes), list[Item]()
    for line, label in sorted(arrows, key=lambda arrow: -len(arrow[1])):
        if not label:
            continue
        foreign = [point for other in points if other != line for point in points[other]]
        for box in _boxes(line, label):
            is_apart = all(_gap(box, other) >= _CLEAR for other in taken)
            is_beside = all(box.distance(point) > -0.5 for point in points[line])
            if is_apart and is_beside and all(box.distance(at) >= _CLEAR for at in foreign):
                break
        else:
            return None
        taken.append(box)
        top = box.at + 0.5j * LEADING * SMALL * (len(label) - 1)
        items.append(box)
        items += [Label(top - 1j * i * LEADING * SMALL, t, SMALL) for i, t in enumerate(label)]
    return items


def _boxes(line: Line, label: Sequence[str]) -> list[Shape]:
    """Return the boxes that touch an arrow with a side or a corner, the best placed first."""
    width = max([text.width(words, SMALL) for words in label]) + 5
    height = LEADING * SMALL * len(label) + 3
    boxes = []
    for part in _PLACES:
        at = line.point(part)
        along = cmath.rect(1, cmath.phase(line.point(part + 0.01) - at))
        for out in (-1j * along, 1j * along):
            x, y = (max(-1.0, min(1.0, 4 * slope)) for slope in (out.real, out.imag))
            middle = at + complex(x * width, y * height) / 2 + out / 2
            boxes.append(Shape(middle, width, height, 1.5, line.colour, None, tint=_TINT))
    return boxes
