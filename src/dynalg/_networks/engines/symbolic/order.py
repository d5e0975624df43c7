"""The variable order, which decides how large a network's BDDs are."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from dynalg._kernels.arrange import arranged
from dynalg._networks.model.encoding import Step

_ORDERS = 4  # Annealed orders, of which the best is kept.
_MOVES = 20  # For each pair of bits, in each of them.


def variable_order(bits: Sequence[int], steps: Iterable[Step]) -> list[int]:
    """Order the bits so that those of each rule stand close together."""
    index, n = {bit: at for at, bit in enumerate(bits)}, len(bits)
    links = {
        frozenset([index[bit], *[index[read] for read in reads]])
        for step in steps
        for bit, reads in step.reads().items()
    }
    sets = tuple(sorted([tuple(sorted(link)) for link in links]))
    return [bits[at] for at in _annealed(n, sets)]


@lru_cache(8)  # A network's attractors, basins and depth each ask for the same order.
def _annealed(n: int, sets: tuple[tuple[int, ...], ...]) -> list[int]:
    return min([arranged(n, sets, seed, _MOVES * n * n) for seed in range(_ORDERS)])[1]
