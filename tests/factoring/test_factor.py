import random
from collections import Counter, defaultdict
from functools import cache
from itertools import islice, product
from math import prod

import oracle
import products
import pytest
from conftest import YEAST
from spies import spy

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
from dynalg._factoring import lengths, search
from dynalg._runtime.watch import within

S = System.from_successors


def test_pairs_equal_the_table_of_all_products(effort):
    for n, reducible in [(4, 5), (6, 19), (8, 44), *effort([], [(9, 26), (10, 125)])]:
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
def test_larger_products_have_every_small_divisor(seed, effort):
    """The sizes are those at which the oracle can list both sides of every pair."""
    rng, counts = random.Random(seed), set()
    for _ in range(effort(15, 40)):
        m, n = rng.choice([(2, 7), (2, 8), (4, 4), (2, 9), (3, 6), (3, 7), (3, 9), (5, 5), (5, 7)])
        b = oracle.multiply(shaped(rng, m), shaped(rng, n))
        if rng.random() < 0.25:
            b[rng.randrange(len(b))] = rng.randrange(len(b))
        expected = {frozenset(map(oracle.canonical, pair)) for pair in oracle.factor_pairs(b)}
        found = [frozenset(map(products.form, pair)) for pair in factor_pairs(S(b))]
        assert len(found) == len(expected) and set(found) == expected, b
        counts.add(min(len(expected), 2))
    assert counts == {0, 1, 2}


@pytest.mark.parametrize("seed", range(4))
def test_the_search_misses_no_divisor_that_division_finds(seed, effort):
    """Beyond the oracle's sizes. This checks the search alone, since both share their solver."""
    rng = random.Random(seed)
    for _ in range(effort(15, 40)):
        f, g = shaped(rng, rng.randint(2, 12)), shaped(rng, rng.randint(2, 12))
        b = S(oracle.multiply(f, g))
        pairs = list(factor_pairs(b))
        found = set(map(frozenset, pairs))
        assert len(found) == len(pairs) and frozenset([S(f), S(g)]) in found, (f, g)
        back = {oracle.canonical(oracle.multiply(a.successors(), y.successors())) for a, y in pairs}
        assert back == {oracle.canonical(oracle.multiply(f, g))}
        sizes = [n for n in range(2, 6) if b.size % n == 0 and n < b.size]
        small = [S(a) for n in sizes for a in oracle.systems(n)]
        assert {frozenset([a, y]) for a in small for y in divide(b, a)} <= found, (f, g)


def oracle_pairs(b):
    return [(S(a), S(y)) for a, y in oracle.factor_pairs(b.successors().tolist())]


@pytest.mark.parametrize(
    ("pairs_of", "shapes"),
    [
        (oracle_pairs, [(2, 2, 2), (2, 2, 3), (2, 2, 4), (2, 3, 3), (3, 3, 3)]),
        (factor_pairs, list(product([2, 2, 3, 4], repeat=3))),
    ],
    ids=["by the oracle", "larger, by factor_pairs"],
)
def test_factorisations_equal_repeated_splitting(pairs_of, shapes):
    @cache
    def splittings(b):
        found = {
            tuple(sorted(left + right, key=System.sort_key))
            for a, y in pairs_of(b)
            for left in splittings(a)
            for right in splittings(y)
        }
        return found or {(b,)}

    rng, several = random.Random(1), 0
    for _ in range(60):
        b = prod(S(rng.choice(oracle.systems(n))) for n in rng.choice(shapes))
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
    pairs = set(islice(factor_pairs(10**30 * C(2)), 100))
    assert len(pairs) == 100 and all(a * y == 10**30 * C(2) for a, y in pairs)


def test_permutations_with_no_fixed_point():
    a, y = 3000 * C(2) + C(3), C(6) + 3001 * C(5)
    assert (a, y) in factor_pairs(a * y, time_limit=120)


