"""Give the unroll of a factor its cycle lengths, in every way that the product's cycles allow.

The states that return after L steps number the same in the product as in the two factors,
multiplied. So those numbers are split, by rising L, and the numbers of cycles follow from them.
As for a polynomial, the product's *seeds* are its cycle lengths that are no multiple of another.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from math import gcd, lcm
from typing import NamedTuple, TypeAlias

from dynalg._numbers.integers import divisors, minimal_under_division
from dynalg._numbers.linear import Constraint, Values, settle, whole_solutions
from dynalg._numbers.multiset import add_to
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, Components, cyclic_states

# For a seed s and each L, the cyclic states on the cycles of length ℓ with lcm(s, ℓ) = L.
_Profile: TypeAlias = dict[int, int]


class _Side(NamedTuple):
    """What is known of one factor. Variable v counts some of its cycles of length `lengths[v]`."""

    lengths: Sequence[int]
    rows: list[Constraint]
    values: Values
    cycles: int  # The most that it can have: no more than the product has.
    taken: tuple[int, ...] = ()

    def given(self, rows: Sequence[Constraint]) -> "_Side | None":
        """Add equations and propagate what they force, or return `None` on a contradiction."""
        values, rows = dict(self.values), [*self.rows, *rows]
        while (remaining := settle(rows, values)) is not None:
            # Each row needs so many more cycles, and more still if one of them is short.
            spare, rows = self.cycles - sum(values.values()) - len(self.taken), remaining
            short = [
                v
                for row, total in rows
                for longest in [max(row.values())]
                for v, length in row.items()
                if total - length > (spare - 1) * longest
            ]
            if not short:
                return self._replace(rows=rows, values=values) if spare >= 0 else None
            values |= dict.fromkeys(short, 0)
        return None

    def taking(self, v: int) -> "_Side | None":
        """Set one cycle of an open variable aside, so that it has at least one."""
        rows = [(row, total - row.get(v, 0)) for row, total in self.rows]
        return self._replace(rows=rows, taken=(*self.taken, v)).given([])

    def possible(self) -> dict[int, int]:
        """Return the length of each variable that is not known to be 0."""
        pairs = enumerate(self.lengths)
        return {v: length for v, length in pairs if self.values.get(v) != 0 or v in self.taken}

    def certain(self) -> set[int]:
        return {self.lengths[v] for v in self.possible() if v in self.values or v in self.taken}

    def without(self, lengths: set[int]) -> "_Side | None":
        return self.given([({v: n}, 0) for v, n in self.possible().items() if n in lengths])

    def with_profile(self, seed: int, profile: _Profile) -> "_Side | None":
        rows: dict[int, dict[int, int]] = {bound: {} for bound in profile}
        for v, length in self.possible().items():
            rows.setdefault(lcm(seed, length), {})[v] = length
        return self.given([(row, profile.get(bound, 0)) for bound, row in rows.items()])

    def ranges(self, seed: int) -> dict[int, range]:
        """Bound each entry of a profile."""
        most: dict[int, int] = {}
        for row, total in self.rows:
            most |= {v: min(total, most.get(v, total)) for v in row}
        found: dict[int, tuple[int, int, int]] = {}
        for v, length in self.possible().items():
            low, spare, step = found.get(bound := lcm(seed, length), (0, 0, 0))
            if v in most:
                found[bound] = low, spare + most[v], gcd(step, length)
            else:
                found[bound] = low + length * self.values[v], spare, step
        return {
            n: range(low, low + spare + 1, step or 1) for n, (low, spare, step) in found.items()
        }


class Lengths:
    """The cycle lengths that factors of one system may have."""

    def __init__(self, cycles: Mapping[int, int]) -> None:
        self._states = {length: length * copies for length, copies in cycles.items()}
        self._cycles = sum(cycles.values())
        self._seeds = minimal_under_division(self._states)
        self._divisors = cache(divisors)

    def _dividing(self, most: int) -> list[int]:
        return sorted({d for length in self._states for d in self._divisors(length, most)})

    def assign(self, unroll: Mapping[Component, int]) -> Iterator[Components]:
        """Yield the systems with this unroll whose cycles may divide the product's, each once."""
        weights = {u: copies * period for (u, period), copies in unroll.items()}
        allowed, size = self._dividing(max(weights.values())), cyclic_states(unroll)
        slots = [(u, n) for n in allowed for u in weights if n % u.period == 0 and n <= weights[u]]
        rows: dict[object, dict[int, int]] = {u: {} for u in weights}
        for v, (u, length) in enumerate(slots):
            rows[u][v] = length
        own = _Side([n for _, n in slots], [], {}, self._cycles).given(
            [(rows[u], weights[u]) for u in weights]
        )
        if own is None:
            return
        for values in self._solutions(own, size) if own.rows else [own.values]:
            yield {slots[v]: values[v] for v in sorted(values) if values[v]}

    def _solutions(self, own: _Side, size: int) -> Iterator[Values]:
        """Search depth first: split one seed's profile at each step, and then settle the rest."""
        sizes = size, sum(self._states.values()) // size
        lengths = self._dividing(sizes[1])[::-1]  # Long cycles first make a solution quick to find.
        other = _Side(lengths, [], {}, self._cycles).given([(dict(enumerate(lengths)), sizes[1])])
        stack = [iter([(own, other)] if other else [])]
        while stack:
            checkpoint()
            if (pair := next(stack[-1], None)) is None:
                stack.pop()
            elif not pair[0].rows:
                yield pair[0].values
            elif len(stack) > len(self._seeds):
                yield from self._without_clashes(*pair)
            else:
                stack.append(self._narrowed(self._seeds[len(stack) - 1], *pair, sizes))

    def _clashing(self, lengths: set[int], side: _Side) -> set[int]:
        """Return a side's lengths that, with one of these, would give a cycle that is not there."""
        some = set(side.possible().values())
        return {n for n in some if any(lcm(n, m) not in self._states for m in lengths)}

    def _narrowed(
        self, seed: int, own: _Side, other: _Side, sizes: tuple[int, int]
    ) -> Iterator[tuple[_Side, _Side]]:
        for left, right in self._splits(seed, own.ranges(seed), other.ranges(seed), sizes):
            a = own.with_profile(seed, left)
            x = a and other.with_profile(seed, right)
            x = a and x and x.without(self._clashing(a.certain(), x))
            a = a and x and a.without(self._clashing(x.certain(), a))
            if a and x:
                yield a, x

    def _splits(
        self, seed: int, own: dict[int, range], other: dict[int, range], sizes: tuple[int, int]
    ) -> Iterator[tuple[_Profile, _Profile]]:
        """Yield the pairs of profiles whose product is the system's."""
        whole: _Profile = {}
        for length, states in self._states.items():
            add_to(whole, {lcm(seed, length): states})
        bounds, none = sorted(whole), range(1)

        def within(profile: _Profile, bound: int) -> int:
            return sum([states for n, states in profile.items() if bound % n == 0])

        totals = cache(lambda bound: within(whole, bound))
        stack: list[tuple[int, _Profile, _Profile]] = [(0, {}, {})]
        while stack:
            checkpoint()
            at, left, right = stack.pop()
            room = sizes[0] - sum(left.values()), sizes[1] - sum(right.values())
            if at == len(bounds):
                yield from [(left, right)] * (room == (0, 0))
                continue
            bound = bounds[at]
            total, before = totals(bound), (within(left, bound), within(right, bound))
            mine, theirs = (
                gains.get(bound, none) if all(lcm(bound, n) in whole for n in opposite) else none
                for gains, opposite in ((own, right), (other, left))
            )
            for count in self._divisors(total, sizes[0]):
                a, x = count - before[0], total // count - before[1]
                if a <= room[0] and x <= room[1] and a in mine and x in theirs:
                    stack.append(
                        (
                            at + 1,
                            left | {bound: a} if a else left,
                            right | {bound: x} if x else right,
                        )
                    )

    def _without_clashes(self, first: _Side, second: _Side) -> Iterator[Values]:
        """Branch on each length whose lcm with one of the other factor's is not in the product.

        The profiles do not see this, where no seed divides that lcm.
        """
        stack: list[tuple[_Side | None, _Side | None]] = [(first, second)]
        while stack:
            checkpoint()
            own, other = stack.pop()
            other = own and other and other.without(self._clashing(own.certain(), other))
            if not own or not other:
                continue
            clashing = self._clashing(set(other.possible().values()), own)
            if clashing:
                v = next(v for v, length in own.possible().items() if length in clashing)
                stack += [(own.given([({v: 1}, 0)]), other), (own.taking(v), other)]
            elif next(whole_solutions(other.rows), None) is not None:
                for values in whole_solutions(own.rows):
                    yield add_to(values | own.values, dict.fromkeys(own.taken, 1))
