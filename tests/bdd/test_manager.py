"""The manager, against truth tables, in random orders of its variables."""

import random
from itertools import product

import pytest

from dynalg import LimitError
from dynalg._bdd import manager
from dynalg._bdd.manager import Manager

NAMES = [7, -3, 0, 12]
POINTS = [dict(zip(NAMES, bits, strict=True)) for bits in product((0, 1), repeat=4)]


def values(bdd, f):
    nodes, found = bdd.export(f, NAMES), []
    for point in POINTS:
        node = len(nodes.places) - 1
        while node not in nodes.terminals:
            node = (nodes.highs if point[nodes.variables[nodes.places[node]]] else nodes.lows)[node]
        found.append(nodes.terminals[node].get(0, 0))
    return found


def built(bdd, table):
    f = bdd.false
    for point, count in zip(POINTS, table, strict=True):
        here = bdd.terminal({0: count} if count else {})
        for name, on in point.items():
            here = (bdd.mask if on else bdd.without)(here, bdd.variable(name))
        f = bdd.add(f, here)
    return f


@pytest.mark.parametrize("seed", range(8))
def test_a_variable_keeps_its_name_in_any_order(seed):
    rng = random.Random(seed)
    bdd = Manager(rng.sample(NAMES, 4), bits=80)
    counts, inside = [rng.randrange(3) << 70 for _ in POINTS], [rng.randrange(2) for _ in POINTS]
    f, where, name = built(bdd, counts), built(bdd, inside), rng.choice(NAMES)
    bdd.collect_garbage()
    low, high = ([POINTS.index(point | {name: on}) for point in POINTS] for on in (0, 1))
    pairs = list(zip(low, high, strict=True))
    sums = [counts[a] * inside[a] + counts[b] * inside[b] for a, b in pairs]
    assert values(bdd, summed := bdd.sum_over(f, where, bdd.cube([name]))) == sums
    assert name not in bdd.support(summed) and set(bdd.support(f)) == set(NAMES)
    assert bdd.and_exists(bdd.nonzero(f), where, bdd.cube([name])).node == bdd.nonzero(summed).node
    composed = [counts[pair[on]] for pair, on in zip(pairs, inside, strict=True)]
    assert values(bdd, bdd.compose(f, {name: where})) == composed


def test_nodes_that_outgrow_their_numbering_are_a_limit(monkeypatch):
    monkeypatch.setattr(manager.kernel, "MOST_NODES", manager._FEWEST_NODES)
    with pytest.raises(LimitError, match="outgrown the numbering"):
        Manager(range(5000)).cube(range(5000))
