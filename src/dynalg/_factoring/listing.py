"""Every factorisation into irreducible systems."""

from collections.abc import Iterator
from functools import cache
from itertools import count, islice, tee
from math import isqrt

from dynalg._algebra.system import System, parts_of
from dynalg._factoring.search import Split, in_order, irreducible_factors, quotients, splits_of
from dynalg._solving.words import WordDivider

_STALE_PAIRS = 12  # So many may give nothing new, for each that does.
_FEW_COPIES, _EARLY_PAIRS = 16, 2000  # Past those copies, so many pairs are factored first.


def factorisations_of(b: System) -> Iterator[list[System]]:
    """Yield each list of irreducible factors once."""
    splits, early, opening = tee(splits_of(b), 3)
    first = irreducible_factors(b, opening)
    del opening  # A copy that lags keeps every split.
    yield first
    if len(first) < 2:
        return
    seen, factors = {tuple(first)}, cache(irreducible_factors)
    # With many copies of a component, the search in order has long dead ends. Some come sooner.
    patience = _STALE_PAIRS
    for a, y in islice(
        (pair for split in early for pair in split.pairs()),
        _EARLY_PAIRS * (max(parts_of(b).values()) > _FEW_COPIES),
    ):
        if (way := tuple(sorted(factors(a) + factors(y), key=System.sort_key))) not in seen:
            seen.add(way)
            patience += _STALE_PAIRS
            yield list(way)
        elif not (patience := patience - 1):
            break
    del early
    atoms = _Atoms(splits)
    taken: list[System] = []
    stack = [atoms.dividing(b, System(1))]
    while stack:
        if (step := next(stack[-1], None)) is None:
            stack.pop()
            continue
        atom, rest = step
        taken[len(stack) - 1 :] = [atom]
        if not atoms.is_irreducible(rest):
            stack.append(atoms.dividing(rest, atom))
        elif in_order(atom, rest) and (*taken, rest) not in seen:
            yield [*taken, rest]


class _Atoms:
    """The irreducible factors of a system, by rising size, found only as far as they are needed.

    A factor's factors are factors too, so beside that one search there are only divisions.
    """

    def __init__(self, splits: Iterator[Split]) -> None:
        self._divisors = (a for split in splits for a in split.smaller())
        self._reached = 1  # The size that the search has come to.
        self._found: list[System] = []
        self._irreducible: dict[System, bool] = {}
        self._met: set[System] = set()
        self._divider = WordDivider()

    def dividing(self, rest: System, least: System) -> Iterator[tuple[System, System]]:
        """Yield each one from `least` on that divides a factor, with a quotient no smaller."""
        for atom in self._up_to(isqrt(rest.size)):
            if rest.size % atom.size == 0 and in_order(least, atom):
                yield from ((atom, y) for y in quotients(rest, atom, self._divider))

    def is_irreducible(self, divisor: System) -> bool:
        if divisor not in self._irreducible:
            self._irreducible[divisor] = next(self.dividing(divisor, System(1)), None) is None
        return self._irreducible[divisor]

    def _up_to(self, most: int) -> Iterator[System]:
        for at in count():
            while at == len(self._found) and self._reached <= most:
                if (a := next(self._divisors, None)) is None:
                    return
                self._reached = a.size
                if a not in self._met and self.is_irreducible(a):
                    self._found.append(a)
                self._met.add(a)
            if at == len(self._found) or self._found[at].size > most:
                return
            yield self._found[at]
