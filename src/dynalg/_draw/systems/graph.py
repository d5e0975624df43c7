"""A sketch as shapes, labels and arrows."""

import cmath
import math
from collections import Counter

from dynalg._draw.render import text
from dynalg._draw.render.scene import (
    LEADING,
    SMALL,
    Item,
    Label,
    Line,
    Paint,
    Scene,
    Shape,
    column,
    fit,
    row,
    words,
)
from dynalg._draw.systems import layout
from dynalg._draw.systems.sketch import Node, Sketch

_DOT = 6.0  # The diameter of a state with no name.
_PADDING = 2.0  # Round the text in a node.
_ROUNDING = 6.2  # A name of one character gets a disc.
_STANDOFF = 0.8  # Between the end of an arrow and its node.
_HEAD_ROOM = 0.7  # Each arrow into a crowded node moves all their heads back by this much.
_UNCROWDED = 4
_CYCLE_WEIGHT = 0.9
_STRIDES = 32
_BISECTIONS = 10
_KEY_GAP = 12.0


def component(sketch: Sketch) -> Scene:
    """Draw a component: its cycle on a circle, and its trees fanning outward."""
    shapes = [_shape(node, node.parent is None) for node in sketch]
    places, outward = layout.radial(sketch, [shape.radius for shape in shapes])
    shapes = [shape._replace(at=place) for shape, place in zip(shapes, places, strict=True)]
    ring = [shape for shape, node in zip(shapes, sketch, strict=True) if node.parent is None]
    if outward:
        arcs = [loop(ring[0], outward)]
    else:
        arcs = [_arc(tail, head) for tail, head in zip(ring, ring[1:] + ring[:1], strict=True)]
    return fit([*_trees(sketch, shapes), *arcs])


def tree(sketch: Sketch) -> Scene:
    """Draw a tree of a forest, with its root at the bottom."""
    shapes = [_shape(node, node.parent is None) for node in sketch]
    places = layout.upright(sketch, [shape.radius for shape in shapes]).places
    shapes = [shape._replace(at=place) for shape, place in zip(shapes, places, strict=True)]
    return fit(_trees(sketch, shapes))


def with_key(scene: Scene, unit: str = "state") -> Scene:
    """Explain below a scene those marks of folding that it uses."""
    entries = []
    if any(isinstance(i, Label) and i.size == SMALL and i.text[:1] == "×" for i in scene.items):
        entries.append((Node(0, ("×n",)), "n equal subtrees, drawn once"))
    if any(isinstance(i, Shape) and i.fill is Paint.SAND for i in scene.items):
        entries.append((Node(0, ("n",), hidden=1), f"n {unit}s, not drawn one by one"))
    keys = [
        row([fit([_shape(node, False), *_labels(node, 0)]), words(line, SMALL, Paint.GREY)], 4)
        for node, line in entries
    ]
    return column([scene, row(keys, _KEY_GAP)], _KEY_GAP) if keys else scene


def _lines(node: Node) -> tuple[str, ...]:
    if node.name:
        return node.name
    if node.hidden:
        return (text.number(node.hidden),)
    return (text.times(node.copies),) if node.copies > 1 else ()


def _shape(node: Node, cyclic: bool) -> Shape:
    lines = _lines(node)
    if not lines:
        fill, edge = (Paint.BLUE, Paint.BLUE) if cyclic else (Paint.PAPER, Paint.GREY)
        return Shape(0, _DOT, _DOT, _DOT / 2, fill, edge)
    height = len(lines) * LEADING * SMALL + 2 * _PADDING
    width = max([text.width(line, SMALL) for line in lines]) + 2 * _PADDING
    if node.hidden:
        return Shape(0, width, height - _PADDING, 0, Paint.SAND, Paint.ORANGE)
    shape = Shape(0, max(width + _PADDING, 2 * _ROUNDING), height, _ROUNDING, None, None)
    if cyclic:
        return shape._replace(fill=Paint.SKY, edge=Paint.BLUE, weight=_CYCLE_WEIGHT)
    return shape._replace(fill=Paint.PAPER, edge=Paint.GREY)


def _labels(node: Node, at: complex) -> list[Label]:
    lines = _lines(node)
    step = 1j * LEADING * SMALL
    top = at + step * (len(lines) - 1) / 2
    return [Label(top - i * step, line, SMALL) for i, line in enumerate(lines)]


def _trees(sketch: Sketch, shapes: list[Shape]) -> list[Item]:
    items: list[Item] = [*shapes]
    arriving = Counter([node.parent for node in sketch])
    for node, tail in zip(sketch, shapes, strict=True):
        items += _labels(node, tail.at)
        if node.parent is not None:
            head = shapes[node.parent]
            line = Line(tail.at, head.at - tail.at, Paint.GREY, head=True)
            crowding = _HEAD_ROOM * (arriving[node.parent] - _UNCROWDED) - head.radius / 2
            spare = line.length - tail.radius - head.radius
            items.append(trimmed(line, tail, head, max(_STANDOFF, min(crowding, spare / 3))))
    return items


def _arc(tail: Shape, head: Shape) -> Line:
    turn = cmath.phase(head.at / tail.at) % math.tau
    line = Line(tail.at, head.at - tail.at, Paint.BLUE, _CYCLE_WEIGHT, True, turn)
    return trimmed(line, tail, head)


def loop(shape: Shape, direction: complex) -> Line:
    """Draw an arrow from a shape to itself, on one side of it."""
    ray = Line(shape.at, direction * 2 * shape.radius, Paint.BLUE)
    rim = ray.point(_exit_point(ray, shape, 0, 0, 1))
    # Nearly a full circle, from a place just inside the rim.
    centre, turn = rim + direction * layout.LOOP * 0.7, math.tau * 0.999
    start = -direction * layout.LOOP
    span = start * cmath.rect(1, turn) - start
    line = Line(centre + start, span, Paint.BLUE, _CYCLE_WEIGHT, True, turn)
    return trimmed(line, shape, shape)


def trimmed(line: Line, tail: Shape, head: Shape, standoff: float = _STANDOFF) -> Line:
    """Cut off the ends of a line that runs from inside one shape to inside another."""
    middle = (1 + (tail.radius - head.radius) / line.length) / 2
    begin, end = _exit_point(line, tail, 0, 0, middle), _exit_point(line, head, standoff, 1, middle)
    start = line.point(begin)
    return line._replace(at=start, span=line.point(end) - start, turn=line.turn * (end - begin))


def _exit_point(line: Line, shape: Shape, margin: float, inside: float, outside: float) -> float:
    """Find the part of the way along a line at which it is `margin` away from a shape."""
    # An arc can leave a long name's shape and graze it again, so come from outside.
    step = (inside - outside) / _STRIDES
    for _ in range(_STRIDES - 1):
        if shape.distance(line.point(outside + step)) <= margin:
            break
        outside += step
    inside = outside + step
    for _ in range(_BISECTIONS):
        middle = (inside + outside) / 2
        if shape.distance(line.point(middle)) <= margin:
            inside = middle
        else:
            outside = middle
    return outside
