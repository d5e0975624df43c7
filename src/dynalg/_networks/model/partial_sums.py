"""The decision diagram of "these weights add up to more than a bound".

It asks about each term in turn, and has a node for each partial sum that leaves the answer open.
Partial sums that no later terms can tell apart share a node, so each node serves a range of bounds.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import itemgetter

from dynalg._runtime.watch import checkpoint

_NO, _YES = 0, 1
_Range = tuple[int, int, int]  # The first and the last bound that a node serves, and the node.


def nodes(weights: Sequence[int], bound: int) -> Iterator[tuple[int, int, int]]:
    """Yield each node's term, and where it leads if that is off and if it is on.

    The nodes are numbered from 2, after the answers no and yes, and the root is the last. The
    weights are positive, and ``0 <= bound < sum(weights)``.

    >>> list(nodes([2, 1], 2))
    [(1, 0, 1), (0, 0, 2)]
    """
    rests = list(accumulate(reversed(weights), initial=0))[::-1]
    ranges: list[list[_Range]] = [[] for _ in weights]  # Sorted, for each term.
    far, first_of = 2 * rests[0], itemgetter(0)

    def known(term: int, bound: int) -> _Range | None:
        if bound < 0:
            return -far, -1, _YES
        if bound >= rests[term]:
            return rests[term], far, _NO
        at = bisect_right(ranges[term], bound, key=first_of)
        return ranges[term][at - 1] if at and bound <= ranges[term][at - 1][1] else None

    pending, number = [(0, bound)], _YES
    while pending:
        term, bound = pending[-1]
        weight = weights[term]
        if (off := known(term + 1, bound)) is None:
            pending.append((term + 1, bound))
        elif (on := known(term + 1, bound - weight)) is None:
            pending.append((term + 1, bound - weight))
        else:
            pending.pop()
            number += 1
            if not number & 0xFFF:
                checkpoint()
            found = max(off[0], on[0] + weight), min(off[1], on[1] + weight), number
            ranges[term].insert(bisect_right(ranges[term], bound, key=first_of), found)
            yield term, off[2], on[2]
