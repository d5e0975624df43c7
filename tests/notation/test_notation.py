import random
import re
from operator import add, mul, sub

import oracle
import pytest
from spies import spy

from dynalg import C, Forest, InputError, LimitError, System, X, parse, unknowns
from dynalg._algebra import monomial

S = System.from_successors


@pytest.mark.parametrize(
    "text", ["C6", "C_6", "C_{6}", r"\cycle{6}", "C[6]", "C(6)", "C(2*3)", "C₆", " $C2 C3$ "]
)
def test_spellings_of_a_cycle(text):
    assert parse(text) == C(6)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2C3", 2 * C(3)),
        ("C2X^2", C(2) * X**2),
        ("C2·X² + C3×X", C(2) * X**2 + C(3) * X),
        (r"C_2 \cdot X^{2} + \left(C_4+C_6\right) \times X", C(2) * X**2 + (C(4) + C(6)) * X),
        ("2^3^2", 512),
        ("2**3**2", 512),
        ("2C2^2", 4 * C(2)),
        ("X^2C3", C(3) * X**2),
        ("C(10^40)", C(10**40)),
        ("C_{10^{40}}", C(10**40)),
        ("5 - 2 - 1 + C2", 2 + C(2)),
        ("C2[0,0]", C(2) * S([0, 0])),
        (r"[] + \varnothing + \mathbf{0}", 0),
        ("C4<t1, t0; t1=t0>", S([1, 2, 3, 0, 0, 2])),
        ("2 + 3<t1; t1=2t0>", 2 + 3 * Forest.from_parents([None, 0, 0])),
        ("X^1000000000", X**1000000000),
    ],
)
def test_expressions(text, value):
    assert parse(text) == value


def test_a_juxtaposed_divisor_needs_brackets():
    for text in ("2C6/2C3", "C6/C2^1 C2", "1 + (C6/C2(C3))"):
        with pytest.raises(InputError, match="write the brackets"):
            parse(text)
    assert [parse(text) for text in ("2C6/(2C3)", "(2C6/2)C3", "2C6/2*C3", "C6/C2 + 2C2")] == [
        *(C(2), 3 * C(6), 3 * C(6), C(3) + 2 * C(2))
    ]


def test_names():
    assert parse("A_1 X + A_{1}B", A_1=C(2), B=3) == C(2) * X + 3 * C(2)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "at the end: expected a value"),
        ("C2 + A", "column 6 ('A'): the name A is not bound"),
        ("(C2", "needs its )"),
        ("C2)", "closes nothing"),
        ("1 000", "needs a + or a *"),
        ("X2", "write X^2"),
        ("C", "C needs a length"),
        ("C0", "at least 1"),
        ("-C2", "no negative systems"),
        ("C2 - C3", "C3 is not part of C2"),
        ("2^C2", "an exponent must be a whole number"),
        ("[0,5]", "state 1 goes to 5"),
        ("[C2]", "square brackets hold a successor list"),
        ("1.5", "numbers are whole"),
        ("X = 2; Y", "needs an = or a <="),
        ("C3<t1,t0; t1=t0>", "do not repeat round"),
        ("<t1; t1=t1>", "not defined before"),
        ("C2 + <t0>", "cannot be mixed"),
        ("1 +\n 2 ? 3", "line 2, column 4"),
        ("__import__('os')", "not part of the notation"),
    ],
)
def test_errors_name_the_cause_and_the_place(text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse(text)


@pytest.mark.parametrize(
    "text", ["9^9^9^9", "(" * 60000, "[0,0,0,1]^(10^12)", "(X+1)^(10^9)", "1" * 200000], ids=len
)
def test_what_is_too_large_is_refused(text):
    with pytest.raises(LimitError, match="DYNALG_MAX_"):
        parse(text)


def test_printed_values_read_back():
    rng = random.Random(1)
    systems = [S(oracle.random_map(rng, rng.choice([1, 5, 20, 300]))) for _ in range(60)]
    systems += [S([0, 0]) ** 100, C(10**40) * S([1, 0, 0]), System(10**5000), System(0)]
    values = [*systems, *(s.unroll(3) for s in systems)]
    values += [systems[3] * X**2 + X + systems[4], (systems[5].unroll(2) + 1) * X + 2]
    for value in values:
        assert parse(str(value)) == value
        assert parse(value.latex()) == value


@pytest.mark.parametrize(
    ("piece", "sign"), [("X^{0}", "+"), ("C2X_{0}", "+"), ("2X^{0} - X^{0}", "+"), ("X_{0}", "")]
)
def test_a_long_sum_or_product_is_not_rebuilt_at_each_term(monkeypatch, piece, sign):
    calls = spy(monkeypatch, monomial, "_place")
    parse(sign.join(piece.format(i) for i in range(1, 301)))
    assert 300 <= len(calls) < 20 * 300


def test_sums_and_products_equal_pythons_operators():
    rng, (Y,), outcomes = random.Random(2), unknowns("Y"), set()
    names = {"A": C(2), "B": System(2), "D": System(0), "F": Forest.from_parents([None, 0])}
    names |= {"G": Forest(1), "X": X, "Y": Y}

    def both(depth):
        if not depth:
            name = rng.choice("AABBDFGXXY")
            return name, names[name]
        (left, a), (right, b) = both(rng.randrange(depth)), both(depth - 1)
        sign = rng.choice("++*-")
        try:
            return f"({left}{sign}{right})", {"+": add, "*": mul, "-": sub}[sign](a, b)
        except (InputError, TypeError):
            return left, a

    for text, value in (both(4) for _ in range(300)):
        assert (found := parse(text, **names)) == value and type(found) is type(value)
        outcomes.add(type(value))
    assert len(outcomes) == 3
    with pytest.raises(InputError, match=r"column 3.*cannot subtract Y"):
        parse("X - Y + Y")
