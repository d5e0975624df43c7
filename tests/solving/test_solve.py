import gc
import pickle
import random
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import islice, product
from math import prod
from operator import mul

import equations
import oracle
import pytest
from spies import spy

from dynalg import (
    C,
    Forest,
    InputError,
    LimitError,
    NoSolution,
    System,
    X,
    divide,
    parse,
    root,
    solve,
    solve_unrolls,
)
from dynalg._numbers import linear
from dynalg._numbers.counting import count_solutions
from dynalg._solving.words import WordDivider

S = System.from_successors
PAPER = solve(C(2) * X**2 + (C(4) + C(6)) * X, 16 * C(2) + 4 * C(4) + 18 * C(6) + C(12))


def test_root_from_the_paper():
    assert list(root(parse("2C2 + 12C3 + 26C6"), 2)) == [parse("C2 + 2C3 + C6")]


def test_equation_from_the_paper():
    assert PAPER.one() == 4 + C(3)
    assert list(PAPER) == list(PAPER) == [4 + C(3), 2 + C(2) + C(3), 2 * C(2) + C(3)]
    assert PAPER.count() == 3 and PAPER.reason is None
    assert PAPER.one(prefer="fewest") == 2 * C(2) + C(3)
    assert 2 + C(2) + C(3) in PAPER
    assert all(other not in PAPER for other in (7, C(7), -1, "4 + C3", None, X, Forest(7)))
    assert list(pickle.loads(pickle.dumps(PAPER))) == list(PAPER)


def test_several_seeds_known_answers():
    a = C(2) + C(3)
    assert list(divide(5 * C(6), a)) == [C(6)]
    assert list(divide(a * (6 + C(6)), a)) == [6 + C(6), 3 * C(2) + 2 * C(3)]


def test_fewest_is_not_unique():
    found = divide(4 * C(6), C(6))
    assert 2 * C(2) in found and 1 + C(3) in found
    assert found.one(prefer="fewest") in (2 * C(2), 1 + C(3))


def test_fewest_beats_greedy():
    assert divide(27 * C(60), C(60)).one(prefer="fewest") == C(12) + C(15)


@pytest.mark.parametrize("n", [*range(9), 10**30, 10**30 + 1])
def test_count_of_c2(n):
    assert divide(n * C(2), C(2)).count() == n // 2 + 1


def test_count_of_c4():
    found = divide(2 * C(4) + 4 * C(12), C(4))
    assert found.count() == len(set(found)) == 8


@pytest.mark.parametrize("seed", [6, 8, 12, 30, 35, 60, 64, 210])
def test_counts_and_fewest_match_plain_change_making(seed):
    ways, fewest = [1] + [0] * 700, list(range(701))
    for coin in [c for c in range(1, seed + 1) if seed % c == 0]:
        for n in range(coin, 701):
            ways[n] += ways[n - coin]
            fewest[n] = min(fewest[n], fewest[n - coin] + 1)
    for n in [*range(70), 419, 420, 700]:
        found = divide(n * C(seed), C(seed))
        assert found.count() == ways[n]
        assert sum(found.one(prefer="fewest").cycles().values()) == fewest[n]


def test_huge_counts():
    m = 10**30
    assert divide(4 * m * C(4), C(4)).count() == (m + 1) ** 2
    prime = 2**61 - 1
    assert divide(m * C(prime), C(prime)).count() == m // prime + 1


def test_a_huge_family_is_listed_lazily():
    first = list(islice(divide(10**30 * C(2), C(2)), 1000))
    assert first == [10**30 - 2 * k + k * C(2) for k in range(1000)]


def test_huge_family_with_several_seeds():
    a, m = C(2) + C(3), 10**30
    found = divide(a * m * (6 + C(6)), a)
    assert len(set(islice(found, 20))) == 20
    assert found.one(prefer="most") == m * (6 + C(6))
    assert found.one(prefer="fewest") == m * (3 * C(2) + 2 * C(3))


def test_hundred_digit_equation():
    g, big = 10**100 + 267, 10**99 + 289
    p = C(g) * S([0, 0, 1]) * X**2 + big * C(2 * g) * S([1, 0, 0]) * X + C(5)
    x = big * C(big) * S([0, 0, 0, 1]) + (big + 1) * C(3 * big) + 7 * S([1, 2, 0, 0])
    assert solve(p, p(x)).one() == x


