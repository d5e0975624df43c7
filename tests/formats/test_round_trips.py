"""What is written reads back equal, by us and by other parsers."""

import csv
import json
import random
import shutil
import subprocess

import networkx
import numpy as np
import oracle
import pytest
from samples import HOSTILE, YEAST, arrows, read, written
from spies import spy
from sympy.combinatorics import Permutation

from dynalg import (
    C,
    InputError,
    Network,
    System,
    Table,
    load,
    load_all,
    load_network,
    load_table,
    save,
    to_networkx,
    to_table,
)
from dynalg._formats.catalogue import WRITE_FORMATS
from dynalg._formats.graphs.digraph6 import encode_block
from dynalg._formats.tables import text as text_tables

NAMED = ["csv", "tsv", "txt", "json", "dot", "graphml"]
ANY_SYSTEM = [f for f in WRITE_FORMATS if f not in ("cycles", "bnet", "aeon", "sbml", "network")]


def hostile(seed):
    rng = random.Random(seed)
    names = rng.sample(HOSTILE, len(HOSTILE) if seed == 0 else rng.randint(1, 4))
    return Table(oracle.random_map(rng, len(names)), names)


@pytest.mark.parametrize("format", ANY_SYSTEM)
@pytest.mark.filterwarnings("ignore:.*no rows")
def test_systems_read_back(tmp_path, format):
    rng = random.Random(format)
    small = [f for n in range(5) for f in oracle.systems(n)]
    for f in [*small, *(oracle.random_map(rng, n) for n in (20, 62, 63, 400))]:
        save(System.from_successors(f), tmp_path / "s", format=format)
        back = load_table(tmp_path / "s", format=format).successors
        assert oracle.canonical(back) == oracle.canonical(f)


@pytest.mark.parametrize("format", sorted(set(ANY_SYSTEM) - {"notation", "funkdigen"}))
def test_tables_keep_their_numbering_and_show_their_format(tmp_path, format):
    f = oracle.random_map(random.Random(format), 70)
    save(Table(f), tmp_path / "s", format=format)
    assert load_table(tmp_path / "s").successors.tolist() == f


@pytest.mark.parametrize("extension", NAMED)
def test_hostile_names_read_back(tmp_path, extension, effort):
    path = tmp_path / f"t.{extension}"
    for table in [*map(hostile, range(effort(40, 150))), *(Table([0], [name]) for name in HOSTILE)]:
        save(table, path)
        back = load_table(path)
        assert arrows(back) == arrows(table)


@pytest.mark.parametrize("extension", NAMED)
def test_a_network_keeps_its_state_names(tmp_path, extension):
    table = load_table(YEAST)
    save(table, tmp_path / f"t.{extension}")
    back = load_table(tmp_path / f"t.{extension}")
    assert arrows(back) == arrows(table)
    assert back.genes == (table.genes if extension == "json" else ())


def test_no_cell_is_a_formula_to_a_spreadsheet(tmp_path):
    save(hostile(0), tmp_path / "t.csv")
    with open(tmp_path / "t.csv", newline="", encoding="utf-8") as stream:
        rows = list(csv.reader(stream))
    assert [len(row) for row in rows] == [2] * (len(HOSTILE) + 1)
    assert not [cell for row in rows for cell in row if cell[0] in "=+-@\t\r"]
    assert {"'=1+1", 'say "hi"', "a,b", "état"} <= {row[0] for row in rows}


def test_networkx_and_we_read_each_others_graphml(tmp_path):
    table = hostile(0)
    save(table, tmp_path / "ours.graphml")
    graph = networkx.read_graphml(tmp_path / "ours.graphml")
    assert dict(iter(graph.edges)) == arrows(table)
    networkx.write_graphml(graph, tmp_path / "theirs.graphml")
    assert arrows(load_table(tmp_path / "theirs.graphml")) == arrows(table)


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
@pytest.mark.parametrize("language", ["canon", "dot"])
def test_our_dot_reads_back_from_graphviz(tmp_path, language):
    names = [name for name in HOSTILE if name[:1] != "%"] + ["long " * 60]  # % is Graphviz's own.
    table = Table(oracle.random_map(random.Random(1), len(names)), names)
    save(table, tmp_path / "t.dot")
    done = subprocess.run(
        ["dot", f"-T{language}", tmp_path / "t.dot"], capture_output=True, check=True
    )
    assert arrows(read(tmp_path, "t.dot", done.stdout)) == arrows(table)


