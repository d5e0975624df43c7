import io
import random
import sys
from itertools import product

import numpy as np
import oracle
import pytest
from spies import spy

from dynalg import (
    C,
    InputError,
    LimitError,
    System,
    cellular_automaton,
    count_systems,
    generate,
    limits,
    linear_map,
    parse,
    polynomial_map,
)
from dynalg._affine import orders
from dynalg._families.arithmetic import Written

S = System.from_successors


def automaton_table(rule, cells, periodic):
    def step(state):
        def cell(i):
            return state >> i % cells & 1 if periodic or 0 <= i < cells else 0

        return sum(
            (rule >> 4 * cell(i - 1) + 2 * cell(i) + cell(i + 1) & 1) << i for i in range(cells)
        )

    return list(map(step, range(1 << cells)))


def test_every_rule_agrees_with_its_table():
    rng = random.Random(1)
    for rule in range(256):
        for cells, periodic in [(rng.randint(1, 6), True), (rng.randint(1, 6), False), (4, True)]:
            table = cellular_automaton(rule, cells, periodic).to_table()
            assert table.successors.tolist() == automaton_table(rule, cells, periodic)


def test_known_automata():
    longest = [1, 1, 1, 2, 1, 9, 14, 16, 7, 25, 110, 18, 351, 91, 295, 32, 578, 81]
    assert [max(cellular_automaton(110, n).cycles()) for n in range(1, 19)] == longest
    ducci = [1, 1, 2, 1, 2, 4, 10, 1, 6, 10, 4, 24, 6, 298, 1096]
    assert [sum(cellular_automaton(102, n).cycles().values()) for n in range(1, 16)] == ducci
    assert cellular_automaton(90, 11).to_system() == (1 + 33 * C(31)) * S([0, 0])


def test_polynomial_maps_agree_with_their_tables():
    rng = random.Random(2)
    for _ in range(200):
        n, terms = (
            rng.randint(1, 400),
            [rng.randint(-(10**20), 10**20) for _ in range(rng.randint(0, 5))],
        )
        table = [sum(c * x**i for i, c in enumerate(terms)) % n for x in range(n)]
        assert oracle.canonical(polynomial_map(terms, n).successors()) == oracle.canonical(table)


def test_linear_maps_agree_with_their_tables():
    rng, deep, repeated = random.Random(3), 0, 0
    for _ in range(300):
        p, most = rng.choice([(2, 8), (2, 8), (3, 5), (5, 3), (7, 3)])
        n, kind = rng.randint(1, most), rng.randrange(3)
        m = [
            [rng.randrange(-p, p) * (kind == 0 or j >= i + kind - 1) for j in range(n)]
            for i in range(n)
        ]
        vectors = {v: k for k, v in enumerate(product(range(p), repeat=n))}
        table = [vectors[tuple(sum(map(int.__mul__, row, v)) % p for row in m)] for v in vectors]
        found = linear_map(m, p)
        assert oracle.canonical(found.successors()) == oracle.canonical(table), (m, p)
        deep += found.depth > 2
        repeated += any(length % p == 0 for length in found.cycles())
    assert deep > 20 and repeated > 20