def test_one_never_factors_but_count_may_need_to():
    seed = (2**127 - 1) * (2**521 - 1)
    found = divide(seed * C(seed), C(seed), time_limit=0.2)
    assert found.one() == seed
    with pytest.raises(LimitError):
        found.count()


def test_huge_degree():
    assert "never 7" in root(7, 10**9).reason
    assert root(1, 10**9).one() == 1 and root(0, 10**9).one() == 0
    a = S([1, 0, 0])
    assert solve(a * X**10**9 + X, a + 1).one() == 1
    path, fork = Forest.from_parents([None, 0, 1]), Forest.from_parents([None, 0, 0, 1])
    assert root(path, 10**9).one() == path
    assert not solve(path * X**10**9 + path * X, 2 * fork)


@pytest.mark.parametrize(
    ("left", "right", "reason"),
    [
        ("X^2", "C3", "has 3 states, but if X has n states the left side has n^2"),
        ("C2 X", "[0,0]", "1 cyclic state"),
        ("X + C2", "C3", "the constant term, C2, is not part"),
        ("C2 X", "2C3", "cycle of length 3, but every cycle"),
        ("[0,0] X", "[0,0,1,2]", "do not divide"),
        ("2X", "1 + C3", "no whole number"),
        ("(1 + C2) X", "1 + C5", "the right side lacks: C2"),
        ("(C2 + C3) X", "7C2 + 7C3 + C15", "both sides multiplied by C2"),
    ],
)
def test_reasons(left, right, reason):
    found = solve(parse(left), parse(right))
    assert not found and found.count() == 0 and list(found) == []
    assert reason in found.reason and reason in found.explain()
    with pytest.raises(NoSolution) as caught:
        found.one()
    assert str(caught.value) == found.reason


def test_either_side_may_be_constant():
    assert solve(4, X**2).one() == 2
    for left, right in [(C(2), C(2)), (0 * X, 0)]:
        with pytest.raises(InputError):
            solve(left, right)


@pytest.mark.parametrize("seeds", equations.SEEDS, ids=str)
def test_solution_sets_equal_brute_force(seeds, effort):
    rng = random.Random(str(seeds))
    counts = {min(equations.check_systems(rng, seeds), 2) for _ in range(effort(60, 350))}
    assert counts >= ({0, 1, 2} if len(seeds) == 1 and seeds != (1,) else {0, 1})


@pytest.fixture
def guesses(monkeypatch):
    """The branches that the solver had to guess, because their shallow cut was not all of them."""
    real, made = WordDivider._guesses, []

    def recorded(self, crown, *more):
        for guess in real(self, crown, *more):
            if guess is not crown:
                made.append(guess)
            yield guess

    monkeypatch.setattr(WordDivider, "_guesses", recorded)
    return made


def test_guessed_branches_equal_brute_force(monkeypatch, guesses, effort):
    """Small systems take the route of deep ones when nothing counts as shallow."""
    monkeypatch.setattr("dynalg._solving.words.SHALLOW", 0)
    rng = random.Random(5)
    assert {min(equations.check_systems(rng), 2) for _ in range(effort(350, 1000))} == {0, 1, 2}
    assert len(guesses) > effort(35, 100)


@pytest.mark.parametrize("check", [equations.check_forests, equations.check_unrolls])
def test_forests_and_unrolls_equal_brute_force(check, effort):
    rng = random.Random(2)
    assert {check(rng) for _ in range(effort(80, 300))} == {0, 1}


@pytest.mark.parametrize("seeds", [(2, 3), (4, 6), (2, 3, 5), (6, 10, 15)], ids=str)
def test_permutations_with_many_solutions_equal_brute_force(seeds):
    def partitions(n, most):
        return [[k, *p] for k in range(1, min(n, most) + 1) for p in partitions(n - k, k)] or [[]]

    a = oracle.add(*map(oracle.cycle, seeds))
    fibres = {}
    for lengths in partitions(18, 18):
        x = oracle.add(*map(oracle.cycle, lengths))
        image = tuple(sorted(map(len, oracle.cycles(oracle.multiply(a, x)))))
        fibres.setdefault(image, set()).add(S(x))
    # With seeds 2, 3 and 5, no two permutations this small collide.
    assert (max(map(len, fibres.values())) > 1) == (seeds != (2, 3, 5))
    for image, fibre in fibres.items():
        found = divide(sum(map(C, image)), S(a))
        assert set(found) == fibre and found.count() == len(fibre)
        sizes = sorted(sum(x.cycles().values()) for x in fibre)
        assert sum(found.one("fewest").cycles().values()) == sizes[0]
        assert sum(found.one("most").cycles().values()) == sizes[-1]


