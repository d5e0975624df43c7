"""Inputs that get as far as a last check, or a limit, and are stopped only there."""

import random
from itertools import product

import pytest

from dynalg import C, LimitError, divide, limits, minimal_polynomial, parse, solve
from dynalg._algebra.system import parts_of
from dynalg._numbers.counting import count_solutions
from dynalg._numbers.linear import settle
from dynalg._solving.words import WordDivider


def word_of(text):
    ((u, _),) = parts_of(parse(text))
    return u


def path(height, leaves=1):
    return "<" * height + str(leaves) + ">" * height


@pytest.mark.parametrize("height", [7, 20])
def test_a_guessed_quotient_is_multiplied_back(height):
    """The words differ only far from the cycle. The sizes leave 1 as the only quotient."""
    a, b = word_of("C1" + path(height)), word_of("C1" + path(height, 2))
    assert WordDivider().word_quotient(b, a) is None


@pytest.mark.parametrize("height", [6, 20])
def test_a_guessed_root_is_multiplied_back(height):
    def square(leaves):
        """With 2 leaves, the square of a path into a fixed point."""
        unroll = f"<{leaves}>"
        for below in range(1, height):
            unroll = f"<{path(below)}+{unroll}>"
        return word_of(f"C1<{path(height)}+2{unroll}>")

    assert WordDivider().word_root(square(2), 2) is word_of("C1" + path(height + 1))
    assert WordDivider().word_root(square(3), 2) is None


def test_all_that_a_component_gives_must_be_on_the_right():
    reason = divide(1 + C(5), 1 + C(2)).reason
    assert "calls for 1 in X" in reason and reason.endswith("the right side lacks: C2")


@pytest.mark.parametrize(
    ("b", "a"),
    [("<<3<1>+1>>", "<<2<1>>>"), ("<<2<1>+<3>+<6>>>", "<<<1>+<2>>>"), ("<<1>+<3>>", "<<1>+<2>>")],
)
def test_trees_divide_only_if_every_product_is_there(b, a):
    """The counts of children divide, and so does the least of them."""
    found = divide(parse(b), parse(a))
    assert "without giving a tree that it lacks" in found.reason


def test_a_near_root_is_put_into_the_equation():
    """The counts and the least words all allow X = 1."""
    assert "even over unrolls" in solved("X^2 + [0,0,0] = (1 + [0,0,1])X").reason


def test_coupled_rows_equal_brute_force():
    rng, counts = random.Random(1), set()
    for _ in range(60):
        planted = [rng.randrange(rng.choice([2, 3, 50])) for _ in range(3)]
        pairs = [rng.sample(range(3), 2) for _ in range(rng.randint(0, 1))]
        weights = [{v: rng.randint(3, 5) for v in some} for some in [range(3), *pairs]]
        rows = [(row, sum(c * planted[v] for v, c in row.items())) for row in weights]
        (first, total), wanted = rows[0], []
        for x, y in product(range(total // 3 + 1), repeat=2):
            point = x, y, max(0, total - x * first[0] - y * first[1]) // first[2]
            if all(sum(c * point[v] for v, c in row.items()) == n for row, n in rows):
                wanted.append(point)
        forced = {}
        assert count_solutions(rows) == len(wanted) and settle(rows, forced) is not None
        assert all(point[v] == n for point in wanted for v, n in forced.items())
        counts.add(min(len(wanted), 2))
    assert counts == {1, 2}


def solved(text):
    return solve(parse(text))


@pytest.mark.parametrize(
    ("limit", "value", "work", "what"),
    [
        ("result", 1500, lambda: next(iter(solved("X + Y = 3; Z = Z"))), "sorting"),
        ("result", 500, lambda: solved("X^2 + Y^2 = 8 + 8C2").one(), "multiplying out"),
        (
            "result",
            300,
            lambda: solved("X^2 + (1 + [0,0])^2 = 2(1 + [0,0])X").one(),
            "towards a root",
        ),
        ("result", 60, lambda: solved("X + Y + Z = 9").count(), "counting"),
        ("result", 200, lambda: solved("C30*X = 100C30").count(), "counting"),
        ("result", 999, lambda: minimal_polynomial(C(10**600)), "minimal polynomial"),
        ("digits", 9, lambda: minimal_polynomial(C(9973) + C(9967)), "minimal polynomial"),
        ("digits", 25, lambda: solved("C8*X = 10^20 C8").count(), "the count"),
        ("digits", 25, lambda: {"X": 9, "Y": 1} in solved("X^99 = Y"), "size of a side"),
        ("digits", 25, lambda: parse("1" * 26), "a number in the text"),
        ("nesting", 2, lambda: parse("(((1)))"), "the expression"),
        ("states", 1, lambda: any(x.depth for x in solved("C2*X = 2X")), "with a transient"),
    ],
)
def test_each_limit_is_reported_as_one(monkeypatch, limit, value, work, what):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match=what):
        work()