def test_permutations_equal_the_table_of_their_products(monkeypatch, effort):
    routes = [spy(monkeypatch, lengths.Lengths, name) for name in ("_splits", "_without_clashes")]
    table = defaultdict(set)
    states, sizes = effort((24, (2, 3, 4)), (30, (2, 3, 5)))
    for size in sizes:
        for a, y in product(*(generate(n, permutations=True) for n in (size, states // size))):
            table[S(oracle.multiply(a.successors(), y.successors()))].add((a, y))
    for b in generate(states, permutations=True):
        if b in table or min(b.cycles()) > 1:
            assert Counter(factor_pairs(b)) == Counter(table.get(b, ())), b
    assert all(routes)


def test_long_cycles_with_no_fixed_point_equal_the_table_of_their_products():
    def permutations(n, least=2):
        return (
            [[]]
            if not n
            else [
                [k, *p] for k in (2, 3, 4, 6, 12) if least <= k <= n for p in permutations(n - k, k)
            ]
        )

    table = defaultdict(set)
    for a, y in product(permutations(12), permutations(18)):
        f, g = (oracle.add(*map(oracle.cycle, lengths)) for lengths in (a, y))
        table[S(oracle.multiply(f, g))].add((S(f), S(g)))
    for b in list(table)[::5]:
        found = [
            p for p in factor_pairs(b) if p[0].size == 12 and 1 not in p[0].cycles() | p[1].cycles()
        ]
        assert Counter(found) == Counter(table[b]), b


@pytest.mark.parametrize(
    "text",
    [
        "(2C6 + C108)(2 + C2 + C4 + C5 + C8 + C23 + C76)",
        "(C2 + C3)^50",
        "+".join(f"C{n}" for n in range(1, 141)),
    ],
    ids=["product", "power", "sum"],
)
def test_permutations_whose_cycles_cannot_be_counted_up(text):
    found = factor(b := parse(text), time_limit=120)
    assert prod(found) == b and (len(found) > 1) == ("(" in text)


def test_long_paths_and_long_words():
    path = [max(0, s - 1) for s in range(20_000)]
    ring = [*oracle.cycle(3001), 0]
    for big in (path, ring):
        assert factor(S(oracle.multiply(big, [0, 0, 1]))) == [S([0, 0, 1]), S(big)]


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


@pytest.mark.parametrize("error", [LimitError("stopped"), KeyboardInterrupt(), MemoryError()])
def test_a_factor_cut_short_hands_over_what_it_had_split_off(error, monkeypatch):
    def stopping(census, *arguments):
        if census.size == 35:
            raise error
        return candidates(census, *arguments)

    candidates = search.candidates
    monkeypatch.setattr(search, "candidates", stopping)
    with pytest.raises((LimitError, KeyboardInterrupt)) as caught:
        factor(C(420) ** 2)
    if isinstance(error, LimitError):
        assert "irreducible factors had been split off" in str(caught.value)
    assert caught.value.partial == [C(3), C(3), C(4), C(4)]
    with pytest.raises((LimitError, KeyboardInterrupt)) as caught:
        factor(C(35))
    assert caught.value.partial == []


def test_time_limits_of_any_size():
    assert factor(12, time_limit=10**400) == factor(12, time_limit=float("inf")) == [2, 2, 3]
    with pytest.raises(InputError, match="number of seconds"):
        factor(12, time_limit=float("nan"))
    with pytest.raises(LimitError, match=r"time limit.*about 10\^5000 states"), within(0):
        next(search.splits_of(C(10**5000)))


def test_the_smallest_known_system_with_a_fixed_point_and_two_factorisations():
    ways = [["C1<1>", "C1<1+<3>>"], ["C1<2>", "C1<<2>>"]]
    found = factorisations(parse("C1<4+<6>>"))
    assert sorted(sorted(map(str, way)) for way in found) == sorted(map(sorted, ways))


def test_factorisations_come_before_every_divisor_is_known():
    found = list(islice(factorisations(60 * C(60), time_limit=60), 20))
    assert len(set(map(tuple, found))) == 20 and {prod(way) for way in found} == {60 * C(60)}


def test_early_factorisations_are_neither_lost_nor_repeated(monkeypatch):
    early = Counter(map(tuple, factorisations(18 * C(6))))
    monkeypatch.setattr("dynalg._factoring.listing._EARLY_PAIRS", 0)
    assert early == Counter(map(tuple, factorisations(18 * C(6)))) and len(early) > 20
