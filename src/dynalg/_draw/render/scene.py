"""The scene graph: what a picture is made of, whatever renders it.

Lengths are in points. A place is a complex number, with the imaginary axis pointing up.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from enum import Enum
from typing import Final, NamedTuple, TypeAlias

from dynalg._draw.render import text

# Sizes of type that TeX has without scaling.
SMALL: Final = 7.0
NORMAL: Final = 8.0
LARGE: Final = 10.0
SIGN: Final = 14.4
LEADING: Final = 1.2  # A line's height, in ems.
_BASELINE = 0.33  # How far the baseline is below the middle of a line, in ems.
_ARC_PIECE = 12.0  # The longest straight piece of an arc.
_ARC_STEP = math.radians(6)


class Paint(Enum):
    """Greys, and hues from Okabe and Ito's palette, which colour-blind readers tell apart."""

    INK = "1A1A1A"
    GREY = "595959"
    RULE = "C4C4C4"
    PAPER = "FFFFFF"
    BLUE = "0072B2"
    SKY = "D4E9F7"
    ORANGE = "B87A00"
    SAND = "FBE3B0"
    MIST = "F0F0F0"
    RED = "D55E00"
    AMBER = "E69F00"
    GREEN = "009E73"
    PURPLE = "CC79A7"
    AZURE = "56B4E9"
    YELLOW = "F0E442"


class Shape(NamedTuple):
    """A rectangle with rounded corners, which is a disc if they are rounded all the way."""

    at: complex
    width: float
    height: float
    rounding: float
    fill: Paint | None
    edge: Paint | None
    weight: float = 0.5
    tint: float = 1.0  # The part of `fill` in a mixture with white.

    @property
    def rgb(self) -> tuple[float, ...]:
        """The red, green and blue of the inside, each from 0 to 1."""
        full = bytes.fromhex((self.fill or Paint.PAPER).value)
        return tuple([1 - self.tint * (1 - part / 255) for part in full])

    def distance(self, place: complex) -> float:
        """Return how far a place is outside the shape. It is not positive inside."""
        x = abs((place - self.at).real) - self.width / 2 + self.rounding
        y = abs((place - self.at).imag) - self.height / 2 + self.rounding
        return math.hypot(max(x, 0), max(y, 0)) - self.rounding

    @property
    def radius(self) -> float:
        """The radius of the least disc that holds the shape."""
        inner = math.hypot(self.width / 2 - self.rounding, self.height / 2 - self.rounding)
        return inner + self.rounding


class Line(NamedTuple):
    """A line from `at` to ``at + span``: straight, or an arc that turns left by `turn` radians."""

    at: complex
    span: complex
    colour: Paint
    weight: float = 0.5
    head: bool = False
    turn: float = 0.0

    @property
    def centre(self) -> complex:
        """The centre of an arc."""
        return self.at + self.span / (1 - cmath.rect(1, self.turn))

    @property
    def length(self) -> float:
        """The length along the line."""
        return abs((self.at - self.centre) * self.turn) if self.turn else abs(self.span)

    def point(self, part: float) -> complex:
        """Return the place that is this part of the way along."""
        if not self.turn:
            return self.at + part * self.span
        return self.centre + (self.at - self.centre) * cmath.rect(1, part * self.turn)

    def points(self, part: float = 1.0) -> list[complex]:
        """Return the corners of a polygonal line that follows this part of it, from its start."""
        pieces = (
            int(max(abs(self.turn) / _ARC_STEP, bool(self.turn) * self.length / _ARC_PIECE)) + 1
        )
        return [self.point(part * i / pieces) for i in range(pieces + 1)]

    def probes(self, step: float) -> list[complex]:
        """Return places from its start to its end, at most `step` apart."""
        pieces = int(self.length / step) + 1
        return [self.point(i / pieces) for i in range(pieces + 1)]


class Label(NamedTuple):
    """One line of plain text. `at` is at its start, middle or end as `align` is 0, 0.5 or 1."""

    at: complex
    text: str
    size: float = NORMAL
    colour: Paint = Paint.INK
    align: float = 0.5
    italic: bool = False
    upright: bool = False  # Whether it is read from the bottom up.

    @property
    def baseline(self) -> complex:
        """The place on the baseline below `at`."""
        return self.at - 1j * _BASELINE * self.size * (1j if self.upright else 1)


Item: TypeAlias = Shape | Line | Label


def corners(item: Item) -> list[complex]:
    """Return places whose bounding box is the item's."""
    if isinstance(item, Line):
        return item.points()
    if isinstance(item, Shape):
        size = complex(item.width, item.height)
        return [item.at - size / 2, item.at + size / 2]
    size = complex(text.width(item.text, item.size), LEADING * item.size)
    low = -complex(item.align * size.real, size.imag / 2)
    return [item.at + corner * (1j if item.upright else 1) for corner in (low, low + size)]


class Scene(NamedTuple):
    """Items between 0 and ``width + height * 1j``. Shapes are painted first, and labels last."""

    items: tuple[Item, ...]
    width: float
    height: float

    def moved(self, by: complex) -> list[Item]:
        """Return the items, with the lower left corner at `by`."""
        return [item._replace(at=item.at + by) for item in self.items]


def fit(items: Iterable[Item]) -> Scene:
    """Return the least scene that holds the items."""
    loose = Scene(tuple(items), 0, 0)
    places = [place for item in loose.items for place in corners(item)]
    xs, ys = [place.real for place in places], [place.imag for place in places]
    moved = loose.moved(-complex(min(xs), min(ys)))
    return Scene(tuple(moved), max(xs) - min(xs), max(ys) - min(ys))


def words(line: str, size: float = NORMAL, colour: Paint = Paint.INK) -> Scene:
    """Return a scene of one line of text."""
    return fit([Label(0, line, size, colour)])


def padded(scene: Scene, across: float, up: float) -> Scene:
    """Add a margin on every side."""
    items = scene.moved(complex(across, up))
    return Scene(tuple(items), scene.width + 2 * across, scene.height + 2 * up)


def row(scenes: Sequence[Scene], gap: float, align: float = 0.5) -> Scene:
    """Set scenes side by side, with their bottoms (0), middles (0.5) or tops (1) level."""
    height = max([scene.height for scene in scenes])
    items: list[Item] = []
    x = 0.0
    for scene in scenes:
        items += scene.moved(complex(x, align * (height - scene.height)))
        x += scene.width + gap
    return Scene(tuple(items), x - gap, height)


def column(scenes: Sequence[Scene], gap: float) -> Scene:
    """Centre scenes one below the other."""
    width = max([scene.width for scene in scenes])
    y = height = sum([scene.height + gap for scene in scenes]) - gap
    items: list[Item] = []
    for scene in scenes:
        items += scene.moved(complex((width - scene.width) / 2, y - scene.height))
        y -= scene.height + gap
    return Scene(tuple(items), width, height)


def flow(scenes: Sequence[Scene], gap: float, room: float, align: float = 0.5) -> Scene:
    """Set scenes in rows, as words are set. The rows are as wide as `room` or the widest scene."""
    room = max(room, *[scene.width for scene in scenes])
    rows: list[list[Scene]] = []
    left = -1.0
    for scene in scenes:
        if scene.width > left:
            rows.append([])
            left = room
        rows[-1].append(scene)
        left -= scene.width + gap
    return column([row(some, gap, align) for some in rows], gap)
