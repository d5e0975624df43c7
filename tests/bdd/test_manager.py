"""The manager, against truth tables, in random orders of its variables."""

import random
from itertools import product

import pytest

from dynalg import LimitError
from dynalg._bdd import manager
from dynalg._bdd.manager import Manager
from dynalg._kernels import runner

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


@pytest.mark.parametrize("compiled", [False, True])
def test_reordering_keeps_every_function(monkeypatch, compiled):
    monkeypatch.setattr(runner, "COMPILE_FROM", 0)
    monkeypatch.setattr(
        *((runner.Kernel, "_interpret", None) if compiled else (runner, "_NO_JIT", 1))
    )
    rng, moved = random.Random(compiled), 0
    for _ in range(30):
        bdd = Manager(order := rng.sample([*NAMES, 99], 5), bits=80)
        tables = [[rng.randrange(n) << shift for _ in POINTS] for n, shift in ((2, 0), (3, 70))]
        inside, counts = tables
        where, f = held = [built(bdd, table) for table in tables]
        for _ in range(2):
            bdd.reorder(1 << 20)
            assert [values(bdd, diagram) for diagram in held] == tables
            assert [built(bdd, table).node for table in tables] == [where.node, f.node]
            masked = [a * b for a, b in zip(inside, counts, strict=True)]
            assert values(bdd, bdd.mask(f, where)) == masked
            assert values(bdd, bdd.sum_over(f, where, bdd.cube(NAMES))) == [sum(masked)] * 16
        moved += bdd.ordered(order) != order
    assert moved >= 10


def test_reordering_brings_pairs_together():
    bdd = Manager(range(12))
    bdd.reorder(1 << 20)
    f = bdd.false
    for first in range(6):
        f = bdd.union(f, bdd.mask(bdd.variable(first), bdd.variable(first + 6)))
    assert bdd.size(f) == 2**7
    bdd.reorder(1 << 20)
    assert bdd.size(f) == 14


def pairs_apart(bdd):
    f = bdd.false
    for first in range(6):
        f = bdd.union(f, bdd.mask(bdd.variable(first), bdd.variable(first + 6)))
    return f


def test_a_short_effort_counts_work_on_many_nodes_for_more(monkeypatch):
    monkeypatch.setattr(manager, "_DEARER_FROM", (0, 0))
    plain, short = Manager(range(12)), Manager(range(12))
    short.counts_misses, before = True, plain.operations
    assert plain.size(pairs_apart(plain)) == short.size(pairs_apart(short))
    assert short.operations - before > 2 * (plain.operations - before)


def test_reordering_stops_where_the_effort_ends():
    bdd = Manager(range(12))
    f = pairs_apart(bdd)
    bdd.max_operations = bdd.operations
    bdd.reorder(1 << 20)
    assert 14 < bdd.size(f) < 2**7  # It moves one variable, and no more.
