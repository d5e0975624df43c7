"""The picture that a notebook shows of a system, unasked."""

from dynalg._algebra.system import System, parts_of
from dynalg._draw import charts, image
from dynalg._draw.subjects import scene_of
from dynalg._runtime.watch import within

# Past these, the system shows as text. They allow a random map of about 10^5 states.
_MOST_CYCLIC = 20_000  # States in one period of each distinct component.
_MOST_ARROWS = 100_000  # Distinct ones, at each depth.
_MOST_SECONDS = 5.0


def system_svg(system: System) -> str | None:
    """Return an SVG, or `None` if a formula says it better or there can be no quick picture."""
    if sum([u.period for u, _ in parts_of(system)]) > _MOST_CYCLIC or system.depth == 0:
        return None
    try:
        image.require("svg")
        with within(_MOST_SECONDS):
            if len(charts.depth_counts(system, _MOST_ARROWS)) <= system.depth:
                return None
            scene = scene_of(system)
        return image.render(scene, "svg").decode()
    except Exception:  # Nobody asked for this picture, so no failure may spoil the cell's result.
        return None
