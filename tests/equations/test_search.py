"""What decides or counts the problems that no exact solver takes."""

import random
from math import inf

import general_equations as general
import pytest
from spies import answered, spy

from dynalg import parse, solve
from dynalg._equations.search import by_size as search
from dynalg._equations.search import nearby, relaxation


def solved(text, **options):
    return solve(parse(text), time_limit=60, **options)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("X^2 + Y^2 = Z^2 + C2", "modulo"),
        ("C1<1>*X + C3 <= (1 + C3)*X", "has a word that is greater than any on the other side"),
        ("X^2 + 1 = C2*Y", "the right side has no fixed point"),
        ("(1 + 2C2)*X = C1<<2>>*Y + C2", "no numbers of copies balance"),
        ("C2*X^2 + 1 <= (2 + C2<0,1>)*X^2 + C4", "no numbers of copies balance"),
        ("(C2 + C3)*X*Z + 5X + C4 = X^2", "no possible value of X"),
        ("X^2 + 2Y^2 <= 2XY; 1 <= X + Y", "no larger numbers of cycles"),
    ],
)
def test_proofs_that_there_is_no_solution(text, words):
    assert words in solved(text).reason


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("X^2 <= 10X", 56),
        ("X <= X^2", inf),
        ("X^2 + 5 = 3Y", inf),
        ("(C2 + C3)*X = (C2 + C3)*10^6*(1 + C2 + C3 + C6)", 500_000),
        ("X^2 Y + Y^2 = (C5 + C8 + C87)^2 (C5 + C95) + (C5 + C95)^2", 2),
    ],
)
def test_counts_that_need_no_search(text, count):
    assert solved(text).count() == count


def test_a_solution_is_found_before_its_turn(monkeypatch):
    guesses = spy(monkeypatch, nearby.Neighbourhood, "guess")
    found = solved("X + C1<1>*Y + C4 <= C1<3>*X + 2Y + C1<1>")
    assert found.one() in found and answered(guesses)


def test_early_proofs_never_lose_a_solution(monkeypatch, effort):
    """With Z3's turn at every step, the small solutions are still those of brute force."""
    monkeypatch.setattr(search, "_FIRST_TURN", 1)
    monkeypatch.setattr(search, "_GROWTH", 2)
    turns = spy(monkeypatch, relaxation.Relaxation, "rules_out")
    rng = random.Random(5)
    solved = sum(general.check_unbounded_search(rng) > 0 for _ in range(effort(12, 60)))
    assert solved > effort(3, 20) and len(turns) > effort(4, 40)


def test_unbound_names_are_offered_as_unknowns(run):
    assert "--for x_1,x_2" in run("solve 'C2*x_1 + C3*x_2 = C6'").err
