import random
from collections import Counter
from itertools import islice
from math import inf

import general_equations as general
import pytest
from spies import spy

from dynalg import C, System, parse, solve
from dynalg._equations import planner
from dynalg._equations.linear import by_lengths as linear
from dynalg._equations.linear import skeletons
from dynalg._equations.search import by_size as search

# The pairs of divisors that differ by 6.
SPLITS = sum(360 % n == 0 == 360 % (n + 6) for n in range(1, 360))


def solved(text, **options):
    return solve(parse(text), time_limit=60, **options)


def test_linear_problems_equal_brute_force_and_none_is_searched(monkeypatch, effort):
    programs, coverings = (spy(monkeypatch, planner, x) for x in ("ByLengths", "Covering"))
    rng = random.Random(3)
    tally = Counter(min(general.check_linear(rng), 2) for _ in range(effort(22, 80)))
    assert min(tally[0], tally[2]) > effort(3, 12)
    assert len(programs) > effort(5, 20) and len(coverings) > effort(0, 3)


def test_the_smallest_solution_of_an_endless_set():
    found = solved("(1 + C3)*X + Y = C4*Y + 2C2")
    assert found.count() == inf
    assert next(iter(found)) == {"X": 4 * C(4) + 2 * C(12), "Y": 2 * C(2) + 4 * C(12)}


@pytest.mark.parametrize(
    ("text", "options", "count"),
    [
        ("C2*X = C2*Y + C4", {}, 0),
        ("C3*X = C3*Y + 2C9", {}, 0),
        ("C2*X <= 2X; 1 <= X", {}, 0),
        ("C2*X = 2Y + C2; X + Y <= 3 + C2 + C1<1>", {}, 1 + 1),
        ("C1<1>*X = 2Y + C1<1>", {"permutations": True}, 1),
        ("(1 + C1<1>)*X = C1<1>*Y + C2*Z", {"permutations": True}, inf),
        ("C6 <= C2*X", {}, inf),
        ("C6 <= C2*X", {"connected": True}, 2),
        ("C5040 <= C5040*X", {"connected": True}, 60),
        ("C6*X = C6*Y + 2C6<0,1>", {}, inf),
        ("C360*X = C360*Y + 6C360", {"connected": True}, SPLITS),
        ("C2<0,1> <= C1<1>*X", {}, 0),
        ("C1<3> <= C1<1>*X", {"connected": True}, 1),
    ],
)
def test_decided_and_counted(text, options, count, monkeypatch):
    searches = spy(monkeypatch, planner, "Search")
    assert solved(text, **options).count() == count and not searches


def test_a_huge_lcm_costs_only_the_lengths_that_matter():
    p, q = 2**61 - 1, 2**89 - 1
    assert not solved(f"C({p})*X = C({p})*Y + C({p * p})")
    found = solved(f"C({p})*X = C({q})*Y + C({p * q})")
    assert found.one() in found and found.count() == inf


def test_many_lengths_are_taken_from_the_shortest(monkeypatch, effort):
    monkeypatch.setattr(linear, "_FEW_LENGTHS", 1)
    monkeypatch.setattr(linear, "_SHORT", 2)
    rng = random.Random(4)
    assert sum(general.check_linear(rng) > 0 for _ in range(effort(18, 30))) > 2


def test_a_large_finite_set_is_counted_without_a_list(monkeypatch):
    counted = spy(monkeypatch, skeletons, "_counted")
    assert solved("X <= Y; 2Y <= X + 10^20").count() == (10**20 // 2 + 1) ** 2 and counted


def test_a_first_solution_need_not_be_the_least():
    found = solved("(3 + C2 + C4)X = (C2 + C5)Y + 2C2; C3*X + (1 + C2)Y <= (1 + 2C2)X + 3Y")
    assert found.one() in found and found.one()["X"].size > 100


def test_without_z3_the_search_takes_over(monkeypatch):
    for module in (planner, search):
        monkeypatch.setattr(module, "has_z3", lambda: False)
    searches = spy(monkeypatch, planner, "Search")
    first = list(islice(solved("C2*X = C2*Y + C2"), 1))
    assert first == [{"X": System(1), "Y": System(0)}] and searches
