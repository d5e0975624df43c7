import io
import json
import pickle
import random
from collections import Counter
from contextlib import redirect_stderr
from itertools import islice
from math import inf

import general_equations as general
import oracle
import pytest
from spies import spy

from dynalg import (
    C,
    Equation,
    Forest,
    InputError,
    LimitError,
    NoSolution,
    PartOf,
    System,
    X,
    common_divisors,
    divisors,
    draw,
    load,
    minimal_polynomial,
    parse,
    show_progress,
    solve,
    unknowns,
)
from dynalg._equations import planner
from dynalg._equations.constant import candidates
from dynalg._equations.two_sides import roots
from dynalg._equations.two_sides import solver as two_sides
from dynalg._numbers.integers import natural_roots

S = System.from_successors
Y, Z = unknowns("Y Z")


def solved(text, **options):
    return solve(parse(text), time_limit=60, **options)


def values(text):
    return tuple(map(parse, text.split(" & ")))


def as_tuple(solution):
    return tuple(solution.values()) if isinstance(solution, dict) else (solution,)


@pytest.mark.parametrize(
    ("check", "owner", "route"),
    [
        (general.check_constant_side, planner, "by_candidates"),
        (general.check_two_sides, planner, "two_sided"),
        (general.check_search, planner, "Search"),
    ],
)
def test_brute_force_agrees(check, owner, route, monkeypatch, effort):
    calls, rng, tally, reached = spy(monkeypatch, owner, route), random.Random(1), Counter(), 0
    for _ in range(effort(40, 160)):
        calls.clear()
        tally[min(check(rng), 2)] += 1
        reached += bool(calls)
    assert min(tally[0], tally[1], tally[2]) > effort(2, 20) and reached > effort(8, 40)


@pytest.mark.parametrize(
    ("text", "most", "wanted"),
    [
        ("X^2 = 5X", None, "0, 5, C5"),
        ("X^4 + 31X^2 = 10X^3 + 30X", None, "0, 2, C2, 3, C3, 5, 3 + C2, 2 + C3, C2 + C3, C5"),
        ("X^2 + C2*[0,0] = (C2 + [0,0])X", None, "C2, [0,0]"),
        ("X^2 + 1 = [0,0]X", None, ""),
        ("C2*X + 3Y = C6 + 6C7", None, "C3 & 2C7"),
        ("XY + X = 2C2", None, "C2 & 1, 2C2 & 0"),
        ("X + Y = 1 + C2 + [0,0]; XY = (1 + C2)[0,0]", None, "1 + C2 & [0,0], [0,0] & 1 + C2"),
        ("C2*X <= 2C2 + C6", 4, "0, 1, 2, C2, C3, 1 + C3"),
        ("X^1000000 = X", None, "0, 1"),
        ("X^2 + X = X + 4", None, "2"),
    ],
)
def test_known_sets(text, most, wanted):
    found, expected = solved(text, max_size=most), [values(t) for t in wanted.split(", ") if t]
    assert Counter(map(as_tuple, found)) == Counter(expected)
    assert found.count() == len(expected) and (found.reason is None) == bool(expected)


def test_the_systems_whose_cycles_are_all_even():
    found = solved("C2*X = 2X")
    even = [
        f
        for n in range(7)
        for f in oracle.systems(n)
        if all(len(c) % 2 == 0 for c in oracle.cycles(f))
    ]
    assert found.count() == inf and set(islice(found, len(even))) == set(map(S, even))
    assert solved("C2*X = 2X", max_size=4).count() == 8
    assert C(10**30) in found and C(3) not in found


@pytest.mark.parametrize(
    ("text", "known"),
    [
        ("C3*X + Y^2 = [1,0,0]Z + [0,0,0,0]", "[1,0,0] & [0,0] & C3"),
        ("2X^2 = 3Y", "C3 & 2C3"),
        ("2X^2 = 3Y", "3 & 6"),
        ("X^2 = Y + C3", "C3 & 2C3"),
    ],
)
def test_a_search_reaches_the_published_solutions(text, known):
    found, total = solved(text), 0
    assert dict(zip(found.unknowns, values(known), strict=True)) in found
    for solution in map(as_tuple, found):
        assert total <= (total := sum(x.size for x in solution)) <= 9
        if solution == values(known):
            return
    pytest.fail("the search ended")


