import csv
import json
import random
from pathlib import Path

import numpy as np
import oracle
import pytest
from conftest import YEAST

from dynalg import C, System, load, load_all, load_table, parse

PAPER = '"C2*X^2 + (C4+C6)*X = 16C2+4C4+18C6+C12"'


@pytest.fixture
def succeed(run):
    """Run a command that must exit with status 0."""

    def command(*arguments):
        outcome = run(*arguments)
        assert outcome.status == 0, outcome
        return outcome

    return command


def rows(path):
    with open(path, newline="", encoding="utf-8") as stream:
        return list(csv.reader(stream))


@pytest.mark.parametrize(
    ("line", "out"),
    [
        (f"solve {PAPER}", "4 + C3"),
        (f"solve {PAPER} --all", "4 + C3\n2 + C2 + C3\n2C2 + C3"),
        (f"solve {PAPER} --limit 2", "4 + C3\n2 + C2 + C3"),
        (f"solve {PAPER} --count", "3"),
        (f"solve {PAPER} --prefer fewest --latex", "2C_{2} + C_{3}"),
        ('solve "B = A X" --count A=C2 B="10^30 A"', str(10**30 // 2 + 1)),
        ('solve "C2 X = C6" --unrolls', "3"),
        ('solve "(C2+C3) X = 5C6" --to successors', "[1,2,3,4,5,0]"),
        ('eval "(C2+C3)^5"', "16C2 + 81C3 + 475C6"),
        ('eval "(X+A_1)^2" A1=C2', "X^2 + 2C2*X + 2C2"),
        ("factor 2C2 --all", "2 * C2\nC2 * C2"),
        ('factor "2(1+C2)" --pairs', "2 * (1 + C2)"),
        ("factor C60", "C3\nC4\nC5"),
        ("iso [1,0,0] [1,2,1]", "isomorphic"),
        ("generate 2", "&Ac\n&AW\n&Ag"),
        ("generate 4 --permutations --part 2/2 --format notation", "2C2\n1 + C3\nC4"),
        ("generate 12 --connected --count", "16949"),
        ("generate 6 --irreducible --count", "111"),
    ],
)
def test_results(run, line, out):
    assert run(line)[:2] == (0, out + "\n")


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ('solve "C2 X = C3"', 1, "no solution: the right side has 3 states"),
        ('solve "X^1000000000 = 7" --count', 1, "no solution"),
        ("iso C4 2C2", 1, "0 and 2 cycles of length 2"),
        ("iso [0,0,0] [0,0,1]", 1, "trees on their cycles of length 1"),
        ('solve "A X = C2"', 2, "the name A is not bound"),
        ('solve "C2 = C2"', 2, "both sides are constant"),
        ('solve "C2 X"', 2, "needs an equation"),
        ('solve "A X = B" A=C2 B=gone.npy', 2, "in B: cannot read gone.npy"),
        ('solve "A X = 1" A=A', 2, "defined by itself"),
        ('solve "A X = 1" A=1 A=2', 2, "bound twice"),
        ("solve C2 X = C2", 2, "in quotes"),
        (f"solve {PAPER} --all -o x.npy", 2, "needs a {}"),
        (f"solve {PAPER} --all --map m.csv", 2, "for one solution"),
        (f"solve {PAPER} --map m.csv", 2, "needs a division"),
        (f"solve {PAPER} -o nowhere/x.npy", 2, "no folder nowhere"),
        (f"solve {PAPER} --time-limit -1", 2, "time limit"),
        (f"solve {PAPER} --limit 0", 2, "at least 1"),
        ('solve "C2 X = C6" --map x.csv -o ./x.csv', 2, "same place"),
        ("factor C6 --map - --json", 2, "standard output to itself"),
        ('solve "C2 X = 4C2" --to digraph6 --all --count', 0, "3"),
        ("info [0,5]", 2, "state 1 goes to 5"),
        ("info network", 2, "there is no file network"),
        ("info X", 2, "expected a system"),
        ("info C2 --fix a=1", 2, "applies only to networks"),
        ("info C2 --fix a", 2, "GENE=LEVEL"),
        ('eval "C2 = X"', 2, "not the equation"),
        ("eval X -o x.json", 2, "only systems can be saved"),
        ("eval C2 -o x.what", 2, "cannot tell a format"),
        ("classify C2", 2, "not constant"),
        ("factor 0", 2, "no factorisation"),
        ("factor 4 --all --map m.csv", 2, "for one factorisation"),
        ("generate 3 --part 5/4", 2, "no part 5 of 4"),
        ("generate 3 --format npy", 2, "holds one system"),
        ("draw C2 -o x.bmp", 2, "picture format"),
        ("frobnicate", 2, "invalid choice"),
        ('eval "C(10^40)" -o x.npy', 3, "DYNALG_MAX_STATES"),
        ('solve "(C2+C3) X = 5C6" --time-limit 0', 3, "time limit"),
    ],
)
def test_refusals(run, tmp_path, line, status, message):
    outcome = run(line)
    assert outcome.status == status and message in outcome.err
    assert not list(tmp_path.iterdir())


