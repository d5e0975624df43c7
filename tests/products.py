"""The table of all products of a given size, by brute force. A script goes further."""

from collections import defaultdict
from functools import reduce

import oracle

from dynalg import System, factor, factor_pairs, is_irreducible


def form(system):
    return oracle.canonical(system.successors())


def pairs_by_product(n):
    table = defaultdict(set)
    for size in range(2, n):
        if n % size == 0 and size * size <= n:
            for a in oracle.systems(size):
                for y in oracle.systems(n // size):
                    pair = frozenset([oracle.canonical(a), oracle.canonical(y)])
                    table[oracle.canonical(oracle.multiply(a, y))].add(pair)
    return table


def check_every_system(n):
    """Compare `factor_pairs` with the table on every system of n states. Count the reducible."""
    table, reducible = pairs_by_product(n), 0
    for f in oracle.systems(n):
        pairs = list(factor_pairs(System.from_successors(f)))
        found = [frozenset(map(form, pair)) for pair in pairs]
        assert len(found) == len(set(found)), f
        assert set(found) == table.get(oracle.canonical(f), set()), f
        assert all(a.sort_key() <= y.sort_key() for a, y in pairs), f
        if pairs:
            reducible += 1
            parts = factor(System.from_successors(f))
            whole = reduce(oracle.multiply, [part.successors() for part in parts])
            assert oracle.canonical(whole) == oracle.canonical(f), f
            assert len(parts) > 1 and all(map(is_irreducible, parts)), f
    return reducible