def test_large_linear_maps():
    def ducci(n):
        return [[int(j in (i, (i + 1) % n)) for j in range(n)] for i in range(n)]

    assert linear_map(ducci(15), 2) == cellular_automaton(102, 15).to_system()
    found = linear_map(ducci(120), 2)
    assert (found.size, found.depth, max(found.cycles())) == (2**120, 8, 120)
    p = 2**89 - 1
    assert linear_map([[1, 1], [0, 1]], p) == p + (p - 1) * C(p)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: linear_map([[1, 0], [1]], 2), "row 2 has 1 entry"),
        (lambda: cellular_automaton(256, 3), "0 to 255"),
        (lambda: polynomial_map([1], 0), "at least 1"),
    ],
)
def test_bad_arguments(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_irreducible_systems():
    assert [count_systems(n, irreducible=True) for n in (0, 1, 2, 12, 16)] == [
        0,
        0,
        3,
        57487,
        3797044,
    ]
    for n, connected, permutations in product((4, 6, 8), (False, True), (False, True)):
        whole = generate(n, connected, permutations)
        wanted = [s for s in whole if n == 8 or not oracle.factor_pairs(s.successors().tolist())]
        found = list(generate(n, connected, permutations, irreducible=True))
        assert len(found) == count_systems(n, connected, permutations, irreducible=True)
        assert found == wanted or n == 8
    assert count_systems(8, irreducible=True) == 951 - 44
    assert sum(count_systems(6, irreducible=True, part=(i, 3)) for i in (1, 2, 3)) == 130 - 19


def piped(run, monkeypatch, text, line):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    return run(line)


@pytest.mark.parametrize(
    ("line", "wanted"),
    [
        ("automaton 110 8 --no-periodic", S(automaton_table(110, 8, False))),
        ("automaton 0 1", S([0, 0])),
        ("map x --mod 5", System(5)),
        ("map x --mod 1", System(1)),
        (
            "map '3x(x - 1)² - x^0' --mod 60",
            S([(3 * x * (x - 1) ** 2 - 1) % 60 for x in range(60)]),
        ),
        ("map x^2+1 --mod 100003", S([(x * x + 1) % 100003 for x in range(100003)])),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_made_pipes_into_other_commands(run, monkeypatch, line, wanted):
    status, out, err = piped(run, monkeypatch, run(f"make {line}").out, "eval - --to notation")
    assert (status, err) == (0, "") and parse(out) == wanted


@pytest.mark.parametrize(
    "text",
    [
        *["x/2", "x2+1", "0x10", "x^-1", "xy", "x^x", "__import__('os')", "1.5x", "x+", "2 3"],
        *["(x", "x)", "x)(x", "x)+(x", "()", "x^2^3", "x^(x+1)", "*x", "(x)2"],
    ],
)
def test_a_bad_formula(run, text):
    status, _, err = run("make map --mod 5", text)
    assert status == 2 and "not a polynomial" in err


def test_matrix_files(run, monkeypatch):
    for text in ("0,1\n1,1\n", "# Fibonacci\n0 1\n1 -1\n", "[[0, 1],\n [1, 1]]"):
        assert piped(run, monkeypatch, text, "make linear - --mod 2").out == "1 + C3\n"
    status, _, err = piped(run, monkeypatch, "0,1\n1\n", "make linear - --mod 2")
    assert status == 2 and "line 2: this row has 1 entry" in err


def test_a_piped_column_is_refused_until_its_format_is_given(run, monkeypatch):
    column = run("factor 12").out
    status, out, err = piped(run, monkeypatch, column, "eval -")
    assert (status, out) == (2, "") and "--format" in err
    for option in ("--format text", "--base 1"):
        status, out, _ = piped(run, monkeypatch, column, f"eval - {option}")
        assert (status, parse(out)) == (0, S([1, 1, 2]))
    assert piped(run, monkeypatch, column, "eval - --format notation") == (0, column, "")


def test_formulas_agree_with_python():
    rng = random.Random(0)

    def formula(depth):
        if not depth:
            return rng.choice(["x", "x", "0", "3", str(10**30 + 7)])
        forms = ["{}+{}", "{} - {}", "{}*{}", "({})*({})", "-{}", "+{}", "({})**3", "x**(0)"]
        return rng.choice(forms).format(formula(depth - 1), formula(rng.randrange(depth)))

    for text in [formula(4) for _ in range(200)]:
        wanted = [eval(text, {"x": x}) % 2_999_999_929 for x in (0, 1, 2_999_999_928)]
        values = Written(text).values(np.array([0, 1, 2_999_999_928]), 2_999_999_929)
        assert values.tolist() == wanted, text


def test_a_long_or_deep_formula(run):
    wanted = S([sum(x**k for k in range(1500)) % 7 for x in range(7)])
    for text in ("+".join(f"x^{k}" for k in range(1500)), "1+x(" * 1499 + "1" + ")" * 1499):
        assert parse(run("make map --mod 7", text).out) == wanted


@pytest.mark.parametrize(
    ("limit", "value", "call", "words"),
    [
        ("digits", 5, lambda: cellular_automaton(90, 30), "number of states"),
        ("digits", 5, lambda: linear_map([[0]], 2**61 - 1), "number of states"),
        ("states", 10, lambda: polynomial_map([1], 22), "prime power needs 11"),
        ("states", 2**60, lambda: polynomial_map([1, 0, 1], 2**50), "at most 3000000000"),
        ("result", 100, lambda: count_systems(30), "counting"),
        ("result", 100, lambda: count_systems(6, irreducible=True), "listing the products"),
    ],
)
def test_limits(monkeypatch, limit, value, call, words):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match=words):
        call()


@pytest.mark.parametrize("smooth", [2, 50])
def test_orders_by_the_route_for_large_numbers(monkeypatch, smooth):
    monkeypatch.setattr(orders, "_QUICK_BITS", 0)
    monkeypatch.setattr(orders, "_SMOOTH_BITS", smooth)
    p = 16 * 1_000_003 * (2**89 - 1) + 1
    for order in (1_000_003, 2**89 - 1):
        a = pow(3, (p - 1) // order, p)
        assert a != 1 and linear_map([[a]], p).cycles() == {1: 1, order: (p - 1) // order}


def test_irreducible_systems_past_the_sieve(monkeypatch):
    sieved = list(generate(6, irreducible=True))
    monkeypatch.setattr("dynalg._generation.generate._MOST_SIEVED", 0)
    assert list(generate(6, irreducible=True)) == sieved and len(sieved) == 130 - 19


@pytest.mark.parametrize(
    "text",
    [
        '"0","1"\n"1","1"\n',
        "a;b;\r\n0;1;\r\n1;1;\r\n",
        '"","V1","V2"\n"1",0,1\n"2",1,1\n',
        "V1 V2\n1 0 1\n2 1 1\n",
        ",0,1\n0,0.0,1.0\n1,1.0,1.0\n",
        "0,1\n0,1\n1,1\n",
        "Matrix 2\n\nx\ty\n0\t1\n1\t1  # last\n",
        ",,\n,0,1\n,1,1\n",
        "[[0 1]\n [1 1]]",
        "[[0. 1.]\n [1. −1.]]",
        "     [,1] [,2]\n[1,]    0    1\n[2,]    1    1",
        "   0  1\n0  0  1\n1  1  1",
        "[[0, 1], [1, 1]]",
        "  0   1\n 11   1\n",
    ],
)
def test_matrices_as_users_save_them(run, monkeypatch, text):
    assert piped(run, monkeypatch, text, "make linear - --mod 2").out == "1 + C3\n"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,x\n1,1\n", "line 1: a matrix holds whole numbers, not x in column 2"),
        ("a,b\n0,1\n1,0.5\n", "line 3: a matrix holds whole numbers, not 0.5 in column 2"),
        ("1,,1\n1,0,1\n0,0,1", 'line 1: a matrix holds whole numbers, not "" in column 2'),
        (",1,1\n1,0,1\n0,0,1", 'line 1: a matrix holds whole numbers, not "" in column 1'),
        ("a,b,c\n1,0,1\n0,1,1\n", "must be square"),
        ("a,b\n0,1\n1,1\n5,0\n", "must be square"),
        ("a,b,c\n,1,2\n1,1,0\n5,0,1\n", 'line 2: a matrix holds whole numbers, not ""'),
        (",1\n1,1\n", 'line 1: a matrix holds whole numbers, not ""'),
        (",a,b\nb,1,1\na,0,1\n", "not in the order of the columns"),
        ("1.23457E+17,1\n1,1\n", "has been rounded"),
        ("#N/A,1\n1,1\n", "line 1: a matrix holds whole numbers, not #N/A"),
    ],
)
def test_a_bad_cell_of_a_matrix_is_named(run, monkeypatch, text, words):
    status, _, err = piped(run, monkeypatch, text, "make linear - --mod 2")
    assert status == 2 and words in err


def test_hard_factoring_runs_apart_and_obeys_the_time_limit(monkeypatch):
    calls, p = spy(monkeypatch, orders, "apart"), 2**521 - 1
    assert linear_map([[-1]], p) == 1 + (p - 1) // 2 * C(2) and calls
    rng = random.Random(1)
    with pytest.raises(LimitError, match="time limit"):
        linear_map([rng.sample(range(10**9), 127) for _ in range(127)], 10**9 + 7, time_limit=1)
