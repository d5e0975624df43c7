"""Pictures of systems and tables: whole where they are small, and folded where they are not."""

import math
from collections.abc import Sequence
from functools import cmp_to_key
from string import ascii_lowercase
from typing import NamedTuple

from dynalg._algebra.system import System, parts_of
from dynalg._draw import names
from dynalg._draw.render import text
from dynalg._draw.render.scene import LARGE, SMALL, Paint, Scene, column, flow, row, words
from dynalg._draw.systems import folding, graph, sketch
from dynalg._draw.systems.sketch import Node, Sketch
from dynalg._tables.table import Table, is_named
from dynalg._trees.components import Component, component_size
from dynalg._trees.word import word_order

# Past any of these, a whole picture is no longer readable on a page. Copies do not count.
MOST_STATES = 200
MOST_COMPONENTS = 40
MOST_DEPTH = 24
_LONGEST_CYCLE = 60

_MOST_NAMES = 128
_WIDEST_NAMED = 1500.0  # Names do not fit if they make the picture wider or taller than this.
MOST_FOLDED = 8  # The components that a folded picture shows.
NEVER_FOLDED = 10  # The states of a component that is drawn whole even there.
_LEAST_NODES = 8
GAP = 14.0
_ASPECT = 2.0  # Of the width to the height, which rows of components aim at.


class Part(NamedTuple):
    """A component of a folded picture."""

    tag: str
    states: int  # In one copy.
    copies: int  # 0 for the note on what is left out.
    scene: Scene


def gallery(scenes: Sequence[Scene], align: float = 0.5, page: float = 0.0) -> Scene:
    """Arrange components in rows. Given a page's width, fill that, or else a square."""
    area = sum([(scene.width + GAP) * (scene.height + GAP) for scene in scenes])
    room = max(page, math.sqrt(area)) if page else math.sqrt(_ASPECT * area) + 2 * GAP
    return flow(scenes, GAP, room, align)


def repeated(scene: Scene, copies: int) -> Scene:
    """Write the number of copies beside a component."""
    return scene if copies == 1 else row([scene, words(text.times(copies), LARGE)], 3)


def is_small(system: System) -> bool:
    """Tell whether every state of each distinct component can be drawn."""
    parts = parts_of(system)
    return (
        len(parts) <= MOST_COMPONENTS
        and sum(map(component_size, parts)) <= MOST_STATES
        and all(length <= _LONGEST_CYCLE and u.height <= MOST_DEPTH for u, length in parts)
    )


def whole(system: System, table: Table | None = None) -> Scene:
    """Draw a small system. Given its table, name the cyclic states."""
    if not system:
        return words("0 (no states)", LARGE)
    order = sorted(
        _by_word(system), key=lambda component: (component[1], component_size(component))
    )
    return gallery(
        [
            repeated(graph.component(_with_names(sketch.whole(sketch.hanging(*part)), cycle)), n)
            for part, n, cycle in _copies(system, order, table)
        ]
    )


def named(table: Table) -> Scene | None:
    """Draw every state of a table with its name, if the names fit."""
    if not 0 < table.size <= _MOST_NAMES:
        return None
    lines = list(names.of_states(table, range(table.size)).values())
    successors = table.successors.tolist()
    attractors = sorted(table.attractors, key=lambda attractor: -(attractor.basin or 0))
    scene = gallery([graph.component(sketch.named(successors, a.cycle, lines)) for a in attractors])
    return scene if max(scene.width, scene.height) <= _WIDEST_NAMED else None


def folded(
    system: System, budget: int, table: Table | None = None, tagged: bool = False
) -> list[Part]:
    """Share about `budget` nodes among the components that hold the most states.

    If others are left out, the last part says so.
    """
    parts = parts_of(system)
    order = sorted(
        _by_word(system), key=lambda part: (-component_size(part) * parts[part], part[1])
    )
    shown = _copies(system, order[:MOST_FOLDED], table)
    total = sum([component_size(part) for part, _, _ in shown])
    found = []
    for letter, (part, copies, cycle) in zip(ascii_lowercase, shown, strict=False):
        (u, length), size = part, component_size(part)
        if size <= NEVER_FOLDED:
            nodes = sketch.whole(sketch.hanging(u, length))
        else:
            nodes = folding.fold_component(u, length, max(_LEAST_NODES, budget * size // total))
        tag = f"({letter})"
        kind = "fixed point" if length == 1 else f"cycle of {text.number(length)}"
        each = " each" if copies > 1 else ""
        scenes = [
            repeated(graph.component(_with_names(nodes, cycle)), copies),
            words(f"{tag} {kind}" if tagged else kind, SMALL),
            words(text.count(size, "state") + each, SMALL, Paint.GREY),
        ]
        found.append(Part(tag, size, copies, column([scenes[0], column(scenes[1:], 0)], 4)))
    if rest := system.size - sum([part.states * part.copies for part in found]):
        others = sum([parts[part] for part in order[MOST_FOLDED:]])
        found.append(Part("others", rest, 0, left_out(others, "component", rest, "state")))
    return found


def left_out(others: int, noun: str, size: int, unit: str) -> Scene:
    """Say how much a folded picture does not show."""
    lines = [words(f"and {text.count(others, 'other ' + noun)}", SMALL)]
    return column([*lines, words(text.count(size, unit), SMALL, Paint.GREY)], 0)


def _by_word(system: System) -> list[Component]:
    """List the components in an order that does not depend on how the system was built."""
    order = cmp_to_key(word_order)
    return sorted(parts_of(system), key=lambda part: (part[1], part[0].size, order(part[0])))


def _copies(
    system: System, order: list[Component], table: Table | None
) -> list[tuple[Component, int, list[names.Name]]]:
    """Give each component its copies and its cycle's names. A few named copies are drawn apart."""
    parts = parts_of(system)
    cycles = {}
    if table is not None and is_named(table):
        apart = sum([parts[part] for part in order]) <= 2 * MOST_FOLDED
        short = [part for part in order if part[1] <= folding.WHOLE_CYCLE]
        cycles = names.on_cycles(table, {p: parts[p] for p in short if apart or parts[p] == 1})
    return [
        (part, 1 if cycle else parts[part], cycle)
        for part in order
        for cycle in cycles.get(part, [[]])
    ]


def _with_names(nodes: Sketch, cycle: list[names.Name]) -> Sketch:
    return [Node(None, name) for name in cycle] + nodes[len(cycle) :]
