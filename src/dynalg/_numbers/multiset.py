"""Multisets as dictionaries with positive counts."""

from collections.abc import Callable, Mapping
from typing import TypeVar

K = TypeVar("K")
V = TypeVar("V")


def add_to(total: dict[K, int], more: Mapping[K, int], times: int = 1) -> dict[K, int]:
    """Add `times` copies of `more` to `total` in place, and return it."""
    for key, count in more.items():
        total[key] = total.get(key, 0) + count * times
    return total


def contains(whole: Mapping[K, int], part: Mapping[K, int]) -> bool:
    """Tell whether `part` is a sub-multiset of `whole`."""
    return all(whole.get(key, 0) >= count for key, count in part.items())


def take_from(total: dict[K, int], part: Mapping[K, int], times: int = 1) -> bool:
    """Remove `times` copies of `part` in place. On failure `total` is left half changed."""
    for key, count in part.items():
        left = total.get(key, 0) - count * times
        if left > 0:
            total[key] = left
        elif left == 0:
            del total[key]
        else:
            return False
    return True


def power(base: V, exponent: int, times: Callable[[V, V], V]) -> V:
    """Raise to a positive power by squaring."""
    result = base
    for bit in bin(exponent)[3:]:
        result = times(result, result)
        if bit == "1":
            result = times(result, base)
    return result


def without_zeros(signed: Mapping[K, int]) -> dict[K, int]:
    """Drop what has cancelled in a difference of multisets."""
    return {key: count for key, count in signed.items() if count}
