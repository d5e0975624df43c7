"""A text file is read as what it is, or refused by name. Nothing that changes it is skipped."""

import io
import json
import sys

import oracle
import pytest
from samples import INPUTS, arrows, read, refusal, written

from dynalg import InputError, Network, fates, load_all, load_network, load_table

pytestmark = pytest.mark.filterwarnings("error")  # A remark must be expected.

FOLDER = INPUTS.parent / "meaning"
LISTED = json.loads((FOLDER / "expected.json").read_text())["files"]
TEXTS = [name for name in LISTED if not name.startswith("bma") and not name.endswith(".bnd")]
NAMES = ["t.csv", "t.tsv", "t.txt", "t.net", "t"]


def pipe(monkeypatch, text):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    return "-"


@pytest.mark.parametrize("name", TEXTS)
def test_each_file_under_any_name(tmp_path, monkeypatch, name):
    entry, text = LISTED[name], (FOLDER / name).read_text()
    others = [*NAMES, "t.bnet"] if "attractors" in entry else NAMES
    paths = [FOLDER / name, pipe(monkeypatch, text), *[written(tmp_path, n, text) for n in others]]
    for path in paths:
        if "attractors" in entry:
            assert oracle.attractors(load_table(path).successors) == entry["attractors"], path
        else:
            with pytest.raises(InputError) as caught:
                load_table(path)
            assert entry["word"] in str(caught.value).removeprefix(str(path))


