"""Which cycle each state ends in, and after how many steps."""

import numpy as np

from dynalg._kernels.peel import Peeled
from dynalg._kernels.runner import Buffer, Ints, Kernel, chunks


@Kernel
def _inherit(
    table: Buffer, order: Buffer, values: Buffer, step: int, end: int, start: int, stop: int
) -> None:
    for back in range(start, stop):
        state = order[end - 1 - back]
        values[state] = values[table[state]] + step


def _spread(table: Ints, peeled: Peeled, values: Ints, step: int) -> Ints:
    transients = int(peeled.bounds[0])
    for start, stop in chunks(transients, "following transients"):
        _inherit(len(table), table, peeled.order, values, step, transients, start, stop)
    return values


def basins(table: Ints, peeled: Peeled) -> Ints:
    """Return, for each state, the number of the cycle that it reaches."""
    values = np.empty_like(table)
    lengths = np.diff(peeled.bounds)
    values[peeled.order[peeled.bounds[0] :]] = np.repeat(np.arange(len(lengths)), lengths)
    return _spread(table, peeled, values, 0)


def depths(table: Ints, peeled: Peeled) -> Ints:
    """Return, for each state, its distance from its cycle."""
    return _spread(table, peeled, np.zeros_like(table), 1)
