"""The powers of a prime in a count prove that an unknown is 0, and never wrongly."""

import random
from collections import Counter
from itertools import product
from math import inf, prod

import oracle
import pytest
from spies import answered, spy

from dynalg import C, System, X, parse, solve, unknowns
from dynalg._equations import planner
from dynalg._equations.search import descent, exponents

Y, Z = unknowns("Y Z")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("X^2 = 2Y^2", "prime 2 in those numbers have 2v(X) = 2v(Y) + 1, which is false modulo 2"),
        ("X^3 = 4Y^3", "3v(X) = 3v(Y) + 2"),
        ("3X^2 = C2*Y^2", "3|X|^2 = 2|Y|^2"),
        ("X^2 = C1<1>*Y^2", "numbers of states"),
        ("X^2 = (1 + C1<2>)*Y^2", "numbers of cyclic states"),
        ("X^2 = [0,0,1,1]*Y^2", "within 1 step"),
        ("X^2 = [0,0,0,0,1,1,1,1,1]*Y^2", "reached after 1 step"),
        ("X*Y = 2Z^2; X = 4Y", "and so 2v(Z) = 2v(Y) + 1"),
        (f"X^2 = {(2**127 - 1) * (2**107 - 1)}Y^2", "not every e is a multiple of 2"),
        ("X^2 + Y^2 = 3Z^2", "every power of 3"),
        ("X^2 + Y^2 = 437Z^2", "every power of 23"),
        ("X^3 + 2Y^3 = 4Z^3", "every power of 2"),
        ("X^2 + Y^2 + Z^2 = 2X*Y*Z", "every power of 2"),
        ("X^2 + Y^2 = 3X1; X1 = Z^2", "every power of 3"),
    ],
)
def test_only_zeros(text, words):
    assert words in solve(parse(text), nonzero=True).reason
    assert words in solve(parse(text), connected=True).reason
    assert words in solve(parse(text), nonzero=["X"]).reason
    (only,) = found = solve(parse(text))
    assert found.count() == 1 and set(only.values()) == {System(0)}


def test_one_zero_may_leave_another_unknown_free():
    sides = X**2 * Z**4, C(6) * Y**2
    assert not solve(*sides, nonzero=True)
    assert solve(*sides).count() == inf and solve(*sides, nonzero=["X"]).one()["Z"] == 0


def test_a_system_may_have_no_fixed_point():
    assert {"X": C(2), "Y": C(2)} in solve(C(2) * X**2, 2 * Y**2, nonzero=True)
    assert {"X": 3 * C(7), "Y": C(7)} in solve(X**2, (2 + C(7)) * Y**2, nonzero=True)
    assert solve(C(2) * X**2, 2 * Y**2, nonzero=True)
    found = solve(parse("X^2 = (2 + C7)*Y^2; X*Z = Y + 1 + C7*Z"))
    assert "fixed points" in found.reason and "With any of those at 0" in found.reason


def test_a_huge_power_is_no_obstacle():
    root = (2**127 - 1) * (2**107 - 1)
    assert exponents.unequal_exponents([{(("X", 2),): 1, (("Y", 2),): -(root**2)}]) is None


def random_terms(rng, names, count):
    monomials = set()
    while len(monomials) < count:
        monomials.add(tuple([(x, k) for x in names if (k := rng.choice([0, 0, 1, 2, 2, 3]))]))
    return sorted(monomials)


def value(monomial, point):
    return prod([point[x] ** k for x, k in monomial])


def test_planted_numbers_are_never_refuted():
    rng = random.Random(1)
    for _ in range(200):
        point = {x: rng.choice([1, 2, 3, 4, 6, 8, 9, 12, 25, 64]) for x in "XYZ"}
        pairs = []
        for _ in range(rng.randint(1, 4)):
            left, right = random_terms(rng, "XYZ", 2)
            pairs.append({left: value(right, point), right: -value(left, point)})
        assert exponents.unequal_exponents(pairs) is None
        *others, last = random_terms(rng, "XYZ", 3)
        row = {m: rng.randint(1, 7) * value(last, point) for m in others}
        row[last] = -sum([n * value(m, point) for m, n in row.items()]) // value(last, point)
        assert descent.endless_descent([row, *pairs[: rng.randrange(2)]]) is None


def test_exponents_decide_equations_with_one_term_a_side():
    rng, verdicts = random.Random(2), Counter()
    for _ in range(100):
        rows = [[rng.randint(-2, 2) for _ in range(2)] for _ in range(rng.randint(1, 3))]
        rows = [(a, b, rng.randint(0, 3)) for a, b in rows if a or b]
        pairs = [
            {
                tuple([(x, k) for x, k in zip("XY", (a, b), strict=True) if k > 0]): 1,
                tuple([(x, -k) for x, k in zip("XY", (a, b), strict=True) if k < 0]): -(2**c),
            }
            for a, b, c in rows
        ]
        points = product(range(-12, 13), repeat=2)
        solvable = any(all(a * v + b * w == c for a, b, c in rows) for v, w in points)
        assert (exponents.unequal_exponents(pairs) is None) == solvable
        verdicts[solvable] += 1
    assert min(verdicts.values()) > 20


def test_solution_sets_equal_brute_force(monkeypatch):
    rng, proofs = random.Random(3), spy(monkeypatch, planner, "some_zero")
    tables = [f for n in range(4) for f in oracle.systems(n)]
    for _ in range(25):
        (a, b), (i, j) = rng.choices(tables[1:], k=2), rng.choice([(2, 2), (2, 2), (3, 3), (1, 2)])
        left = [(x, oracle.canonical(oracle.evaluate({i: a}, x))) for x in tables]
        right = [(y, oracle.canonical(oracle.evaluate({j: b}, y))) for y in tables]
        wanted = [(x, y) for (x, p), (y, q) in product(left, right) if p == q]
        sides = System.from_successors(a) * X**i, System.from_successors(b) * Y**j
        found = [(s["X"].successors(), s["Y"].successors()) for s in solve(*sides, max_size=3)]
        forms = [
            sorted([tuple(map(oracle.canonical, s)) for s in some]) for some in (found, wanted)
        ]
        assert forms[0] == forms[1]
    assert 5 < answered(proofs) < len(proofs)
