"""Wiring with signs or weights, as people save it, is read as a threshold network."""

import pytest
from conftest import ROOT

from dynalg import InputError, Network, load, load_network
from dynalg._cli.main import main

LI = ROOT / "examples" / "yeast.topo"
SIGNED = Network({"A": "A & !B", "B": "A & !C | B & (A | !C)"})
WEIGHTED = Network({"A": "A & !B", "B": "A | B & !C"})
GRAPHML = """<graphml><key id="w" for="edge" attr.name="weight"><default>-1</default></key>
<graph edgedefault="directed"><edge source="A" target="B"><data key="w">1.5</data></edge>
<edge source="B" target="A"><data key="w">-2</data></edge>
<edge source="C" target="B"/></graph></graphml>"""


def written(folder, name, text):
    (folder / name).write_bytes(text.encode())
    return folder / name


def test_the_yeast_cell_cycle_has_its_published_basins():
    assert len([line for line in LI.read_text().splitlines() if line[-1] in "12"]) == 34
    basins = [attractor.basin for attractor in load_network(LI, tie="keep").attractors()]
    assert sorted(basins, reverse=True) == [1764, 151, 109, 9, 7, 7, 1]
    assert load(LI, tie="keep") == load(ROOT / "examples" / "yeast.bnet")


@pytest.mark.parametrize(
    ("name", "text", "wanted"),
    [
        ("n.topo", "Source Target Type\nA B 1\nB A 2\nC B 2\n", SIGNED),
        ("n.topo", "A\tB  1\nB A\t2\nC B 2.0", SIGNED),
        ("n.csv", "\ufeffSource,Target,Type\r\nA,B,1\r\n\r\nB,A,2\r\nC,B,2\r\n,,\r\n", SIGNED),
        ("n.csv", "A, B, +\nB, A, -  # seen twice\nC, B, −", SIGNED),
        ("n.csv", "My model,,\nTarget,Sign,Source\nB,'+,A\nA,'-,B\nB,'-,C", SIGNED),
        ("n.csv", ',"from","to","mor",Notes\n1,A,B,1,"+, surely"\n2,B,A,-1\n3,C,B,-1,7', SIGNED),
        (
            "n.tsv",
            "Gene 1\tGene 2\tEffect\nA\tB\tActivates\nB\tA\tinhibits\nC\tB\trepression",
            SIGNED,
        ),
        ("n.txt", "from to sign\n1 A B 1\n2 B A -1\n3 C B -1", SIGNED),
        ("n.txt", "# wiring\nA -> B\nB-|A\nC --| B", SIGNED),
        ("n.csv", "sep=;\nA;B;+\nB;A;-\nC;B;-", SIGNED),
        ("n.sif", "A\tactivates\tB\nB\tinhibits\tA\nC\t-|\tB", SIGNED),
        ("n.aeon", "#name: n\nA -> B\nB -| A\nC -| B", SIGNED),
        ("n.bnet", "A,B,1\nB,A,-1\nC,B,-1", SIGNED),
        ("n.dot", "digraph { A -> B; { edge [arrowhead=tee]; B -> A; C -> B } }", SIGNED),
        (
            "n.dot",
            "digraph { A -> B [weight=2] {edge [sign=-1] B -> A} C -> B [label=neg] }",
            WEIGHTED,
        ),
        ("n.graphml", GRAPHML, WEIGHTED),
        ("n", "A B 2\nB A -1\nC B -1e0", WEIGHTED),
        ("n.csv", ";Source;Target;Weight\n;A;B;0,5\n;B;A;-1\n;C;B;-0,25\n;C;A;0", WEIGHTED),
        ("n.csv", "Source,Target,Sign,Weight\nA,B,+,2\nB,A,-,1\nC,B,-,-1", WEIGHTED),
    ],
)
def test_spellings(name, text, wanted, tmp_path):
    path = written(tmp_path, name, text)
    assert load_network(path, tie="keep") == wanted
    with pytest.raises(InputError, match=r"wiring.*--tie"):
        load(path)


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("n.csv", "A,B,+\nB,A,-\nA,B,1", "line 3: the arrow from A to B repeats the one on line 1"),
        ("n.csv", "A,B,+\nB,A,-\nA,B,-", "line 3: .* contradicts the one on line 1"),
        ("n.csv", "A,B,+\nB,A,binds\nC,A,-", "line 2: expected .* binds"),
        ("n.csv", "A,B,actvates\nB,A,-\nC,A,-", "line 1: .*--header"),
        ("n.csv", "A,B,1\nB,A,2", "line 2: 2 could be a weight, or a code"),
        ("n.csv", "A,B,1\nNA,A,-1", "line 2: NA marks a missing cell"),
        ("n.csv", "Source,Target,Sign\nA,B,+\nB,A", "line 3: .* no sign and no weight"),
        ("n.csv", "Source,Target,Sign\nA,B,+\n,A,-", "line 3: .* no source"),
        ("n.csv", "Source,Target,Sign\nA,B,-1\nB,A,2", "line 3: 2 is no sign"),
        ("n.csv", "Source,Target,Weight\nA,B,0,5", "line 2: .* more cells"),
        ("n.csv", "Source;Target;Weight\nA;B;1,500", "line 2: .* decimals or thousands"),
        ("n.csv", "Source,Target,Sign,Weight\nA,B,+,-2", "line 2: .* activates, but"),
        ("n.csv", "Source,Target,Sign,Threshold\nA,B,+,2", "line 1: the column Threshold"),
        ("n.csv", "Source,Target,Score\nA,B,0.9", "line 1: no column gives"),
        ("n.csv", "Regulator,Target\nA,B", "line 1: no column gives"),
        ("n.topo", "A B 1\nB A 3", "line 2: 3 is no sign"),
        ("n.topo", "Source Target Type\n", "no arrow"),
        ("n.topo", "", "no arrow"),
        ("n.csv", "+,A,B,x\n-,B,A,y", "As wiring, it needs rows of just a source"),
        ("n.dot", "digraph {\nA -> B [sign=1]\nB -> A }", "line 3: .* no sign"),
        ("n.dot", "digraph { A -> B [sign=1, arrowhead=tee] }", "both activates and inhibits"),
        ("n.txt", "0 1 -1\n-1 0 2\n1 1 0", "square matrix"),
        ("n.bnet", "A, B, 1\nB, A, 1", "--tie .* applies only to wiring"),
        ("n.txt", "targets, factors, probabilities\nA, B, 1\nB, A, 1", "applies only to wiring"),
        ("n.aeon", "A -> B\nB -| A\n$A: !B\n$B: A", "applies only to wiring"),
        ("n.csv", "state,next,basin\n0,1,2\n1,0,2", "applies only to wiring"),
        ("n.txt", "day -> night\nnight -> day", "applies only to wiring"),
        ("n.dot", "digraph { A -> B -> A }", "applies only to wiring"),
    ],
)
def test_refusals(name, text, said, tmp_path):
    with pytest.raises(InputError, match=said):
        load(written(tmp_path, name, text), tie="keep")


def test_the_command_gives_the_option_to_the_files_that_it_fits(capsys):
    assert main(["iso", str(LI), str(LI.with_suffix(".bnet")), "--tie", "keep"]) == 0
    assert main(["eval", str(LI.with_suffix(".bnet")), "--tie", "keep"]) == 2
    assert "applies only to wiring" in capsys.readouterr().err


def test_ties(tmp_path):
    path = written(tmp_path, "n.csv", "A,B,-1")
    rules = [load_network(path, tie=tie).rules["B"] for tie in ("keep", "off", "on")]
    assert rules == ["B & !A", "0", "!A"]
    with pytest.raises(InputError, match="keep, off or on, not True"):
        load(path, tie=True)