ODD = [
    *"ab01 \t\n\r,;|\"'#*=<>-\\&%[](){}.é",
    "->",
    "state",
    "next",
    "targets, factors",
    "a* = b",
    "$a:",
]


def odd_names(rng, n):
    names = set()
    while len(names) < n:
        names.add("".join(rng.choices(ODD, k=rng.randint(1, 5))))
    return sorted(names)


@pytest.mark.parametrize("extension", NAMED)
def test_odd_state_names_round_trip(tmp_path, extension, effort):
    rng = random.Random(extension)
    for _ in range(effort(100, 400)):
        n = rng.randint(1, 4)
        table = Table(oracle.random_map(rng, n), odd_names(rng, n))
        save(table, tmp_path / f"t.{extension}")
        assert arrows(load_table(tmp_path / f"t.{extension}")) == arrows(table)


@pytest.mark.parametrize("extension", ["bnet", "aeon", "sbml", "json"])
def test_odd_gene_names_round_trip_or_are_refused(tmp_path, extension, effort):
    rng, saved = random.Random(extension), 0
    words = [
        "not",
        "AND",
        "or",
        "target",
        "targets",
        "factors",
        "all",
        "NF-kB",
        "a/b",
        "4E",
        "a.b",
        "x+",
        "Random",
    ]
    for _ in range(effort(60, 150)):
        genes = rng.choice([words, words, odd_names(rng, 3)])
        genes = rng.sample([g for g in genes if g == g.strip()] + ["p", "q", "r"], 3)
        a, b, c = ('"' + gene.replace('"', '""') + '"' for gene in genes)
        network = Network(dict(zip(genes, [b, f"{a} & !{c} | {b}", f"!({a} | {c})"], strict=True)))
        try:
            save(network, tmp_path / f"n.{extension}")
        except InputError:
            continue
        saved += 1
        assert load_network(tmp_path / f"n.{extension}") == network == Network(network.rules)
    assert saved > effort(7, 20)


@pytest.mark.parametrize(
    ("format", "expected"),
    [
        ("digraph6", "&EOG__C@\n"),
        ("gap", "Transformation([2,3,1,1,4,6]);\n"),
        ("funkdigen", "[[[1]], [[1], [1], [3, 2, 1]]]\n"),
        ("successors", "[1,2,0,0,3,5]\n"),
        ("tsv", "state\tnext\n0\t1\n1\t2\n2\t0\n3\t0\n4\t3\n5\t5\n"),
    ],
)
def test_exact_text(capfd, format, expected):
    save(Table([1, 2, 0, 0, 3, 5]), "-", format=format)
    assert capfd.readouterr().out == expected


@pytest.mark.parametrize("n", [0, 1, 10, 11, 250_000])
def test_the_writer_of_large_tables(tmp_path, monkeypatch, n):
    monkeypatch.setattr(text_tables, "COMPILED_ROWS", 0)
    printed = spy(monkeypatch, text_tables, "print_rows")
    f = oracle.random_map(random.Random(n), n)
    save(Table(f), tmp_path / "t.csv")
    rows = (tmp_path / "t.csv").read_text().split("\n")
    assert rows == ["state,next", *[f"{tail},{head}" for tail, head in enumerate(f)], ""]
    assert printed


def test_npy_is_numpys_own(tmp_path):
    save(Table([1, 2, 0, 0]), tmp_path / "t.npy")
    assert np.load(tmp_path / "t.npy").tolist() == [1, 2, 0, 0]
    for kind in ("u1", "i1", ">i2", "<u8", ">i8"):
        np.save(tmp_path / "t.npy", np.array([2, 3, 1, 1], kind))
        assert load_table(tmp_path / "t.npy", base=1).successors.tolist() == [1, 2, 0, 0]


