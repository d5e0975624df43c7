"""A better variable order for some nodes, by sifting each block of variables in turn."""

import numpy as np

from dynalg._kernels import sifting
from dynalg._kernels.bdd import BOTTOM
from dynalg._kernels.runner import Ints
from dynalg._runtime.watch import checkpoint

ROOM = 4  # Sifting may hold this many times the nodes that it is given.
_LEAST_ROOM = 1 << 16


def sifted(
    nodes: Ints, roots: list[int], span: int, most_visits: int, work: int
) -> tuple[Ints, dict[int, int], int]:
    """Return new nodes, the old level of what now stands at each level in use, and the work done.

    Levels move in blocks of `span`, the widest first, for about `most_visits` visits to nodes. All
    the nodes must be live. The roots keep their numbers, and dead nodes are left among them.
    """
    n = len(nodes) // 4
    room = ROOM * n + _LEAST_ROOM
    grown, uses = np.empty(4 * room, np.int32), np.zeros(room, np.int32)
    grown[: 4 * n], uses[roots] = nodes, 1
    levels = nodes[::4]
    tops = np.unique(levels[levels < BOTTOM] // span) * span
    in_use = np.add.outer(tops, np.arange(span, dtype=np.int32)).ravel()
    work += n * len(in_use)
    firsts, counts = np.zeros((2, int(in_use.max(initial=0)) + 1), np.int32)
    sifting.link(work, grown, uses, firsts, counts, n)
    order, table = in_use.copy(), np.empty(8 * room, np.int32)
    registers, visited = np.array([n, n, 0], np.int64), 0
    arrays = grown, uses, firsts, counts, order, table, registers
    for top in tops[np.argsort(-counts[in_use].reshape(-1, span).sum(axis=1), kind="stable")]:
        checkpoint()
        visited += sifting.sift(work, *arrays, span, int(np.flatnonzero(order == top)[0]) // span)
        if visited > most_visits:
            break
    grown = grown[: 4 * registers[sifting.USED]]
    firsts[order], levels = in_use, grown[::4]  # It now gives each variable's new level.
    np.copyto(levels, firsts.take(levels, mode="clip"), where=levels < BOTTOM)
    return grown, dict(zip(in_use.tolist(), order.tolist(), strict=True)), int(visited)
