"""From one solution for each seed to all solutions. The proof is in docs/several-seeds.md."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import islice
from math import gcd, lcm, prod
from typing import TypeAlias, TypeVar

from dynalg._algebra.printing import describe
from dynalg._numbers.counting import LONGEST_TABLE, count_solutions
from dynalg._numbers.integers import alcm
from dynalg._numbers.linear import Constraint, Values, blocks, settle, whole_solutions
from dynalg._numbers.multiset import K, add_to
from dynalg._runtime.caching import cached_property
from dynalg._runtime.errors import NoSolution
from dynalg._runtime.watch import checkpoint
from dynalg._solving.regroup import Pool
from dynalg._trees.components import Components
from dynalg._trees.word import BARE, Word

T = TypeVar("T")
_FEW_FILLINGS = 32  # Each is counted on its own, which suits pools of many lengths.
# For each seed a and each L, the cyclic states on the cycles of length ℓ with lcm(a, ℓ) = L.
_Totals: TypeAlias = dict[int, dict[int, int]]


def lazy_product(choices: Sequence[Callable[[], Iterator[T]]]) -> Iterator[list[T]]:
    """Like `itertools.product`, but start an iterator again in place of storing its items.

    None may be empty. The first varies fastest, and the one list is changed in place.
    """
    running = [start() for start in choices]
    current = [next(items) for items in running]
    while True:
        checkpoint()
        yield current
        for at, start in enumerate(choices):
            if (following := next(running[at], None)) is not None:
                current[at] = following
                break
            running[at] = start()
            current[at] = next(running[at])
        else:
            return


def combinations(choices: Sequence[Callable[[], Iterator[dict[K, int]]]]) -> Iterator[dict[K, int]]:
    """Yield the sum of one multiset from each iterator, in every way."""
    return (reduce(add_to, chosen, {}) for chosen in lazy_product(choices))


class CoupledPools:
    """Pools whose numbers of copies are tied by linear equations."""

    def __init__(self, pools: Sequence[Pool], rows: Sequence[Constraint]) -> None:
        self._rows = rows
        self._pools = {v: pools[v] for v in sorted({v for row, _ in rows for v in row})}

    @cached_property
    def first(self) -> Values | None:
        """The first solution of the equations."""
        return next(whole_solutions(self._rows), None)

    def _fillings(self) -> Iterator[list[Pool]]:
        def filled(values: Values) -> list[Pool]:
            return [pool._replace(copies=values[v]) for v, pool in self._pools.items() if values[v]]

        if self.first is not None:
            yield filled(self.first)
            yield from (filled(v) for v in whole_solutions(self._rows) if v != self.first)

    def regroupings(self) -> Iterator[Components]:
        for pools in self._fillings():
            yield from combinations([pool.regroupings for pool in pools])

    def ways(self) -> int:
        # Where a pool is too large for a table of its totals, only `Pool.ways` takes it whole.
        pools = self._pools.values()
        if any(pool.copies > LONGEST_TABLE and pool.longest > pool.shortest for pool in pools):
            some = list(islice(self._fillings(), _FEW_FILLINGS + 1))
            if len(some) <= _FEW_FILLINGS:
                return sum(prod(pool.ways() for pool in filling) for filling in some)
        return count_solutions(self._by_length(joined=True)[1])

    def fewest(self) -> Components:
        return self._best(fewest=True)

    def most(self) -> Components:
        """Return a way with the most cycles."""
        return self._best(fewest=False)

    def _by_length(self, joined: bool) -> tuple[list[tuple[int, int]], list[Constraint]]:
        """Give an unknown, from 1 on, to each pool's shortest length, or to each of its lengths."""
        lengths = [
            (v, coin * pool.shortest)
            for v, pool in self._pools.items()
            for coin in (pool.coins() if joined else [1])
        ]
        rows: list[Constraint] = [
            ({k: length for k, (v, length) in enumerate(lengths, 1) if v in row}, total)
            for row, total in self._rows
        ]
        return lengths, rows

    def _best(self, fewest: bool) -> Components:
        """Put first a slack that is greatest at the optimum."""
        lengths, rows = self._by_length(joined=fewest)
        # The cyclic states are fixed in number, so the most cycles have the least Σ (ℓ − 1).
        costs = {k: 1 if fewest else length - 1 for k, (_, length) in enumerate(lengths, 1)}
        bound = sum([total for _, total in rows])
        values = next(
            whole_solutions([*rows, ({0: 1} | {k: c for k, c in costs.items() if c}, bound)])
        )
        return {
            (self._pools[v].word, length): values[k]
            for k, (v, length) in enumerate(lengths, 1)
            if values[k]
        }


def choices_from(solutions: Mapping[int, Components], name: str) -> list[Pool | CoupledPools]:
    """Describe every X with C_a·X = C_a·solutions[a] for each seed a, or raise `NoSolution`."""
    if len(solutions) == 1:  # Its cycles are the shortest, and each lcm with the seed is one pool.
        ((seed, parts),) = solutions.items()
        return [Pool(u, length, lcm(seed, length), copies) for (u, length), copies in parts.items()]
    totals: dict[Word, _Totals] = {}
    for seed, parts in solutions.items():
        for (u, length), copies in parts.items():
            row = totals.setdefault(u, {a: {} for a in solutions})[seed]
            add_to(row, {lcm(seed, length): length * copies})
    choices: list[Pool | CoupledPools] = []
    for u, wanted in totals.items():
        pools, rows = _equations(u, wanted)
        values: Values = {}
        remaining = settle(rows, values)
        coupled = [CoupledPools(pools, block) for block in blocks(remaining or [])]
        if remaining is None or any(block.first is None for block in coupled):
            raise _disagreement(u, solutions, name)
        choices += [pools[v]._replace(copies=values[v]) for v in sorted(values) if values[v]]
        choices += coupled
    return choices


def _disagreement(u: Word, solutions: Mapping[int, Components], name: str) -> NoSolution:
    demands, other = [], "W" if name == "Y" else "Y"
    for seed, parts in solutions.items():
        cycle = describe({(BARE, seed): 1})
        part = describe({component: n for component, n in parts.items() if component[0] is u})
        demands.append(f"{cycle}*{other} = {cycle}*({part})")
    return NoSolution(
        f"the seeds disagree on cycle lengths: {name} would need a part {other} with "
        f"{' and '.join(demands)}, and there is none"
    )


def _equations(u: Word, wanted: _Totals) -> tuple[list[Pool], list[Constraint]]:
    """Return a pool for each tuple (lcm(a, ℓ))_a that some ℓ has, and the rows that tie them."""
    spans = [(u.period, 0)]
    for seed, row in wanted.items():
        ends = [(alcm(seed, bound), bound) for bound in row]
        narrowed = []
        for shortest, longest in spans:
            checkpoint()
            narrowed += [(lcm(shortest, low), gcd(longest, high)) for low, high in ends]
        spans = [(shortest, longest) for shortest, longest in narrowed if longest % shortest == 0]
    spans.sort()
    rows: dict[tuple[int, int], dict[int, int]] = {
        (seed, bound): {} for seed, row in wanted.items() for bound in row
    }
    pools = []
    for unknown, (shortest, longest) in enumerate(spans):
        for seed in wanted:
            rows[seed, lcm(seed, shortest)][unknown] = shortest
        most = min([row[lcm(seed, shortest)] for seed, row in wanted.items()]) // shortest
        pools.append(Pool(u, shortest, longest, most))
    return pools, [(row, wanted[seed][bound]) for (seed, bound), row in rows.items()]
