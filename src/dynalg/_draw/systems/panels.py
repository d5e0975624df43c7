"""Values in frames: galleries, and identities between sums of products."""

from collections.abc import Sequence

from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Constant, is_readable
from dynalg._algebra.system import System
from dynalg._draw.render import text
from dynalg._draw.render.scene import (
    LARGE,
    SIGN,
    Label,
    Paint,
    Scene,
    Shape,
    column,
    fit,
    flow,
    padded,
    row,
    words,
)
from dynalg._draw.systems import components, forests, graph
from dynalg._notation.parser import Written
from dynalg._runtime.errors import LimitError
from dynalg._runtime.messages import printable

GAP = 7.0
LINE = 720.0  # The width at which an equation is broken.
MOST_PANELS = 400
_CAPTION = 14.0  # The room below a panel, and as much above it, to keep the signs level.
_LONGEST_CAPTION = 24  # Of notation.
_LONGEST_TITLE = 80  # Of a caption that the user gave.
_NODES = 30  # For each value that is too large to draw whole.
_MOST_DOTS = 6  # Fixed points that are drawn one by one.


def gallery(values: Sequence[Constant], captions: Sequence[str]) -> Scene:
    """Set values in frames, in rows."""
    _require_room(len(values))
    titles = [printable(c)[:_LONGEST_TITLE] for c in captions]
    framed = [panel(picture(v), title, False) for v, title in zip(values, titles, strict=True)]
    return graph.with_key(components.gallery(framed, align=0))


def identities(claims: Sequence[tuple[Written, str, Written]]) -> Scene:
    """Draw both sides of each claim as they were written, with a sign between them."""
    _require_room(sum([len(term) for left, _, right in claims for term in (*left, *right)]))
    lines = []
    for left, between, right in claims:
        pieces = []
        for side, sign in ((left, ""), (right, between)):
            for term in side:
                for value, exponent in term:
                    framed = panel(_copy_by_copy(value), caption(value), False)
                    factor = framed if exponent == 1 else raised(framed, exponent)
                    pieces.append(row([words(sign, SIGN)] * bool(sign) + [factor], GAP))
                    sign = "×"
                sign = "+"
        lines.append(flow(pieces, GAP, LINE))
    return graph.with_key(column(lines, GAP))


def _require_room(panels: int) -> None:
    if panels > MOST_PANELS:
        raise LimitError(f"one picture holds at most {MOST_PANELS} systems")


def _copy_by_copy(value: Constant) -> Scene:
    """Draw a few copies of a small component one by one, as an identity is about them."""
    if isinstance(value, System) and 0 < value.size <= _MOST_DOTS * 4:
        parts = value.components()
        if sum(parts.values()) <= _MOST_DOTS:
            return components.gallery(
                [components.whole(c) for c, n in parts.items() for _ in range(n)]
            )
    return picture(value)


def caption(value: Constant) -> str:
    """Return a value's text if it is short, and otherwise its size."""
    if is_readable(value, _LONGEST_CAPTION):
        return str(value)
    return text.count(value.size, "state") if isinstance(value, System) else ""


def picture(value: Constant) -> Scene:
    """Draw a value, folded if it is large."""
    if isinstance(value, Forest):
        return forests.picture(value)
    if components.is_small(value):
        return components.whole(value)
    return components.gallery([part.scene for part in components.folded(value, _NODES)], align=0)


def panel(scene: Scene, name: str, italic: bool = True) -> Scene:
    """Put a frame round a value, in place of brackets, and its name below."""
    inner = padded(scene, GAP, GAP)
    middle = complex(inner.width, inner.height) / 2
    frame = Shape(middle, inner.width, inner.height, GAP, None, Paint.RULE, 0.7)
    below = Label(complex(middle.real, -_CAPTION + LARGE * 0.6), name, LARGE, italic=italic)
    framed = fit([frame, *inner.items, below])
    return framed._replace(height=framed.height + _CAPTION)


def raised(framed: Scene, exponent: int) -> Scene:
    """Write an exponent at a panel's top right corner."""
    at = complex(framed.width + 2, framed.height - _CAPTION - 2)
    whole = fit([*framed.items, Label(at, text.number(exponent), LARGE, align=0)])
    return whole._replace(height=framed.height)
