"""Give the unroll of a factor its cycle lengths, in every way that the product allows.

The states that return after L steps number the same in the product as in the two factors,
multiplied. A factor also has no more components than the product.
"""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache

from dynalg._algebra.components import Component, Components
from dynalg._algebra.integers import divisors
from dynalg._watch import checkpoint


def _returning(parts: Mapping[Component, int], steps: int) -> int:
    return sum([length * copies for (_, length), copies in parts.items() if steps % length == 0])


class Lengths:
    """The cycle lengths that factors of one system may have."""

    def __init__(self, parts: Mapping[Component, int]) -> None:
        self._lengths = sorted({length for _, length in parts})
        self._components = sum(parts.values())
        self._returning = cache(lambda steps: _returning(parts, steps))
        self._divisors = cache(divisors)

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
            high = min(left[u] // length, spare)
            if length == longest[u]:
                return [high] if high * length == left[u] else []
            if left[u] > spare * longest[u]:
                return []
            high = min(high, (spare * longest[u] - left[u]) // (longest[u] - length))
            if slots[at + 1][1] == length or not (whole := self._returning(length)):
                return range(high, -1, -1)
            known = _returning(chosen, length)
            gaps = [d - known for d in self._divisors(whole, known + high * length)[::-1]]
            return [gap // length for gap in gaps if gap >= 0 and gap % length == 0]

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
        return not whole or ((own := _returning(parts, steps)) > 0 and whole % own == 0)
