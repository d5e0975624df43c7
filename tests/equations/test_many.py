"""Long lists of equations take neither a deep stack nor quadratic work."""

import inspect
import random
import sys
from itertools import islice
from math import inf

import general_equations as general
import pytest
from spies import spy

from dynalg import C, parse, solve
from dynalg._equations import planner, solutions
from dynalg._equations.common import relations
from dynalg._reports.solve import Batch


def listed(pattern, n, *more):
    return ";".join([*[pattern.format(i=i, j=i + 1) for i in range(n)], *more])


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (listed("X_{i} = C2", 100), 1),
        (listed("X_{i} + Y_{i} = 1", 100), 2**100),
        (listed("X_{i} Y_{i} = 0", 100), inf),
        (listed("X_{j} = X_{i} + 1", 100, "X_0 = C2"), 1),
        (listed("X_{j} = X_{i}", 100, "X_100 = C2"), 1),
        (listed("X_{j} + X_{i} = C2", 100), 2),
        (listed("X_{j} X_{i} = C2", 100), 2),
        (listed("X_{j}^2 + X_{i} = 2", 100), 1),
        (listed("X_{j} <= X_{i}", 30, "X_0 = 1"), 31),
        ("".join(f"X_{i}" for i in range(30)) + " = 0", inf),
    ],
    ids=lambda value: str(value)[:20],
)
def test_listing_counting_and_testing(text, count):
    found = solve(parse(text))
    assert solve(parse("X + Y = 1")).count() == 2  # The solvers are imported on a deep stack.
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + 70)
    try:
        some = list(islice(found, 2))
        assert found.count() == count and len(some) == min(count, 2)
        assert all(solution in found for solution in some)
    finally:
        sys.setrecursionlimit(limit)


def test_a_chain_reads_each_equation_a_few_times(monkeypatch, run):
    calls = spy(monkeypatch, relations.Relation, "given")
    status, out, _ = run("solve --all", listed("X_{j} = X_{i} + 1", 1000, "X_0 = C2"))
    assert status == 0 and out.endswith("X_1000 = 1000 + C2\n") and len(calls) < 3000


def test_a_broken_chain_has_a_short_reason():
    reason = solve(parse(listed("X_{j} = X_{i}", 50, "X_0 = C2", "X_50 = 2"))).reason
    assert reason.endswith("and 43 more")


@pytest.mark.parametrize("check", [general.check_constant_side, general.check_search])
def test_propagation_equals_brute_force(monkeypatch, check):
    monkeypatch.setattr(planner, "_FEW_RELATIONS", 0)
    rng = random.Random(7)
    assert {min(check(rng), 2) for _ in range(40)} == {0, 1, 2}


def test_a_solution_may_be_changed_by_its_owner():
    found = solve(parse("X = 1; Y = C2"))
    found.one().clear()
    assert found.one() == {"X": 1, "Y": C(2)}


def test_a_look_ahead_that_is_cut_short_tells_nothing(monkeypatch):
    monkeypatch.setattr("dynalg._reports.solve._LOOK_AHEAD_SECONDS", 0)
    monkeypatch.setattr(solutions, "_DISPLAY_SECONDS", 0)
    batch = Batch(found := solve(parse("X + Y = 2")), 1)
    assert len(list(batch)) == 1 and batch.more is None and found._repr_latex_() is None
