"""Files as people and other programs save them give what the clean file gives."""

import io
import random
import sys
from itertools import product

import naive_networks as naive
import numpy as np
import pytest
from samples import arrows, read, refusal, successors, written
from spies import answered, spy

from dynalg import C, InputError, System, load, load_all, load_table
from dynalg._formats.tables import numbered
from dynalg._formats.tables import text as text_tables

SIX = [1, 2, 0, 0, 3, 5]
RULES = [("not", 1), ("and", 0, 1)]
EDGES = "".join(f'<edge source="{a}" target="{b}"/>\n' for a, b in enumerate(SIX))
CLEAN = {
    "csv": "state,next\n0,1\n1,2\n2,0\n3,0\n4,3\n5,5\n",
    "txt": "1\n2\n0\n0\n3\n5\n",
    "json": "[1, 2, 0,\n0, 3, 5]\n",
    "d6": "&EOG__C@\n",
    "funkdigen": "[[[1], [1], [3, 2, 1]], [[1]]]\n",
    "g": "Transformation( [ 2, 3, 1,\n 1, 4, 6 ] )\n",
    "dot": "digraph {\n4 -> 3 -> 0 -> 1 -> 2 -> 0\n5 -> 5\n}\n",
    "graphml": f'<graphml>\n<graph edgedefault="directed">\n{EDGES}</graph></graphml>\n',
    **{format: naive.text_of(RULES, format) for format in naive.SPELLINGS},
}
SAVED = {
    "clean": str.encode,
    "mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n"),
    "cr": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", "\n\n"),
    "padded": lambda text: text.replace("\n", " \n "),
    "unended": str.rstrip,
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("extension", CLEAN)
def test_encodings_and_line_ends(tmp_path, extension, way):
    expected = [1, 1, 0, 2] if extension in naive.SPELLINGS else SIX
    if extension == "funkdigen":
        expected = [1, 2, 0, 2, 3, 5]
    for name in (f"FILE.{extension.upper()}", "file"):
        assert successors(tmp_path, name, SAVED[way](CLEAN[extension])) == expected


@pytest.mark.parametrize("separator", [",", ", ", ";", "\t", " ", "   ", " -> ", "->", "|", " → "])
@pytest.mark.parametrize("names", ["012345", "123456", "abcdef", ["1", "01", "001", *"éüñ"]])
def test_separators_titles_and_headers(tmp_path, separator, names):
    expected = {names[a]: names[b] for a, b in enumerate(SIX)}
    rows = [separator.join(row) for row in expected.items()]
    random.Random(0).shuffle(rows)
    headers = [separator.join(row) for row in (["state", "next"], ["FROM", "TO"], ["x", "f(x)"])]
    tops = [[], ["# a comment, with a comma"], *([header] for header in headers)]
    tops += [[title, "", headers[0]] for title in ("Transitions", "Run 2, of 3", "sep=;")]
    for top, extension in product(tops, ["csv", "txt"]):
        assert arrows(read(tmp_path, f"t.{extension}", "\n".join(top + rows))) == expected, top


@pytest.mark.parametrize(
    ("name", "text", "options"),
    [
        ("t.csv", "next,state\nb,a\nb,b", {}),
        ("t.csv", '"state","next"\n"a","b"\n"b","b"\n,\n', {}),
        ("t.csv", ",,\n,state,next\n,a,b\n,b,b", {}),
        ("t.csv", ",state,next\n0,a,b\n1,b,b", {}),
        ("t.csv", "source,target,weight\na,b,1\nb,b,1", {}),
        ("t.csv", "a,b\nb,b\na,b", {}),
        ("t.csv", "Zustand,Folge\na,b\nb,b", {"header": True}),
        ("t.csv", "state,next,note\na,b,\nb,b,\n,,checked", {}),
        ("t.md", "| state | next |\n| --- | --- |\n| a | b |\n| b | b |", {}),
        ("t.edgelist", "a b {}\nb b {}", {}),
        ("t.json", '{"a": "b", "b": "b"}', {}),
        ("t.dot", 'strict digraph "G" { node [shape=box]; rankdir=LR; {a b} -> b [w=1] }', {}),
        ("t.dot", '/* } */ digraph { subgraph s { a:p -> "b":n } // --\n b -> b }', {}),
        (
            "t.graphml",
            '<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns">'
            '<g:key id="k" for="node" attr.name="name"/><g:graph edgedefault="directed">'
            '<g:node id="n0"><g:data key="k">a</g:data></g:node>'
            '<g:node id="n1"><g:data key="k">b</g:data></g:node>'
            '<g:edge source="n0" target="n1"/><g:edge source="n1" target="n1"/>'
            "</g:graph></g:graphml>",
            {},
        ),
    ],
)
def test_other_programs_tables(tmp_path, name, text, options):
    assert arrows(read(tmp_path, name, text, **options)) == {"a": "b", "b": "b"}


