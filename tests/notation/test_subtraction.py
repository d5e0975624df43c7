import random

import pytest

from dynalg import InputError, X, parse


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("X^2 - 5X = 0", "X^2 = 5X"),
        ("(X - 2)(X - 3) = 0", "X^2 + 6 = 5X"),
        ("X = 2 - C2", "X + C2 = 2"),
        ("-X + 3 >= 0", "X <= 3"),
        ("(X - Y)^2 = 1", "X^2 + Y^2 = 2XY + 1"),
        ("(C2 - 2)X = 0; X - 1 - (Y - C3) <= 0", "C2*X = 2X; X + C3 <= Y + 1"),
        ("X + (3 - 1) = C2 + C3 - C2", "X + 2 = C3"),
    ],
)
def test_what_is_subtracted_moves_to_the_other_side(text, meaning):
    assert parse(text) == parse(meaning)


def test_signed_expressions_equal_integer_arithmetic():
    rng = random.Random(1)

    def expression(depth, x):
        if not depth:
            return rng.choice([("X", x), *[(str(n), n) for n in range(4)]])
        (s, a), (t, b) = (expression(rng.randrange(depth), x) for _ in range(2))
        ways = {f"{s} + ({t})": a + b, f"{s} - ({t})": a - b, f"({s})*({t})": a * b}
        return rng.choice([*ways.items(), (f"({s})^2", a**2), (f"-({s})", -a)])

    for _ in range(300):
        x = rng.randrange(5)
        (s, a), (t, b) = expression(3, x), expression(3, x)
        equation = parse(f"{s} = {t}")
        left, right = ((side + 0 * X)(x).size for side in (equation.left, equation.right))
        assert left - right == a - b, (s, t)


@pytest.mark.parametrize("text", ["2 - C2", "-1", "X - 1", "C(1 - 2) = X", "X^(1 - 2) = 1"])
def test_elsewhere_nothing_is_negative(text):
    with pytest.raises(InputError, match=r"cannot subtract|no negative"):
        parse(text)


def test_a_side_that_would_be_negative_is_no_solution(run):
    assert run("solve 'X = 2 - C2'").status == 1
