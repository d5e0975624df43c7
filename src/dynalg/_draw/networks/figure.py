"""What the charts of networks share: a title, a key, notes, and cells that hold text."""

from collections.abc import Iterable, Sequence
from typing import Final

from dynalg._draw.render import text
from dynalg._draw.render.scene import (
    LARGE,
    SMALL,
    Item,
    Label,
    Paint,
    Scene,
    Shape,
    column,
    fit,
    flow,
    row,
    words,
)

GAP: Final = 5.0
CELL: Final = 11.0
COLOURS: Final = (  # For outcomes.
    Paint.BLUE,
    Paint.AMBER,
    Paint.GREEN,
    Paint.PURPLE,
    Paint.AZURE,
    Paint.RED,
    Paint.YELLOW,
)
MODULE: Final = "a module: genes that feed back on each other"
_MOST_LINES = 3  # Of one note.
_LEAST_ROOM = 300.0  # For a line of the title, the key or a note.
_DARK = 0.5  # Text is white on a fill of less luma.


def figure(title: str, chart: Scene, keys: Sequence[Scene], notes: Iterable[str]) -> Scene:
    """Set a chart below its title, and above its key and notes. A long note is cut short."""
    room = max(chart.width, _LEAST_ROOM, *[key.width for key in keys])
    head = column([words(line, LARGE) for line in text.wrap(title, LARGE, room)], 0)
    lines = [line for note in notes for line in text.wrap(note, SMALL, room, _MOST_LINES)]
    legend = [flow(keys, 2 * GAP, room)] if keys else []
    footer = [column([words(line, SMALL, Paint.GREY) for line in lines], 0)] if lines else []
    return column([head, chart, *legend, *footer], 2 * GAP)


def key(sample: Iterable[Item], meaning: str) -> Scene:
    """Say what a mark means."""
    return row([fit(sample), words(meaning, SMALL, Paint.GREY)], 3)


def tile(at: complex, fill: Paint, mark: str = "", side: float = CELL - 1) -> list[Item]:
    """Draw a square cell, with a mark on it."""
    shape = Shape(at, side, side, 0, fill, None)
    return [shape, *[Label(at, mark, SMALL, ink_on(shape))] * bool(mark)]


def ink_on(shape: Shape) -> Paint:
    """Return the colour in which text is best read on a shape."""
    red, green, blue = shape.rgb
    return Paint.PAPER if 0.3 * red + 0.59 * green + 0.11 * blue < _DARK else Paint.INK


def left_out(shown: int, genes: int) -> list[str]:
    """Return the note, if one is needed, that only some genes were asked for."""
    return [f"Showing {shown:,} of {text.count(genes, 'gene')}."] * (shown < genes)


def level_name(level: int) -> str:
    """Name a level at which some genes stay."""
    return {0: "Off", 1: "On"}.get(level, f"At level {level}")