@pytest.mark.parametrize(
    ("name", "text", "options", "expected"),
    [
        ("t.txt", "next\n2\n3\n3", {}, [1, 2, 2]),
        ("t.txt", "1\n2\n1", {"base": 0}, [1, 2, 1]),
        ("t.txt", "1\n2\n1", {"base": 1}, [0, 1, 0]),
        ("t.txt", "1.000000000000000000e+00\n0.000000000000000000e+00", {}, [1, 0]),
        ("t.csv", 'Run 2\n""\nV1\n1E+00\n0E+00', {}, [1, 0]),
        ("t.csv", "state,next\n--,--\n+-,--", {}, [0, 0]),
        ("t.csv", "1,2,0,0", {}, [1, 2, 0, 0]),
        ("t.json", "[2, 1]", {"base": 1}, [1, 0]),
        ("t.json", '{"1": 0, "0": 0}', {}, [0, 0]),
        ("t.d6", "+Ao", {}, [0, 0]),
        ("t.g", "f := Transformation([2..4], [1, 1, 1]);; # Sparse", {}, [0, 0, 0, 0]),
        ("t.g", "Transformation([3,2..1]);", {"size": 4}, [2, 1, 0, 3]),
        ("t.g", "Transformation([2,1\\\n0,1,1,1,1,1,1,1,1])", {}, [1, 9, *[0] * 8]),
        ("t.g", "IdentityTransformation", {"size": 2}, [0, 1]),
        ("t.txt", "(1,2,3)(5,6)", {}, [1, 2, 0, 3, 5, 4]),
        ("t.cycles", "(1,2)\n(3,4);", {}, [1, 0, 3, 2]),
        ("t.cycles", "(0 1 2)", {"base": 0, "size": 4}, [1, 2, 0, 3]),
        ("t.funkdigen", "[[[1], [4, 1, 1, 1]]]", {}, [1, 0, 1, 1, 1]),
        ("t.bnet", "My model\n\nTARGETS;FUNCTIONS;\na;!b;\nb;a & b;\n;;", {}, [1, 1, 0, 2]),
        ("t.csv", '"targets","factors"\n"a","!b"\n"b","all(a, b)"', {}, [1, 1, 0, 2]),
        ("t.bnet", "a, sumis(a, all(a), 2)", {}, [0, 1]),
        ("t.bnet", "a, sumlt(a, 0)", {}, [0, 0]),
        ("t.bnet", "targets, factors, probabilities\na, !a, 1.0", {}, [1, 0]),
    ],
)
def test_dialects(tmp_path, name, text, options, expected):
    assert successors(tmp_path, name, text, **options) == expected


def test_a_windows_code_page(tmp_path):
    table = read(tmp_path, "t.csv", "été;€\n€;€".encode("cp1252"))
    assert arrows(table) == {"été": "€", "€": "€"}


@pytest.mark.parametrize(
    "text",
    [
        ">>digraph6<<&AW\n&@_\n",
        "[1,0]\n[0]\n",
        "C2\n1\n",
        "[[[1], [1]]]\n[[[1]]]\n",
        "(1,2);\n(1);\n",
        "Transformation([2,1])\nTransformation([1])\n",
        "digraph { a -> b -> a }\ndigraph { a -> a }\n",
    ],
)
def test_many_systems_from_a_file_or_a_pipe(tmp_path, monkeypatch, text):
    path = written(tmp_path, "many", text)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert list(load_all("-")) == list(load_all(path)) == [C(2), 1]
    assert load(path, index=2) == 1
    with pytest.raises(InputError, match=r"more than one system.*--index"):
        load(path)
    with pytest.raises(InputError, match="no system 3: the file holds 2 systems"):
        load(path, index=3)


def test_npy_from_a_pipe(monkeypatch):
    stream = io.BytesIO()
    np.save(stream, np.arange(20_000)[::-1])
    stream.seek(0)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(stream))
    assert load("-") == 10_000 * C(2)


def outcome(path, **options):
    try:
        table = load_table(path, **options)
    except InputError as error:
        return str(error)
    return list(table.names), table.successors.tolist()


