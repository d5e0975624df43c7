"""Systems from formulas with no table, against their explicit tables."""

import random
from math import gcd

import affine_cases
import oracle
import pytest
from spies import spy

from dynalg import (
    C,
    InputError,
    LimitError,
    System,
    linear_map,
    parse,
    polynomial_map,
    rational_map,
)
from dynalg._families import modular

S = System.from_successors


@pytest.mark.parametrize("kind", affine_cases.CHECKS)
def test_against_explicit_tables(monkeypatch, kind, effort):
    affine_cases.forbid_tables(monkeypatch.setattr)
    rng = random.Random(kind)
    seen = {affine_cases.CHECKS[kind](rng) for _ in range(effort(120, 250))}
    assert {(False, True), (True, True)} <= seen and (kind == "powers" or (False, False) in seen)


def test_known_answers():
    assert polynomial_map("5x + 1", 2**64) == linear_map([[5]], 2**64, shift=[1]) == C(2**64)
    assert polynomial_map({1: 16807}, 2**31 - 1) == 1 + C(2**31 - 2)
    necklaces = {}
    for d in [d for d in range(1, 61) if 60 % d == 0]:
        necklaces[d] = (2**d - sum(e * n for e, n in necklaces.items() if d % e == 0)) // d
    rotation = sum(n * C(d) for d, n in necklaces.items())
    assert polynomial_map("x^2", 2**61 - 1) == 1 + S([0, 0]) * (rotation - 1)
    assert rational_map("x^2", field=2**64).cycles()[64] == (2**64 - 2**32) // 64
    p, q = 2**32 - 5, 2**32 - 17
    fixed = (1 + gcd(65536, p - 1)) * (1 + gcd(65536, q - 1))
    assert polynomial_map({65537: 1}, p * q).cycles()[1] == fixed
    # The cat map's period is half of Fibonacci's, 15·10¹¹.
    assert max(linear_map([[2, 1], [1, 1]], 10**12).cycles()) == 75 * 10**10


def test_only_some_prime_powers_need_a_table(monkeypatch):
    tables = spy(monkeypatch, modular, "_tabulated")
    assert polynomial_map("x^3", 49 * (2**31 - 1)) == polynomial_map("x^3", 49) * polynomial_map(
        "x^3", 2**31 - 1
    )
    assert {call.arguments[1] for call in tables} == {49}
    for make in (lambda: polynomial_map("x^2", 2**64), lambda: rational_map("x^2+1", field=2**64)):
        with pytest.raises(LimitError, match=r"only ax \+ b, and a\*x\^k on a field, need no"):
            make()


def test_an_integer_that_cannot_be_factored_in_time():
    hard = (2**521 - 1) * (2**607 - 1)
    with pytest.raises(LimitError, match=r"time limit.*an integer of 340 digits factored"):
        linear_map([[3]], hard, time_limit=0.3)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: linear_map([[1]], 5, shift=[1, 2]), "2 entries, and the matrix has 1 row"),
        (lambda: linear_map([[1]], 0), "the modulus"),
        (lambda: polynomial_map({-1: 1}, 5), "an exponent"),
        (lambda: polynomial_map("1/x", 5), "not a polynomial"),
        (lambda: rational_map("1/x", field=2**64), "a pole"),
        (lambda: rational_map("x", {3: 2}, field=2**64), "the denominator is 0"),
        (lambda: rational_map("x", field=10**20), "no field has"),
    ],
)
def test_mistakes(make, message):
    with pytest.raises(InputError, match=message):
        make()


def test_every_way_to_give_a_polynomial():
    table = S([(3 * x**40 - x + 2) % 91 for x in range(91)])
    for given in ("3x^40 - x + 2", {40: 3, 1: -1, 0: 2}, [2, -1, *[0] * 38, 3]):
        assert polynomial_map(given, 91) == table
        assert rational_map(given, field=13) == polynomial_map(given, 13)
    assert rational_map("x + 1/x", field=16, projective=True) == rational_map(
        {2: 1, 0: 1}, "x", field=16, projective=True
    )


def test_the_command(run, tmp_path):
    (tmp_path / "cat.txt").write_text("2 1\n1 1\n")
    table = [(2 * x + y + 1) % 6 + 6 * ((x + y) % 6) for y in range(6) for x in range(6)]
    assert oracle.canonical(
        parse(run("make linear cat.txt --mod 6 --shift 1,0").out).successors()
    ) == oracle.canonical(table)
    assert run("make map 16807x --mod 2^31-1").out == "1 + C2147483646\n"
    assert "--shift is for a linear map" in run("make map x --mod 5 --shift 1").err