def deep_map(rng, n):
    """Several cycles with long thin trees."""
    table = oracle.add(*[oracle.cycle(rng.randint(1, 4)) for _ in range(rng.randint(1, 2))])
    reach = rng.choice([1, 2, 4, 50])
    while len(table) < n:
        table.append(rng.randrange(max(0, len(table) - reach), len(table)))
    return table


def tall_map(rng, n):
    """A short cycle with a path of at least six states, which is too deep for a shallow cut."""
    table = oracle.cycle(rng.randint(1, min(3, n - 6)))
    table += range(len(table) - 1, len(table) + 5)
    while len(table) < n:
        table.append(rng.randrange(len(table) + 1))
    return table


def with_a_leaf_moved(rng, f):
    """Hang a leaf elsewhere. Both counts of states stay, so only the trees can tell."""
    leaf = rng.choice(sorted(set(range(len(f))) - set(f)))
    heads = [s for s in range(len(f)) if s != leaf]
    # Mostly to a near relative of its successor, which is the hardest change to notice.
    near = [s for s in heads if s != f[leaf] and f[f[s]] == f[f[f[leaf]]]]
    moved = list(f)
    moved[leaf] = rng.choice(near if near and rng.random() < 0.7 else heads)
    return moved


DEGREES = [[1], [2], [3], [1, 2], [1, 2, 3]]


@pytest.mark.parametrize("degrees", DEGREES, ids=str)
def test_deep_systems_divide_back(degrees, guesses, effort):
    rng = random.Random(str(degrees))
    for _ in range(effort(20, 60)):
        n = 14 if 3 in degrees else 40
        terms = {i: deep_map(rng, rng.randint(1, 20)) for i in degrees}
        x = deep_map(rng, rng.randint(1, n))
        b = oracle.evaluate(terms, x)
        target = S(b)
        found = solve(sum(S(a) * X**i for i, a in terms.items()), target)
        assert S(x) in found
        back = oracle.evaluate(terms, found.one().successors().tolist())
        assert S(back) == target
    assert len(guesses) > effort(3, 10)


@pytest.mark.parametrize("degrees", DEGREES, ids=str)
def test_deep_systems_are_solved_or_refuted_as_by_brute_force(degrees, guesses, effort):
    rng, answers = random.Random(str(degrees)), Counter()
    for _ in range(effort(16, 40)):
        terms = {i: tall_map(rng, rng.randint(7, 8 if i == 3 else 12)) for i in degrees}
        x = tall_map(rng, rng.randint(7, 8 if 3 in degrees else 9))
        b = oracle.evaluate(terms, x)
        # With degree 1 alone, the second way would always leave a solution.
        if (way := rng.random()) < (0.65 if degrees == [1] else 0.3):
            b = with_a_leaf_moved(rng, b)
        elif way < 0.7:  # One factor of one term is another X, with the same image sizes.
            alike = oracle.systems_by_image_sizes(len(x))[oracle.image_sizes(x, len(x))]
            degree, rest = rng.choice(degrees), dict(terms)
            odd = {degree - 1: oracle.multiply(rest.pop(degree), rng.choice(alike))}
            b = oracle.add(oracle.evaluate(rest, x), oracle.evaluate(odd, x))
        expected = oracle.solutions_of_size(terms, b, len(x))
        found = solve(sum(S(a) * X**i for i, a in terms.items()), S(oracle.shuffled(rng, b)))
        assert sorted(equations.forms(found)) == sorted(expected), (terms, x)
        answers[bool(expected)] += 1
    assert min(answers[True], answers[False]) >= effort(3, 10) and len(guesses) > effort(3, 10)


def test_words_of_different_periods_compare_as_infinite_sequences():
    a, x = [0, 0, 3, 2, 2], [1, 0, 0]
    assert divide(S(oracle.multiply(a, x)), S(a)).one() == S(x)


def test_long_cycles_and_long_paths():
    rng = random.Random(3)
    ring = oracle.cycle(301) + [rng.randrange(301) for _ in range(100)]
    paths = [0, *range(3000), 0, *range(3001, 5998)]
    for a, x in [([1, 0, 0], ring), (ring, [0, 0, 1]), ([0, 0, 1, 1], paths)]:
        assert S(x) in divide(S(oracle.multiply(a, x)), S(a))
    for x in ([0, *range(300)], ring):
        assert root(S(oracle.multiply(x, x)), 2).one() == S(x)


