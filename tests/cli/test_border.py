"""Options and states mean what the user meant, and no input is lost."""

import json
import os
from pathlib import Path

import pytest

from dynalg import C, load, load_network

RULES = "targets, factors\na, !b & signal\nb, !a\n"
TABLE = "state,next\nday,night\nnight,day\n"


@pytest.fixture(autouse=True)
def files(tmp_path):
    for name, text in {
        "n.bnet": RULES,
        "m1.bnet": RULES,
        "obs.csv": TABLE,
        "f2.csv": TABLE,
        "X.csv": TABLE,
        "m.txt": "1 1\n0 1\n",
        "rules.csv": RULES,
        "s.booleannet": "a = True\nb = False\nsignal = Random\na* = not b and signal\nb* = not a\n",
        "d.bnd": "node A { logic = A; }",
        "settings.csv": "A.istate = 1;",
    }.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "link.csv").symlink_to("obs.csv")
    os.link(tmp_path / "obs.csv", tmp_path / "hard.csv")


@pytest.mark.parametrize(
    "line",
    [
        "info obs.csv -o obs.csv",
        "info obs.csv -o other.csv -o ./link.csv",
        "eval link.csv -o hard.csv",
        "eval 'A*A' A=obs.csv -o obs.csv",
        "eval n.bnet --fix a=1 -o n.bnet",
        "solve 'C2*X = B' B=obs.csv -o obs.csv",
        "solve 'C2*X = B' B=obs.csv --map obs.csv",
        "solve 'X*Y = B' B=X.csv -o {name}.csv",
        "factor f2.csv -o ./f{}.csv",
        "divisors f2.csv -o f{}.csv",
        "modules m1.bnet -o m{}.bnet",
        "iso obs.csv C2 --map hard.csv",
        "draw obs.csv -o obs.csv --to svg",
        "make linear m.txt --mod 2 -o m.txt",
        "run rules.csv a -o rules.csv",
        "fates rules.csv a -o rules.csv",
        "screen rules.csv a -o rules.csv",
        "control rules.csv a -o rules.csv",
        "fates d.bnd A --config settings.csv -o settings.csv",
    ],
)
def test_an_input_is_never_written_over(run, line):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    status, out, err = run(line)
    assert (status, out) == (2, "") and "is an input of this command" in err
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_standard_input_is_a_file_too(run, monkeypatch):
    with open("obs.csv") as stream:
        monkeypatch.setattr("sys.stdin", stream)
        assert run("eval - -o obs.csv").status == 2
        assert run("eval - -o X.csv").status == 0


def test_other_files_are_still_replaced(run):
    assert run("solve 'X*Y = B' B=obs.csv -o {name}.csv").status == 0
    assert run("factor f2.csv -o f{}2.csv").status == run("eval C3 -o obs.csv").status == 0
    assert load("obs.csv") == C(3)


@pytest.mark.parametrize(
    ("line", "first", "second"),
    [
        ("eval C2 -o a.csv -o b.dot", "a.csv", "b.dot"),
        ("solve C2*X=C6 -o a.json -o b.dyn", "a.json", "b.dyn"),
        ("factor C6 -o a{}.json -o b{}.csv", "a2.json", "b2.csv"),
        ("divisors C6 -o a{}.json -o b{}.csv", "a4.json", "b4.csv"),
        ("modules n.bnet -o a{}.bnet -o b{}.aeon", "a2.bnet", "b2.aeon"),
        ("make automaton 90 3 -o a.bnet -o b.csv", "a.bnet", "b.csv"),
        ("generate 1 -o a.dyn -o b.d6", "a.dyn", "b.d6"),
        ("info n.bnet -o a.csv -o b.tsv", "a.csv", "b.tsv"),
        ("draw C2 -o a.svg -o b.tikz", "a.svg", "b.tikz"),
    ],
)
def test_a_second_output_is_written_too(run, line, first, second):
    assert run(line).status == 0
    assert Path(first).read_text() and Path(second).read_text()
    if not line.startswith(("info", "draw")):
        assert load(first) == load(second)


@pytest.mark.parametrize(
    "line",
    [
        "eval n.bnet --schedule a --schedule b",
        "eval n.bnet --format bnet --format rules",
        "eval C2 --to dot --to csv",
        "eval C2 --time-limit 5 --time-limit 6",
        "eval obs.csv --header --no-header",
        "info n.bnet --basins --no-basins",
        "solve U*V=2 --for U --for V",
        "factor C6 --map a.csv --map b.csv",
        "generate 2 --to notation --format dot",
        "screen n.bnet a --max-size 1 --max-size 2",
    ],
)
def test_a_second_value_is_refused(run, line):
    status, out, err = run(line)
    assert (status, out) == (2, "") and "give " in err and " only " in err


def test_a_pin_overwrites_a_state_and_says_so(run):
    said = "A pin overwrites the state: it starts with signal=0.\n"
    plain = run("run n.bnet '{a}' --fix signal=0")
    assert plain.err == ""
    for state in ("'{a signal}'", "101", "'a & !b & signal'"):
        assert run(f"run n.bnet {state} --fix signal=0") == (0, plain.out, said)
    for command in ("fates n.bnet a", "info n.bnet"):
        assert run(f"{command} --start '{{a signal}}' --fix signal=0")[::2] == (0, said)
        status, _, err = run(f"{command} --start 'a & signal' --fix signal=0")
        assert status == 2 and "signal is pinned at 0" in err


def test_the_command_says_that_it_uses_the_files_start(run):
    def total(line):
        return json.loads(run(f"{line} --json").out)["rows"][0]["total"]

    assert "The start is the file's own, a & !b; --start true" in run("fates s.booleannet a").err
    assert "own, !b;" in run("screen s.booleannet a --by a").err
    assert run("fates s.booleannet a --start true").err == ""
    assert [total(f"fates s.booleannet a {more}") for more in ("", "--start true")] == [2, 8]
    assert "any of 2 states" in run("run s.booleannet").err
    assert "does not say where it starts" in run("run n.bnet").err
    assert run("run s.booleannet --fix signal=1").out == "fixed point:\n  0  {a signal}\n"


def test_a_start_is_saved_or_its_loss_is_told(run):
    assert run("eval s.booleannet -o s.json") == (0, "", "")
    assert load_network("s.json").start == "a & !b"
    for name in ("s.bnet", "s.sbml", "s.csv"):
        assert run(f"eval s.booleannet -o {name}").err.endswith("give --start 'a & !b'\n")
