"""Linear relations that come down to an integer program. The proofs are in docs/linear.md.

Finitely many components are *native*, and a map sends each other component to a native one that is
no larger. It takes solutions to solutions, whose images are their *skeletons*. Those are the
solutions of the program, and every solution comes from its skeleton by *lifts*.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from math import inf, prod
from typing import NamedTuple

from dynalg._equations.common.answers import Rising, Sized, Stream, best_first, joined
from dynalg._equations.common.domains import Domains
from dynalg._equations.common.relations import Assignment, Relation
from dynalg._equations.linear.rows import (
    Natives,
    ProgramRow,
    Variable,
    Vector,
    assignment_of,
    domain_rows,
    relation_rows,
    sizes_of,
)
from dynalg._numbers.counting import count_solutions
from dynalg._numbers.linear import Constraint, blocks
from dynalg._numbers.multiset import add_to, without_zeros
from dynalg._numbers.programs import Z3, Bound, Program, weighted_sum
from dynalg._runtime.caching import cached_property
from dynalg._solving.explain import Cell, Record
from dynalg._trees.components import size_of
from dynalg._trees.product import Multiplier

_SHRINKING = 20_000  # Z3's steps in a try at a smaller first solution: the least may be far harder.
_FEW_SOLUTIONS = 24  # So many are quicker to list than to count.


class Lift(NamedTuple):
    """A part of a skeleton, with what may take its place, by rising number of states gained."""

    part: Vector
    replacements: Callable[[], Stream[Assignment]]


class _Solution(NamedTuple):
    native: Vector
    lifted: Assignment


class Reduced(Rising):
    """The solutions of linear relations, from their skeletons. No domain may start above 1."""

    def __init__(self, relations: Sequence[Relation], domains: Domains, multiplier: Multiplier):
        self._relations = relations
        self._domains = domains
        self._multiplier = multiplier
        self._z3 = Z3()
        self.first = self._assignment(found) if (found := self._decide()) is not None else None
        uncapped = [name for name, domain in domains.items() if domain.high is None]
        self.finite = self.first is None or not self._can_lift(uncapped)

    @abstractmethod
    def _natives(self, deciding: bool) -> Iterator[tuple[int | None, Natives]]:
        """Yield ever more of the native components, each time with all of up to so many states.

        The last list is whole, and has `None`. For `deciding`, one that loses no size will do.
        """

    @abstractmethod
    def _can_lift(self, names: Sequence[str]) -> bool:
        """Tell whether a skeleton has a lift in these unknowns alone. Its lifts never end."""

    @abstractmethod
    def _lifts(self, native: Vector) -> Iterable[Lift]:
        """Yield enough parts of a skeleton to reach all its solutions, by lifting one at a time."""

    def _relation_rows(self, natives: Natives) -> list[ProgramRow]:
        return list(relation_rows(self._relations, natives, self._multiplier).values())

    def _rows(self, natives: Natives) -> list[ProgramRow]:
        return self._relation_rows(natives) + domain_rows(self._domains, natives)

    def _program(self, natives: Natives) -> Program[Variable]:
        variables = [(name, x) for name in natives for x in natives[name]]
        return Program(self._z3, self._rows(natives), variables)

    def _decide(self) -> Vector | None:
        for _, natives in self._natives(deciding=True):
            self._deciding, program = natives, self._program(natives)
            sizes = sizes_of(program.variables)
            if (found := program.least(sizes, 0, effort=_SHRINKING)) is not None:
                return found
        return None

    def explain(self, record: Record) -> None:
        """Write down the program's variables."""
        record.remark(
            "Any solution gives one that has only these components, so an integer program in their "
            "numbers of copies decides it:"
        )
        rows: list[list[Cell]] = [
            [name, [{x: 1} for x in some]] for name, some in self._deciding.items()
        ]
        record.grid(["unknown", "components"], rows)

    def _assignment(self, vector: Vector) -> Assignment:
        return assignment_of(vector, self._domains)

    def _skeletons(self) -> Stream[_Solution]:
        low = 0
        for most, natives in self._natives(deciding=False) if self.first is not None else ():
            sizes = sizes_of((program := self._program(natives)).variables)
            while (least := program.least(sizes, low, most)) is not None:
                size = weighted_sum(sizes, least)
                for vector in program.each(least, [Bound(sizes, size, size)]):
                    yield size, _Solution(vector, {})
                yield (low := size + 1), None
            yield (low := max(low, (most or 0) + 1)), None

    def rising(self) -> Iterator[Sized]:
        def values(solution: _Solution) -> Assignment:
            return joined([self._assignment(solution.native), solution.lifted])

        def key(solution: _Solution) -> frozenset[object]:
            found = values(solution)
            return frozenset([(name, *pair) for name in found for pair in found[name].items()])

        def moves(size: int, solution: _Solution) -> Iterator[Stream[_Solution]]:
            lifts = self._lifts(solution.native) if self._has_lifts else ()
            return (self._lifted(size, solution, values(solution), lift) for lift in lifts)

        for size, solution in best_first(self._skeletons(), moves, key):
            yield size, solution and values(solution)

    def _lifted(
        self, size: int, solution: _Solution, values: Assignment, lift: Lift
    ) -> Stream[_Solution]:
        """Replace a part in every way. Each of its unknowns grows in proportion to its share."""
        rest = without_zeros(add_to(dict(solution.native), lift.part, -1))
        shares = {name: size_of(parts) for name, parts in self._assignment(lift.part).items()}
        rooms = [
            (high - size_of(values[name])) * sum(shares.values()) // share
            for name, share in shares.items()
            if share and (high := self._domains[name].high) is not None
        ]
        for gain, new in lift.replacements():
            if gain > min(rooms, default=gain):
                return
            yield (
                size + gain,
                None if new is None else _Solution(rest, joined([solution.lifted, new])),
            )

    @cached_property
    def _has_lifts(self) -> bool:
        return not self.finite or self._can_lift(list(self._domains))

    def count(self) -> int | float:
        if not self.finite:
            return inf
        if self.first is None or self._has_lifts:
            return super().count()
        *_, (_, natives) = self._natives(deciding=False)
        (name, domain), *others = self._domains.items()
        if domain.connected and not others:
            return sum(
                all(r.allows(r.excess({name: {x: 1}}, self._multiplier)) for r in self._relations)
                for x in natives[name]
                if domain.admits({x: 1})
            )
        program = self._program(natives)
        some = list(islice(program.each(program.solution() or {}), _FEW_SOLUTIONS + 1))
        if len(some) <= _FEW_SOLUTIONS:
            return len(some)
        return _counted(program, self._rows(natives), some)


def _counted(program: Program[Variable], rows: Sequence[ProgramRow], known: list[Vector]) -> int:
    """Count a bounded program's solutions, in those of its variables that are not always 0."""
    plain = [(row, total) for row, total in rows if min(row.values(), default=0) > 0]
    binary = {v for row, total in plain for v, c in row.items() if c <= total < 2 * c}
    unused = {v: 1 for v in program.variables if v not in binary}
    while known:
        unused = {v: 1 for v in unused if not any(v in vector for vector in known)}
        known = [found] if (found := program.solution([Bound(unused, 1)])) else []
    numbers = {v: at for at, v in enumerate(program.variables) if v not in unused}
    most = {at: 1 if v in binary else program.greatest({v: 1}) for v, at in numbers.items()}
    numbered: list[Constraint] = [
        ({numbers[v]: c for v, c in row.items() if v in numbers}, total) for row, total in rows
    ]
    return prod([count_solutions(block, most) for block in blocks([r for r in numbered if r[0]])])
