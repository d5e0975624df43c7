"""Bad, ambiguous and oversized files get a message that names the cause and the place."""

import io
import json
import sys
import tracemalloc

import numpy as np
import pytest
from samples import INPUTS, refusal, sbml, successors

from dynalg import C, InputError, LimitError, load, save, to_networkx, to_table


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


def claimed_npy(states):
    stream = io.BytesIO()
    header = {"descr": "<i8", "fortran_order": False, "shape": (states,)}
    np.lib.format.write_array_header_1_0(stream, header)
    return stream.getvalue()


def ours(**keys):
    return json.dumps({"format": "dynalg", "version": 1, **keys})


def component(length=1, word=(0,), copies=1, trees=((),)):
    return ours(trees=trees, components=[{"length": length, "word": word, "copies": copies}])


def graphml(body, default="directed"):
    return f'<graphml>\n<graph edgedefault="{default}">\n{body}</graph></graphml>'


BAD = [
    ("t.csv", "", "empty"),
    ("t.csv", "a,b\nb,a\n\na,a", "line 4 | state a has two successors, b and a"),
    ("t.csv", "state,next\na,a\nb,", "line 3 | state b has no successor"),
    ("t.csv", "state,next\n01,1\n001,01", "line 2 | state 1 has no successor"),
    ("t.csv", "Zustand,Folge\na,b\nb,b", "line 1 | --header"),
    ("t.csv", "x,next\nnext,next", "line 1 | --header | --no-header"),
    ("t.csv", "a,b,1\nb,b,2", "line 1 | 3 cells"),
    ("t.txt", "1\n2\n1", "--base 0 (base=0) or --base 1"),
    ("t.txt", "0\n1\n7", "line 3 | state 2 goes to 7"),
    ("t.txt", "0\n1.5\n1", "line 2 | 1.5"),
    ("t.txt", "NA\n0\n1", "line 1 | NA"),
    ("t.txt", "next\ninf\n0\n0", "line 2 | inf is not a state's number"),
    ("t.txt", "next\nsee note\n0\n0", "line 2 | see note is not a state's number"),
    ("t.txt", "about 1\n0\n0", "line 1 | mistyped number | --header"),
    ("t.csv", "next\n0\n#DIV/0!\n0", "line 3 | #DIV/0!"),
    ("t.csv", 'next\n0\n""\n0', "line 3 | cell is empty"),
    ("t.csv", "state\n0\n1", "line 1 | lists no successors | --header"),
    ("t.csv", "state,next\n0,\n1,", "line 1 | the rows have one"),
    ("t.csv", "state,next\n-,-\n0,0", "line 2 | empty row or an arrow"),
    ("t.txt", "0", "--format | notation or text"),
    ("t.csv", b"PK\x03\x04", ".xlsx"),
    ("t.d6", b"\x1f\x8b", "gzip"),
    ("t.csv", b"a,b\n\0\1\2\3\4\5\6\7", "not text"),
    ("t.npy", npy(np.array([{}, 0], object)), "must be integers, not object"),
    ("t.npy", npy([0.5]), "must be integers"),
    ("t.npy", npy([[0, 0]]), "one dimension"),
    ("t.npy", npy([1, 2]), "state 1 goes to 2 | --base 1"),
    ("t.npy", npy([0, 0])[:-3], "cut short"),
    ("t.npy", "0,0", "not a .npy file"),
    ("t.json", "[0,\n1,]", "line 2 | bad JSON"),
    ("t.json", "[0, true]", "state 1 goes to true"),
    ("t.json", "[0, -1]", "state 1 goes to -1"),
    ("t.json", '{"a": "a", "b": "a", "a": "b"}', "state a has two successors"),
    ("t.json", "[" * 60_000, "nested too deeply"),
    ("t.json", ours(version=4), "version is 4 | reads version"),
    ("t.json", ours(successors=[0], extra=1), "exactly the keys"),
    ("t.json", ours(successors=[0, 0], names=["a", "a"]), "both named"),
    ("t.json", ours(successors=[0], genes=[{"name": "a", "levels": [0, 1]}]), "2 states"),
    ("t.json", component(trees=[[[0, 1]]]), "trees[0] | not listed before"),
    ("t.json", component(length=3, word=[0, 0]), "components[0] | does not wind"),
    ("t.json", component(copies=-1), "components[0].copies"),
    ("t.json", component(length=1.0), "components[0].length"),
    ("t.dyn", "# Title\nC2 +", "line 2"),
    ("t.dyn", "X^2", "line 1 | not a system"),
    ("t.d6", "DQc", "line 1 | undirected"),
    ("t.d6", ":Fa@x^", "line 1 | undirected"),
    ("t.d6", "\n&EOG__C", "line 2 | takes 6 characters"),
    ("t.d6", "&Aw", "line 1 | state 0 has two successors"),
    ("t.d6", "&A_", "line 1 | state 1 has no successor"),
    ("t.d6", "&AX", "padding"),
    ("t.funkdigen", "[[[3, 1]]]", "line 1 | size 3"),
    ("t.funkdigen", "[[[3, 1, 2]]]", "line 1 | does not fit"),
    ("t.g", "\nTransformation([2,3])", "line 2 | state 2 goes to 3"),
    ("t.g", "Transformation([1,1],[1,2])", "two successors"),
    ("t.g", "Ring((1,2))", "line 1 | expected"),
    ("t.g", "()", "--size"),
    ("t.g", "(0,1)", "--base 0"),
    ("t.g", "(1,2)(2,3)", "point 2 | disjoint"),
    ("t.g", "(1,2)\n(3,4)", "line 2 | semicolon"),
    ("t.dot", "graph {\na -- b\n}", "line 1 | undirected"),
    ("t.dot", "digraph {\na -> a\na -> b\nb -> b\n}", "line 3 | state a has two successors"),
    ("t.dot", "digraph { a -> {a b}; b -> b }", "state a has two successors"),
    ("t.dot", "digraph { a -> a; b [shape=box] }", "state b has no successor"),
    ("t.dot", "digraph {\na -> a\n} }", "line 3 | bad DOT"),
    ("t.graphml", graphml('<edge source="a" target="a"/>', "undirected"), "line 3 | undirected"),
    ("t.dot", "digraph {" + '"\\' * 100_000, "line 1 | bad DOT"),
    ("t.graphml", graphml('<edge source="a"/>'), "line 3 | no target"),
    ("t.graphml", graphml('<node id="a"/>'), "state a has no successor"),
    ("t.graphml", graphml("<node>"), "line 3"),
    ("t.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entity"),
    ("t.bnet", "targets, factors\n", "no rule"),
    ("t.bnet", "a, a\nb, a &", "line 2 | rule of b | end of the line"),
    ("t.bnet", "a, (a | b", "line 1 | closing bracket"),
    ("t.bnet", "a, a b", "line 1 | expected an operator"),
    ("t.bnet", "a, __import__(os)", "line 1 | function __import__"),
    ("t.bnet", "a, a\nb, a[2]", "line 2 | temporal"),
    ("t.bnet", "a, timeis(3)", "line 1 | temporal"),
    ("t.bnet", "a, a, 0.6\na, !a, 0.4", "line 2 | probabilistic"),
    ("t.bnet", "a, a, 0.6", "line 1 | probabilistic"),
    ("t.bnet", "a, maj(b, !a, (!a))", "line 1 | twice, which BoolNet counts once | all("),
    ("t.bnet", "a, sumgt(a, b)", "line 1 | whole number"),
    ("t.bnet", "a, b\ntargets, factors\nb, a", "line 1 | above the header"),
    ("t.aeon", "a -> b\n$a: a", "line 1 | variable b | family"),
    ("t.aeon", "a -> b\nb = a", "line 2 | expected a regulation"),
    ("t.booleannet", "A* = Random", "line 1 | probabilistic"),
    ("t.booleannet", "A* = B\nB not A", "line 2 | expected a rule"),
]


