"""Linear relations in whose every term the coefficient or the unknown is a permutation.

Let M be the lcm of the coefficients' cycle lengths. A length n has the *excess* n / gcd(n, M),
which no coefficient changes. So the relations fall apart by excess, and by each word that no
coefficient has. The parts that meet no constant are alike, and that of excess 1 stands for them.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import count
from math import gcd, lcm, prod

from dynalg._equations.common.answers import Stream, remembered
from dynalg._equations.common.domains import Domain, Domains
from dynalg._equations.common.free import FreeCycles
from dynalg._equations.common.relations import Assignment, Relation, quoted
from dynalg._equations.linear.rows import (
    Natives,
    ProgramRow,
    Variable,
    Vector,
    domain_rows,
    sizes_of,
)
from dynalg._equations.linear.skeletons import Lift, Reduced
from dynalg._numbers.integers import alcm, coprime_base, divisors, exponents_over, products_within
from dynalg._numbers.multiset import contains
from dynalg._numbers.programs import Bound, Program, weighted_sum
from dynalg._runtime.digits import brief
from dynalg._trees.components import Component, in_rising_order, is_permutation
from dynalg._trees.product import Multiplier
from dynalg._trees.word import BARE

_FEW_LENGTHS = 256  # With more divisors of M, the short ones are tried first.
_SHORT = 64  # The first bound on those. Each later one is the square of the last.


def has_permutation_terms(relations: Sequence[Relation], domains: Domains) -> bool:
    """Tell whether linear relations are of this kind."""
    return all(
        domains[monomial[0][0]].permutation or is_permutation(coefficient)
        for relation in relations
        for monomial, coefficient in relation.terms.items()
        if monomial
    )


class ByLengths(Reduced):
    """Their solutions. A component is native if its word and its excess meet a constant's."""

    def __init__(self, relations: Sequence[Relation], domains: Domains, multiplier: Multiplier):
        terms = [(m, c) for r in relations for m, parts in r.terms.items() for c in parts]
        factors, constants = {c for m, c in terms if m}, {c for m, c in terms if not m}
        self._modulus = modulus = lcm(*[n for _, n in factors])
        self._words = {BARE} | {u for u, _ in factors}
        self._classes = {(u, n // gcd(n, modulus)) for u, n in constants}
        excesses = {1} | {excess for _, excess in self._classes}
        self._classes |= {(u, excess) for u in self._words for excess in excesses}
        numbers = [n for u, length in factors | constants for n in (u.period, length)]
        numbers += [alcm(modulus, modulus * excess) // excess for excess in excesses]
        self._base = coprime_base([gcd(n, modulus) for n in numbers])
        self._minimal: list[Lift] = []  # All that fit in `_searched` are known.
        self._searched: Vector = {}
        super().__init__(relations, domains, multiplier)
        self.why = (
            f"{quoted(relations)} comes down to an integer program, in the copies of components "
            f"whose lengths divide {brief(modulus * lcm(*excesses))}, and that has no solution"
        )

    def _natives(self, deciding: bool) -> Iterator[tuple[int | None, Natives]]:
        is_coarse = deciding and not any(domain.connected for domain in self._domains.values())
        exponents = exponents_over(self._base, self._modulus)
        few = is_coarse and prod([k + 1 for k in exponents.values()]) <= _FEW_LENGTHS
        most = self._modulus if few else _SHORT
        while True:
            found = []
            for u, excess in self._classes:
                shortest = alcm(self._modulus, self._modulus * excess)
                rest = self._modulus * excess // shortest
                if is_coarse:
                    factors = products_within(exponents_over(self._base, rest), most)
                else:
                    factors = divisors(rest, most)
                found += [(u, shortest * n) for n in factors if shortest * n % u.period == 0]
            yield most if most < self._modulus else None, self._for_each_unknown(found)
            if most >= self._modulus:
                return
            most *= most

    def _for_each_unknown(self, components: Iterable[Component]) -> Natives:
        every = in_rising_order(components)
        bare = [x for x in every if x[0] is BARE]
        return {name: bare if d.permutation else every for name, d in self._domains.items()}

    def _is_generic(self, x: Component | None) -> bool:
        """Tell whether a component is of the part that stands for all that meet no constant."""
        return x is not None and x[0] in self._words and self._modulus % x[1] == 0

    def _homogeneous(self, natives: Natives) -> list[ProgramRow]:
        return [(row, 0) for row, _ in self._relation_rows(natives)]

    def _can_lift(self, names: Sequence[str]) -> bool:
        """A lift is a part of a skeleton that solves the relations without their constants."""
        loose = [name for name in names if not self._domains[name].connected]
        # Such a part can be added to any skeleton. Times C_M, it has only cycles of length M.
        longest = self._for_each_unknown([(u, self._modulus) for u in self._words])
        chosen = {name: longest[name] if name in loose else [] for name in longest}
        sizes = sizes_of([(name, x) for name in loose for x in longest[name]])
        if Program(self._z3, self._homogeneous(chosen), sizes).solution([Bound(sizes, 1)]):
            return True
        return loose != names and any(self._holds_a_lift(n, names) for _, n in self._natives(False))

    def _holds_a_lift(self, natives: Natives, names: Sequence[str]) -> bool:
        """Ask for a skeleton as the sum of a solution and a part, whose variables are marked."""
        generic = {x: list(filter(self._is_generic, natives[x])) * (x in names) for x in natives}
        sizes = sizes_of([(name, x) for name in generic for x in generic[name]])

        def marked(vector: Vector, mark: bool) -> dict[tuple[Variable, bool], int]:
            return {(v, mark): c for v, c in vector.items()}

        rows = [(marked(row, False), total) for row, total in self._relation_rows(natives)]
        rows += [(marked(row, True), 0) for row, _ in self._homogeneous(generic)]
        rows += [
            (marked(row, False) | marked({v: row[v] for v in sizes if v in row}, True), total)
            for row, total in domain_rows(self._domains, natives)
        ]
        program = Program(self._z3, rows, marked(sizes, True))
        # A connected unknown is all in the part or not at all. Z3 is far quicker for being told.
        shares = [{(v, True): 1 for v in sizes if v[0] == name} for name in names]
        whole = [
            [Bound(share, None, 0), Bound(share, 1)]
            for name, share in zip(names, shares, strict=True)
            if self._domains[name].connected
        ]
        return program.solution([Bound(marked(sizes, True), 1)], *whole) is not None

    def _lifts(self, native: Vector) -> list[Lift]:
        """Return the minimal parts that fit. Any other is a sum of those, lifted alike."""
        room = {v: n for v, n in native.items() if self._is_generic(v[1])}
        if not contains(self._searched, room):
            self._search_within(
                self._searched | {v: max(n, self._searched.get(v, 0)) for v, n in room.items()}
            )
        return [lift for lift in self._minimal if contains(room, lift.part)]

    def _search_within(self, room: Vector) -> None:
        """Find the minimal parts up to some numbers of copies: a piece of a Hilbert basis."""
        sizes = sizes_of(room)
        natives = {name: [x for other, x in sizes if other == name and x] for name in self._domains}
        program = Program(self._z3, self._homogeneous(natives), room)
        walls = [[Bound({v: 1}, None, room.get(v, 0))] for v in program.variables]
        while True:
            parts = [lift.part for lift in self._minimal if contains(room, lift.part)]
            below = [[Bound({v: 1}, None, n - 1) for v, n in part.items()] for part in parts]
            if (part := program.least(sizes, 1, None, *walls, *below)) is None:
                break
            self._minimal.append(Lift(part, remembered(partial(self._replacements, part))))
        self._searched = room

    def _replacements(self, part: Vector) -> Stream[Assignment]:
        """Give a part each other excess and, if it is bare and may have one, each other word."""
        values = {name: parts for name, parts in self._assignment(part).items() if parts}
        size = weighted_sum(sizes_of(part), part)
        common = gcd(*[length for parts in values.values() for _, length in parts])
        is_bare = all(map(is_permutation, values.values()))
        keeps_words = not is_bare or any(self._domains[name].permutation for name in values)

        def lengths() -> Iterator[int]:
            return (common * k for k in count(1) if gcd(k, self._modulus // common) == 1)

        shapes = FreeCycles("", lengths, Domain(1, None, keeps_words, connected=True))
        for states, shape in shapes.rising():
            new: Assignment | None = None
            if shape:
                ((w, length),) = shape[""]
                if (w, k := length // common) not in self._classes and w not in self._words - {
                    BARE
                }:
                    new = {
                        name: {(u if w is BARE else w, n * k): c for (u, n), c in parts.items()}
                        for name, parts in values.items()
                    }
            if states > common:
                yield size * (states - common) // common, new
