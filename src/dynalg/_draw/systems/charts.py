"""The page for a system that is too large to draw whole, and its charts of basins and depths."""

from collections.abc import Sequence

from dynalg._algebra.system import System, parts_of
from dynalg._draw.render import text
from dynalg._draw.render.scene import (
    LARGE,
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
from dynalg._draw.systems import components, graph
from dynalg._runtime.digits import percent
from dynalg._tables.table import Table
from dynalg._trees.components import profile

_WIDTH = 170.0
_HEIGHT = 80.0
_ROW = 11.0  # For each basin.
_FILLED = 0.8  # The part of its slot that a bar takes.
_THINNEST = 0.4  # A bar that is not empty stays visible.
_MOST_BARS = 50
_MOST_TICKS = 4
_GAP = 4.0
# Shared subtrees can recur at many depths, which makes the count quadratic in a compact system.
# This many arrows cover any table of as many states.
_MOST_WORK = 20_000_000
_NODES = 90
_PAGE = 520.0  # The width that the components fill before they start a new row.


def depth_counts(system: System, work: int = _MOST_WORK) -> list[int]:
    """Count the states at each depth, stopping early after following `work` distinct arrows."""
    return profile(parts_of(system), work)


def bars(rows: Sequence[tuple[int, int]], total: int, width: float, pitch: float) -> list[Item]:
    """Draw bars downward from 0. Each is a number of states, and how many basins have that many."""
    most = max([states for states, _ in rows])
    items: list[Item] = []
    for i, (states, copies) in enumerate(rows):
        share = percent(states, total) + f" each ({text.count(copies, 'basin')})" * (copies > 1)
        items += bar(-1j * i * pitch, width * (states / most), pitch, share)
    return items


def bar(at: complex, length: float, pitch: float, share: str) -> list[Item]:
    """Draw one bar to the right of a place, and write its share after it."""
    length = max(_THINNEST, length)
    return [
        Shape(at + length / 2, length, _FILLED * pitch, 0, Paint.BLUE, None),
        Label(at + length + _GAP, share, SMALL, align=0),
    ]


def basins(rows: Sequence[tuple[str, int, int]], total: int) -> Scene:
    """Chart one basin of each named kind, given its states and copies. Others get a line."""
    items = bars([(states, copies) for _, states, copies in rows], total, _WIDTH, _ROW)
    items += [Label(-1j * i * _ROW - _GAP, row[0], SMALL, align=1) for i, row in enumerate(rows)]
    if rest := total - sum([states * copies for _, states, copies in rows]):
        line = f"the others together: {percent(rest, total)}"
        items.append(Label(-1j * len(rows) * _ROW, line, SMALL, Paint.GREY, align=0))
    return column([words("Share of the states, by basin"), fit(items)], _GAP)


def depths(counts: Sequence[int], total: int) -> Scene:
    """Chart the states by depth. Of the `total`, those that `counts` lacks are deeper."""
    step = _round_step(len(counts), _MOST_BARS)
    sums = [sum(counts[first : first + step]) for first in range(0, len(counts), step)]
    most, slot = max(sums), _WIDTH / len(sums)
    items: list[Item] = [
        Line(0, _WIDTH, Paint.GREY),
        Line(0, 1j * _HEIGHT, Paint.GREY),
        Line(1j * _HEIGHT, -_GAP / 2, Paint.GREY),
        Label(-_GAP, "0", SMALL, align=1),
        Label(1j * _HEIGHT - _GAP, text.number(most), SMALL, align=1),
    ]
    for i, states in enumerate(sums):
        height = max(_THINNEST, _HEIGHT * (states / most))
        at = complex((i + 0.5) * slot, height / 2)
        items.append(Shape(at, _FILLED * slot, height, 0, Paint.BLUE, None))
    for depth in range(0, len(counts), _round_step(len(counts), _MOST_TICKS)):
        x = (depth + 0.5) / step * slot
        items += [Line(x, -0.5j * _GAP, Paint.GREY), Label(x - 2j * _GAP, f"{depth:,}", SMALL)]
    axis = "steps to the cycle" + (f", {step:,} to a bar" if step > 1 else "")
    if deeper := total - sum(counts):
        axis += f"; {percent(deeper, total)} lie deeper"
    items.append(Label(_WIDTH / 2 - 4.5j * _GAP, axis, SMALL, Paint.GREY))
    return column([words("States, by depth"), fit(items)], _GAP)


def _round_step(length: int, most: int) -> int:
    """Return the least of 1, 2, 5, 10, 20 ... that cuts `length` into at most `most` pieces."""
    steps: list[int] = [
        lead * 10**power for power in range(len(str(length)) + 1) for lead in (1, 2, 5)
    ]
    return next(step for step in steps if step * most >= length)


def summary(system: System, table: Table | None = None) -> Scene:
    """Draw the largest components folded, above charts of the basins and the depths."""
    parts = components.folded(system, _NODES, table, tagged=True)
    facts = [
        text.count(system.size, "state"),
        text.count(sum(parts_of(system).values()), "component"),
        f"depth {text.number(system.depth)}",
    ]
    plots = [basins([part[:3] for part in parts if part.copies], system.size)]
    if system.depth:
        plots.append(depths(depth_counts(system), system.size))
    sections = [
        words(", ".join(facts), LARGE),
        graph.with_key(components.gallery([part.scene for part in parts], align=0, page=_PAGE)),
        row(plots, 2 * components.GAP, align=1),
    ]
    return column(sections, components.GAP)