@pytest.mark.parametrize(("name", "content", "phrases"), BAD, ids=[case[2] for case in BAD])
def test_bad_files(tmp_path, name, content, phrases):
    message = refusal(tmp_path, name, content)
    assert [phrase for phrase in phrases.split(" | ") if phrase not in message] == [], message


@pytest.mark.parametrize(
    ("name", "options", "phrase"),
    [
        ("majority.bnet", {"fix": {"z": 1}}, "names z, which is not a gene"),
        ("majority.bnet", {"fix": {"a": 2}}, "levels are 0 to 1"),
        ("majority.bnet", {"jump": True}, "--jump .* applies only to SBML"),
        ("majority.bnet", {"base": 0}, "--base .* applies only"),
        ("majority.bnet", {"format": "xls"}, "no format 'xls'; choose from npy, csv"),
        ("spreadsheet.csv", {"fix": {"a": 1}}, "--fix .* applies only to networks"),
        ("spreadsheet.csv", {"base": 2}, "0 or 1"),
        ("wrapped.g", {"size": 5}, "point 6, but --size"),
        ("absent.csv", {}, "cannot read .*absent.csv: No such file"),
        ("", {}, "cannot read"),
    ],
)
def test_bad_options_and_paths(name, options, phrase):
    with pytest.raises(InputError, match=phrase):
        load(INPUTS / name, **options)


