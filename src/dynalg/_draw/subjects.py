"""The scene for each kind of thing that can be drawn."""

from typing import Any

import numpy as np

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.system import System
from dynalg._draw import forests, graph, systems
from dynalg._draw.equations import equations
from dynalg._draw.scene import Scene, padded
from dynalg._draw.summary import summary
from dynalg._equations.solutions import Solutions, by_name, problem_in
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import limits
from dynalg._tables.table import Table

_MARGIN = 6.0


def scene_of(subject: object) -> Scene:
    """Lay out a system, an integer, a table, a forest or an equation's solutions."""
    return padded(_bare(subject), _MARGIN, _MARGIN)


def _bare(subject: object) -> Scene:
    if isinstance(subject, System):
        return _system(subject)
    if isinstance(subject, Network):
        return _bare(subject.to_table() if subject.size <= limits.states else subject.to_system())
    if isinstance(subject, Table):
        return systems.named(subject) or _system(subject.system, subject)
    if isinstance(subject, Forest):
        return graph.with_key(forests.picture(subject), "node")
    if isinstance(subject, int | np.integer):
        return _system(System(subject))
    if isinstance(subject, Statement):
        return equations([subject], {})
    if isinstance(subject, Solutions):
        return _equation(subject)
    raise InputError(
        f"cannot draw this {type(subject).__name__}; draw takes a System, an integer, a Table, "
        "a Network, a Forest, or an equation as solve(P, B)"
    )


def _system(system: System, table: Table | None = None) -> Scene:
    return systems.whole(system, table) if systems.is_small(system) else summary(system, table)


def _equation(found: Solutions[Any]) -> Scene:
    asked = problem_in(found)
    statements = [Equation(asked.polynomial, asked.target)] if asked else found.equations
    unrolls = asked is not None and asked.unrolls
    if not found:
        return equations(statements, {}, f"No solution{' over unrolls' * unrolls}: {found.reason}")
    remark = "The two sides have equal unrolls." if unrolls else ""
    return equations(statements, by_name(found, found.one()), remark)
