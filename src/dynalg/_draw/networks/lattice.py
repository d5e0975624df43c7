"""Places for a graph's nodes on a staggered lattice, found by simulated annealing."""

import math
from collections.abc import Mapping, Sequence
from random import Random

import numpy as np
from numpy.typing import NDArray

from dynalg._runtime.watch import checkpoint

_Places = NDArray[np.complex128]

_SITES_A_NODE = 2.6
_SWEEPS = 60
_HOT, _COLD = 5.0, 0.25
# What each fault costs. A straight line between neighbouring sites costs about 1.
_CROSSING = 2.0
_THROUGH_NODE = 10.0
_UPWARD = 1.5
_LENGTH = 0.5
_CLEAR = 0.25  # From the middle of a node to a line that just misses it above, in rows.


def lattice_places(
    widths: Sequence[float], edges: Mapping[tuple[int, int], bool], wide: float
) -> list[complex]:
    """Make edges short and uncrossed. Those marked `True` should also point down.

    The unit of length is the step from row to row, and the sites in a row are `wide` apart.
    The same graph gets the same places.
    """
    nodes = len(widths)
    sizes = (np.array(widths) / 2 + _CLEAR / 2) / wide + 1j * _CLEAR
    count = _SITES_A_NODE * nodes
    across = max(2, round(math.sqrt(1.2 * count / wide)))
    rows = math.ceil(count / across)
    sites = np.array([complex(x + y % 2 / 2, -y) for y in range(rows) for x in range(across)])
    ends = np.array(list(edges), dtype=int).reshape(-1, 2)
    down = np.array(list(edges.values()), dtype=bool)
    random = Random(0)
    taken = np.array(sorted(range(len(sites)), key=lambda _: random.random())[:nodes])
    for sweep in range(_SWEEPS):
        heat = _HOT * (_COLD / _HOT) ** (sweep / (_SWEEPS - 1))
        for node in range(nodes):
            checkpoint()
            free = np.setdiff1d(np.arange(len(sites)), np.delete(taken, node))
            costs = _costs(node, sites[free], sites[taken], sizes, ends, down, wide)
            odds = np.exp((costs.min() - costs) / heat).tolist()
            taken[node] = random.choices(free.tolist(), odds)[0]
    return [complex(wide * site.real, site.imag) for site in sites[taken]]


def _costs(
    node: int,
    sites: _Places,
    places: _Places,
    sizes: _Places,
    ends: NDArray[np.int_],
    down: NDArray[np.bool_],
    wide: float,
) -> NDArray[np.float64]:
    """Price each of some sites for one node, while the others stay in their places."""
    own = (ends == node).any(axis=1)
    tails, heads = places[ends[~own]].T
    others = np.delete(places, node), np.delete(sizes, node)
    costs = _THROUGH_NODE * _passes(tails, heads, sites[:, None], sizes[node]).sum(axis=1)
    # The axes are the site, the node's own edge, and another edge or node.
    here, there = sites[:, None, None], places[ends[own].sum(axis=1) - node][None, :, None]
    crossed = _parts(here, there, tails, heads) & _parts(tails, heads, here, there)
    costs += _CROSSING * crossed.sum(axis=(1, 2))
    costs += _THROUGH_NODE * _passes(here, there, *others).sum(axis=(1, 2))
    spans = (there - here)[:, :, 0] * np.where(ends[own, 0] == node, 1, -1)
    costs += _LENGTH * (np.hypot(wide * spans.real, spans.imag) ** 1.3).sum(axis=1)
    costs += _UPWARD * (down[own] * np.clip(spans.imag + 1, 0, 2)).sum(axis=1)
    middle = (sites.real.max() + 1j * sites.imag.min()) / 2
    return np.asarray(costs + 0.1 * abs(sites - middle))  # This keeps loose nodes near the others.


def _parts(tail: _Places, head: _Places, one: _Places, other: _Places) -> NDArray[np.bool_]:
    """Tell whether two places are on opposite sides of a line."""
    along = (head - tail).conj()
    return np.asarray((along * (one - tail)).imag * (along * (other - tail)).imag < 0)


def _passes(tail: _Places, head: _Places, place: _Places, size: _Places) -> NDArray[np.bool_]:
    """Tell whether a line goes through a box between its ends, given half of the box's diagonal."""
    span = head - tail
    turned = span.conj() * (place - tail)
    is_between = (turned.real > 0) & (turned.real < abs(span) ** 2 - 0.01)
    reach = size.real * abs(span.imag) + size.imag * abs(span.real)
    return np.asarray(is_between & (abs(turned.imag) < reach))
