"""A trajectory as a time course: a row for each gene, and a column for each step."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

from dynalg._draw.names import of_gene
from dynalg._draw.networks.figure import CELL, GAP, figure, ink_on, key, left_out, level_name
from dynalg._draw.render import text
from dynalg._draw.render.scene import SMALL, Item, Label, Line, Paint, Scene, Shape, fit, row
from dynalg._tables.states import Space
from dynalg._tables.trajectory import Trajectory, space_along

_MOST_STEPS = 100
_MOST_ROWS = 60  # In one panel.
_MOST_GENES = 240
_ROW = 9.5
_WIDTH = 500.0  # Steps are narrowed to fit this, in all panels together.
_NARROWEST = 3.0
_BREAK = 14.0  # Stands for steps that are left out.
_TICK_ROOM = 4.0
_FAINTEST = 0.2  # Tints rise from here with the level.


class _Stretch(NamedTuple):
    """Steps in a row, all transient or all cyclic."""

    steps: range
    is_cyclic: bool


def time_course(trajectory: Trajectory, chosen: Space | None) -> Scene:
    """Draw the transient, and one turn of the cycle. Of a long one, only the ends are drawn."""
    space, states = space_along(trajectory), trajectory.transient + trajectory.cycle
    entry, length = len(trajectory.transient), len(trajectory.cycle)
    stretches = _stretches(entry, length)
    levels = {step: space.levels(states[step]) for some in stretches for step in some.steps}
    places = [space.places[gene] for gene in (chosen or space).genes]
    notes = left_out(len(places), len(space.genes))
    if skipped := len(states) - len(levels):
        notes.append(f"Not shown: {text.count(skipped, 'step')}, at the dots.")
    if chosen is None and len(places) > _MOST_ROWS:
        steady = [p for p in places if len({state[p] for state in levels.values()}) == 1]
        if len(steady) < len(places):
            places = sorted(set(places) - set(steady))
            for level in sorted({levels[0][place] for place in steady}):
                names = [of_gene(space.genes[p]) for p in steady if levels[0][p] == level]
                title = f"{level_name(level)} at every step{' shown' * bool(skipped)}"
                notes.append(f"{title} ({len(names)}): {', '.join(names)}")
    if (others := len(places) - _MOST_GENES) > 0:
        notes.append(f"Not shown: {text.count(others, 'more gene')}.")
    places = places[:_MOST_GENES]
    count = max(1, -(-len(places) // _MOST_ROWS))
    rows = max(1, -(-len(places) // count))
    width = max(_NARROWEST, min(CELL, _WIDTH / count / len(levels)))
    xs = _lefts(stretches, width)
    top = max([abs(n) for place in places for n in space.variables[place].levels], default=1)
    panels = []
    for first in range(0, count * rows, rows):
        some = places[first : first + rows]
        items = _phases(stretches, xs, width, length) + _ticks(stretches, xs, width, len(some))
        for at, place in enumerate(some):
            y = -1j * at * _ROW
            items.append(Label(y - GAP, of_gene(space.genes[place]), SMALL, align=1))
            for steps, is_cyclic in stretches:
                left = y + xs[steps[0]]
                for level, run in groupby([levels[step][place] for step in steps]):
                    span = width * len(list(run))
                    items += _run(left + span / 2, span, level, top, is_cyclic)
                    left += span
        panels.append(fit(items))
    end = "a fixed point" if length == 1 else f"a cycle of {text.number(length)}"
    title = f"{text.count(entry, 'step')} to {end}" if entry else f"Starting on {end}"
    return figure(title, row(panels, 3 * GAP, align=1), _keys(top, bool(entry)), notes)


def _stretches(entry: int, length: int) -> list[_Stretch]:
    """Share the columns between the transient and the cycle."""
    found = []
    for steps, other, is_cyclic in (
        (range(entry), length, False),
        (range(entry, entry + length), entry, True),
    ):
        room = max(_MOST_STEPS // 2, _MOST_STEPS - other)
        pieces = [steps] if len(steps) <= room else [steps[: room // 2], steps[-room // 2 :]]
        found += [_Stretch(piece, is_cyclic) for piece in pieces if piece]
    return found


def _lefts(stretches: Sequence[_Stretch], width: float) -> dict[int, float]:
    xs, left = dict[int, float](), 0.0
    for steps, _ in stretches:
        if xs:
            left += GAP if steps[0] - 1 in xs else _BREAK
        xs |= {step: left + at * width for at, step in enumerate(steps)}
        left += len(steps) * width
    return xs


def _run(at: complex, span: float, level: int, top: int, is_cyclic: bool) -> list[Item]:
    """Draw the steps for which a gene stays at one level."""
    if not level:
        return [Shape(at, span, _ROW - 1, 0, Paint.MIST, None)]
    tint = 1 - (1 - _FAINTEST) * (top - abs(level)) / top
    box = Shape(at, span, _ROW - 1, 0, Paint.BLUE if is_cyclic else Paint.GREY, None, tint=tint)
    is_written = (top > 1 or level < 0) and text.width(str(level), SMALL) <= span
    return [box, *[Label(at, str(level), SMALL, ink_on(box))] * is_written]


def _phases(
    stretches: Sequence[_Stretch], xs: dict[int, float], width: float, length: int
) -> list[Item]:
    """Name the transient and the attractor, above their columns."""
    items: list[Item] = []
    for is_cyclic, group in groupby(stretches, lambda stretch: stretch.is_cyclic):
        pieces = [stretch.steps for stretch in group]
        left, right = xs[pieces[0][0]], xs[pieces[-1][-1]] + width
        colour = Paint.BLUE if is_cyclic else Paint.GREY
        name = ("fixed point" if length == 1 else "cycle") if is_cyclic else "transient"
        above = complex(left if is_cyclic else right, _ROW + GAP)
        items.append(Line(complex(left, _ROW - 1), right - left, colour, 1))
        items.append(Label(above, name, SMALL, colour, align=0 if is_cyclic else 1))
    return items


def _ticks(
    stretches: Sequence[_Stretch], xs: dict[int, float], width: float, rows: int
) -> list[Item]:
    """Number each stretch's first step, and round steps where there is room."""
    y = -1j * (rows - 0.5) * _ROW
    room = text.width(text.number(max(xs)), SMALL) + _TICK_ROOM
    every = next(n for n in (1, 2, 5, 10, 20, 50) if n * width >= room)
    firsts = [steps[0] for steps, _ in reversed(stretches)]
    marked: list[int] = []
    for step in [*firsts, *[step for step in xs if step % every == 0]]:
        if all(abs(xs[step] - xs[other]) >= room for other in marked):
            marked.append(step)
    items: list[Item] = [Label(y - 7j - GAP - room / 4, "step", SMALL, Paint.GREY, align=1)]
    for step in marked:
        at = y + xs[step] + width / 2
        items += [Line(at, -2j, Paint.GREY), Label(at - 7j, text.number(step), SMALL, Paint.GREY)]
    breaks = [xs[step] - _BREAK / 2 for step in firsts if step and step - 1 not in xs]
    return items + [Label(x + (y + 0.5j * _ROW) / 2, "…", SMALL) for x in breaks]


def _keys(top: int, has_transient: bool) -> list[Scene]:
    def samples(levels: Sequence[int], is_cyclic: bool) -> list[Item]:
        runs = [_run(at * CELL, CELL - 1, n, top, is_cyclic) for at, n in enumerate(levels)]
        return [item for run in runs for item in run]

    levels = sorted({1, (top + 1) // 2, top} - {0})
    top, word = max(top, 1), "level" if top > 1 else "on"
    keys = [key(samples(levels, False), f"{word} (transient)")] * has_transient
    keys.append(key(samples(levels, True), f"{word} (attractor)"))
    return [*keys, key(samples([0], True), "off")]
