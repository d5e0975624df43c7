"""Which cycle each state ends in, and after how many steps. No tree is labelled for that."""

from typing import NamedTuple

import numpy as np

from dynalg._kernels.image import BLOCK, Image
from dynalg._kernels.peel import Peeled, peel
from dynalg._kernels.runner import Buffer, Ints, Kernel, chunks, share_out

# A table is cut down to its image for as long as that is at most this part of it. A network's
# image is a small part, and a pass over a table costs a tenth of peeling it.
_WORTH_CUTTING = 0.5


@Kernel
def _inherit(
    table: Buffer, order: Buffer, values: Buffer, step: int, end: int, start: int, stop: int
) -> None:
    for back in range(start, stop):
        state = order[end - 1 - back]
        values[state] = values[table[state]] + step


@Kernel
def _tally(values: Buffer, totals: Buffer, start: int, stop: int) -> None:
    for state in range(start, stop):
        totals[4 * values[state] + (state & 3)] += 1  # Four counters do not wait for each other.


def tally(values: Ints, kinds: int) -> Ints:
    """Count the occurrences of each number below `kinds`."""
    totals = np.zeros(4 * kinds, values.dtype)
    for start, stop in chunks(len(values), "measuring basins"):
        _tally(len(values), values, totals, start, stop)
    summed: Ints = totals.reshape(-1, 4).sum(axis=1)
    return summed


def _pulled(table: Ints, image: Ints, values: Ints) -> Ints:
    """Give each state the value of its successor, from the values of the image's states."""
    narrowest = np.min_scalar_type(-1 - int(np.abs(values).max(initial=0)))
    by_state, out = np.empty(len(table), narrowest), np.empty_like(table)
    by_state[image] = values

    def pull(start: int, stop: int) -> None:
        out[start:stop] = by_state.take(table[start:stop])

    share_out(pull, len(table), "following transients", BLOCK)
    return out


class Flow(NamedTuple):
    """A table restricted to its image again and again, and the last restriction peeled."""

    cuts: list[tuple[Ints, Ints]]  # Each table on the way, and its image: the states of the next.
    cyclic: list[Ints]  # The cycles' states in a row, as each of those tables numbers them.
    table: Ints
    peeled: Peeled

    @property
    def bounds(self) -> Ints:
        """Cycle c is ``cyclic[0][bounds[c]:bounds[c + 1]]``, from its least state."""
        found: Ints = self.peeled.bounds - self.peeled.bounds[0]
        return found

    def _spread(self, on_cycles: Ints | int, step: int) -> Ints:
        values, order = np.empty_like(self.table), self.peeled.order
        values[self.cyclic[-1]], transients = on_cycles, int(self.peeled.bounds[0])
        for start, stop in chunks(transients, "following transients"):
            _inherit(len(values), self.table, order, values, step, transients, start, stop)
        for cut, cyclic in zip(reversed(self.cuts), reversed(self.cyclic[:-1]), strict=True):
            values = _pulled(*cut, values + step)
            values[cyclic] = on_cycles
        return values

    def basins(self) -> Ints:
        """Return, for each state, the number of the cycle that it reaches."""
        lengths = np.diff(self.bounds)
        return self._spread(np.repeat(np.arange(len(lengths)), lengths), 0)

    def depths(self) -> Ints:
        """Return, for each state, its distance from its cycle."""
        return self._spread(0, 1)

    def depth(self) -> int:
        """Return the greatest distance from a cycle. Each cut took one step off it."""
        inner = self._replace(cuts=[], cyclic=self.cyclic[-1:])
        return len(self.cuts) + int(inner.depths().max(initial=0))

    def phases(self) -> Ints:
        """Return, for each state, the place in `cyclic[0]` that it ends up in step with."""
        bounds, lengths = self.bounds, np.diff(self.bounds)
        if lengths.max(initial=1) == 1:
            return self.basins()
        # Minus the steps to the cycle, plus the place at which it gets there.
        found, basins = self._spread(np.arange(bounds[-1]), -1), self.basins()
        for start, stop in chunks(len(found), "following transients"):
            first, length = bounds[basins[start:stop]], lengths[basins[start:stop]]
            found[start:stop] = first + (found[start:stop] - first) % length
        return found


def flow(table: Ints, peeled: Peeled | None = None) -> Flow:
    """Take a table apart, unless it is peeled already."""
    cuts = []
    while peeled is None:
        image = Image(table)
        if image.size >= _WORTH_CUTTING * len(table):
            peeled = peel(table, image)
        else:
            cuts.append((table, states := np.flatnonzero(image.reached)))
            table = image.numbers(table[states])
    cyclic = [peeled.order[peeled.bounds[0] :]]
    for _, states in reversed(cuts):
        cyclic.insert(0, states[cyclic[0]])
    return Flow(cuts, cyclic, table, peeled)
