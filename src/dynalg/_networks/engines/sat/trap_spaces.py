"""Minimal trap spaces by SAT.

A *subspace* gives each gene an interval of levels, and is a *trap space* if no step leaves it. A
variable for each gene and level says that the subspace allows it. A rule's BDD gives Horn clauses:
if a node is reached and a level is allowed, so is that level's child; and a terminal that is
reached is a next level that must be allowed.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, combinations

from dynalg._bdd.manager import Manager, Multiset
from dynalg._networks.engines.sat.solver import TRUE_LITERAL, Solver
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.to_bdd import to_bdds
from dynalg._networks.structure.support import by_first_use

Subspace = dict[int, range]  # The levels of each gene that is not pinned.


class TrapSpaces:
    """The clauses whose solutions are a network's trap spaces. Solutions are sets of variables."""

    def __init__(self, encoding: BinaryEncoding) -> None:
        self._encoding, self._solver = encoding, Solver("finding trap spaces")
        radices = enumerate(encoding.space.radices)
        self._allows = {gene: self._solver.fresh(radix) for gene, radix in radices if radix > 1}
        self._variables = list(chain(*self._allows.values()))
        bdd = Manager(range(len(encoding.owners)))
        for gene, levels in self._allows.items():
            self._solver.add(list(levels))
            for low, high in combinations(levels, 2):
                self._solver.add([-low, -high, low + 1])
            self._close(bdd, gene)

    def _close(self, bdd: Manager, gene: int) -> None:
        """Add the clauses that keep a gene's next level within the subspace."""
        encoding, solver, step = self._encoding, self._solver, self._encoding.step
        rules = [step.nexts[bit] for bit in encoding.bits[gene]]
        read = dict.fromkeys([encoding.owners[bit] for bit in by_first_use(step.circuit, rules)])
        bits = [bit for other in read for bit in encoding.bits[other]]  # A gene's stay together.
        variables, level = {bit: at for at, bit in enumerate(bits)}, bdd.true
        sets = to_bdds(bdd, step.circuit, rules, lambda bit: bdd.variable(variables[bit]))
        for at, on in enumerate(sets):  # The terminal's label becomes the next level.
            raised = bdd.compose(level, terminals=partial(_raised, 1 << at))
            level = bdd.ite(on, raised, level)
        _, places, lows, highs, terminals = bdd.export(level, range(len(bits)))
        reached = {node: self._allows[gene][min(label)] for node, label in terminals.items()}
        solver.add([reached.setdefault(root := len(places) - 1, TRUE_LITERAL)])
        for node in range(root, len(terminals) - 1, -1):
            if node in reached:
                other = encoding.owners[bits[places[node]]]
                for value, allowed in enumerate(self._allows[other]):
                    child = node
                    for bit, on_bit in encoding.bits_at([(other, value)]).items():
                        if places[child] == variables[bit]:
                            child = int((highs if on_bit else lows)[child])
                    if child not in reached:
                        reached[child] = solver.fresh(1).start
                    solver.add([-reached[node], -allowed, reached[child]])

    def minimal(self) -> Iterator[Subspace]:
        """Yield each minimal trap space. This uses up the clauses."""
        while (found := self._solution([])) is not None:
            found = self._shrunk(found)
            self._solver.add([-TRUE_LITERAL, *[-v for v in found]])  # Nothing that contains it.
            allowed = {
                gene: [level for level, v in enumerate(levels) if v in found]
                for gene, levels in self._allows.items()
            }
            yield {gene: range(some[0], some[-1] + 1) for gene, some in allowed.items()}

    def has_within_minimal(self, states: Iterable[Sequence[int]]) -> bool:
        """Tell whether one minimal trap space holds all these states, each given by its levels."""
        needed = sorted(
            {own[levels[gene]] for levels in states for gene, own in self._allows.items()}
        )
        least = self._shrunk(self._solution(needed) or set(), needed)
        return self._smaller(least, []) is None

    def _solution(self, assumptions: list[int]) -> set[int] | None:
        if not self._solver.solve(assumptions):
            return None
        return {self._variables[at] for at in self._solver.true_among(self._variables)}

    def _smaller(self, found: set[int], needed: Sequence[int]) -> set[int] | None:
        if len(found) == len(self._allows):  # It is a fixed point.
            return None
        once = self._solver.fresh(1).start
        self._solver.add([-once, *[-variable for variable in sorted(found)]])
        smaller = self._solution([once, *needed, *[-v for v in self._variables if v not in found]])
        self._solver.add([-once])
        return smaller

    def _shrunk(self, found: set[int], needed: Sequence[int] = ()) -> set[int]:
        while (smaller := self._smaller(found, needed)) is not None:
            found = smaller
        return found


def _raised(by: int, label: Multiset) -> Multiset:
    return {min(label) + by: 1}
