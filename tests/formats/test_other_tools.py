"""Files as other tools, and people, write them."""

import json
from itertools import product

import numpy as np
import oracle
import pytest
from conftest import SHARED
from samples import apply, arrows, read, refusal, sbml, successors, transition

from dynalg import InputError, Network, System, load_network, load_table

pytestmark = pytest.mark.filterwarnings("error")  # A remark must be expected.

EXPORTS = SHARED / "inputs" / "exports"
LISTED = json.loads((EXPORTS / "expected.json").read_text())["files"] if EXPORTS.is_dir() else {}
# p is on next if q is and r is not; q, if p or r is; r, if q is and p is not.
STEP = {(p, q, r): (q & ~r & 1, p | r, ~p & q & 1) for p, q, r in product((0, 1), repeat=3)}


@pytest.mark.parametrize("name", LISTED)
def test_exports(run, name):
    entry = LISTED[name]
    status, out, err = run("info --json", EXPORTS / name, *entry.get("args", []))
    if "error_names" in entry or name == "typo-in-first-row.csv":
        assert status == 2 and entry.get("word", "line ") in err
        return
    found = json.loads(out)["attractors"]
    assert (
        sorted([a["length"], a["basin"]] for a in found for _ in range(a["count"]))
        == entry["attractors"]
    )
    assert "remark_names" not in entry or "line 1" in err


def steps(table):
    return {table.levels(s): table.levels(t) for s, t in enumerate(table.successors)}


def truth(header, row):
    return "\n".join(
        [header, *[row.format(*now, *then, n) for n, (now, then) in enumerate(STEP.items())]]
    )


@pytest.mark.parametrize(
    "text",
    [
        "p = q AND NOT r\nq = ( p ) OR ( r )\nr = NOT (p) and q",
        "p: q && ~r;\nq: p || r;  // Either.\nr: !p & q;",
        "p <- q & !r\nq <- p | r\nr <- not p AND q",
        "p(t+1) = q(t) AND NOT r(t)\nq(t+1) = p(t) OR r(t)\nr(t+1) = NOT p(t) AND q(t)",
        "p = q = True\nr = p\n1: p*= q & !r\n2: q *= p OR r\nr* = not p and q",
        "targets, factors, probabilities\np, q[-1] and not r, 1e0\nq, p | r, 1.\nr, !p & q",
        "# bns\n.v 3\n.l 1 p\n.l 2 q\n.l 3 r\n.n 1 2 2 3\n10 1\n.n 2 2 1 3\n1- 1\n-1 1\n.n 3 2 1 "
        "2\n01 1\n",
        truth("p,q,r,p',q',r'", "{0},{1},{2},{3},{4},{5}"),
        truth("r',q',p',p,q,r,", "{5},{4},{3},{0},{1},{2},{6}"),
        truth("p_in,q_in,r_in,Q_out,P_out,R_out", "{0},{1},{2},{4},{3},{5}"),
        truth("t+1,,,t\np,q,r,p,q,r", "{3},{4},{5},{0},{1},{2}"),
        truth("p q r | fp fq fr", "{0} {1} {2} | {3} {4} {5}"),
        truth("next_r;p;next_p;q;next_q;r;step", "{5};{0};{3};{1};{4};{2};{6}"),
        truth(",p(t),q(t),r(t),q(t+1),p(t+1),r(t+1)", "{6},{0},{1},{2},{4},{3},{5}"),
    ],
)
def test_one_network_in_each_spelling(tmp_path, text):
    table = read(tmp_path, "n.txt", text)
    assert (table.genes, steps(table)) == (("p", "q", "r"), STEP)


@pytest.mark.parametrize("sign", [", ", " = ", ": ", " <- ", "* = "])
def test_names_of_real_genes(tmp_path, sign):
    rules = [
        ("NF-kB", "Erk1/2&!4EBP1:P"),
        ("Erk1/2", "NF-kB|4EBP1:P"),
        ("4EBP1:P", "!NF-kB&Erk1/2"),
    ]
    table = read(tmp_path, "n.txt", "\n".join(map(sign.join, rules)))
    assert (table.genes, steps(table)) == (("NF-kB", "Erk1/2", "4EBP1:P"), STEP)


def test_genes_may_be_named_like_words_of_the_grammar(tmp_path):
    text = "targets, factors\nnot, or & !target\nor, not or target\ntarget, factor\nfactor, factor"
    wanted = {
        "not": '"or" & !target',
        "or": '"not" | target',
        "target": "factor",
        "factor": "factor",
    }
    (tmp_path / "n.bnet").write_text(text)
    assert load_network(tmp_path / "n.bnet") == Network(wanted)


@pytest.mark.parametrize(
    ("arguments", "is_repeated"),
    [
        ("all(a,b), a & b", True),
        ("a | b | c, any(a, b, c)", True),
        ("!all(a,b), !(a & b)", True),
        ("!(a), !a", True),
        ("a & b, b & a", False),
        ("(a & b) & c, a & b & c", False),
        ("all(a), a", False),
        ("any(a), all(a)", False),
    ],
)
def test_arguments_that_boolnet_counts_once(arguments, is_repeated):
    if is_repeated:
        with pytest.raises(InputError, match="counts once"):
            Network({"a": f"maj({arguments}, d)"})
    else:
        net = Network({"x": f"sumis({arguments}, 2)"})
        assert net.levels(net.step(net.size - 1))[0] == 1


