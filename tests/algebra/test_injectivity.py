import json
import random
from collections import Counter
from itertools import product
from math import prod

import general_equations as general
import oracle
import pytest
from spies import spy

from dynalg import Forest, InputError, LimitError, parse, unknowns
from dynalg._algebra.injectivity import collisions


def tables(p):
    return {exponents: a.successors().tolist() for exponents, a in p.terms.items()}


def assert_collide(p, pair):
    """Multiply out both points' tables, which must differ, and compare the images."""
    a, b = ([point[x].successors().tolist() for x in p.unknowns] for point in pair)
    assert list(map(oracle.canonical, a)) != list(map(oracle.canonical, b))
    images = [oracle.canonical(general.value(tables(p), point)) for point in (a, b)]
    assert images[0] == images[1]


@pytest.mark.parametrize(
    ("text", "is_searched"),
    [
        ("C2*X + 3Y", False),
        ("C1<1>*X + C1<<1>>*Y + C3*Z + 7", False),
        ("X^2 + C2*Y^2 + C3*Y + XY", False),
        ("XY", False),
        ("C1<1>*X^2 + (1 + C2)*Y^2", False),
        ("C1<1>*X^2 + 2Y^3", False),
        ("X^5 + Y^5 + X", True),
        ("(X + Y)^2 + X + Y", True),
        ("C1<1>*X^2 + C1<1>*X + Y^2 + Y + XY", True),
    ],
)
def test_each_colliding_pair_by_the_oracle(text, is_searched, monkeypatch):
    searches, p = spy(monkeypatch, collisions, "by_search"), parse(text)
    assert_collide(p, p.collision())
    assert bool(searches) == is_searched and not p.is_injective


@pytest.mark.parametrize(
    "text",
    [
        "(X + Y)^2 + X",
        "(X + Y)^2 + 3X + Y + C2",
        "(X^2 + Y)^2 + Y",
        "C1<1>*((X + Y)^2 + Y)",
        "(1 + C2)*(X + Y)^2 + X",
        "(X + Y + Z)^3 + (X + Y)^2 + X",
    ],
)
def test_what_is_proved_injective_has_no_small_collision(text):
    p = parse(text)
    assert p.collision() is None and p.is_injective
    small = [f for n in range(6 - len(p.unknowns)) for f in oracle.systems(n)]
    points = list(product(small, repeat=len(p.unknowns)))
    assert len({oracle.canonical(general.value(tables(p), x)) for x in points}) == len(points)


def test_seeded_polynomials_near_a_power_of_a_sum(monkeypatch):
    monkeypatch.setattr(collisions, "_EFFORT", 3000)
    rng, (x, y), tally = random.Random(1), unknowns("X Y"), Counter()
    for _ in range(300):
        degree = rng.choice([2, 2, 3])
        p = (rng.randint(1, 2) * x + rng.randint(1, 3) * y) ** degree
        for _ in range(rng.randint(1, 3)):
            p += rng.randint(1, 4) * prod(rng.choices([x, y], k=rng.randint(1, degree - 1)))
        terms = {exponents: a.size for exponents, a in p.terms.items()}

        def at(m, n, terms=terms):
            return sum(c * m**i * n**j for (i, j), c in terms.items())

        try:
            pair = p.collision()
        except LimitError:
            continue
        tally[pair is None] += 1
        if pair is None:
            assert len({at(m, n) for m in range(40) for n in range(40)}) == 1600, p
        else:
            a, b = ([value.size for value in point.values()] for point in pair)
            assert a != b and at(*a) == at(*b), p
    assert min(tally[True], tally[False]) > 40


def test_an_open_case_is_a_limit(run, monkeypatch):
    monkeypatch.setattr(collisions, "_EFFORT", 1000)
    with pytest.raises(LimitError, match=r"not known .* no two of 500 points"):
        parse("X^7 + 3Y^7").collision()
    status, out, _ = run("classify 'X^7 + 3Y^7' --json")
    assert status == 3 and json.loads(out)["class"] is None


def test_forests_are_refused():
    with pytest.raises(InputError, match="forest"):
        (Forest(2) * sum(unknowns("X Y"))).collision()


def test_the_command(run):
    assert run("classify '(X + Y)^2 + X'").out == "injective\n"
    assert run("classify 'U + 2V' --for U,V").out == (
        "not injective\ncollision: P(U = 2, V = 0) = P(U = 0, V = 1)\n"
    )
