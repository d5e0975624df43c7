"""The components near the constants, for relations that no exact solver takes.

Take each monomial as an unknown of its own. Only finitely many of its components can give any one
component of a side, so that one's copies make a finite row, which every solution satisfies. Those
components give others in turn, and so the program grows outwards from the constants.
"""

from collections.abc import Sequence

from dynalg._algebra.monomial import power_of, text_of
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Assignment, Relation
from dynalg._equations.linear.covering import suppliers
from dynalg._equations.linear.rows import (
    ProgramRow,
    assignment_of,
    domain_rows,
    relation_rows,
    sizes_of,
)
from dynalg._numbers.programs import Z3, Program
from dynalg._solving.words import WordDivider
from dynalg._trees.components import Component, in_rising_order
from dynalg._trees.word import BARE

_MOST_ROUNDS = 12  # Of one widening. The words of a later round cost ever more.


class Neighbourhood:
    """Such a program. It may prove that there is no solution or, if they are linear, find one."""

    def __init__(self, relations: Sequence[Relation], domains: Domains, divider: WordDivider):
        self._relations = [
            Relation({m and power_of(text_of(m), 1): a for m, a in r.terms.items()}, r.exact)
            for r in relations
        ]
        self._bare = {
            text_of(m): all(domains[x].permutation for x, _ in m)
            for r in relations
            for m in r.terms
            if m
        }
        self._domains, self._divider, self._z3 = domains, divider, Z3()
        self._natives: dict[str, list[Component]] = {name: [(BARE, 1)] for name in self._bare}
        self._rows = relation_rows(self._relations, self._natives, divider)
        self._whole: dict[tuple[int, Component], None] = {}  # The rows that lack no variable.

    def widen(self, variables: int) -> None:
        """Complete rows, in the order of their coming, until there are so many variables."""
        for _ in range(_MOST_ROUNDS):
            found = {name: set(some) for name, some in self._natives.items()}
            for at, b in [key for key in self._rows if key not in self._whole]:
                if sum(map(len, found.values())) > variables:
                    break
                self._whole[at, b] = None
                for m, coefficient in self._relations[at].terms.items():
                    for a in coefficient if m else ():
                        given = suppliers(b, a, self._divider)
                        bare = self._bare[name := m[0][0]]
                        found[name].update([x for x in given if x[0] is BARE or not bare])
            if all(len(found[name]) == len(some) for name, some in self._natives.items()):
                return
            self._natives = {name: in_rising_order(some) for name, some in found.items()}
            self._rows |= relation_rows(self._relations, self._natives, self._divider)

    def is_refuted(self, effort: int) -> bool:
        """Try to prove that the whole rows have no solution."""
        return Program(self._z3, [self._rows[key] for key in self._whole]).is_refuted(effort)

    def guess(self, effort: int) -> Assignment | None:
        """For linear relations, try to find a solution that has only the components so far."""
        rows: list[ProgramRow] = [*self._rows.values(), *domain_rows(self._domains, self._natives)]
        program = Program(self._z3, rows)
        if program.solution(effort=effort) is None:
            return None
        found = program.least(sizes_of(program.variables), 0, effort=effort // 10)
        return assignment_of(found or {}, self._domains)
