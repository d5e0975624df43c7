"""The cheapest test of a factor's size: the sizes of the images multiply."""

from collections.abc import Sequence
from itertools import pairwise

from dynalg._numbers.integers import divisors
from dynalg._runtime.watch import checkpoint

_MOST_STEPS = 24


def may_split(images: Sequence[int], size: int) -> bool:
    """Tell whether the states reached after 0, 1, 2, ... steps allow a factor of this size.

    On either side, no step loses more states than the one before: each that it loses has a
    predecessor that the step before lost.

    >>> may_split([12, 6, 4], 3), may_split([12, 7], 3)
    (True, False)
    """
    ways = {(size, size, images[0] // size)}  # One side's states, and the most that each may lose.
    for before, after in pairwise(images[: _MOST_STEPS + 1]):
        checkpoint()
        ways = {
            (left, *losses)
            for left in divisors(after, size)
            for had, own, other in ways
            for losses in [(had - left, before // had - after // left)]
            if 0 <= losses[0] <= own and 0 <= losses[1] <= other
        }
        if not ways:
            return False
    return True
