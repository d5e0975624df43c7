"""Put things in a row so that some sets of them span little: annealing, in integers."""

from collections.abc import Collection, Sequence
from itertools import accumulate, chain

import numpy as np

from dynalg._kernels.runner import Buffer, Kernel
from dynalg._runtime.watch import checkpoint

_ROUNDS = 32
_MOST_WORK = 10**7  # About a fifth of a second.


@Kernel
def _swap_about(
    starts: Buffer,
    members: Buffer,
    firsts: Buffer,
    owners: Buffer,
    order: Buffer,
    places: Buffer,
    spans: Buffer,
    random: Buffer,
    slack: int,
) -> None:
    """Try swaps, keeping each that lengthens the spans by at most a random part of `slack`."""
    n = len(order)
    for move in range(0, len(random), 3):
        i = random[move] % n
        j = (i + 1 + random[move + 1] % (n if random[move + 1] & 64 else 4)) % n
        allowed = random[move + 2] % (slack + 1)
        for _ in range(2):  # The second time undoes the first.
            a, b = order[i], order[j]
            order[i], order[j], places[a], places[b] = b, a, j, i
            change = 0
            for item in (a, b):
                for at in range(firsts[item], firsts[item + 1]):
                    own = owners[at]
                    least, most = n, 0
                    for inner in range(starts[own], starts[own + 1]):
                        least = min(least, places[members[inner]])
                        most = max(most, places[members[inner]])
                    change += most - least - spans[own]
                    spans[own] = most - least
            if change <= allowed:
                break


def arranged(
    n: int, sets: Sequence[Collection[int]], seed: int, moves: int
) -> tuple[int, list[int]]:
    """Return the total span, and an order of 0 to n - 1. The sets must not be empty."""
    generator = np.random.default_rng(seed)
    holding: list[list[int]] = [[] for _ in range(n)]
    for number, items in enumerate(sets):
        for item in items:
            holding[item].append(number)
    arrays = []
    for rows in (sets, holding):
        arrays.append(np.fromiter(accumulate(map(len, rows), initial=0), np.int64))
        arrays.append(np.fromiter(chain.from_iterable(rows), np.int64))
    order = generator.permutation(n)
    places = np.argsort(order)
    spans = np.array([np.ptp(places[list(items)]) for items in sets], np.int64)
    cost = 1 + sum([len(items) ** 2 for items in sets]) // max(n, 1)  # Of one move.
    moves = min(moves, _MOST_WORK // cost)
    for cooled in range(_ROUNDS if n else 0):
        checkpoint()
        random = generator.integers(1 << 30, size=3 * (moves // _ROUNDS))
        slack = n * (_ROUNDS - 1 - cooled) ** 2 // _ROUNDS**2
        _swap_about(4 * cost * moves, *arrays, order, places, spans, random, slack)
    return int(spans.sum()), order.tolist()