@pytest.mark.parametrize(
    "text",
    [
        "1 => 2\n2 => 1\n3 => 1",
        "from --> to\n1 --> 2\n2 --> 1\n3 --> 1",
        "1: 2\n2: 1\n3: 1",
        "1 2 1.0\n2 1 1.0\n3 1 1.0",
        "u,v,weight\n1,2,1\n2,1,1\n3,1,1",
        "1 2 {'weight': 1}\n2 1 {'weight': 1}\n3 1 {'weight': 1}",
        "from,to,probability\n1,2,1.0\n2,1,100%\n3,1,1",
        "1 2 3\n2 1 1",
        "( 1 2 3 )\n( 2 1 1 )",
        '"from" "to"\n"a" 1 2\n"b" 2 1\n"c" 3 1',
        "State Next state  Attr. basin  # trans.\n1 => 2 1 0\n2 => 1 1 0\n3 => 1 1 1\n\nGenes are: "
        "a",
        "{1: [2], 2: [1], 3: [1]}",
        "x,3,1,2\nf(x),1,2,1",
        "1,2.0\n2,1.0\n3,1.0",
        "next,note\n2,go\n1,\n1,back",
        "{1 -> 2, 2 -> 1,\n 3 -> 1}",
        "{1: 2, 2: 1, 3: 1}",
        "[(1, 2), (2, 1), (3, 1)]",
        "l := [ Transformation( [ 2, 1, 1 ] ) ];",
        "*Vertices 3\n*Arcs\n1 2\n2 1 1.0\n3 1 1 c Red",
        '% Pajek\n*Network n\n*vertices 3\n1 "1" 0.1 0.2\n*Arcslist\n1 2\n2 1\n3 1\n*Edges',
        "*Vertices 3\n*Matrix\n0 1 0\n1 0 0\n1 0 0",
        'digraph { 3, 2 -> "" + "1" [a=b; c][d=<<i>x</i>>]; 1:p:n -> 2 }',
        "digraph { subgraph s { 2 } subgraph s { 3 } -> 1 -> 2 # Note.\n }",
        "digraph {" + "{" * 100 + "3 -> 1 -> 2 -> 1" + "}" * 100 + "}",
    ],
)
def test_one_table_in_each_layout(tmp_path, text):
    options = {"base": 1} if "note" in text else {}
    assert arrows(read(tmp_path, "t.txt", text, **options)) == {"1": "2", "2": "1", "3": "1"}


@pytest.mark.parametrize(
    "text",
    [
        "[1 0\n 0]",
        "array([1, 0, 0])",
        "[1. 0. 0.]",
        "[1] 1 0\n[3] 0",
        "c(1L, 0L, 0L)",
        "[np.int64(1), 0, 0]",
        "[1.0, 0.0, 0.0]",
        "{1, 0, 0}",
    ],
)
def test_printed_lists(tmp_path, text):
    assert successors(tmp_path, "t.txt", text) == [1, 0, 0]


def test_tuples_name_states(tmp_path):
    assert arrows(read(tmp_path, "t.txt", "(0,1) (1, 1) {}\n(1, 1) (1,1) {}")) == {
        "(0, 1)": "(1, 1)",
        "(1, 1)": "(1, 1)",
    }


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("0,?\n1,2\n2,1", "line 1"),
        ("0,l\n1,2\n2,1", "line 1"),
        ("a,b\n0,1\n1,2\n2x,0\n3,0", "line 4: 2x is not"),
        ("0,1\n1,2\n2x,0\n3,0", "line 3: 2x is not"),
        ("from,to,type\na,b,activation\nb,a,inhibition", "wiring diagram"),
        ("from,to,weight\na,b,1\nb,a,-1", "wiring diagram"),
        ("from,to,p\na,b,1\nb,a,0.5", "line 3: the p is 0.5"),
        ("0 1 1\n1 0 2\n2 0 1", "3 cells"),
        ("0 2 1\n2 0 1", "could be two arrows"),
        ("x,y,x',y'\n0,0,1,0\n0,1,1,1\n1,0,0,1", "needs 4 rows"),
        ("x,y,x',y'\n0,0,1,0\n0,1,1,z\n1,0,0,1\n1,1,0,0", "line 3: z is not"),
        ("x,y,f(x),g\n0,0,1,0\n0,1,1,1\n1,0,0,1", "truth table"),
        ("a = b AND\nb = a\nc = a OR b", "line 1"),
        ("a = b AND NOT\nb = a", "line 1"),
        ("Cyclin D = ( A )\nA = NOT ( Cyclin D )", "no space in a name"),
        ("A,B,A',B'\n,0,0,0\n0,1,1,0\n1,0,0,0\n1,1,1,1", "line 2"),
        ("Source,Target,Type\nA,B,Undirected\nB,A,Undirected", "undirected"),
        ("a:2 <- b\nb <- a", "several levels"),
        ("a: b\nb: a", "could be rules"),
        (".v 1\n.n 1 1 1\n- 1\n0 0", "both 0 and 1"),
        (".v 1\n.n 1 1 2", "line 2"),
        ("*Vertices 2\n*Edges\n1 2", "undirected"),
        ("*Vertices 1\n*Arcs\n1 1 -1", "line 3"),
        ("l := [ Transformation([1]), ", "cut short"),
        ("<?xml version='1.0'?><other/>", "not recognised"),
        (
            "Dear all,\nthe model is in the other file.\nSee you on the day after",
            "not recognised",
        ),
        ("<C2 with transients: 1 cycle, 9000 states>", "--to notation"),
    ],
)
def test_refusals(tmp_path, text, words):
    assert words in refusal(tmp_path, "t.txt", text)


