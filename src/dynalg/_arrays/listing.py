"""The canonical numbering of `_trees.listing`, on arrays: for printing, saving and loading."""

from typing import NamedTuple

import numpy as np

from dynalg._arrays.form import ArrayForm, Ring
from dynalg._arrays.summaries import states_by_label
from dynalg._kernels.digests import measures
from dynalg._kernels.rank import rank
from dynalg._kernels.runner import Ints
from dynalg._runtime.limits import limits
from dynalg._runtime.watch import checkpoint
from dynalg._trees.rotation import least_rotation, period_of

_MOST_STATES = (1 << 31) - 2  # Those that 32-bit arrays can number.
_STATES_PER_TREE = 1000  # A system with more is compact, and is better kept as trees.


class Listed(NamedTuple):
    """One kind of component."""

    length: int
    size: int
    numbers: tuple[int, ...]  # One period, at its least rotation.
    labels: list[int]  # The same trees, as the form has them.
    copies: int


class ArrayListing:
    """The rows by number, each by falling child, and the components by length, size and word."""

    def __init__(self, form: ArrayForm) -> None:
        ranks, sizes, children, counts = rank(form.starts, form.children, form.counts, form.size)
        order = np.empty_like(ranks)
        order[ranks] = np.arange(len(ranks))
        widths = np.diff(form.starts)[order]
        starts = np.zeros_like(form.starts)
        np.cumsum(widths, out=starts[1:])
        places = np.arange(len(children)) + (form.starts[order] - starts[:-1]).repeat(widths)
        self.rows = starts, ranks[children[places]], counts[places]
        found: dict[tuple[int, int, tuple[int, ...]], Listed] = {}
        for ring, length, copies in form.rings:
            checkpoint()
            ring = ring[: period_of(ring)]
            shift = least_rotation(list(map(ranks.data.__getitem__, ring)))
            ring = ring[shift:] + ring[:shift]
            size = sum(map(sizes.data.__getitem__, ring)) * (length // len(ring))
            key = length, size, tuple(map(ranks.data.__getitem__, ring))
            found[key] = Listed(*key, ring, copies + (found[key].copies if key in found else 0))
        self.components = [found[key] for key in sorted(found)]


def form_of_rows(starts: Ints, children: Ints, counts: Ints, rings: list[Ring]) -> ArrayForm | None:
    """Take a file's rows as they are, if they are a large table's distinct trees, all in use."""
    n, widths = len(starts) - 1, np.diff(starts)
    parents = np.arange(n, dtype=starts.dtype).repeat(widths)
    most = min(_MOST_STATES, limits.states, n * _STATES_PER_TREE)
    if (
        sum([length * copies for _, length, copies in rings]) >= most
        or not (children < parents).all()
        or not counts.all()
        or not ((children[1:] < children[:-1]) | (parents[1:] != parents[:-1])).all()
    ):
        return None
    cyclic, transient = states_by_label(ArrayForm(most, starts, children, counts, rings))
    size = int((states := cyclic + transient).sum())
    if size >= most or not states[1:].all():
        return None
    form = ArrayForm(size, starts, children, counts, rings)
    # Trees with different digests differ.
    digests = np.sort(measures(starts, children, counts, size).digests)
    return form if form.is_large and np.diff(digests).all() else None
