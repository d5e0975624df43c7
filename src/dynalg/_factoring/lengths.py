"""Give the unroll of a factor its cycle lengths, in every way that the product allows.

The states that return after L steps number the same in the product as in the two factors,
multiplied. A factor also has no more components than the product, and must leave the other
factor some length that divides each of the product's.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import chain
from math import lcm

from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, Components, returning
from dynalg._trees.integers import divisors

_FEW = 8  # Numbers of copies that are quicker to try than to narrow down.


class Lengths:
    """The cycle lengths that factors of one system may have."""

    def __init__(self, parts: Mapping[Component, int]) -> None:
        self._lengths = dict.fromkeys(sorted({length for _, length in parts}))
        self._components = sum(parts.values())
        self._returning = cache(lambda steps: returning(parts, steps))
        self._divisors = cache(divisors)
        self._verdicts: dict[frozenset[int], bool] = {}

    def assign(self, unroll: Mapping[Component, int]) -> Iterator[Components]:
        """Yield the systems with this unroll that pass the tests on numbers."""
        left = {u: copies * period for (u, period), copies in unroll.items()}
        most = max(left.values())
        allowed = sorted({d for length in self._lengths for d in self._divisors(length, most)})
        slots = [(u, n) for n in allowed for u in left if n % u.period == 0 and n <= left[u]]
        longest = dict(slots)
        if len(longest) < len(left):
            return
        chosen: Components = {}

        def options(at: int) -> Iterable[int]:
            u, length = slots[at]
            spare = self._components - sum(chosen.values())
            if left[u] > spare * longest[u]:
                return []
            high = min(left[u] // length, spare)
            if length < longest[u]:
                high = min(high, (spare * longest[u] - left[u]) // (longest[u] - length))
            used = frozenset([length, *[n for _, n in chosen]])
            if high and not self._leaves_room(used):
                high = 0
            rest = [high] if high * length == left[u] else []
            if length == longest[u]:
                return rest
            if high <= _FEW:
                return range(high, -1, -1)
            later = [(v, n) for v, n in slots[at + 1 :] if self._leaves_room(used | {n})]
            if all(v is not u for v, _ in later):
                return [*rest, 0]
            return chain(self._narrowed(chosen, length, high, {n for _, n in later}), [0])

        stack = [iter(options(0))]
        while stack:
            checkpoint()
            slot = u, length = slots[len(stack) - 1]
            left[u] += length * chosen.pop(slot, 0)
            if (copies := next(stack[-1], None)) is None:
                stack.pop()
                continue
            if copies:
                chosen[slot] = copies
                left[u] -= length * copies
            if len(stack) < len(slots):
                if slots[len(stack)][1] == length or self._passes(chosen, length):
                    stack.append(iter(options(len(stack))))
            elif all(self._passes(chosen, steps) for steps in self._lengths):
                yield dict(chosen)

    def _passes(self, parts: Components, steps: int) -> bool:
        whole = self._returning(steps)
        return not whole or ((own := returning(parts, steps)) > 0 and whole % own == 0)

    def _narrowed(
        self, parts: Components, length: int, high: int, later: set[int]
    ) -> Iterable[int]:
        """Return the copies worth trying, from `high` to 1, if only `later` lengths may follow."""
        for steps in (length, *self._lengths):
            whole = self._returning(steps)
            if whole and steps % length == 0 and all(steps % n for n in later):
                known = returning(parts, steps)
                gaps = [d - known for d in divisors(whole, known + high * length)[::-1]]
                return [gap // length for gap in gaps if gap > 0 and gap % length == 0]
        return range(high, 0, -1)

    def _leaves_room(self, used: frozenset[int]) -> bool:
        """Tell whether the other factor can have a divisor of each length, beside these lengths."""

        def suits(other: int) -> bool:
            return all(lcm(own, other) in self._lengths for own in used)

        if used not in self._verdicts:
            checkpoint()
            self._verdicts[used] = all(
                suits(length) or any(map(suits, self._divisors(length, None)))
                for length in self._lengths
            )
        return self._verdicts[used]