@pytest.mark.parametrize(
    ("name", "phrase"),
    [("s.xyz", "end it in one of .npy"), ("s.booleannet", "read but not written")],
)
def test_formats_that_are_not_written(tmp_path, name, phrase):
    with pytest.raises(InputError, match=phrase):
        save(C(2), tmp_path / name)


RING = "".join(f"g{gene}, g{(gene + 1) % 64}\n" for gene in range(64))
HUGE = [
    ("t.bnet", RING, LimitError, "64 genes | DYNALG_MAX_STATES | --fix"),
    ("t.sbml", "<sbml>" + "<apply>" * 60_000, LimitError, "line 1 | DYNALG_MAX_NESTING"),
    ("t.dot", "digraph " + "{" * 60_000, LimitError, "nesting"),
    ("t.d6", "&~~~~~~~~??", InputError, "line 1 | 68719476735 vertices"),
    ("t.npy", claimed_npy(10**12), LimitError, "DYNALG_MAX_STATES"),
    ("t.npy", claimed_npy(10**8), InputError, "cut short"),
    ("t.g", "Transformation([1..1000000000000])", LimitError, "DYNALG_MAX_STATES"),
    ("t.g", "(1,1000000000000)", LimitError, "DYNALG_MAX_STATES"),
    ("t.json", component(copies="9" * 200_000), LimitError, "DYNALG_MAX_DIGITS"),
]


@pytest.mark.parametrize(("name", "content", "kind", "phrases"), HUGE, ids=range(len(HUGE)))
def test_huge_claims_are_refused_before_any_large_allocation(
    tmp_path, name, content, kind, phrases
):
    refusal(tmp_path, name, content, kind)  # Imports the reader, which is not to be measured.
    tracemalloc.start()
    try:
        message = refusal(tmp_path, name, content, kind)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert [phrase for phrase in phrases.split(" | ") if phrase not in message] == [], message
    assert peak < 50_000_000


def test_pinning_brings_a_large_network_within_reach(tmp_path):
    fix = {f"g{gene}": 1 for gene in range(2, 64)}
    assert successors(tmp_path, "t.bnet", RING, fix=fix) == [2, 2, 3, 3]


def test_long_rules_are_not_nested_ones(tmp_path):
    assert successors(tmp_path, "t.bnet", "a, " + "!" * 60_001 + "a") == [1, 0]
    assert successors(tmp_path, "t.aeon", "$a: " + "a => " * 20_000 + "!a") == [1, 0]


@pytest.mark.parametrize("extension", ["npy", "csv", "jsonl", "d6", "funkdigen", "dot", "g"])
def test_a_huge_system_is_not_written_state_by_state(tmp_path, extension):
    with pytest.raises(LimitError, match="DYNALG_MAX_"):
        save(C(10**40), tmp_path / f"s.{extension}")
    assert not list(tmp_path.iterdir())


def test_digraph6_is_refused_sooner_since_it_is_quadratic(tmp_path):
    with pytest.raises(LimitError, match="digraph6 matrix of 1000000 states"):
        save(C(10**6), tmp_path / "s.d6")


def test_an_endless_set_of_states_is_refused():
    with pytest.raises(LimitError, match="DYNALG_MAX_STATES"):
        to_table(abs, range(10**30))


def test_missing_extras_give_the_install_command(tmp_path, monkeypatch):
    for module in ("libsbml", "networkx"):
        monkeypatch.setitem(sys.modules, module, None)
    assert 'pip install ".[sbml]"' in refusal(tmp_path, "t.sbml", sbml([("a", "")]))
    with pytest.raises(InputError, match=r'pip install "\.\[graphs\]"'):
        to_networkx(C(2))
    for name in ("t.dot", "t.graphml"):
        save(C(2), tmp_path / name)
        assert load(tmp_path / name) == C(2)
