"""The numbers of states that the unknowns can have, by rising total."""

import heapq
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice, product, repeat
from math import comb, prod

from dynalg._algebra.monomial import degree_of
from dynalg._equations.common.counts import Numbers, numbers, power_at
from dynalg._equations.common.domains import Domain, Domains
from dynalg._equations.common.relations import Relation
from dynalg._numbers.multiset import add_to
from dynalg._runtime.watch import checkpoint

_MOST_SHIFTED = 16  # A term of this degree in four unknowns expands to 625 terms.
_FEW_STEPS = 8


class Sizes:
    """What some relations say about numbers of states."""

    def __init__(self, relations: Sequence[Relation]) -> None:
        self._at_most_zero = [numbers(r) for r in relations]
        self._at_most_zero += [add_to({}, numbers(r), -1) for r in relations if r.exact]

    def allows(self, box: Domains) -> bool:
        """Return false only if no sizes within the domains satisfy the relations."""
        return not any(_is_positive(count_equation, box) for count_equation in self._at_most_zero)

    def may_hold(self, box: Domains) -> bool:
        """Like `allows`, but sharper: it looks for such sizes, for a few steps."""
        steps = list(islice(self.rising(box), _FEW_STEPS))
        return len(steps) == _FEW_STEPS or any(sizes for _, sizes in steps)

    def capped(self, box: Domains) -> Domains:
        """Give an end to each domain that provably has one."""
        box = dict(box)
        for name in chain.from_iterable(repeat(box, len(box))):
            if box[name].high is None:
                # Past the value of every coefficient, a polynomial in this unknown keeps its sign.
                ends = {n: max(domain.low, domain.high or 0) + 1 for n, domain in box.items()}
                ends[name] = 1
                far = box[name].low + 2
                for count_equation in self._at_most_zero:
                    far += sum([abs(n) * power_at(m, ends) for m, n in count_equation.items()])

                def is_beyond(low: int, name: str = name) -> bool:
                    return not self.allows(box | {name: box[name].sized(low)})

                if is_beyond(far):
                    box[name] = box[name].capped(_least(is_beyond, box[name].low, far) - 1)
        return box

    def rising(self, box: Domains) -> Iterator[tuple[int, Domains | None]]:
        """Yield each total with its sizes, or with `None` to tell that smaller totals are done."""
        heap: list[tuple[int, tuple[int, ...], Domains]] = []

        def push(box: Domains) -> None:
            if self.allows(box):
                for name, (low, high, *_) in box.items():

                    def is_reached(end: int, name: str = name, low: int = low) -> bool:
                        return self.allows(box | {name: Domain(low, end)})

                    box[name] = box[name].sized(_least(is_reached, low, high), high)
                    if not self.allows(box):
                        return
                lows = tuple([domain.low for domain in box.values()])
                heapq.heappush(heap, (sum(lows), lows, box))

        push(dict(box))
        while heap:
            total, _, box = heapq.heappop(heap)
            name = next((name for name, domain in box.items() if domain.low != domain.high), None)
            yield total, None if name else box
            if name:
                low, high = box[name][:2]
                push(box | {name: box[name].sized(low, low)})
                push(box | {name: box[name].sized(low + 1, high)})


def _least(test: Callable[[int], bool], low: int, high: int | None) -> int:
    """Gallop and bisect to a number that passes, as `high` does, just after one that fails."""
    reach = 1
    while high is None or low < high:
        probe = low + reach - 1 if high is None else min(low + reach - 1, (low + high) // 2)
        low, high = (low, probe) if test(probe) else (probe + 1, high)
        reach *= 2
    return high


def _is_positive(count_equation: Numbers, box: Domains) -> bool:
    """Bound a polynomial from below. Expanding it about the box's corner makes that sharper."""
    box = {name: box[name] for monomial in count_equation for name, _ in monomial}
    checkpoint()
    lows = {name: domain.low for name, domain in box.items()}
    highs = {name: domain.high for name, domain in box.items() if domain.high is not None}
    if max(map(degree_of, count_equation), default=0) <= _MOST_SHIFTED:
        shifted: Numbers = {}
        for monomial, weight in count_equation.items():
            choices = [
                [((name, j), comb(k, j) * lows[name] ** (k - j)) for j in range(k + 1)]
                for name, k in monomial
            ]
            for chosen in product(*choices):
                term = tuple([factor for factor, _ in chosen if factor[1]])
                shifted[term] = shifted.get(term, 0) + weight * prod([n for _, n in chosen])
        count_equation, highs = shifted, {name: high - lows[name] for name, high in highs.items()}
        lows = dict.fromkeys(lows, 0)
    least = 0
    for monomial, weight in count_equation.items():
        if weight > 0:
            least += weight * power_at(monomial, lows)
        elif weight and all(highs.get(name) != 0 for name, _ in monomial):
            if any(name not in highs for name, _ in monomial):
                return False
            least += weight * power_at(monomial, highs)
    return least > 0
