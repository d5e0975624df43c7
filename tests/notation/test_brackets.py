import json
import random
import re
import shutil
import subprocess
from itertools import accumulate

import oracle
import pytest

from dynalg import C, Forest, InputError, LimitError, PartOf, System, X, factor, parse
from dynalg._reports import factor as report

S = System.from_successors


def path(n):
    return S([0, *range(n - 1)])


@pytest.mark.parametrize(
    ("given", "text"),
    [
        ("[0,0]", "C1<1>"),
        ("[1,0,0]", "C2<0,1>"),
        ("33*C31*[0,0]", "33C31<1>"),
        ("[0,0,1,2]", "C1<<<1>>>"),
        ("[0,0,0,0,1,2]", "C1<1+2<1>>"),
        ("[0,0]^100", "C1<1267650600228229401496703205375>"),
        ("C3<t1, t2, t0; t1=t0; t2=2t0>", "C3<0,1,2>"),
        ("[1,2,0,0,1,1]", "C3<0,1,2>"),
        ("C2⟨ 1 + 0<3> + <>, 0 ⟩", "C2<0,2>"),
        ("C1<2*<1>>", "C1<2<1>>"),
        ("<>", "<>"),
        ("<t0>", "<1>"),
        ("3 + <2<1>>", "3 + <2<1>>"),
    ],
)
def test_spellings(given, text):
    assert str(parse(given)) == text and parse(text) == parse(given)


def test_a_closing_bracket_is_never_part_of_a_sign():
    assert parse("C1<1>=X").left == S([0, 0]) and parse("C1<<1>>>=X") == PartOf(X, path(3))


def round_trips(value):
    return parse(str(value)) == value == parse(value.latex())


def test_every_small_system_and_forest_round_trips():
    assert all(round_trips(S(f)) for n in range(9) for f in oracle.systems(n))
    assert all(round_trips(Forest.from_parents(oracle.parents(f))) for f in oracle.forests(8))


def test_a_large_system_round_trips():
    assert round_trips(S(oracle.random_map(random.Random(1), 10**5)))


def test_a_long_path_round_trips_in_shallow_brackets(effort):
    assert round_trips(path(effort(20_000, 200_000)))
    assert max(accumulate({"<": 1, ">": -1}.get(c, 0) for c in str(path(1000)))) < 10


def test_text_grows_with_the_distinct_subtrees():
    doubled = "; ".join(f"u{k + 1}=<u{k}+<u{k}>>" for k in range(200))
    system = parse(f"C1<u200; u0=<1>; {doubled}>")
    assert system.size > 2**200 and len(str(system)) < 200 * 30 and round_trips(system)
    rng, wide = random.Random(2), "+".join(f"<{k}>" for k in range(1, 200))
    ring = parse(f"C999<{','.join(rng.choice('f0') for _ in range(999))}; f={wide}>")
    assert len(str(ring)) < 3 * 999 + 2 * len(wide) and round_trips(ring)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("C2<1,>", "missing"),
        ("C1<1+>", "missing"),
        ("C1<<1>2>", "expected a forest"),
        ("C1<2*3>", "expected a forest"),
        (r"C1<2\cdot{3}>", "expected a forest"),
        ("C1<1 2>", "expected a forest"),
        ("C1<u1>", "u1 is not defined"),
        ("C1<u1; u1=1; u1=2>", "already"),
        ("C2<<1,2>>", "inner brackets"),
        ("C3<1,0>", "do not repeat"),
        ("<1,2>", "need a cycle"),
        ("C1<<1>", "need their >"),
    ],
)
def test_bad_brackets(text, words):
    with pytest.raises(InputError, match=re.escape(words)):
        parse(text)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles(tmp_path):
    values = [
        S(oracle.random_map(random.Random(3), 300)),
        path(40),
        parse("C1<1>X_1^2 <= C2<0,<1>>Y"),
    ]
    body = "\n\n".join(f"${value.latex()}$" for value in values)
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True
    )
    assert done.returncode == 0


def test_cycles_come_first(run):
    large = S(oracle.add(oracle.random_map(random.Random(4), 9000), oracle.cycle(7)))
    cycles = sum(n * C(length) for length, n in large.cycles().items())
    assert repr(large).startswith(f"<{cycles} with transients")
    assert run("eval C2<0,1>*C3+[0,0] --cycles").out == "1 + C6\n"
    assert sorted([C(2), 1], key=System.sort_key) == [1, C(2)]


def test_factor_tells_of_other_factorisations(run, monkeypatch):
    assert "other factorisations" in run("factor 2C2").err and run("factor C6").err == ""
    assert json.loads(run("factor C6 --json").out)["unique"] is True

    def endless(system):
        yield factor(system)
        raise LimitError("out of time")

    monkeypatch.setattr(report, "factorisations", endless)
    assert run("factor 2C2") == (0, "2\nC2\n", "")
