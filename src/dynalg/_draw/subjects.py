"""The scene for each kind of thing that can be drawn."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any, NamedTuple, cast

import numpy as np

from dynalg._algebra.equation import Equation, Statement
from dynalg._algebra.forest import Forest
from dynalg._algebra.polynomial import Constant, Polynomial, terms_of
from dynalg._algebra.system import HasSystem, System, as_system
from dynalg._analyses.controls import Controls
from dynalg._analyses.fates_table import Fates, is_screen
from dynalg._analyses.perturbations import Perturbations
from dynalg._draw.networks.bars import stacked_bars
from dynalg._draw.networks.controls import control_grid
from dynalg._draw.networks.course import time_course
from dynalg._draw.networks.fate_map import fate_map
from dynalg._draw.networks.heatmap import Request, heat_map
from dynalg._draw.networks.screen import mutant_map
from dynalg._draw.networks.wiring import wiring
from dynalg._draw.render.scene import Scene, padded
from dynalg._draw.systems import components, forests, graph, panels
from dynalg._draw.systems.charts import summary
from dynalg._draw.systems.equations import equations
from dynalg._equations.api import solve
from dynalg._equations.solutions import Solutions, by_name, problem_in
from dynalg._factoring.api import factor
from dynalg._formats.catalogue import as_network, as_subject
from dynalg._networks.network import Network, space_in
from dynalg._notation.parser import Formula, Written
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import limits
from dynalg._runtime.messages import spelled
from dynalg._tables.gene_lists import shown_part
from dynalg._tables.states import Space
from dynalg._tables.table import Table, space_of
from dynalg._tables.trajectory import Trajectory, space_along

VIEWS = ("attractors", "trees", "wiring", "factors")
Captions = Iterable[str] | bool | None
Genes = Iterable[str] | str | None
_Result = Fates | Perturbations | Controls | Trajectory

MARGIN = 6.0


class Identities(NamedTuple):
    """Statements between constants, with their sides as they were written."""

    statements: Sequence[Statement]
    sides: Sequence[tuple[Written, Written]]

    def verdicts(self) -> list[bool]:
        """Tell whether each one holds."""
        return [
            s.left == s.right
            if isinstance(s, Equation)
            else as_system(_constant(s.left)).is_part_of(as_system(_constant(s.right)))
            for s in self.statements
        ]


def _constant(side: Polynomial | Constant) -> Constant:
    return terms_of(side).get((), System(0))


def scene_of(
    subject: object,
    view: str | None = None,
    captions: Captions = None,
    genes: Genes = None,
    layout: str | None = None,
    **asked: Any,
) -> Scene:
    """Lay out anything that `draw` takes. What else is `asked` is for a heat map of attractors."""
    if view not in (None, *VIEWS):
        raise InputError(f"view is one of {', '.join(VIEWS)}, not {view!r:.40}")
    chosen = None if genes is None else _chosen(subject, view, captions, genes)
    is_network = isinstance(subject, Network | Table) and subject.genes and not captions
    if layout is not None and view != "wiring":
        raise InputError(f"{spelled('layout')} is for a network's wiring, and not for this picture")
    if is_network and view in (None, "attractors"):
        scene = heat_map(cast(Network | Table, subject), chosen, Request(**asked))
        return padded(scene, MARGIN, MARGIN)
    for name, value in asked.items():
        if value is not None:
            raise InputError(
                f"{_option(name, value)} is for a network's attractors, and not for this picture"
            )
    if isinstance(subject, str):
        subject = _read(subject)
    if isinstance(subject, _Result):
        if captions:
            raise InputError("captions are for a gallery of systems")
        scene = _result(subject, chosen) if view is None else _refuse(subject, view)
    elif isinstance(subject, Iterable) and not isinstance(subject, Solutions | Identities):
        scene = _gallery(subject, captions) if view is None else _refuse(subject, view)
    elif captions:
        scene = _gallery(
            [as_system(subject)], [captions] if isinstance(captions, str) else captions
        )
    else:
        scene = (
            _default_view(subject) if view is None else _named_view(subject, view, chosen, layout)
        )
    return padded(scene, MARGIN, MARGIN)


def _option(name: str, value: object) -> str:
    if name == "phenotypes":
        return "labelling by phenotype"
    return spelled(name, value) if isinstance(value, bool) else spelled(name)


def _chosen(subject: object, view: str | None, captions: Captions, genes: Genes) -> Space:
    if isinstance(subject, Trajectory):
        return shown_part(space_along(subject), genes)
    has_genes = view in (None, "attractors", "wiring") and not captions
    if has_genes and isinstance(subject, Network | Table) and subject.genes:
        space = space_in(subject) if isinstance(subject, Network) else space_of(subject)
        return shown_part(space, genes)
    raise InputError(
        f"{spelled('genes')} is for a network's attractors, its wiring or a trajectory, "
        "and not for this picture"
    )


def _result(subject: _Result, chosen: Space | None) -> Scene:
    if isinstance(subject, Trajectory):
        return time_course(subject, chosen)
    if isinstance(subject, Controls):
        return control_grid(subject)
    if isinstance(subject, Perturbations):
        return fate_map(subject)
    return mutant_map(subject) if is_screen(subject) else stacked_bars(subject)


def _read(text: str) -> object:
    formula = Formula(text)
    if not formula.is_equation:
        return formula.sides({})[0]
    statements = formula.statements({})
    if any(statement.unknowns for statement in statements):
        return solve(statements)
    return Identities(statements, formula.as_written({}))


def _refuse(subject: object, view: str) -> Scene:
    kind = "one system" if view in ("trees", "factors") else "one network"
    raise InputError(f"a picture of {view} is for {kind}")


def _named_view(subject: object, view: str, chosen: Space | None, layout: str | None) -> Scene:
    if not isinstance(subject, System | HasSystem | int | np.integer):
        return _refuse(subject, view)
    checked = as_subject(subject)
    if view == "trees":
        return _trees(checked)
    if view == "factors":
        parts = factor(system := as_system(checked)) or [system]
        return panels.identities([([[(system, 1)]], "=", [[(part, 1) for part in parts]])])
    if isinstance(checked, System) or not checked.genes:
        return _refuse(subject, view)
    return wiring(as_network(checked), chosen, layout)


def _default_view(subject: object) -> Scene:
    if isinstance(subject, System | HasSystem | int | np.integer):
        return _trees(as_subject(subject))
    if isinstance(subject, Forest):
        return graph.with_key(forests.picture(subject), "node")
    if isinstance(subject, Statement) and subject.unknowns:
        return equations([subject], {})
    if isinstance(subject, Statement):
        left, right = ([[(_constant(side), 1)]] for side in (subject.left, subject.right))
        subject = Identities([subject], [(left, right)])
    if isinstance(subject, Identities):
        signs = [
            ("≠", "=")[holds] if isinstance(s, Equation) else ("is not part of", "≤")[holds]
            for s, holds in zip(subject.statements, subject.verdicts(), strict=True)
        ]
        return panels.identities(
            [(a, s, b) for (a, b), s in zip(subject.sides, signs, strict=True)]
        )
    if isinstance(subject, Solutions):
        return _equation(subject)
    if isinstance(subject, Polynomial):
        raise InputError('a polynomial is drawn as part of an equation, such as "C2*X = C6"')
    raise InputError(
        f"cannot draw this {type(subject).__name__}; draw takes a System, an integer, a Table, "
        "a Network, a Forest, a list of systems, an equation as solve(P, B), a Trajectory, "
        "or what fates, screen, perturb or controls gives"
    )


def _trees(subject: System | Table | Network) -> Scene:
    if isinstance(subject, Network):
        subject = subject.to_table() if subject.size <= limits.states else subject.to_system()
    table = subject if isinstance(subject, Table) else None
    if table is not None and (scene := components.named(table)):
        return scene
    system = as_system(subject)
    return (
        components.whole(system, table) if components.is_small(system) else summary(system, table)
    )


def _gallery(subject: Iterable[Any], captions: Captions) -> Scene:
    if isinstance(subject, Mapping):
        subject, captions = list(subject.values()), captions or list(subject)
    listed = list(islice(subject, panels.MOST_PANELS + 1))
    if not any(isinstance(value, System | HasSystem | Forest) for value in listed):
        raise InputError(
            "cannot draw this list, which holds no system; for successors, use Table or "
            "System.from_successors"
        )
    values = [value if isinstance(value, Forest) else as_system(value) for value in listed]
    if isinstance(captions, Iterable):
        texts = list(map(str, islice(captions, len(values) + 1)))
        if len(texts) != len(values) <= panels.MOST_PANELS:
            raise InputError(f"there must be one caption for each of the {len(values)} systems")
    else:
        texts = [panels.caption(value) if captions else "" for value in values]
    return panels.gallery(values, texts)


def _equation(found: Solutions[Any]) -> Scene:
    asked = problem_in(found)
    statements = [Equation(asked.polynomial, asked.target)] if asked else found.equations
    unrolls = asked is not None and asked.unrolls
    if not found:
        return equations(statements, {}, f"No solution{' over unrolls' * unrolls}: {found.reason}")
    remark = "The two sides have equal unrolls." if unrolls else ""
    return equations(statements, by_name(found, found.one()), remark)