@pytest.mark.parametrize(
    ("text", "count"),
    [
        ("XY = 0", inf),
        ("X = X", inf),
        ("C2 <= X", inf),
        ("2X^2 = 3Y", inf),
        ("X^2 = Y + C3", inf),
        ("X^2 <= 3X", 6),
        ("X + Y = 10^30", 10**30 + 1),
        ("X + Y + Z <= 10^30", (10**30 + 3) * (10**30 + 2) * (10**30 + 1) // 6),
        ("X^2 = 10^30 X", 31 * 31 + 1),
        ("XY = 10^6", 49),
    ],
)
def test_counts(text, count):
    assert solved(text).count() == count


def test_an_unfinished_search_is_a_limit_and_says_so_first():
    found, said = solve(X**2 + 1, 61 * Y**2 + Z**3, time_limit=0.3), io.StringIO()
    with pytest.raises(LimitError, match="no proof is known"):
        solved("X^2 = 2Y^2 + 1").count()
    with (
        pytest.raises(LimitError, match="had covered every X, Y, Z of fewer than"),
        redirect_stderr(said),
        show_progress(),
    ):
        list(found)
    assert said.getvalue().count("may never end") == 1


@pytest.mark.parametrize(
    ("text", "most", "words"),
    [
        ("2X + 4Y = 7", None, "2|X| + 4|Y| = 7"),
        ("C2*X + C3*Y = C5", None, "C5 on one side"),
        ("[0,0]X + [0,0]Y = [0,0,1,1]", None, "no components of X, Y give"),
        ("C2 <= [0,0]X", None, "C2 on one side"),
        ("X + 1 <= Y; Y <= X", None, "1 <= 0"),
        ("2X + C4 = 2Y + 2C2", None, "copies of C4"),
        ("X^2 = 2Y + X + 1", None, "modulo 2"),
        ("(1 + C3)X = (1 + C3)Y + C2 + 2", None, "back after"),
        ("X + Y = 7", 3, "at most 3 states"),
        ("C2*X = C6", 2, "at most 2"),
        ("X^2 + 3[0,0] = [0,0,0,0]X + [0,0]X + [0,0]", None, "X"),
    ],
)
def test_reasons(text, most, words):
    found = solved(text, max_size=most)
    assert words in found.reason and found.reason in found.explain()
    with pytest.raises(NoSolution):
        found.one()


def test_large_systems_are_divided_and_not_generated(monkeypatch):
    monkeypatch.delattr(planner, "AllSystems")
    monkeypatch.delattr(planner, "Search")
    rng = random.Random(2)
    a, b, x, y = (oracle.random_map(rng, 60) for _ in range(4))
    ax, by, xy = (oracle.multiply(*pair) for pair in ((a, x), (b, y), (x, y)))
    planted = {"X": S(x), "Y": S(y)}
    assert list(solve(S(a) * X + S(b) * Y, S(oracle.add(ax, by)))) == [planted]
    assert planted in list(solve(X * Y + S(b) * Y + X, S(oracle.add(xy, by, x))))
    assert set(solve(X**2 + S(xy), (S(x) + S(y)) * X)) >= {S(x), S(y)}


def test_factoring_gives_candidates_when_no_unknown_stands_alone(monkeypatch):
    calls = spy(monkeypatch, candidates._Finder, "by_factoring")
    x, y, z = [1, 0, 0], [1, 0, 0, 2], [0, 0]
    b = oracle.add(*[oracle.multiply(*pair) for pair in ((x, y), (y, z), (x, z))])
    found = list(solve(X * Y + Y * Z + X * Z, S(b)))
    assert {"X": S(x), "Y": S(y), "Z": S(z)} in found and calls


def test_counting_trees_bounds_what_no_size_does(monkeypatch):
    calls = spy(monkeypatch, roots, "_greatest_root")
    found = solved(
        "([0,0] + [0,0,0,0])X^2 + 2[0,0,0]*[0,0]X = 2[0,0,0]X^2 + ([0,0] + [0,0,0,0])[0,0]X"
    )
    assert set(found) == {0, S([0, 0])}
    assert [call.result for call in calls[:2]] == [None, None] and calls[-1].result is not None


def test_several_regions_must_agree(monkeypatch):
    calls = spy(monkeypatch, two_sides, "_coupled")
    found = set(solved("(C2 + C3)X^2 = 6(C2 + C3)X"))
    a = oracle.add(oracle.cycle(2), oracle.cycle(3))
    statement = {(2,): a}, {(1,): oracle.multiply(a, list(range(6)))}, True
    assert found == {
        S(f) for n in (0, 6) for f in oracle.systems(n) if general.holds(statement, [f])
    }
    assert calls and C(2) + C(3) in solved("C6*X^2 = 5C6*X")


def test_what_an_unknown_must_hold_is_not_generated():
    found = solved("X + C300 = Y + C301")
    assert list(islice(found, 2)) == [{"X": C(301) + n, "Y": C(300) + n} for n in (0, 1)]
    assert found.count() == inf


def test_huge_multiplicities():
    p, n = C(2) * X + C(3) * Y, 10**30
    b = p(X=n * C(3) + 7, Y=(n + 1) * C(2) + n * S([0, 0]))
    assert p(**solve(p, b, time_limit=60).one()) == b


def test_natural_roots():
    rng = random.Random(3)
    for _ in range(500):
        weights = [rng.choice([-3, -1, 1, 2])]
        for _ in range(rng.randint(1, 5)):
            a, b = rng.choice([1, 1, 1, 2]), rng.randint(-5, 12)
            weights = [a * s - b * t for s, t in zip([0, *weights], [*weights, 0], strict=True)]
        weights[0] += rng.random() < 0.2
        terms = {i: w for i, w in enumerate(weights) if w}
        assert natural_roots(terms) == [
            n for n in range(40) if not sum(w * n**i for i, w in terms.items())
        ]


def test_minimal_polynomials():
    assert minimal_polynomial(C(2)) == Equation(X**2, 2 * X)
    assert minimal_polynomial(0) == Equation(X, 0) and minimal_polynomial(S([0, 0])) is None
    for table in [f for n in range(1, 6) for f in oracle.systems(n) if len(set(f)) == n]:
        powers, counts = list(range(len(table))), set()
        for _ in range(60):
            powers = [table[s] for s in powers]
            counts.add(sum(s == t for s, t in enumerate(powers)))
        found = minimal_polynomial(S(table))
        assert found.left.degree == len(counts) and S(table) in set(solve(found))


def test_divisors(effort):
    def wanted(table):
        return {1, S(table)} | {S(f) for pair in oracle.factor_pairs(table) for f in pair}

    tables = [
        oracle.multiply(f, g) for f in oracle.systems(2) for g in oracle.systems(3)[:: effort(4, 2)]
    ]
    tables += [oracle.multiply(f, g) for f in oracle.systems(2) for g in oracle.systems(2)]
    for f in tables:
        found = list(divisors(S(f)))
        assert Counter(found) == Counter(wanted(f)) and found == sorted(found, key=lambda x: x.size)
        for g in tables:
            assert Counter(common_divisors(S(f), S(g))) == Counter(wanted(f) & wanted(g))
    assert list(divisors(1)) == [1] and list(common_divisors(0, C(2))) == [1, C(2)]


def test_quotients():
    assert C(6) / C(2) == C(3) and 6 / System(2) == 3 and parse("C6/C3") == C(2)
    for a in (C(4), System(0)):
        with pytest.raises(NoSolution):
            C(6) / a
    with pytest.raises(InputError, match=r"several quotients.*divide"):
        2 * C(2) / C(2)


def test_values_round_trip():
    p = C(2) * X**2 * Y + unknowns("Z_12")[0] + S([0, 0])
    for value in (p, Equation(p, 3 * Y), PartOf(2, p)):
        assert (
            parse(str(value)) == parse(value.latex()) == pickle.loads(pickle.dumps(value)) == value
        )
    found = solve(X * Y + X, 2 * C(2), max_size=2)
    assert list(pickle.loads(pickle.dumps(found))) == [{"X": C(2), "Y": 1}]
    assert solve(2 * Y, 4).one() == 2 and r"(X, Y) \in" in solve(X + Y, 1)._repr_latex_()


@pytest.mark.parametrize(
    ("name", "call"),
    [
        ("prefer", lambda: solve(X + Y, 2).one("most")),
        (".seeds", lambda: (X + Y).seeds),
        (".target", lambda: solve(X**2, X).target),
        ("forests", lambda: solve(X + Y, Forest(2))),
    ],
)
def test_what_has_no_meaning_is_refused_by_name(name, call):
    with pytest.raises(InputError, match=name):
        call()


@pytest.mark.parametrize("flag", ["--map m.csv", "--prefer most", "--unrolls"])
def test_flags_with_no_meaning_are_refused_by_name(run, flag):
    status, out, err = run(f"solve X+Y=2 {flag}")
    assert (status, out) == (2, "") and flag.split()[0] in err


def test_the_command(run, tmp_path):
    report = json.loads(run("solve XY+X=2C2 --all --json").out)
    assert sorted(report["solutions"], key=str) == [{"X": "2C2", "Y": "0"}, {"X": "C2", "Y": "1"}]
    assert json.loads(run("solve XY=0 --count --json").out)["count"] == "infinite"
    assert run("solve XY=0 --all --json").status == 2
    assert run("solve 0X+Y=2 --count").out == "infinite\n"
    assert run("solve X+Y=C3 Y=0").out == "C3\n"
    assert run("solve 2X+C3Y=2C2 -o x.json").status == 2
    assert run("solve 2X+C3Y=2C2 -o {name}.json").status == 0
    assert (load(tmp_path / "X.json"), load(tmp_path / "Y.json")) == (C(2), 0)
    assert run("solve X^2+1=61Y^2 --time-limit 0.2").status == 3
    assert run("eval C6/C4").status == 1 and run("divisors A A=C6").out == "1\nC2\nC3\nC6\n"


@pytest.mark.parametrize("text", ["C2*X + 3Y = C6 + 6C7", "X^2 = 5X", "X^2 + 5 = 3Y; X <= 4"])
def test_each_solver_explains_and_is_drawn(text):
    found = solved(text)
    assert "One solution is X = " in found.explain() and "$" not in found.explain()
    assert found.explain("latex").count(r"\begin") == found.explain("latex").count(r"\end")
    assert b"tikzpicture" in draw(found, format="tikz").data