@pytest.mark.parametrize(
    "text",
    [
        "Gene Rule\np q and not r\nq p or r\nr not p and q",
        "p\tq AND NOT r\nq\tp OR r\nr\tNOT p AND q",
        "Table 1\n\nTarget node;Logic function;;\np;q & !r;;\n;;;\nq;any(p;r);;\nr;!p & q;;",
        "Update rule,Variable\nq & !r,p\nany(p, r),q\n!p & q,r",
        ",Gene,Rule\n0,p,q & !r\n1,q,p | r\n2,r,!p & q",
        "ID,Name,Rule\n1,p,q & !r\n2,q,p | r\n3,r,!p & q",
        'Gene,Notes,Rule\np,"two\nlines, #3",q & !r\n# A comment,"\nq,,p | r # a, b\nr,x,!p & q',
        "Node,Rule\np,p* = q and not r\nq,q* = p or r\nr,r* = not p and q",
        "targets,factors,probabilities,ref\np,q & !r,1,x\nq,p | r,1.0\nr,!p & q,,y",
        "#,Gene,Rule\n1,p,q & !r\n2,q,p | r\n3,r,!p & q",
        "Gene,Function,Boolean\np,kinase,q & !r\nq,binds p,p | r\nr,receptor,!p & q",
        "| Gene | Rule |\n|---|:--|\n| p | `q & !r` |\n| q | p \\| r |\n| r | not p and q |",
        "Model of p\nGene,Rule,Refs,Kind\np,q & !r,1,kinase\nq,p | r,2,\nr,!p & q,2,drug",
        "Gene = Rule\np = [q and not {r}]\nq = p or r\nr = not [p] and q",
    ],
)
def test_other_sheets(tmp_path, text):
    wanted = Network({"p": "q & !r", "q": "p | r", "r": "!p & q"})
    for name in [*NAMES, "t.bnet"]:
        assert load_network(written(tmp_path, name, text)) == wanted, name


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Source,Target,Type\nA,B,2\nB,A,2", "wiring"),
        ("Source\tTarget\tType\nA\tB\t1\nB\tA\t1", "wiring"),
        ("Source,Target,Type\nA,B,2.0\nB,A,n/a", "wiring"),
        ("p,q,out\n0,0,1\n0,1,1\n1,0,0\n1,1,0", "has 3 cells"),
        ("source;target;weight\nA;B;2\nB;A;3", "wiring"),
        ("Source,Target,Function\nA,B,activation\nB,A,inhibition", "wiring"),
        ("Regulator,Gene,Effect\nA,B,+\nB,A,-\nA,A,+", "line 2: rows of 3 cells"),
        ("A B 2\nB A 2", "wiring"),
        ("A B 1\nA C 1\nB A 1\nC A 1", "wiring"),
        ("A,B,0.5\nB,A,-1.5", "wiring"),
        ("A inhibits B\nB inhibits A", "wiring"),
        ("A B represses\nB A represses", "wiring"),
        ("a b x\nb a x", "3 cells"),
        (",A,B,C\nA,0,1,0\nB,-1,0,0\nC,0,0.5,0", "square matrix"),
        ("A;B;C\n0;1;0\n-1;0;0\n0;1;1", "square matrix"),
        ("0 1 0 0\n0 0 1 0\n1 1 0 1\n1 0 0 0", "square matrix"),
        ("A,B,C,out\n0,0,0,1\n0,1,1,1\n1,0,0,0\n1,1,1,0", "line 1: the headings"),
        ("x1 = x2 + x3\nx2 = x1\nx3 = x1", "polynomial"),
        ("x1 = x2^2\nx2 = 2*x1", "polynomial"),
        ("x1 = (x2+1)*x1\nx2 = x1*x2 + 1", "polynomial"),
        ("x1,x1*x2+1\nx2,x1", "polynomial"),
        ("A_next = B AND A\nB_next = NOT A", "line 1: A_next seems to be the next value of A"),
        ("A = {B and A)\nB = A\nC = A", "expected '}' but found ')'"),
        ("A&B -> C\nC -> A\nA -> B\nB -> A", "boolSim"),
        ("Gene,Rule\nA,Input\nB,A & !B", "line 2: Input could be a gene"),
        ("Gene,Rule,Initial state\nA,!B,1\nB,A,0", "the column Initial state"),
        ("Gene,Function,Rule\nA,B,!B\nB,death,A", "several columns could hold the rules"),
        ("Gene,Rule,Probability,Notes\nA,!B,0.5,x\nB,A,1,y", "line 2: the probability 0.5"),
        ("Gene;Rule;Notes\nA;!B;1;x\nB;A;y", "line 2: this row has more cells"),
        ('Gene,Rule,Notes\nA,!B,"open\nB,A,y', "line 2: unexpected end of data"),
        ("Gene,Rule,Notes\nA,,x\nB,!A,y", "line 2: the rule of A is empty; an input needs no row"),
        ("Gene,Rule\nA,!B\nB,A\nGene,Rule\nC,!C", "line 4: a second header"),
        ("X,Y\nGene,Rule\nA,!B\nB,A", "line 1: this rule is above the header"),
        ("B A or A\nA = not B\nC = A", "line 1: expected a rule"),
        ("A = on\nB = not A", "on has no rule"),
        ("O,l\n1,2\n2,1", "line 1: O, l could be a header or a damaged row"),
        ("G1 S\nS,G2\nG2,S", "line 1: G1 S could be a title"),
        ("7,9\nstate,next\n0,1\n1,0", "line 1: 7, 9 could be a title"),
        ("c,a,x\nfrom,to,note\na,b,x\nb,a,y", "line 1: c, a, x could be a title"),
        ("Source,Target,Action\nA,B,-\nB,A,-", "wiring"),
        ("Source,Target,Action\nA,B,2\nB,A,2", "wiring"),
        ("source,target,mor\nA,B,-1\nB,A,-1", "wiring"),
        ("source,target,direction\nA,B,-1\nB,A,-1", "wiring"),
        ("source,target,is_stimulation,is_inhibition\nA,B,False,True\nB,A,False,True", "wiring"),
        ("from,to,effect\nA,B,down-regulates activity\nB,A,up-regulates", "wiring"),
        ("from,to,rate\nA,B,0.5\nB,A,0.3", "wiring"),
        ("Regulator,Target\nA,B\nB,A", "wiring"),
        ("targets, factors\nA:1, B\nA:2, B & C\nB, !A", "line 2: A:1 is a level"),
        ("A:1 = B\nB = !A", "several levels"),
        ("A, B:2\nB, !A", "line 1: B:2 is a level"),
        ("Gene,Activation rule,Inhibition\nA,B|C,C\nB,A,C", "the column Inhibition"),
        ("Gene,Rule,Inhibitors\nA,B,C\nB,A|C,\nC,A,B", "the column Inhibitors"),
        ("Gene,Activators,Inhibitors\nA,B,C\nB,A,C", "the column Activators"),
        ("Gene,Rule,Unless\nA,!B,B & Drug\nB,A,-", "the column Unless"),
        ("Gene,Rule,Knockout\nA,!B,yes\nB,A,no", "the column Knockout"),
        ("Gene,Rule,Deleted\nA,!B,yes\nB,A,no", "the column Deleted"),
        ("Gene,Rule,t0\nA,!B,1\nB,A,0", "the column t0"),
        ("Gene,Rule,Priority\nA,!B,1\nB,A,2", "the column Priority"),
        ("Knockout: B\nGene,Rule\nA,!B\nB,A", "line 1: this line may set a gene"),
        ("Deleted: B\nGene,Rule\nA,!B\nB,A", "line 1: this line may set a gene"),
        ("Knockout: B\nA = !B\nB = A", "line 1: this line may set a gene"),
        ("Gene,Rule\nA,!B&C\nB,A\nC,", "an input needs no row"),
        ("|Gene|Rule|Notes|\n|-|-|-|\n|A|A|B||\n|B|A||", "line 3: this row has more cells"),
        ("0 -1 1\n-1 0 1\n1 1 1", "square matrix"),
        ("0 1 1\n1 0 1\n1 0 1", "square matrix"),
        ("A = B & C\nB = !A\nC = A | B.", "B. has no rule"),
        ("A+ = B & C\nB+ = !A\nC = C", "A+ seems to be the next value of A"),
        ("y1 = x2\ny2 = !x1", "y1 seems to be the next value of x1"),
        ("x1 = x2x3 | !x1\nx2 = !x1\nx3 = x1", "x2x3 has no rule"),
        ("A = BxorC\nB = !A\nC = A", "BxorC has no rule"),
        ("A = EGF+TGF\nB = !A", "EGF+TGF has no rule"),
        ("Anxt = B\nBnxt = !A", "give A itself as its rule"),
        ("A_next = B\nB_next = !A", "next value of A"),
        ("f_A = B\nf_B = !A", "next value of A"),
        ("A_new = B\nB_new = !A", "next value of A"),
        ("newA = B\nnewB = !A", "next value of A"),
        ("l\n1\n0", "line 1: l could be a header"),
    ],
)
def test_refusals_under_any_name(tmp_path, text, words):
    for name in NAMES:
        assert words in refusal(tmp_path, name, text), name


