"""Each plan of a count agrees with plain loops."""

import random
from collections import Counter
from itertools import product
from math import comb, lcm
from operator import mul

import pytest
from spies import spy

from dynalg import C, LimitError, System, X, limits, solve
from dynalg._numbers import counting, remainders
from dynalg._runtime import watch
from dynalg._solving import seeds


def cycles(lengths):
    return sum(map(C, lengths), System(0))


def divisors(n):
    return [d for d in range(1, n + 1) if n % d == 0]


def by_each_plan(monkeypatch, rows, most):
    """Finish every table that a count starts, and return their counts."""
    with monkeypatch.context() as patch:
        tables = spy(patch, counting, "Remainders")
        counts = [counting.count_solutions(rows, most)]
    for _, table in tables:
        while not table.is_done:
            table.advance()
        counts.append(table.count())
    return counts


@pytest.mark.parametrize("signed", [False, True])
def test_every_plan_equals_brute_force(monkeypatch, signed):
    rng, seen = random.Random(1), Counter()
    groups = spy(monkeypatch, remainders, "_ways_to_make")
    for _ in range(120):
        # The first row is positive, and bounds every unknown.
        entries = [-2, -1, 0, 1, 3] if signed else [0, 1, 1, 2]
        shapes = [[1, rng.choice(entries), rng.choice(entries)] for _ in range(3)]
        factors = rng.choices([1, 2, 3, 4, 6, 11, 15], k=4)
        columns = [[factor * c for c in rng.choice(shapes)] for factor in factors]
        matrix = list(zip(*columns, strict=True))[: rng.randint(1, 3)]
        planted = [rng.randrange(1 + 8 // factor) for factor in factors]
        totals = [sum(map(mul, row, planted)) + (rng.random() < 0.1) for row in matrix]
        wanted = 0
        for start in product(*[range(totals[0] // factor + 1) for factor in factors[:3]]):
            last, spare = divmod(totals[0] - sum(map(mul, factors, start)), factors[3])
            if last >= 0 and not spare:
                wanted += [sum(map(mul, row, (*start, last))) for row in matrix] == totals
        rows = [
            ({v: c for v, c in enumerate(row) if c}, total)
            for row, total in zip(matrix, totals, strict=True)
        ]
        most = {v: totals[0] // factor for v, factor in enumerate(factors)} if signed else None
        counts = by_each_plan(monkeypatch, rows, most)
        assert set(counts) == {wanted}, rows
        seen[min(wanted, 2), len(counts)] += 1
    assert groups and {(0, 4), (1, 4), (2, 4)} <= set(seen)


def permutations_like(seed_lengths, copies):
    """Count the permutations that each seed's cycle cannot tell from these copies of cycles."""

    def image(length):  # The states that a cycle gives to each length of each product.
        return Counter({(a, lcm(a, length)): length for a in seed_lengths})

    wanted = sum([image(n) for n, k in copies.items() for _ in range(k)], Counter())
    ways = Counter([tuple(wanted.values())])
    for length in divisors(lcm(*seed_lengths, *copies))[::-1]:
        if image(length).keys() <= wanted.keys():
            step, before = [image(length)[row] for row in wanted], ways
            ways = Counter()
            for left, n in before.items():
                while min(left) >= 0:
                    ways[left] += n
                    left = tuple([x - y for x, y in zip(left, step, strict=True)])
    return ways[(0,) * len(wanted)]


def test_several_seeds_equal_brute_force(monkeypatch):
    rng, counted = random.Random(2), spy(monkeypatch, seeds, "count_solutions")
    for _ in range(30):
        lengths = rng.choice([(2, 3), (4, 6), (6, 10), (6, 10, 15), (4, 6, 9), (12, 18)])
        copies = {d: rng.randint(1, 1 + 8 // d) for d in divisors(lcm(*lengths))[:6]}
        x = sum([k * C(d) for d, k in copies.items()], System(0))
        p = cycles(lengths) * System.from_successors([0, 0]) * X ** rng.randint(1, 2)
        assert solve(p, p(x)).count() == permutations_like(lengths, copies)
    assert len(counted) > 10


@pytest.mark.parametrize(
    ("k", "count"), [(1, 40), (2, 4421), (3, 51586), (5, 2184339), (10, 373789886)]
)
def test_three_seeds_need_small_tables(monkeypatch, k, count):
    monkeypatch.setattr(limits, "result", 10**6)
    a = cycles([12, 20, 30])
    assert solve(a * X, k * a * cycles(divisors(60))).count() == count


def test_huge_totals():
    n = 10**30
    assert counting.count_solutions([(dict.fromkeys(range(5), 1), n)]) == comb(n + 4, 4)
    # Of 6n fixed points, each 6 may become 3C2 + 2C3, at the cost of one C6.
    a = C(2) + C(3)
    assert solve(a * X, a * (6 * n + n * C(6))).count() == n + 1


def test_few_fillings_of_a_huge_pool_are_counted_one_by_one(monkeypatch):
    counted, a = spy(monkeypatch, seeds, "count_solutions"), C(4) + C(6)
    x = 10**30 * C(5) + 5 * C(60) + 3 * C(20)
    found = solve(a * X, a * x).count()
    assert not counted
    monkeypatch.setattr(seeds, "_FEW_FILLINGS", 0)
    assert solve(a * X, a * x).count() == found and counted


def test_the_time_limit_acts_within_a_step():
    rows = [({0: 1, 1: 1, 2: 1}, 10**12)]
    columns, most = {v: {0: 1} for v in range(3)}, dict.fromkeys(range(3), 10**12)
    table = remainders.Remainders(rows, columns, most, [(0, 10**13)])
    with pytest.raises(LimitError, match="time limit"), watch.within(0.01):
        table.advance()
