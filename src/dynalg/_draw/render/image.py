"""A scene as SVG, PNG or PDF, through matplotlib."""

import cmath
import io
import math
import os
import sys
import threading
import warnings
from contextlib import suppress
from typing import Any

from dynalg._draw.render.scene import Label, Line, Paint, Scene, Shape
from dynalg._runtime.extras import need

_POINTS_PER_INCH = 72
_DPI = 200
_MOST_PIXELS = 6000  # On a side.
_HEAD = 3.0  # An arrowhead's length, besides twice the line's weight.
_CORNER_PIECES = 8
_ALIGN = {0: "left", 0.5: "center", 1: "right"}
_SETTINGS = {
    "svg.fonttype": "none",  # Text stays text.
    "svg.hashsalt": "dynalg",
    "pdf.fonttype": 42,  # Journals refuse Type 3 fonts.
    "text.parse_math": False,
    "text.hinting": "no_hinting",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Helvetica", "Arial"],
    "path.snap": False,
}
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}
_settings_lock = threading.Lock()  # matplotlib's settings are global.
if hasattr(os, "register_at_fork"):  # A child must not inherit the lock while it is held.
    _release = _settings_lock.release
    os.register_at_fork(
        before=_settings_lock.acquire, after_in_parent=_release, after_in_child=_release
    )


def require(format: str) -> Any:
    """Import matplotlib, or say how to install it."""
    # No backend is needed here, and a notebook may name one that this environment lacks.
    with _settings_lock:
        backend = None if "matplotlib" in sys.modules else os.environ.pop("MPLBACKEND", None)
        try:
            matplotlib = need("matplotlib", "draw", f"drawing a picture as {format.upper()}")
        finally:
            if backend is not None:
                os.environ["MPLBACKEND"] = backend
        if backend:
            with suppress(ValueError):
                matplotlib.rcParams["backend"] = backend
    return matplotlib


def render(scene: Scene, format: str) -> bytes:
    """Return the bytes of an image file. The user's matplotlib settings have no effect on it."""
    matplotlib = require(format)
    from matplotlib import style

    stream = io.BytesIO()
    dpi = min(_DPI, _MOST_PIXELS * _POINTS_PER_INCH / max(scene.width, scene.height))
    with _settings_lock, style.context("default"), warnings.catch_warnings():
        matplotlib.rcParams.update(_SETTINGS)
        if format == "svg":  # The viewer's fonts set the text.
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        _figure(scene).savefig(stream, format=format, dpi=dpi, metadata=_UNDATED.get(format))
    return stream.getvalue()


def _figure(scene: Scene) -> Any:
    from matplotlib.figure import Figure
    from matplotlib.patches import Polygon
    from matplotlib.transforms import Affine2D

    figure = Figure(figsize=(scene.width / _POINTS_PER_INCH, scene.height / _POINTS_PER_INCH))
    points = Affine2D().scale(1 / _POINTS_PER_INCH) + figure.dpi_scale_trans

    def polygon(places: list[complex], **style: Any) -> None:
        corners = [(place.real, place.imag) for place in places]
        figure.add_artist(Polygon(corners, transform=points, **style))

    for item in scene.items:
        if isinstance(item, Shape):
            fill = item.rgb if item.fill else "none"
            polygon(_outline(item), fc=fill, ec=_rgb(item.edge), lw=item.weight)
        elif isinstance(item, Line):
            colour, shaft = _rgb(item.colour), 1.0
            if item.head:
                head = min(1, (_HEAD + 2 * item.weight) / item.length)
                shaft = 1 - 0.6 * head
                polygon(_head(item.point(1 - head), item.point(1)), fc=colour, lw=0, zorder=2)
            polygon(
                item.points(shaft), closed=False, fc="none", ec=colour, lw=item.weight, zorder=2
            )
        else:
            figure.text(item.baseline.real, item.baseline.imag, transform=points, **_text(item))
    return figure


def _rgb(colour: Paint | None) -> str:
    return f"#{colour.value}" if colour else "none"


def _outline(shape: Shape) -> list[complex]:
    x, y = shape.width / 2 - shape.rounding, shape.height / 2 - shape.rounding
    pieces = _CORNER_PIECES if shape.rounding else 1
    return [
        shape.at + corner + cmath.rect(shape.rounding, (quarter + i / pieces) * math.pi / 2)
        for quarter, corner in enumerate([x + 1j * y, 1j * y - x, -x - 1j * y, x - 1j * y])
        for i in range(pieces + 1)
    ]


def _head(back: complex, tip: complex) -> list[complex]:
    along = tip - back
    return [tip, back + 0.4j * along, back + 0.25 * along, back - 0.4j * along]


def _text(label: Label) -> dict[str, Any]:
    return {
        "s": label.text,
        "size": label.size,
        "color": _rgb(label.colour),
        "style": "italic" if label.italic else "normal",
        "ha": _ALIGN[label.align],
        "va": "baseline",
        "rotation": 90 * label.upright,
        "rotation_mode": "anchor",
    }