GRAPHML = (
    '<graphml><key id="k" for="edge" attr.name="sign"/><graph edgedefault="directed">\n'
    '<edge source="a" target="a"><data key="k">-1</data></edge></graph></graphml>'
)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("t.dot", "digraph { a -> b [arrowhead=tee]; b -> a }", "wiring"),
        ("t.dot", 'digraph { edge [label="+"]; a -> b -> a }', "wiring"),
        ("t.dot", "digraph { a -> b [dir=both]; b -> b }", "dir=both"),
        ("t.graphml", GRAPHML, "line 2: with the sign -1, this is a wiring"),
        ("t.aeon", "a -> a\n$a: nota", "nota has no rule"),
        ("t.txt", ".v 1\n.n 1 0\n", "line 2: x1 has no rows, so it goes to 0 in bns and is an"),
        ("t.bnet", '"Gene,Rule,Notes"\n"A,!A,x"', "line 1: the whole header is in quotes"),
        ("t.txt", "A -> B\nB -| A", "wiring"),
        ("t.bnet", "A -> B\nB -| A", "wiring"),
        ("t.bnet", "A,B,+\nB,A,-", "wiring"),
        ("t.bnet", "A B 1\nB A -1", "wiring"),
        ("t.bnet", "Source,Target\nA,B\nB,A", "wiring"),
        ("t.bnet", "A_next, B\nB_next, !A", "next value of A"),
        ("t.bnet", "a, b + a\nb, a", "polynomial"),
    ],
)
def test_refusals_in_one_format(tmp_path, name, text, words):
    assert words in refusal(tmp_path, name, text)


@pytest.mark.parametrize(
    ("name", "text", "options", "words", "size"),
    [
        ("t.csv", "Gen,Regel\nA,!B\nB,A", {"header": True}, "--header", 4),
        ("t.csv", "Node,Next state\nA,!B\nB,A", {"header": True}, "--header", 4),
        ("t.csv", "Out,In\nA,!B\nB,A", {"header": False}, "--no-header", 16),
        ("t.csv", "Gen;Logische Regel;Notiz\nA;!B;neu\nB;A;alt", {"header": True}, "--header", 4),
        ("t.txt", "Model = toy\nA = not B\nB = A", {"header": True}, "--header", 4),
        ("t.csv", "This phase,That phase\na,b\nb,a", {"header": True}, "--header", 2),
        ("t.txt", "0 -1\n-1 0", {"format": "text"}, "--format text", 2),
        ("t.csv", "0,-1\n-1,0", {"format": "text"}, "square matrix", 2),
        ("t.net", "A -> B\nB -> A", {"format": "text"}, "--format text", 2),
    ],
)
def test_the_option_that_a_refusal_names_settles_it(tmp_path, name, text, options, words, size):
    assert words in refusal(tmp_path, name, text)
    assert read(tmp_path, name, text, **options).size == size


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("ready,not ready\nnot ready,ready", {"ready": "not ready", "not ready": "ready"}),
        ("next,state\nready,not ready\nready,ready", {"not ready": "ready", "ready": "ready"}),
        ("R&D -> sale\nsale -> sale", {"R&D": "sale", "sale": "sale"}),
        ("Node,Function\n0,1\n1,0", {"0": "1", "1": "0"}),
        ("0,1\n1,2\n2,2", {"0": "1", "1": "2", "2": "2"}),
        ("a b c\nb a a", {"a": "b", "b": "a", "c": "a"}),
        ("from,to,attractor,depth,in_cycle\na,b,1,2,False\nb,b,1,0,True", {"a": "b", "b": "b"}),
        ("from,to,note\na,b,-\nb,b,-", {"a": "b", "b": "b"}),
        ("state,next,rate\na,b,0.5\nb,b,-3", {"a": "b", "b": "b"}),
        ("0 1 1\n1 2 1\n2 0 1", {"0": "1", "1": "2", "2": "0"}),
        ("from,to,count\na,b,7\nb,b,3", {"a": "b", "b": "b"}),
    ],
)
def test_tables_that_only_look_like_something_else(tmp_path, text, wanted):
    for name in ("t.csv", "t.txt"):
        assert arrows(read(tmp_path, name, text)) == wanted


