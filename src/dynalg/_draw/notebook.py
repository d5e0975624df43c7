"""The picture that a notebook shows of a value or a result, unasked."""

from copy import copy

from dynalg._algebra.system import HasSystem, System, as_system, parts_of
from dynalg._analyses.controls import Controls
from dynalg._draw.networks.heatmap import Request, heat_map
from dynalg._draw.render import image
from dynalg._draw.render.scene import padded
from dynalg._draw.subjects import MARGIN, scene_of
from dynalg._draw.systems import charts
from dynalg._networks.engines.budget import SMALL_EFFORT
from dynalg._networks.network import Network
from dynalg._runtime.watch import within
from dynalg._tables.table import Table

# Past these, the system shows as text. They allow a random map of about 10^5 states.
_MOST_CYCLIC = 20_000  # States in one period of each distinct component.
_MOST_ARROWS = 100_000  # Distinct ones, at each depth.
_MOST_SECONDS = 5.0


def quick_svg(subject: object) -> str | None:
    """Return an SVG, or `None` if a formula says it better or there can be no quick picture."""
    try:
        if isinstance(subject, System) and not subject.depth:
            return None
        image.require("svg")
        with within(_MOST_SECONDS):
            if isinstance(subject, Network | Table) and subject.genes:
                scene = padded(heat_map(subject, None, Request(), SMALL_EFFORT), MARGIN, MARGIN)
            elif isinstance(subject, Controls):
                # A search that is cut short cannot go on. A copy has a search of its own.
                scene = scene_of(copy(subject))
            elif not isinstance(subject, System | HasSystem) or _is_quick(subject):
                scene = scene_of(subject)
            else:
                return None
        return image.render(scene, "svg").decode()
    except Exception:  # Nobody asked for this picture, so no failure may spoil the cell's result.
        return None


def _is_quick(subject: System | HasSystem) -> bool:
    system = as_system(subject)
    return (
        sum([u.period for u, _ in parts_of(system)]) <= _MOST_CYCLIC
        and len(charts.depth_counts(system, _MOST_ARROWS)) > system.depth
    )
