"""The ways to regroup cycles of one word without changing P(X): a change-making problem."""

from collections.abc import Iterator
from math import comb
from typing import NamedTuple

from dynalg._numbers.integers import divisors
from dynalg._runtime.digits import digits_in
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Components
from dynalg._trees.word import Word

_TERM_DIGITS = 100  # What one term of a numerator counts against the limit on results.


class Pool(NamedTuple):
    """Cycles of length `shortest` that may be joined into any length that divides `longest`."""

    word: Word
    shortest: int
    longest: int
    copies: int

    def coins(self) -> list[int]:
        """Return the numbers of shortest cycles that can be joined into one."""
        return divisors(self.longest // self.shortest, self.copies)

    def _parts(self, used: dict[int, int]) -> Components:
        return {(self.word, coin * self.shortest): n for coin, n in used.items() if n}

    def regroupings(self) -> Iterator[Components]:
        """Yield every way, starting with no joining at all, which needs no divisors."""
        used = {1: self.copies}
        yield self._parts(used)
        coins = self.coins()[1:]
        while True:
            for coin in coins:
                if used[1] >= coin:
                    used[1] -= coin
                    used[coin] = used.get(coin, 0) + 1
                    break
                used[1] += coin * used.pop(coin, 0)
            else:
                return
            yield self._parts(used)

    def fewest(self) -> Components:
        """Return a way with the fewest cycles, by branch and bound from the greedy one."""
        greatest = self.longest // self.shortest
        if self.copies % greatest == 0:
            return self._parts({greatest: self.copies // greatest})
        coins = self.coins()[::-1]
        best, least = {1: self.copies}, self.copies
        # Each entry: the coin's index, how many to take, the amount and the coins before it.
        stack = [(0, self.copies // coins[0], self.copies, 0)]
        taken = [0] * len(coins)
        while stack:
            checkpoint()
            at, count, amount, spent = stack.pop()
            taken[at] = count
            left = amount - count * coins[at]
            if left == 0:
                if spent + count < least:
                    best, least = dict(zip(coins, taken[: at + 1], strict=False)), spent + count
            elif spent + count - (-left // coins[at + 1]) < least:
                # Taking fewer of this coin only raises the bound, so one failure ends them all.
                if count:
                    stack.append((at, count - 1, amount, spent))
                stack.append((at + 1, left // coins[at + 1], left, spent + count))
        return self._parts(best)

    def ways(self) -> int:
        """Count the regroupings: the coefficient of x^copies in 1 / Π(1 − x^coin).

        For a prime p, each factor is rewritten in powers of x^p, and only the terms of the
        numerator in the right class modulo p are kept. That divides the amount by p.
        """
        amount, coins, numerator = self.copies, self.coins(), {0: 1}
        # The coins stay closed under division, so the least one above 1 is prime.
        while prime := min([coin for coin in coins if coin > 1], default=0):
            for coin in coins:
                if coin > 1 and coin % prime:
                    steps = range(0, min(prime * coin, amount + 1), coin)
                    numerator = _spread(numerator, steps, amount)
            numerator = _section(numerator, coins.count(1), prime, amount)
            amount //= prime
            coins = [coin if coin % prime else coin // prime for coin in coins]
            coins = [coin for coin in coins if coin <= max(amount, 1)]
        require("digits", digits_in(amount.bit_length() * (len(coins) - 1)), "the count")
        return sum(n * _splits(amount - degree, len(coins)) for degree, n in numerator.items())


def _splits(amount: int, ones: int) -> int:
    """The coefficient of x^amount in 1 / (1 − x)^ones."""
    checkpoint()
    return comb(amount + ones - 1, amount) if amount >= 0 and ones else int(amount == 0)


def _spread(numerator: dict[int, int], steps: range, most: int) -> dict[int, int]:
    """Multiply by the sum of x^step, dropping degrees above `most`."""
    terms = len(numerator) * (steps[-1] // steps.step + 1)
    require("result", min(terms, max(numerator) + steps[-1]) * _TERM_DIGITS, "counting")
    result: dict[int, int] = {}
    for step in steps:
        checkpoint()
        for degree, n in numerator.items():
            if degree + step <= most:
                result[degree + step] = result.get(degree + step, 0) + n
    return result


def _section(numerator: dict[int, int], ones: int, prime: int, amount: int) -> dict[int, int]:
    """Multiply by ((1 − x^p) / (1 − x))^ones, and keep the degrees ≡ amount, divided by p."""
    rows: dict[int, list[int]] = {}
    result: dict[int, int] = {}
    for degree, n in numerator.items():
        checkpoint()
        offset = (amount - degree) % prime
        if offset not in rows:
            row = [_splits(offset + prime * k, ones) for k in range(ones)]
            for _ in range(ones):
                row = [high - low for high, low in zip(row, [0, *row], strict=False)]
            rows[offset] = row
        for lower, factor in enumerate(rows[offset], (degree + offset) // prime):
            if factor and lower <= amount // prime:
                result[lower] = result.get(lower, 0) + n * factor
    return result
