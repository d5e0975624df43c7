"""The scene for each kind of thing that can be drawn."""

import numpy as np

from dynalg._algebra.forest import Forest
from dynalg._algebra.system import System
from dynalg._algebra.table import Table
from dynalg._draw import forests, graph, systems
from dynalg._draw.equations import equation
from dynalg._draw.scene import Scene, padded
from dynalg._draw.summary import summary
from dynalg._errors import InputError

_MARGIN = 6.0


def scene_of(subject: object) -> Scene:
    """Lay out a system, an integer, a table, a forest or an equation's solutions."""
    return padded(_bare(subject), _MARGIN, _MARGIN)


def _bare(subject: object) -> Scene:
    if isinstance(subject, System):
        return _system(subject)
    if isinstance(subject, Table):
        return systems.named(subject) or _system(subject.system, subject)
    if isinstance(subject, Forest):
        return graph.with_key(forests.picture(subject), "node")
    if isinstance(subject, int | np.integer):
        return _system(System(subject))
    from dynalg._solving.solutions import Solutions

    if isinstance(subject, Solutions):
        if subject:
            return equation(subject.polynomial, subject.one(), subject.target)
        return equation(subject.polynomial, None, subject.target, f"No solution: {subject.reason}")
    raise InputError(
        f"cannot draw this {type(subject).__name__}; draw takes a System, an integer, a Table, "
        "a Forest, or an equation as solve(P, B)"
    )


def _system(system: System, table: Table | None = None) -> Scene:
    return systems.whole(system, table) if systems.is_small(system) else summary(system, table)
