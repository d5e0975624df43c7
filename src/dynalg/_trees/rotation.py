"""Necklaces: the period and the least rotation of a sequence that is read round a circle."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from dynalg._numbers.integers import prime_factors
from dynalg._runtime.watch import checkpoint

_primes = lru_cache(256)(prime_factors)


def period_of(items: Sequence[Any]) -> int:
    """Return the length of the shortest sequence that repeats to give the items."""
    period = len(items)
    if period > 1:
        for prime in _primes(period):
            while period % prime == 0 and (
                items[period // prime : period] == items[: period - period // prime]
            ):
                period //= prime
    return period


def least_rotation(items: list[Any]) -> int:
    """Find the start of a lexicographically least rotation, by elimination in linear time."""
    n = len(items)
    doubled = items + items
    best, rival, matched = 0, 1, 0
    while rival < n and matched < n:
        a, b = doubled[best + matched], doubled[rival + matched]
        if a == b:
            matched += 1
            continue
        if a < b:
            rival += matched + 1
        else:
            best = max(best + matched + 1, rival)
            rival = best + 1
        matched = 0
        if not rival & 0xFFF:
            checkpoint()
    return best