def test_large_numbered_tables_are_read_as_small_ones_are(tmp_path, monkeypatch):
    rng = random.Random(4)
    tables = taken = 0
    fast = spy(monkeypatch, text_tables, "read_numbered")
    tops = [[], [["next"]], [["state"]], [["next"], ["inf"]], [["next"], ['""']], [["Run 2"]]]
    for _ in range(400):
        gap, end = rng.choice([",", ";", "\t", " ", ", ", " -> "]), rng.choice(["\n", "\r\n"])
        first, step = rng.choice([(0, 1), (1, 1), (5, 1), (0, 7), (0, 10**15)])
        states = [str(first + step * at) for at in range(rng.randint(8, 12))]
        rows = [[state, rng.choice(states)] for state in states]
        if rng.random() < 0.5:
            rng.shuffle(rows)
        odd = [[states[0], states[1]], ["99", "98"], ["03", states[0]], [""], ["x", "x"], ["7"]]
        if rng.random() < 0.5:
            rows.insert(rng.randint(4, len(rows)), rng.choice(odd))
        top = rng.choice([[], [["state", "next"]], [["next", "state"]], [["A title"], ["a", "b"]]])
        if rng.random() < 0.2:
            top, rows = rng.choice(tops), [row[-1:] for row in rows]
        path = written(tmp_path, "t.csv", end.join(map(gap.join, top + rows)))
        options = rng.choice([{}, {}, {"header": True}, {"header": False}])
        monkeypatch.setattr(numbered, "FROM_BYTES", 1 << 30)
        fast.clear()
        general = outcome(path, **options)
        assert not answered(fast)
        monkeypatch.setattr(numbered, "FROM_BYTES", 0)
        assert outcome(path, **options) == general, (path.read_bytes(), options)
        tables += isinstance(general, tuple)
        taken += answered(fast)
    assert 100 < tables < 350 and taken > 50


def test_dot_with_attributes_and_settings(tmp_path):
    rng = random.Random(6)
    names = ["a", "node1", "B_2", "10", '"a b"', '"x\\"y"', '"edge"', '"->"']
    extras = ["", " [color=red]", '[label="a -> b; ]", w=-1.5 s=2]', " []"]
    others = ["rankdir=LR", "node [shape=box]", 'graph[label="}"]', "edge [w=1]"]
    for _ in range(40):
        states = rng.sample(names, 3)
        wanted = {tail: rng.choice(states) for tail in states}
        lines = [f"{tail} -> {head}{rng.choice(extras)}" for tail, head in wanted.items()]
        lines += [rng.choice(states) + rng.choice(extras), rng.choice(others)]
        rng.shuffle(lines)
        text = "strict digraph G {" + rng.choice([";", " ", "\n", " ;\n"]).join(lines) + "}"
        plain = {name: name.strip('"').replace("\\", "") for name in names}
        assert arrows(read(tmp_path, "t.dot", text)) == {
            plain[a]: plain[b] for a, b in wanted.items()
        }


def test_a_large_table_in_any_order_from_a_file_or_a_pipe(tmp_path, monkeypatch):
    fast = spy(monkeypatch, text_tables, "read_numbered")
    rng = np.random.default_rng(5)
    table = rng.integers(200_000, size=200_000).tolist()
    rows = "".join([f"{state},{table[state]}\r\n" for state in rng.permutation(len(table))])
    assert len(rows) > numbered.FROM_BYTES
    assert successors(tmp_path, "t.csv", "state,next\r\n" + rows) == table
    for more, states in (("", 0), ("end,end", 1)):  # A name sends it to the general reader.
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO((rows + more).encode())))
        assert load("-") == System.from_successors(table) + states
    assert [call.result is not None for call in fast] == [True, True, False]


GREEK = "TGFβ → NFκB\nNFκB → TGFβ\n"


@pytest.mark.parametrize(
    "content",
    [
        *[
            GREEK.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32-be")
        ],
        GREEK.encode() + b"# caf\xe9 \x81\n",
    ],
)
def test_names_survive_any_utf_and_a_stray_byte(tmp_path, content):
    assert arrows(read(tmp_path, "t.txt", content)) == {"TGFβ": "NFκB", "NFκB": "TGFβ"}


def test_a_named_encoding(tmp_path, run):
    content = "ж,я\nя,ж\n".encode("cp1251")
    assert arrows(read(tmp_path, "t.csv", content, encoding="cp1251")) == {"ж": "я", "я": "ж"}
    assert "ж,я" in run("eval t.csv --encoding cp1251 --to csv").out
    assert "utf-8 fails at byte 0" in refusal(tmp_path, "t.csv", content, encoding="utf-8")
    for name in ("klingon", "rot13", "zlib"):
        assert f"{name} is not known" in refusal(tmp_path, "t.csv", content, encoding=name)
