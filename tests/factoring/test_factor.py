import random
from collections import defaultdict
from functools import cache
from itertools import islice, product
from math import prod

import oracle
import products
import pytest
from conftest import YEAST

from dynalg import (
    C,
    InputError,
    LimitError,
    System,
    divide,
    factor,
    factor_pairs,
    factorisations,
    generate,
    is_irreducible,
    load,
    parse,
)
from dynalg._factoring import lengths

S = System.from_successors


@pytest.mark.parametrize(("n", "reducible"), [(4, 5), (6, 19), (8, 44), (9, 26), (10, 125)])
def test_pairs_equal_the_table_of_all_products(n, reducible):
    assert products.check_every_system(n) == reducible


def test_the_smallest_system_with_two_factorisations():
    assert list(factorisations(2 * C(2))) == [[2, C(2)], [C(2), C(2)]]


def test_zero_and_one():
    assert not is_irreducible(0) and not is_irreducible(1)
    assert factor(1) == [] and list(factor_pairs(1)) == [] and list(factorisations(1)) == [[]]
    for function in (factor, factor_pairs, factorisations):
        with pytest.raises(InputError, match="0 has no factorisation"):
            function(0)


def shaped(rng, n):
    """Random maps, permutations, deep and bushy systems, and sums of equal parts."""
    kind = rng.randrange(5)
    if kind == 0:
        return rng.sample(range(n), n)
    if kind == 1:
        return [rng.randrange(max(0, s - 2), s + 1) if s else rng.randrange(n) for s in range(n)]
    if kind == 2:
        return [rng.randrange(1 + n // 4) for _ in range(n)]
    if kind == 3 and n % 2 == 0:
        return oracle.multiply(rng.choice(oracle.systems(2)), shaped(rng, n // 2))
    return oracle.random_map(rng, n)


@pytest.mark.parametrize("seed", range(4))
def test_larger_products_have_every_small_divisor(seed):
    rng = random.Random(seed)
    for _ in range(40):
        f, g = shaped(rng, rng.randint(2, 12)), shaped(rng, rng.randint(2, 12))
        b = S(oracle.multiply(f, g))
        pairs = list(factor_pairs(b))
        found = set(map(frozenset, pairs))
        assert len(found) == len(pairs) and frozenset([S(f), S(g)]) in found, (f, g)
        assert all(a * y == b for a, y in pairs)
        sizes = [n for n in range(2, 6) if b.size % n == 0 and n < b.size]
        small = [S(a) for n in sizes for a in oracle.systems(n)]
        assert {frozenset([a, y]) for a in small for y in divide(b, a)} <= found, (f, g)


def test_factorisations_equal_repeated_splitting():
    @cache
    def splittings(b):
        found = {
            tuple(sorted(left + right, key=System.sort_key))
            for a, y in factor_pairs(b)
            for left in splittings(a)
            for right in splittings(y)
        }
        return found or {(b,)}

    rng, several = random.Random(1), 0
    for _ in range(60):
        b = prod(S(rng.choice(oracle.systems(rng.choice([2, 2, 3, 4])))) for _ in range(3))
        lists = list(factorisations(b))
        assert lists[0] == factor(b)
        assert len(lists) == len(splittings(b)) and set(map(tuple, lists)) == splittings(b)
        several += len(lists) > 1
    assert several > 10


def test_compact_systems():
    assert factor(C(10**40)) == [C(2**40), C(5**40)]
    assert factor(parse("[0,0]^100")) == [S([0, 0])] * 100
    assert factor(C(17) * S([0, 0, 1, 1])) == [S([0, 0, 1, 1]), C(17)]
    assert list(factorisations(10**30)) == [[2] * 30 + [5] * 30]
    assert is_irreducible(10**30 + C(2)) and is_irreducible(C(2**61 - 1))
    parts = [S([1, 0, 0]), 5 + C(7), C(3) + C(10**20)]
    assert factor(prod(parts)) == parts
    assert all(a * y == 10**30 * C(2) for a, y in islice(factor_pairs(10**30 * C(2)), 100))


def test_permutations_with_no_fixed_point():
    a, y = 3000 * C(2) + C(3), C(6) + 3001 * C(5)
    assert (a, y) in factor_pairs(a * y, time_limit=120)


@pytest.mark.parametrize("few", [0, lengths._FEW])
def test_permutations_equal_the_table_of_their_products(monkeypatch, few):
    monkeypatch.setattr(lengths, "_FEW", few)
    table = defaultdict(set)
    for size in (2, 3, 5):
        for a, y in product(*(generate(n, permutations=True) for n in (size, 30 // size))):
            table[S(oracle.multiply(a.successors(), y.successors()))].add((a, y))
    for b in generate(30, permutations=True):
        if b in table or min(b.cycles()) > 1:
            assert set(factor_pairs(b)) == table.get(b, set()), b


def test_long_paths_and_long_words():
    path = S([max(0, s - 1) for s in range(20_000)])
    ring = S([*oracle.cycle(3001), 0])
    for big in (path, ring):
        assert factor(big * S([0, 0, 1])) == [S([0, 0, 1]), big]


def test_two_random_maps():
    rng = random.Random(2)
    f, g = oracle.random_map(rng, 150), oracle.random_map(rng, 150)
    assert set(factor(S(oracle.shuffled(rng, oracle.multiply(f, g))))) == {S(f), S(g)}


def test_yeast_is_irreducible():
    assert is_irreducible(load(YEAST))


@pytest.mark.parametrize("name", ["faure2006.bnet", "davidich2008.bnet"])
def test_published_networks_are_irreducible(models, name):
    assert is_irreducible(load(models / name))


def test_a_search_cut_short_says_how_far_it_got():
    with pytest.raises(LimitError, match="covered every factor of fewer than 2 states"):
        is_irreducible(C(2) + 2, time_limit=0)
    pairs = factor_pairs(10**30 * C(2), time_limit=0.2)
    with pytest.raises(LimitError, match="time limit"):
        for _ in pairs:
            pass
    with pytest.raises(LimitError):
        next(pairs)
    with pytest.raises(LimitError, match="irreducible factors had been split off"):
        factor((C(2) + C(3)) ** 200, time_limit=1)


def test_time_limits_of_any_size():
    assert factor(12, time_limit=10**400) == factor(12, time_limit=float("inf")) == [2, 2, 3]
    with pytest.raises(InputError, match="number of seconds"):
        factor(12, time_limit=float("nan"))
    with pytest.raises(LimitError, match=r"time limit.*about 10\^5000 states"):
        is_irreducible(C(10**5000), time_limit=0)
