"""Linear relations as the rows of an integer program, given the components that may be used."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Assignment, Relation
from dynalg._numbers.multiset import without_zeros
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, component_size
from dynalg._trees.product import Multiplier

# The copies of a component in an unknown. A slack has a number in place of the name: that of its
# inequality, or a negative one if it belongs to a domain.
Variable: TypeAlias = tuple[str | int, Component | None]
Vector: TypeAlias = dict[Variable, int]
ProgramRow: TypeAlias = tuple[Vector, int]
Natives: TypeAlias = Mapping[str, Sequence[Component]]  # Those that each unknown may have.

_VARIABLE_DIGITS = 10_000  # What one variable counts against the limit on results.


def relation_rows(
    relations: Sequence[Relation], natives: Natives, multiplier: Multiplier
) -> dict[tuple[int, Component], ProgramRow]:
    """Return a row for each relation, by its place, and each component that it speaks of."""
    require("result", sum(map(len, natives.values())) * _VARIABLE_DIGITS, "the integer program")
    rows = {}
    for at, relation in enumerate(relations):
        constant = relation.terms.get((), {})
        weights: dict[Component, Vector] = {b: {} for b in constant}
        for monomial, coefficient in relation.terms.items():
            for x in natives[name := monomial[0][0]] if monomial else ():
                checkpoint()
                for b, n in without_zeros(multiplier.systems(coefficient, {x: 1})).items():
                    weights.setdefault(b, {})[name, x] = n
        for b, row in weights.items():
            if relation.exact:
                rows[at, b] = row, -constant.get(b, 0)
            elif constant.get(b, 0) > 0 or not relation.has_constant_left:
                rows[at, b] = row | {(at, b): 1}, -constant.get(b, 0)
    return rows


def domain_rows(domains: Domains, natives: Natives) -> list[ProgramRow]:
    """Say that an unknown is not 0, is connected, or has at most so many states."""
    rows: list[ProgramRow] = []
    for at, (name, domain) in enumerate(domains.items(), 1):
        own: list[Variable] = [(name, x) for x in natives[name]]
        if domain.low:
            spare: Vector = {} if domain.connected else {(-2 * at, None): -1}
            rows.append((dict.fromkeys(own, 1) | spare, 1))
        if domain.high is not None:
            rows.append((sizes_of(own) | {(1 - 2 * at, None): 1}, domain.high))
    return rows


def sizes_of(variables: Iterable[Variable]) -> Vector:
    """Weigh each variable that is no slack by its component's states."""
    return {(name, x): component_size(x) for name, x in variables if isinstance(name, str) and x}


def assignment_of(vector: Vector, names: Iterable[str]) -> Assignment:
    """Read the unknowns off a solution of the program."""
    values: Assignment = {name: {} for name in names}
    for (name, x), copies in vector.items():
        if isinstance(name, str) and x:
            values[name][x] = copies
    return values
