"""A power of a growing sum, updated by what each new part adds to it."""

from collections.abc import Callable, Mapping
from typing import Generic, TypeAlias, TypeVar

from dynalg._numbers.multiset import add_to

K = TypeVar("K")
Times: TypeAlias = Callable[[Mapping[K, int], Mapping[K, int]], dict[K, int]]


class Power(Generic[K]):
    """X^k, by a chain of squarings and products by X that keeps the lower powers."""

    def __init__(self, exponent: int, times: Times[K]) -> None:
        self._times = times
        self._squares = [step == "s" for bit in bin(exponent)[3:] for step in "sx"[: 1 + int(bit)]]
        self._lower: list[dict[K, int]] = [{} for _ in self._squares]

    def add(self, part: Mapping[K, int], last: Times[K] | None = None) -> Mapping[K, int]:
        """Add `part` to X, and return what X^k gains. `last` does the final products."""
        gain = part
        for step, (square, lower) in enumerate(zip(self._squares, self._lower, strict=True)):
            times = last if last and lower is self._lower[-1] else self._times
            if square:
                following = times(gain, add_to(dict(gain), lower, 2))
            else:  # The chain starts with a squaring, so X already holds the new part.
                following = add_to(times(gain, self._lower[0]), times(lower, part))
            add_to(self._lower[step], gain)
            gain = following
        return gain