def test_a_fault_of_our_own(run, monkeypatch):
    monkeypatch.setattr("dynalg._cli.commands.info.Command.work", lambda _: 1 // 0)
    status, _, err = run("info C2")
    assert status == 4 and "ZeroDivisionError" in err and "Traceback" not in err


def test_solve_as_json(run):
    def report(line):
        status, out, _ = run(f"solve --json {line}")
        found = json.loads(out)
        keys = ["status", "solutions", "complete", "count"]
        return status, *map(found.get, keys), bool(found["reason"])

    assert report(PAPER) == (0, "solved", ["4 + C3"], False, None, False)
    assert report(f"{PAPER} --count") == (0, "solved", [], False, 3, False)
    assert report(f"{PAPER} --limit 3")[3:5] == (True, 3)
    assert report('"C2 X = C2"') == (0, "solved", ["1"], True, 1, False)
    assert report('"C2 X = C3"') == (1, "no-solution", [], True, 0, True)
    status, kind, some, *rest = report('"C2 X = 10^30 C2" --all --time-limit 0.3')
    assert (status, kind, rest) == (3, "limit", [False, None, True]) and some


def test_every_solution_goes_to_its_own_file(run):
    assert run(f"solve {PAPER} --all -o x{{}}.json").status == 0
    assert [load(f"x{i}.json") for i in (1, 3)] == [4 + C(3), 2 * C(2) + C(3)]


def test_a_large_result_is_summarised(succeed):
    table = oracle.random_map(random.Random(0), 5000)
    np.save("a.npy", table)
    _, out, err = succeed("eval a.npy")
    assert out.endswith("cycles, 5000 states>\n") and "-o FILE" in err
    assert parse(json.loads(succeed("eval a.npy --json").out)["value"]) == load("a.npy")


def test_an_expression_wins_over_a_file(succeed):
    Path("C6").write_text("[0, 0]\n")
    assert (succeed("eval C6").out, succeed("eval ./C6").out) == ("C6\n", "C1<1>\n")


def test_conversion_keeps_names(run):
    Path("a.csv").write_text("state,next\nday,night\nnight,day\ndusk,night\n")
    assert run("eval A A=a.csv -o a.dot").status == run("eval a.dot -o a.json").status == 0
    assert list(load_table("a.json").names) == ["day", "night", "dusk"]


def test_files_of_many_systems(run, succeed):
    assert run("generate 4 -o all.d6").status == run("eval all.d6 -o all.dyn").status == 0
    assert set(load_all("all.dyn")) == set(map(System.from_successors, oracle.systems(4)))
    assert succeed("eval all.d6").out == Path("all.dyn").read_text()
    assert run("eval all.d6 -o all.npy").status == run("info all.d6").status == 2


def test_info(succeed):
    assert "length 1, basin 1764 (86.1%): {Cdh1 Sic1}" in succeed("info", YEAST).out
    report = json.loads(succeed("info --json", YEAST).out)
    assert report["states"] == 2048
    assert [entry["basin"] for entry in report["attractors"]] == [1764, 151, 109, 9, 7, 7, 1]
    report = json.loads(succeed('info --json "10^30 [1,0,0] + C2"').out)
    assert report["attractors"] == [
        {"length": 2, "basin": 3, "count": 10**30},
        {"length": 2, "basin": 2, "count": 1},
    ]
    assert succeed('info --json "10^5000"').out.count("0" * 5000) == 2


def test_names_cannot_act_on_the_terminal(succeed):
    Path("a.json").write_text(json.dumps({"\x1b[2J": "\x1b[2J"}))
    assert "\\x1b[2J" in succeed("info a.json").out


def test_classify(succeed):
    assert succeed('classify "C2 X^2 + [0,0] X + C3"').out.splitlines() == [
        "injective",
        "seed 1: the coefficient of X, C1<1>, has a fixed point",
    ]
    assert succeed('classify "C2 X + 1"').out.startswith("pseudo-injective\n")
    report = json.loads(succeed('classify "(C2+C3)*X^2" --json').out)
    assert (report["class"], report["seeds"]) == ("neither", [2, 3])
    assert report["collision"] == ["6 + C6", "3C2 + 2C3"]


def test_maps_use_the_users_names(run, succeed):
    Path("a.csv").write_text("state,next\nday,night\nnight,day\n=dusk,night\n")
    Path("b.csv").write_text('state,next\n"p,q",r\nr,s\ns,r\n')
    assert run("iso a.csv b.csv --map m.csv").status == 0
    assert rows("m.csv") == [["state", "match"], ["day", "s"], ["night", "r"], ["'=dusk", "p,q"]]
    assert succeed('solve "A X = B" A=b.csv B=a.csv --map m.csv').out == "1\n"
    assert rows("m.csv")[:2] == [["state", "A", "X"], ["day", "s", "0"]]
    assert succeed('solve "B = A X" A=b.csv B=a.csv --map -').out == Path("m.csv").read_text()


def test_groups_and_hidden_splits(succeed):
    # c and d count in binary. Each other pair is C2 times [0,0], in disguise.
    rules = "c, !c\nd, (c & !d) | (!c & d)\ne, (e & f) | (!e & !f)\nf, 0\ng, !h\nh, !h\n"
    Path("n.bnet").write_text("targets, factors\n" + rules)
    report = json.loads(succeed("factor n.bnet --json --map m.csv").out)
    assert report["groups"] == [["c", "d"], ["e", "f"], ["g", "h"]]
    assert [f["wiring"] for f in report["factors"]] == [
        "group",
        "hidden",
        "hidden",
        "hidden",
        "hidden",
    ]
    assert report["factors"][0]["attractors"][0]["cycle"] == ["{}", "{c}", "{d}", "{c d}"]
    header, *body = rows("m.csv")
    assert header == [*"cdefgh", *(f"factor{i}" for i in range(1, 6))]
    cells, step = np.array(body, int), load_table("n.bnet").successors
    assert (cells[:, :6] @ 2 ** np.arange(6) == np.arange(64)).all()
    for column, entry in zip(cells[:, 6:].T, report["factors"], strict=True):
        assert (column[step] == parse(entry["system"]).successors()[column]).all()
    assert len({(c, d, own) for c, d, own in cells[:, [0, 1, 6]].tolist()}) == 4
    err = succeed("factor n.bnet").err
    assert "3 groups" in err and "is the group c d" in err and "wiring hides, within e f" in err
    assert "the group c d" in succeed("factor n.bnet --all").err


def test_an_irreducible_system_says_so(run, succeed):
    status, out, err = run("factor C4")
    assert (status, out) == (0, "C4\n") and "irreducible" in err
    assert json.loads(succeed("factor --json", YEAST).out)["status"] == "irreducible"


def test_draw(run):
    assert run('draw "C2 X = C6" -o a.tikz').status == run("draw -o b.svg", YEAST).status == 0
    assert "tikzpicture" in Path("a.tikz").read_text() and "<svg" in Path("b.svg").read_text()
    assert run('draw "C2 X = C3" -o a.tikz').status == 1


@pytest.mark.long
def test_the_product_of_two_published_networks(run, models):
    paths = [models / "faure2006.bnet", models / "davidich2008.bnet"]
    f, g = (load_table(path).successors.astype(int) for path in paths)
    names = np.random.default_rng(0).permutation(2**20)
    table = np.empty_like(names)
    table[names] = names[(f[:, None] * len(g) + g).ravel()]
    np.save("b.npy", table)
    for divisor, other in (paths, paths[::-1]):
        assert run('solve "A*X = B" B=b.npy -o x.npy', f"A={divisor}").status == 0
        assert oracle.canonical(np.load("x.npy")) == oracle.canonical(load_table(other).successors)

    assert run("factor b.npy -o part{}.npy --map m.csv").status == 0
    parts = [np.load(f"part{i}.npy") for i in (1, 2)]
    assert set(map(oracle.canonical, parts)) == {oracle.canonical(f), oracle.canonical(g)}
    states, *columns = np.loadtxt("m.csv", int, delimiter=",", skiprows=1).T
    assert (states == np.arange(2**20)).all()
    assert np.bincount(columns[0] * 1024 + columns[1]).max() == 1
    assert all((c[table] == part[c]).all() for c, part in zip(columns, parts, strict=True))

    leaves = np.flatnonzero(np.bincount(table, minlength=2**20) == 0)
    table[leaves[0]] = leaves[1]
    np.save("b.npy", table)
    status, out, err = run('solve "A*X = B" B=b.npy', f"A={paths[0]}")
    assert (status, out) == (1, "") and err.startswith("no solution: the right side")


def test_a_long_chain_of_names(run):
    chain = [f"A_{k}=A_{k + 1}+1" for k in range(1200)]
    assert run("eval A_0", *chain, "A_1200=C2") == (0, "1200 + C2\n", "")
    status, _, err = run("eval A_0", *chain, "A_1200=A_7")
    assert status == 2 and "in A_1200: A_7 is defined by itself" in err


def test_a_network_too_large_for_a_table_is_converted_to_its_rules(succeed):
    Path("a.bnet").write_text("".join(f"g{k}, g{k}\n" for k in range(40)))
    assert "gates" in json.loads(succeed("eval a.bnet --to json").out)


def test_a_listing_of_factors_advises_only_what_it_takes(run):
    path = [0, *range(3000)]
    Path("b.json").write_text(json.dumps([2 * (n // 2) for s in path for n in (2 * s, 2 * s + 1)]))
    assert "Too large to show in full: --json prints it." in run("factor b.json --pairs").err
    said = run("factor b.json").err
    assert "-o FILE saves it" in said and "the states that they are in the whole" in said