def test_cycles_keep_their_fixed_points(tmp_path):
    save(Table([1, 0, 2, 3]), tmp_path / "p.cycles")
    assert (tmp_path / "p.cycles").read_text() == "(1,2)(3)(4);\n"
    assert load(tmp_path / "p.cycles") == 2 + C(2)
    with pytest.raises(InputError, match="only a permutation"):
        save(Table([0, 0]), tmp_path / "p.cycles")


@pytest.mark.parametrize("extension", ["json", "dyn"])
def test_compact_systems_stay_compact(tmp_path, extension):
    system = System.from_successors([0, 0]) ** 100 * C(10**40) + 10**5000 * C(3)
    save(system, tmp_path / f"s.{extension}")
    assert (tmp_path / f"s.{extension}").stat().st_size < 6000
    assert load(tmp_path / f"s.{extension}") == system


def test_json_integers_survive_floating_point(tmp_path):
    save((2**53 + 1) * C(2), tmp_path / "s.json")
    document = json.loads((tmp_path / "s.json").read_text())
    assert document["components"] == [{"length": 2, "word": [0], "copies": "9007199254740993"}]


@pytest.mark.parametrize("extension", ["json", "funkdigen", "dyn"])
def test_deep_trees_cost_no_recursion(tmp_path, extension):
    path = System.from_successors([0, *range(5000)])
    save(path, tmp_path / f"s.{extension}")
    assert load(tmp_path / f"s.{extension}") == path


@pytest.mark.parametrize("n", [1, 5, 62, 63])
def test_digraph6_in_bulk(tmp_path, n):
    block = np.random.default_rng(n).integers(n, size=(4, n))
    path = written(tmp_path, "many.d6", encode_block(block))
    assert [load_table(path, index=i + 1).successors.tolist() for i in range(4)] == block.tolist()
    assert len(list(load_all(path))) == 4


@pytest.mark.parametrize(
    ("extension", "name"), [("csv", "\0"), ("dot", "\0"), ("graphml", "\x01"), ("csv", "\ud800")]
)
def test_a_failed_write_leaves_the_old_file(tmp_path, extension, name):
    path = written(tmp_path, f"t.{extension}", "old")
    with pytest.raises(InputError, match="name"):
        save(Table([0], [name]), path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


def test_python_objects():
    assert arrows(to_table({"a": "b", "b": "b"})) == {"a": "b", "b": "b"}
    assert to_table({1: 0, 0: 0}).successors.tolist() == [0, 0]
    assert to_table(lambda x: x * x % 5, range(5)).successors.tolist() == [0, 1, 4, 4, 1]
    assert arrows(to_table(str.swapcase, {"a", "A"})) == {"a": "A", "A": "a"}
    assert arrows(to_table({1: "1", "1": 1})) == {"1": "'1'", "'1'": "1"}
    assert to_table(Permutation(0, 1, size=4)).system == 2 + C(2)
    assert to_table([1, 0]).system == to_table(C(2)).system == C(2)
    table = hostile(0)
    assert dict(iter(to_networkx(table).edges)) == arrows(table)
    assert arrows(to_table(to_networkx(table))) == arrows(table)
    assert list(to_networkx(C(2)).edges()) == [(0, 1), (1, 0)]


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        ([{"a": "b"}], "'a' goes to 'b', which is not a state"),
        ([lambda x: [x], range(2)], "not a state"),
        ([networkx.Graph([(0, 1)])], "undirected"),
        ([networkx.DiGraph([(0, 1)])], "state 1 has no successor"),
        ([networkx.DiGraph([(0, 0), (0, 1), (1, 1)])], "state 0 has two successors"),
    ],
)
def test_objects_that_are_not_systems(arguments, phrase):
    with pytest.raises(InputError, match=phrase):
        to_table(*arguments)
