"""The table of a count: the ways to reach each list of remainders of some linear equations."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from math import gcd
from typing import NamedTuple, TypeAlias

from dynalg._numbers.linear import Constraint
from dynalg._runtime.digits import digits_in
from dynalg._runtime.limits import limits, require
from dynalg._runtime.watch import checkpoint

Column: TypeAlias = dict[int, int]  # An unknown's coefficient in each of its rows.
Plan: TypeAlias = list[tuple[int, int]]  # Each step's unknown and base. They use up every unknown.

_ENTRY_DIGITS = 100  # What an entry counts against the limit on results, beside its key.
_SUMS_AN_ENTRY = 8  # So many sums in a table of totals take as long as making one entry.
_POLLED = 1024  # Entries that are made between two looks at the time limit and the limit on size.


class _Window(NamedTuple):
    """A row's field in a key, less the digit times the coefficient, must be between two ends."""

    shift: int
    coefficient: int
    for_last: int  # The end that limits the digit from above.
    for_first: int


class _Congruence(NamedTuple):
    """The digit must be a row's remainder over `divisor`, times `inverse`, modulo `modulus`."""

    modulus: int
    shift: int
    divisor: int
    inverse: int


class Remainders:
    """What is left of each row's total, after the digits that have been chosen so far.

    A list of remainders is kept only if each is within reach of what is left of the unknowns, and
    is a multiple of the gcd of their coefficients. It is packed into one integer, with a field for
    each row, so that taking a column from it is one subtraction.
    """

    def __init__(
        self,
        rows: Sequence[Constraint],
        columns: Mapping[int, Column],
        most: Mapping[int, int],
        plan: Plan,
        coins: Mapping[int, Sequence[int]] | None = None,
    ) -> None:
        """An unknown with `coins` is their total: each way to make it counts. It takes one step."""
        self._coins = coins or {}
        self._columns, self._most = columns, dict(most)
        self._steps = plan[::-1]
        self._work = sum([most[v] * len(own) for v, own in self._coins.items()]) // _SUMS_AN_ENTRY
        self._rows = [{v: c for v, c in row.items() if most[v]} for row, _ in rows]
        self._divisors = [gcd(*row.values()) for row in self._rows]
        self._lows = [sum([c * most[v] for v, c in row.items() if c < 0]) for row in self._rows]
        self._highs = [sum([c * most[v] for v, c in row.items() if c > 0]) for row in self._rows]
        # No remainder in the table is outside these.
        self._least = [total for _, total in rows]
        self._greatest = list(self._least)
        self._offset = -min(self._lows)  # A field holds its remainder plus this.
        self._width = (max(self._highs) + self._offset).bit_length()
        self._mask = (1 << self._width) - 1
        self._entry_size = _ENTRY_DIGITS + digits_in(self._width * len(rows))
        key = sum([total + self._offset << at * self._width for at, (_, total) in enumerate(rows)])
        self._ways = {key: 1}
        for at, (_, total) in enumerate(rows):
            if not self._lows[at] <= total <= self._highs[at] or total % (self._divisors[at] or 1):
                self._ways = {}

    @property
    def is_done(self) -> bool:
        """Whether the count is known."""
        return not self._steps or not self._ways

    @property
    def size(self) -> int:
        """What the table counts against the limit on results. Past that, it is incomplete."""
        return len(self._ways) * self._entry_size

    def count(self) -> int:
        """Return the number of solutions. When nothing is left, only 0 is within reach."""
        return sum(self._ways.values())

    def outlook(self) -> int:
        """Estimate the work of the whole plan, if the table were to keep its size."""
        if self.is_done:
            return 0
        unknown, base = self._steps[-1]
        digits = 1
        if base > 2:
            digits = min(base, self._most[unknown] + 1) // self._spacing(unknown, base)
        return self._work + len(self._ways) * (digits + len(self._steps))

    def _divisor_after(self, at: int, unknown: int, base: int) -> int:
        """Return the gcd of a row's coefficients after a step, or 0 if it has none left."""
        row = self._rows[at]
        own = row[unknown] * base if self._most[unknown] >= base else 0
        return gcd(own, *[c for v, c in row.items() if v != unknown])

    def _spacing(self, unknown: int, base: int) -> int:
        """Return how far apart the digits of a step are, at least, that suit one entry."""
        after = {at: self._divisor_after(at, unknown, base) for at in self._columns[unknown]}
        return max([divisor // self._divisors[at] or base for at, divisor in after.items()])

    def advance(self) -> None:
        """Take the plan's next step: put digit + base·unknown in place of an unknown."""
        unknown, base = self._steps.pop()
        most = self._most[unknown]
        greatest = min(base - 1, most)
        column, windows, congruences = 0, [], []
        for at in self._columns[unknown]:
            c, shift = self._rows[at][unknown], at * self._width
            column += c << shift
            window = self._narrowed(at, c, greatest, most % base)
            if window:
                windows.append(window)
            before, after = self._divisors[at], self._divisor_after(at, unknown, base)
            if after > before:
                modulus = after // before
                inverse = pow(c // before, -1, modulus)
                congruences.append(_Congruence(modulus, shift, before, inverse))
            self._divisors[at] = after
            if most >= base:
                self._rows[at][unknown] = c * base
            else:
                del self._rows[at][unknown]
        self._most[unknown] = most // base
        weights = None
        if unknown in self._coins:
            weights = _ways_to_make(self._coins[unknown], most)
        self._try_digits(greatest, column, windows, congruences, weights)

    def _narrowed(self, at: int, c: int, greatest: int, lost: int) -> _Window | None:
        """Take `lost` times c out of a row's reach. Return its window, if a digit can miss that."""
        if c > 0:
            self._highs[at] -= c * lost
            self._least[at] -= c * greatest
        else:
            self._lows[at] -= c * lost
            self._greatest[at] -= c * greatest
        low, high = self._lows[at], self._highs[at]
        if low <= self._least[at] and self._greatest[at] <= high:
            return None
        self._least[at] = max(self._least[at], low)
        self._greatest[at] = min(self._greatest[at], high)
        if c < 0:
            low, high = high, low
        return _Window(at * self._width, c, low + self._offset, high + self._offset)

    def _try_digits(
        self,
        greatest: int,
        column: int,
        windows: list[_Window],
        congruences: list[_Congruence],
        weights: list[int] | None,
    ) -> None:
        """Make the next table, or as much of it as passes the limit on results."""
        entries, following = self._ways, dict[int, int]()
        self._ways = following
        digits, made = range(greatest + 1), 0
        checkpoint()
        for key, ways in entries.items():
            if windows or congruences:
                digits = self._digits(key, greatest, windows, congruences)
                if not digits:
                    made += 1
                    checkpoint()
            for digit in digits:
                left = key - digit * column
                gained = ways if weights is None else ways * weights[digit]
                following[left] = following.get(left, 0) + gained
                made += 1
                if made % _POLLED == 0:
                    checkpoint()
                    if self.size > limits.result:
                        return
        self._work += made

    def _digits(
        self, key: int, greatest: int, windows: list[_Window], congruences: list[_Congruence]
    ) -> range:
        """Return the digits that suit one entry."""
        first, last, spacing = 0, greatest, 1
        for shift, c, for_last, for_first in windows:
            field = key >> shift & self._mask
            if (field - for_last) // c < last:
                last = (field - for_last) // c
            if -((for_first - field) // c) > first:
                first = -((for_first - field) // c)
        for modulus, shift, divisor, inverse in congruences:
            gap = ((key >> shift & self._mask) - self._offset) // divisor * inverse - first
            # The Chinese remainder theorem: find the k for which k·spacing ≡ gap.
            common = gcd(spacing, modulus)
            if gap % common:
                return range(0)
            if common < modulus:
                rest = modulus // common
                first += gap // common * pow(spacing // common, -1, rest) % rest * spacing
                spacing *= rest
        return range(first, last + 1, spacing)


def _ways_to_make(coins: Sequence[int], most: int) -> list[int]:
    """Count the ways to make each total up to `most`, from any number of each coin."""
    ways = [1] + [0] * most
    for coin in coins:
        checkpoint()
        require("result", most * digits_in(max(ways).bit_length()), "counting")
        for start in range(min(coin, most + 1 - coin)):
            ways[start::coin] = accumulate(ways[start::coin])
    return ways