@pytest.mark.parametrize("header", ["", "x1,x2,y1,y2\n"])
def test_truth_tables_whose_halves_pair_up(tmp_path, header):
    table = read(tmp_path, "t.csv", header + "0,0,0,1\n0,1,1,1\n1,0,0,0\n1,1,1,0")
    assert (table.genes, table.successors.tolist()) == (("x1", "x2"), [2, 0, 3, 1])


def test_piped_integers(monkeypatch):
    with pytest.raises(InputError, match="notation or text"):
        load_table(pipe(monkeypatch, "2\n2\n3\n"))
    assert list(load_all(pipe(monkeypatch, "2\n2\n3\n"), format="notation")) == [2, 2, 3]
    assert load_table(pipe(monkeypatch, "2\n2\n3\n"), base=1).successors.tolist() == [1, 1, 2]
    assert load_table(pipe(monkeypatch, "1\n2\n0\n")).successors.tolist() == [1, 2, 0]


@pytest.mark.parametrize(
    "name", ["B+C-A", "B+1", "B+new", "1-B", "1−B", "B-C", "B.C", "B/C", "notB", "NOT_B", "BandC"]
)
def test_a_name_that_is_spelled_from_genes_needs_a_rule(tmp_path, name):
    rules = {"A": f"{name} & A", "B": "A", "C": "B"}
    with pytest.raises(InputError, match="a rule of its own") as caught:
        Network(rules)
    assert f"{name} has no rule" in str(caught.value)
    for file, sign in (("t.bnet", ", "), ("t.txt", " = "), ("t.booleannet", "* = ")):
        text = "".join(f"{gene}{sign}{rule}\n" for gene, rule in rules.items())
        assert f"line 1: in the rule of A, {name} has no rule" in refusal(tmp_path, file, text)
        assert read(tmp_path, file, f"{text}{name}{sign}{name}").genes == ("A", "B", "C", name)
    assert Network(rules | {"A": f'"{name}" & A'}).inputs == (name,)


def test_real_names_stay_names():
    names = ("NF-kB", "Erk1/2", "Ca2+", "IL-1", "Notch", "NAD+/NADH", "Cort", "K+_out", "NFC")
    network = Network(dict.fromkeys(["NF", "Erk1", "Ca2", "IL", "NADH", "C"], " | ".join(names)))
    assert network.inputs == names


@pytest.mark.parametrize("settings", ["run.cfg", "m.cfg.txt"])
def test_settings_that_are_passed_over_are_named(tmp_path, settings):
    for name in (settings, "other.bnd", "other.cfg"):
        written(tmp_path, name, "")
    with pytest.warns(UserWarning) as remarks:
        read(tmp_path, "m.bnd", "node A { logic = !A; }")
    assert f"no settings are taken from {settings}; " in str(remarks[0].message)
    assert "--config" in str(remarks[0].message)


def test_braces_are_brackets_in_rules_but_not_in_conditions():
    network = Network({"a": "!{a | b}", "b": "a"})
    assert network == Network({"a": "!(a | b)", "b": "a"})
    with pytest.raises(InputError, match="expected a gene"):
        fates(network, {"x": "b | {a}"})


def test_a_name_with_a_colon_and_a_rule_of_its_own_is_no_level(tmp_path):
    (tmp_path / "n.bnet").write_text("C18:1, !C18:2\nC18:2, C18:1\n")
    assert load_network(tmp_path / "n.bnet").genes == ("C18:1", "C18:2")
