"""A way to branch on equations in copies: choose each unknown's number of returning states.

The states that are back after k steps number the same on both sides. That is an equation in one
number for each unknown, however many candidates there are, and it has few solutions.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from math import gcd, prod
from typing import NamedTuple

from dynalg._algebra.monomial import degree_of, unknowns_in
from dynalg._equations.common.counts import Numbers
from dynalg._numbers.integers import capped_power, whole_solution
from dynalg._numbers.multiset import add_to
from dynalg._runtime.watch import checkpoint

_MOST_TRIED = 50_000  # Points of one count equation, which take about a tenth of a second.


class ReturnCounts(NamedTuple):
    """A count equation with a constant side, and what each variable adds to its unknown's count."""

    equation: Numbers
    weights: Mapping[str, Mapping[int, int]]
    most: Mapping[str, int]  # The states of each unknown.

    def cases(self, values: Mapping[int, int]) -> Iterator[dict[str, int]] | None:
        """Return the counts that solve it, given some variables, if choosing those is a way on."""
        ranges, open_names = {}, []
        for name in unknowns_in(self.equation):
            weights = self.weights[name]
            low = sum([c * values[v] for v, c in weights.items() if v in values])
            step = gcd(*[c for v, c in weights.items() if v not in values])
            ranges[name] = range(low, (self.most[name] if step else low) + 1, step or 1)
            open_names += [name] * bool(step)

        def length(name: str) -> int:
            return (ranges[name].stop - ranges[name].start) // ranges[name].step + 1

        # The values of an unknown that stands in no product are counted, and not tried.
        nonlinear = unknowns_in(m for m in self.equation if degree_of(m) > 1)
        if not open_names or not set(open_names) <= set(nonlinear):
            return None
        last = max(open_names, key=length)
        if prod([length(name) for name in open_names if name != last]) > _MOST_TRIED:
            return None
        return self._solved(last, ranges.pop(last), ranges)

    def _solved(
        self, last: str, allowed: range, others: dict[str, range]
    ) -> Iterator[dict[str, int]]:
        """Try each count of the other unknowns. The last is solved for, unless it drops out."""
        total = -self.equation.get((), 0)
        for chosen in product(*others.values()):
            checkpoint()
            point, weights = dict(zip(others, chosen, strict=True)), {0: 0}
            for m, c in self.equation.items():
                if c := c * prod([capped_power(point[x], k, total) for x, k in m if x != last]):
                    add_to(weights, {dict(m).get(last, 0): c})
            if (lacking := -weights.pop(0)) == 0 and not weights:
                yield point
            elif lacking >= 0 and weights and (n := whole_solution(weights, lacking)) is not None:
                yield from [point | {last: n}] * (n in allowed)