@pytest.mark.parametrize(
    ("name", "text", "words", "size"),
    [
        ("t.csv", "state,next\n", "no rows", 0),
        ("t.csv", "A,B,A',B'\n0,0,0,0\n0,1,0,0", "A is 0 in every row", 2),
        ("n.txt", "Date: 2024-01-05\nA = B\nB = NOT A", "skipped as a title", 4),
        ("n.txt", "Cdc20 = NOT Cdh1\nCdh1 = cdc20", "apart from the gene Cdc20", 8),
        ("n.aeon", "a -> a\n$a: a & k", "declares k", 4),
    ],
)
def test_remarks(tmp_path, name, text, words, size):
    with pytest.warns(UserWarning, match=words):
        assert read(tmp_path, name, text).size == size


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("t.csv", "O,l\n1,2\n2,1", "a header or a damaged row"),
        ("t.csv", "G1 S\nS,G2\nG2,S", "a title or a damaged row"),
        ("t.csv", "A,B,C,out\n0,0,0,1\n0,1,1,1\n1,0,0,0\n1,1,1,0", "do not pair up"),
        ("n.txt", "A_next = B AND A\nB_next = NOT A", "own name"),
        ("n.txt", "A = NOTB\nB = NOT A", "NOTB has no rule"),
        ("n.bnet", "a, b+a\nb, a", "b+a has no rule"),
        ("n.txt", "a* = b\nb = a and a", "line 2: in the initial value of b"),
    ],
)
def test_a_file_with_two_readings_is_refused(tmp_path, name, text, words):
    assert words in refusal(tmp_path, name, text)


def given(species, more=""):
    more += ' qual:transitionEffect="none"'
    return f'<qual:input qual:id="in" qual:qualitativeSpecies="{species}" {more}/>'


def test_sbml_of_other_tools(tmp_path):
    def next_of_b(math, inputs="", a='qual:maxLevel="2"', more=""):
        text = sbml([("a", a), ("b", "")], transition("b", 0, [(1, math)], inputs) + more)
        return {now: then[1] for now, then in steps(read(tmp_path, "n.sbml", text)).items()}

    states = list(product(range(3), range(2)))
    assert next_of_b("<ci>in</ci>", given("a", 'qual:thresholdLevel="2"')) == {
        s: s[0] == 2 for s in states
    }
    assert next_of_b(apply("not", "in"), given("a")) == {s: s[0] == 0 for s in states}
    assert next_of_b(apply("implies", apply("eq", "a", 2), "b")) == {s: s != (2, 0) for s in states}
    assert next_of_b("<apply/>") == {s: s[1] for s in states}
    for math in (apply("gt", "a", 1), apply("lt", 1, "a"), apply("leq", "a", 1)):
        with pytest.raises(InputError, match="no maxLevel"):
            next_of_b(math, a="")
    with pytest.raises(InputError, match="a has a regulator but no rule"):
        next_of_b("<true/>", more=transition("a", None, inputs=given("b").replace('"in"', '"i2"')))
    fixed = sbml([("a", 'qual:constant="true" qual:initialLevel="1"')])
    assert read(tmp_path, "n.sbml", fixed, drop_constants=True).names[:] == ["{a}"]


def test_a_declared_encoding(tmp_path):
    text = '<?xml version="1.0" encoding="KOI8-R"?><graphml><graph edgedefault="directed">'
    text += '<edge source="ж" target="ж"/></graph></graphml>'
    assert arrows(read(tmp_path, "t.graphml", text.encode("koi8-r"))) == {"ж": "ж"}
    assert "not known" in refusal(tmp_path, "t.graphml", text.replace("KOI8-R", "rot13"))


def test_arrays(tmp_path):
    with pytest.raises(InputError, match=r"state 1 .* masked"):
        System.from_successors(np.ma.array([0, 0], mask=[False, True]))
    assert oracle.canonical(System.from_successors(np.ma.array([0, 0])).successors()) == ("(())",)
    np.save(tmp_path / "t.npy", np.array([1.0, 0.0]))
    assert load_table(tmp_path / "t.npy").successors.tolist() == [1, 0]
