"""A better variable order for some nodes, by sifting each variable in turn."""

import numpy as np

from dynalg._kernels import sifting
from dynalg._kernels.bdd import BOTTOM
from dynalg._kernels.runner import Ints
from dynalg._runtime.watch import checkpoint


def sifted(nodes: Ints, roots: list[int], work: int) -> tuple[Ints, dict[int, int], int]:
    """Return new nodes, the old level of what now stands at each level in use, and the work done.

    All the nodes must be live. The roots keep their numbers, and dead nodes are left among them.
    """
    n = len(nodes) // 4
    room = sifting.ROOM * n  # Pages that are never touched take no memory.
    grown, uses = np.empty(4 * room, np.int32), np.zeros(room, np.int32)
    grown[: 4 * n], uses[roots] = nodes, 1
    levels = nodes[::4]
    in_use = np.unique(levels[levels < BOTTOM])
    firsts, counts = np.zeros((2, int(in_use.max(initial=0)) + 1), np.int32)
    sifting.link(work, grown, uses, firsts, counts, n)
    order, table = in_use.copy(), np.empty(8 * room, np.int32)
    registers, visited = np.array([n, n, 0], np.int64), 0
    for variable in in_use[np.argsort(-counts[in_use], kind="stable")]:
        checkpoint()
        level = int(np.flatnonzero(order == variable)[0])
        visited += sifting.sift(work, grown, uses, firsts, counts, order, table, registers, level)
    grown = grown[: 4 * registers[sifting.USED]]
    firsts[order], levels = in_use, grown[::4]  # It now gives each variable's new level.
    np.copyto(levels, firsts.take(levels, mode="clip"), where=levels < BOTTOM)
    return grown, dict(zip(in_use.tolist(), order.tolist(), strict=True)), int(visited)