def test_forest_solution_is_cut():
    a, x = Forest.from_parents([None, 0, 0]), Forest.from_parents([None, 0, 1, 1])
    found = divide(a * x, a)
    assert (found.one(), found.unique_to_depth) == (x.cut(1), 1)
    assert x in found and a not in found
    assert "unique down to depth 1" in found.explain()
    assert solve(X**2 + a * X, (x + 2) ** 2 + a * (x + 2)).one() == x + 2


def test_unrolls_forget_cycle_lengths():
    assert not divide(2 * C(3), C(2))
    assert list(solve_unrolls(C(2) * X, 2 * C(3))) == [3]


def hard_equation():
    """Four seeds, and an X with every cycle length that divides their lcm."""
    a = C(6) + C(10) + C(15) + C(7)
    x = sum(prod(range(k, k + 9)) * C(k) for k in range(1, 211) if 210 % k == 0)
    return a * X, a * x


def test_a_search_cut_short_is_never_a_no():
    found = solve(*hard_equation(), time_limit=0)
    for ask in (bool, list, lambda s: s.one(), lambda s: s.reason, lambda s: 1 in s):
        with pytest.raises(LimitError, match="time limit"):
            ask(found)
    with pytest.raises(LimitError, match="time limit"):
        solve(*hard_equation(), time_limit=0.5).count()


def test_forced_unknowns_need_no_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "z3", None)
    assert divide(5 * C(6), C(2) + C(3)).count() == 1
    monkeypatch.setattr(linear, "_DEAD_ENDS", -1)
    with pytest.raises(InputError, match=r'pip install ".\[z3\]"'):
        solve(*hard_equation()).one()


@pytest.mark.parametrize("patience", [-1, 10**9], ids=["z3", "backtracking"])
def test_linear_equations_in_numbers(monkeypatch, patience, effort):
    monkeypatch.setattr(linear, "_DEAD_ENDS", patience)
    asked, rng = spy(monkeypatch, linear.Program, "least"), random.Random(4)
    for _ in range(effort(3, 40) if patience < 0 else 40):
        planted = [rng.randrange(4) for _ in range(4)]
        weights = [[rng.randint(2, 5) for _ in range(4)] for _ in range(rng.randint(1, 2))]
        totals = [sum(map(mul, row, planted)) + (rng.random() < 0.2) for row in weights]
        ranges = [range(totals[0] // w, -1, -1) for w in weights[0]]
        wanted = [v for v in product(*ranges) if [sum(map(mul, r, v)) for r in weights] == totals]
        rows = [(dict(enumerate(row)), total) for row, total in zip(weights, totals, strict=True)]
        assert [tuple(v[k] for k in range(4)) for v in linear.whole_solutions(rows)] == wanted
        assert count_solutions(rows) == len(wanted)
    assert bool(asked) == (patience < 0)


def test_explain_shows_the_papers_table():
    assert PAPER.explain().splitlines() == [
        "B - P(X)                 X       add to X",
        "-----------------------  ------  --------",
        "16C2 + 4C4 + 18C6 + C12  0       4",
        "14C6 + C12               4       C3",
        "0                        4 + C3",
    ]
    assert r"$14C_{6} + C_{12}$ & $4$ & $C_{3}$ \\" in PAPER.explain("latex")
    assert r"X \in \{4 + C_{3},\; 2 + C_{2} + C_{3}" in PAPER._repr_latex_()
    many = sum(map(C, range(1, 300)))
    assert "(99 more steps)" in divide(many, 1).explain()


def test_threads_give_right_answers(effort):
    def work(seed):
        rng = random.Random(seed % 3)  # Threads share seeds, so they race for the same trees.
        return [equations.check_systems(rng) for _ in range(effort(25, 60))]

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(6) as pool:
            results = list(pool.map(work, range(6)))
    finally:
        sys.setswitchinterval(interval)
    assert results[:3] == results[3:]


def test_many_solves_leave_memory_flat(effort):
    rng = random.Random(4)

    def blocks_after(solves):
        for _ in range(solves):
            a, x = S(oracle.random_map(rng, 5)), S(oracle.random_map(rng, 12))
            assert divide(a * x, a).one().size == 12
        gc.collect()
        return sys.getallocatedblocks()

    before, solves = blocks_after(effort(400, 1000)), effort(700, 10_000)
    assert blocks_after(solves) - before < solves // 5
