"""The models of GINsim, BMA, MaBoSS and CANA, and the smaller formats of networks."""

import io
import json
import random
import zipfile
from itertools import product

import naive_models
import oracle
import pytest
from samples import INPUTS, refusal, written

from dynalg import InputError, LimitError, limits, load_all, load_network, load_table, parse, save
from dynalg._formats.networks import ginsim

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FOLDER = INPUTS.parent / "networks"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())["files"]
REFUSED = {
    "reactions.txt": "is a reaction",
    "clauses.txt": "is a clause",
    "levels.mnet": "several levels",
    "levels.tt": "holds targets",
    "terms.boolsim": "boolSim",
    "model.gitsbe": "gitsbe",
    "on-rows.txt": "Neet",
    "wiring.sif": "wiring",
}
WAYS = {
    "clean": lambda data: data,
    "windows": lambda data: data.decode().replace("\n", "\r\n").encode("utf-8-sig"),
    "utf-16": lambda data: data.decode().encode("utf-16"),
}


def network(folder, name, content, **options):
    return load_network(written(folder, name, content), **options)


def zipped(entries, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", method) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize("name", EXPECTED)
def test_each_small_file_gives_its_result(tmp_path, name):
    entry, data = EXPECTED[name], (FOLDER / name).read_bytes()
    for way in WAYS.values() if not name.endswith(".zginml") else [bytes]:
        for own in [name, "bare"][: 1 + (name != "wiring.sif")]:
            if name in REFUSED:
                assert "attractors" not in entry or entry["or_refused"]
                assert REFUSED[name] in refusal(tmp_path, own, way(data))
            else:
                options = {"index": 1} if "args" in entry else {}
                table = load_table(written(tmp_path, own, way(data)), **options)
                assert oracle.attractors(table.successors) == entry["attractors"]


@pytest.mark.parametrize("format", naive_models.MAKERS)
def test_random_models_step_as_their_own_rules_say(tmp_path, format, effort):
    rng = random.Random(1)
    for case in range(effort(50, 150)):
        text, levels, target = naive_models.MAKERS[format](rng)
        jump = case % 5 == 0 and format != "maboss"
        found = network(tmp_path, "model", text, format=format, jump=jump)
        if case % 3 == 0:
            save(found, path := tmp_path / rng.choice(["saved.sbml", "saved.json"]))
            inputs, found = found.inputs, load_network(path)
            assert found.inputs == inputs
        for state in product(*levels):
            targets = [target(gene, state) for gene in range(len(levels))]
            steps = [n + (t > n) - (t < n) for n, t in zip(state, targets, strict=True)]
            assert list(found.levels(found.step(state))) == (targets if jump else steps), text


def test_published_ginsim_models_step_as_their_twins(models):
    rng, paths = random.Random(0), sorted(models.glob("ginsim/*.zginml"))
    assert len(paths) == 7
    for path in paths:
        ours, twin = load_network(path), load_network(path.with_suffix(".sbml"))
        assert (ours.genes, ours.size) == (twin.genes, twin.size)
        for state in [rng.randrange(ours.size) for _ in range(200)]:
            assert ours.step(state) == twin.step(state)


def test_published_bma_and_maboss_models_are_read(models):
    found = {p.stem: load_network(p) for p in [*models.glob("bma/*.json"), *models.glob("*/*.bnd")]}
    assert len(found) == 14 and found["ToyModelStable"].cycles() == {1: 1}
    assert found["metastasis"].fixed_points().count() == 9


GRAPH = '<gxl><graph class="regulatory">\n<node id="A" maxvalue="2">\n{}</node>\n{}</graph></gxl>'
LOOP = '<edge id="A:A" from="A" to="A" minvalue="2"/>'


def graph(formula):
    return GRAPH.format(f'<value val="1"><exp str="{formula}"/></value>', LOOP)


def bma(*variables, relationships=()):
    entries = [
        {"Id": at, "Name": name, "RangeFrom": 0, "RangeTo": top, "Formula": formula}
        for at, (name, top, formula) in enumerate(variables, 1)
    ]
    arrows = [{"FromVariable": a, "ToVariable": b, "Type": "Activator"} for a, b in relationships]
    return json.dumps({"Model": {"Variables": entries, "Relationships": arrows}})


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("t.ginml", graph("B"), "line 3: in a formula of A, B is not a regulator"),
        ("t.ginml", graph("A:1"), "A:1 names no threshold"),
        ("t.ginml", graph("A &amp;"), "expected a value but found the end"),
        (
            "t.ginml",
            GRAPH.format('<parameter idActiveInteractions="x" val="1"/>', LOOP),
            "x is not",
        ),
        (
            "t.ginml",
            GRAPH.format('<parameter val="3"/>', ""),
            "line 3: expected a number from 0 to 2",
        ),
        ("t.ginml", GRAPH.format("", '<edge from="B" to="A"/>'), "line 4: this edge names B"),
        ("t.ginml", '<gxl><graph class="dynamical"/></gxl>', "this is dynamical"),
        ("t.zginml", zipped({"GINsim-data/stateTransitionGraph.ginml": ""}), "no regulatory graph"),
        ("t.zginml", zipped({"ginml": graph("A")})[:-30], "zip archive cannot be read"),
        ("t.zginml", zipped({"ginml": graph("A")}, zipfile.ZIP_BZIP2), "not packed as GINsim"),
        ("t.json", bma(("a", 1, "0.5")), "in the formula of a, expected an integer"),
        ("t.json", bma(("a", 1, "var(b)")), "var(b) is not a variable"),
        ("t.json", bma(("a", 1, "sin(1)")), "BMA has no sin"),
        ("t.json", bma(("a", 1, "1/var(1)")), "the formula of a divides by 0"),
        ("t.json", bma(("a", "many", "")), "Variables[0]: RangeTo must be an integer"),
        ("t.json", bma(("a", 1, ""), relationships=[(1, 2)]), "no variable has the Id 2"),
        ("t.bnd", "node A {\n logic = B; }", "line 2: in logic of A, B is not a declared node"),
        ("t.bnd", "node A { logic = A & $on; }", "$on is more than a plain rate"),
        ("t.bnd", "node A { rate_up = @x; x = @rate_up; }", "needs itself"),
        ("t.bnd", "node A { rate_up = rand(); }", "the function rand has no logical reading"),
        ("t.bnd", "node A { rate_up = #cell(A); }", "#cell is PopMaBoSS's"),
        ("t.pbnd", "node A {}\ndeath { rate = 1; }", "line 2: death is PopMaBoSS's"),
        ("t.bnd", "node A { Logic = !A; }", "MaBoSS ignores Logic of A"),
        ("t.bnd", "node A { x = 1\n logic = A; }", "line 1: this attribute is not ended"),
        ("t.bnd", "node A { logic = A;\n", "expected an attribute or '}'"),
        ("t.bnet", "a, a + b\nb, a", "line 1: two terms of this sum can both be 1"),
        ("t.txt", "a = (1−b)\nb = a", "1−b has no rule"),
        ("t.txt", "A=B;C\nB=A\nC=A", "B;C has no rule"),
        ("t.txt", "!A=B\nB=C\nC=A", "!A=B is a reaction"),
        ("t.tt", "X\n0 2\n1 0\n2 0\n", "holds targets"),
        ("t.g", "Monoid(Transformation([1, 1])", "brackets of this list do not match"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "zip",
)
def test_refusals_name_the_cause(tmp_path, name, content, words):
    assert words in refusal(tmp_path, name, content)


def test_an_archive_is_read_within_a_limit(tmp_path, monkeypatch):
    archive = zipped({"ginml": graph("!A")})
    assert network(tmp_path, "old.zginml", archive).to_table().successors.tolist() == [1, 1, 1]
    monkeypatch.setattr(ginsim, "_MOST_BYTES", 100)
    assert "at most 100 are read" in refusal(tmp_path, "t.zginml", archive, LimitError)


def test_a_wide_formula_needs_no_table_of_its_regulators(tmp_path):
    others = [(f"r{at}", 2, f"var({at})") for at in range(1, 41)]
    text = bma(*others, ("out", 4, ""), relationships=[(at, 41) for at in range(1, 41)])
    found = network(tmp_path, "t.json", text, jump=True)
    assert found.levels(found.step([2] * 25 + [0] * 16))[-1] == 3  # The average is 2.5.


def test_bma_names_repeat_and_a_division_by_0_may_be_harmless(tmp_path):
    variables = [("a", 1, "1"), ("a", 1, "0"), ("", 1, "min(1, 1/(var(a) - var(a)))")]
    with pytest.warns(UserWarning, match="as in a_1"):
        found = network(tmp_path, "t.json", bma(*variables, relationships=[(1, 3), (2, 3)]))
    assert found.genes == ("a_1", "a_2", "x3")
    assert [found.levels(found.step([a, 1 - a, 0]))[2] for a in (0, 1)] == [0, 1]


def test_symbols_come_from_the_cfg_file_beside_a_model(tmp_path):
    text = "node A { logic = !A; rate_up = $Low ? 0 : @logic * $u; rate_down = @logic ? 0 : $d; }"
    for low, wanted in ((0, [1, 0]), (1, [0, 0])):
        written(tmp_path, "t.cfg", f"[A].istate = 1 [0], 0 [1];\n$Low = {low}; $u = 1/6; $d = $u;")
        with pytest.warns(UserWarning, match="logic, not its rates.* are not$"):
            assert network(tmp_path, "t.bnd", text).to_table().successors.tolist() == wanted
    written(tmp_path, "t.cfg", "\n$u = 1 +;")
    with pytest.raises(InputError, match=r"t\.cfg: line 2: expected a value"):
        network(tmp_path, "t.bnd", text)


@pytest.mark.parametrize(
    ("labels", "format", "inputs"),
    [("", None, ()), ("", "cana", ("x1",)), (".l 1 a\n", None, ("a",)), (".l 1 a\n", "cnet", ())],
)
def test_a_gene_with_no_rows_in_each_dialect(tmp_path, labels, format, inputs):
    with pytest.warns(UserWarning, match="(?=.*CANA)(?=.*bns)"):
        found = network(tmp_path, "t.cnet", f".v 2\n{labels}.n 1 0\n\n.n 2 0\n1\n", format=format)
    assert found.inputs == inputs and found.levels(found.step([1, 0])) == (len(inputs), 1)


@pytest.mark.parametrize("separator", [",\t", " = "])
def test_sums_of_products_as_boolforge_writes_them(tmp_path, separator):
    f = oracle.random_map(random.Random(1), 16)

    def term(state):
        return " * ".join(f"x{g}" if state >> g & 1 else f"(1 - x{g})" for g in range(4))

    rules = [" + ".join(term(s) for s in range(16) if f[s] >> g & 1) for g in range(4)]
    text = "".join(f"x{g}{separator}{rule}\n" for g, rule in enumerate(rules))
    assert network(tmp_path, "t.txt", text).to_table().successors.tolist() == f


def test_names_with_a_semicolon_or_a_minus_sign_round_trip(tmp_path):
    first = network(tmp_path, "t.txt", "Cdc2;1 = NOT Gro−b\nGro−b = Cdc2;1 OR Gro−b\n")
    save(first, tmp_path / "t.bnet")
    assert first.genes == ("Cdc2;1", "Gro−b")
    assert load_network(tmp_path / "t.bnet").rules == first.rules


def test_rules_nest_as_deep_as_published_ones(tmp_path, monkeypatch):
    rule = "(" * 20_000 + "a" + " & b) | !c)" * 10_000
    found = network(tmp_path, "t.bnet", f"a, {rule}\nb, b\nc, c\n")
    save(found, tmp_path / "again.bnet")
    assert load_network(tmp_path / "again.bnet").cycles() == found.cycles() == {1: 5}
    with pytest.raises(LimitError, match="a rule in SBML, to be read back, needs 20"):
        save(found, tmp_path / "deep.sbml")
    monkeypatch.setattr(limits, "nesting", 100)
    with pytest.raises(LimitError, match=r"line 1: .* 10000 deep.* DYNALG_MAX_NESTING"):
        load_network(tmp_path / "t.bnet")


def test_a_likely_slip_gets_a_remark(tmp_path):
    with pytest.warns(UserWarning, match="apart from the gene NF−kB"):
        network(tmp_path, "t.txt", "NF−kB = !A\nA = NF-kB")


def test_a_gene_may_have_a_plus_in_its_name(tmp_path):
    assert network(tmp_path, "t.txt", "A<-Na+K\nNa+K<-!A\n").genes == ("A", "Na+K")


def test_a_semigroup_is_its_list_of_generators(tmp_path):
    path = written(
        tmp_path, "s", "S := Semigroup([Transformation([2, 2]),\n> (1,2,3)], rec(a := 1));"
    )
    assert list(load_all(path)) == [parse("C1<1>"), parse("C3")]
