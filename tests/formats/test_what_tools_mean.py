"""No part of a model of BMA, MaBoSS or GINsim is dropped or guessed."""

import json
import random
import warnings
from itertools import product
from xml.etree import ElementTree

import naive_models
import oracle
import pytest
from samples import INPUTS, apply, refusal, sbml, transition, written

from dynalg import InputError, limits, load_network, load_table, save
from dynalg._networks.network import model_in

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

FOLDER = INPUTS.parent / "tools"


def network(folder, name, content, **options):
    return load_network(written(folder, name, content), **options)


def remarks_on(path, **options):
    with warnings.catch_warnings(record=True, action="always") as remarks:
        load_network(path, **options)
    return "\n".join(str(remark.message) for remark in remarks)


def assert_targets(found, levels, target):
    for state in product(*levels):
        assert found.levels(found.step(state)) == tuple(target(g, state) for g in range(len(state)))


@pytest.mark.parametrize(
    ("name", "attractors"),
    [
        ("latch.bnd", [[1, 2], [1, 2], [1, 4]]),
        ("rate-twice.bnd", [[1, 4], [4, 4]]),
        ("log-base.bnd", [[4, 4]]),
        ("bma-older.xml", [[1, 1], [4, 8]]),
        ("bma-numbered-types.json", [[4, 8]]),
    ],
)
def test_each_file_has_its_attractors(name, attractors):
    assert oracle.attractors(load_table(FOLDER / name).successors) == attractors


@pytest.mark.parametrize(
    ("name", "arguments", "outcome"),
    [
        ("bma-switch.json", "Death", "always"),
        ("bma-switch.json", "Death --fix Drug=0", "never"),
        ("bma-switch.json", "Death --fix Drug=0 --drop-constants", "never"),
        ("bma-from-one.json", "A=2", "always"),
        ("bma-from-one.json", "A=3 --fix A=3", "always"),
        ("numbers-as-names.json", "1", "never"),
        ("split.bnd", "B", "never"),
        ("dosed.bnd", "Death", "always"),
        ("started.booleannet", "B", "always"),
    ],
)
def test_each_run_has_its_one_fate(run, name, arguments, outcome):
    status, out, _ = run("fates --json", FOLDER / name, *arguments.split())
    assert status == 0
    assert [list(row["outcome"].values()) for row in json.loads(out)["rows"]] == [[outcome]]


def test_both_files_of_a_split_model_are_read_and_named(run):
    status, out, err = run("info", FOLDER / "split.bnd")
    assert status == 0 and "attractors: 2" in out and ": {}\n" in out and ": {A B}\n" in out
    assert "from split.cfg and split.bnd.cfg" in err and "positive" not in err


# BMA


def bma(*variables):
    keys = ("Name", "RangeFrom", "RangeTo", "Formula")
    entries = [dict(zip(keys, v, strict=True), Id=at) for at, v in enumerate(variables, 1)]
    return json.dumps({"Model": {"Variables": entries, "Relationships": []}})


def test_a_pin_on_a_switch_acts_as_editing_its_range(tmp_path):
    starts, tried = (-2, 0, 0, 0, 1, 3), 0
    for seed in range(70):
        text, levels, _ = naive_models.bma(random.Random(seed), starts)
        found = network(tmp_path, "m.json", text, jump=True)
        span = range(min(0, *map(min, levels)), max(1, *map(max, levels)) + 1)
        switches = [place for place, own in enumerate(levels) if len(own) == 1]
        for place, level in product(switches, span):
            _, edited, target = naive_models.bma(random.Random(seed), starts, {place: level})
            assert_targets(found.fix({f"v {place}": level}), edited, target)
            tried += 1
    assert tried > 100


@pytest.mark.parametrize("root", ["AnalysisInput", "Model"])
def test_random_models_in_xml_with_negative_levels(tmp_path, root):
    rng = random.Random(2)
    for case in range(30):
        text, levels, target = naive_models.bma(rng, (-3, -1, 0, 0, 2))
        name = ["m.xml", "m.txt", "m"][case % 3]
        found = network(tmp_path, name, naive_models.bma_xml(text, root), jump=True)
        assert_targets(found, levels, target)


def test_a_division_by_a_switch_is_refused_only_at_0(tmp_path):
    found = network(
        tmp_path, "m.json", bma(("Dose", 2, 2, ""), ("Out", 0, 4, "4/var(1)")), jump=True
    )
    assert found.levels(found.step([2, 0])) == (2, 2)
    assert (low := found.fix({"Dose": 1})).levels(low.step([1, 0])) == (1, 4)
    with pytest.raises(InputError, match="the formula of Out divides by 0"):
        found.fix({"Dose": 0})


def test_a_switch_that_cannot_be_widened_refuses_other_pins(tmp_path, monkeypatch):
    far = network(
        tmp_path, "m.json", bma(("K", 900, 900, ""), ("A", 0, 3, "var(1)/300")), jump=True
    )
    assert far.levels(far.step([900, 0])) == (900, 3)
    monkeypatch.setattr(limits, "result", 100_000)
    switches = [(name, 2, 2, "") for name in "PQR"]
    path = written(tmp_path, "m.json", bma(*switches, ("A", 0, 30, "var(1)*var(2)*var(3)")))
    assert "cannot be pinned at others" in remarks_on(path)
    costly = load_network(path, jump=True)
    assert costly.levels(costly.step([2, 2, 2, 0]))[-1] == 8
    for found, pins in ((far, {"K": 0}), (costly, {"P": 0})):
        with pytest.raises(InputError, match="cannot fix"):
            found.fix(pins)


def test_the_editor_names_variables_where_the_analyzer_numbers_them(tmp_path):
    text = bma(("2", 0, 1, "0"), ("1", 0, 1, "var(1)"))
    for root, wanted in (("AnalysisInput", (0, 1)), ("Model", (0, 0))):
        found = network(tmp_path, "m.xml", naive_models.bma_xml(text, root))
        assert found.levels(found.step([1, 0])) == wanted


OLDER = (FOLDER / "bma-older.xml").read_text()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OLDER.replace("<RangeTo>2</RangeTo>", "", 1), "line 4: it has no RangeTo"),
        (OLDER.replace("Inhibitor", "2"), "line 8: the Type is Activator (0) or Inhibitor (1)"),
        (OLDER.replace("<Name>Hare", "<Function>1</Function><Name>Hare"), "already has its Func"),
        (OLDER.replace("<Name>Hare", "<Formula>1</Formula><Name>Hare"), "Function differ"),
        (OLDER.replace("Relationships>", "Edges>"), "line 8: this <Relationship> is not in"),
        (OLDER.replace("<Relationships>", "<Relationships><Edge/>"), "<Edge> has no meaning"),
        ("<AnalysisOutput/>", "not <AnalysisOutput>"),
        (bma(("a", 0, 1, "1"), ("a", 0, 1, "0"), ("b", 0, 1, "var(a)")), "the Id 1 or 2"),
    ],
    ids=lambda value: value[-24:],
)
def test_refusals_of_bma(tmp_path, text, words):
    assert words in refusal(tmp_path, "m", text, format="bma")


# MaBoSS

GATED = "node Ion { logic = 1; rate_up = @logic ? $k : 0; }"


def folder_with(folder, names):
    """Only the settings whose names end in ! keep Ion from turning on."""
    for name in names.split():
        settings = "$k = 0;" if name.endswith("!") else "$k = 1;"
        written(folder, name.rstrip("!"), GATED if name.endswith(".bnd") else settings)
    return written(folder, "cell.bnd", GATED)


@pytest.mark.parametrize(
    "names",
    [
        "cell.cfg! cell_old.cfg other.cfg",
        "cell.bnd.cfg! cell_old.cfg",
        "cell.CFG!",
        "cell_run.cfg! other.cfg",
        "cell_run.cfg! cell2.bnd cell2.cfg cell2_run.cfg",
        "cell_run.cfg! c.bnd",
        "rates.cfg! setup.cfg ._rates.cfg",
    ],
)
def test_the_settings_that_are_taken(tmp_path, names):
    path = folder_with(tmp_path, names)
    assert load_table(path).successors.tolist() == [0, 1]
    assert f"settings are taken from {names.partition('!')[0]}\n" in remarks_on(path)


@pytest.mark.parametrize("names", ["", "cell2.bnd cell2.cfg!", "other.bnd other.cfg!"])
def test_a_rate_is_positive_only_with_no_candidate(tmp_path, names):
    path = folder_with(tmp_path, names)
    assert load_table(path).successors.tolist() == [1, 1]
    assert "$k are taken as positive" in remarks_on(path)
    assert "MaBoSS's if no rate is set to 0" in remarks_on(path)


@pytest.mark.parametrize(
    ("names", "words"),
    [
        ("cell_a.cfg! cell_b.cfg other.cfg", "any of cell_a.cfg, cell_b.cfg;"),
        ("a.cfg! b.cfg", "any of a.cfg, b.cfg;"),
        ("cell.cfg! cell.bnd.cfg", "different values to \\$k"),
    ],
)
def test_settings_in_doubt_are_refused_until_they_are_named(tmp_path, run, names, words):
    path = folder_with(tmp_path, names)
    with pytest.raises(InputError, match=f"{words}.*--config"):
        load_network(path)
    off, on = names.replace("!", "").split()[:2]
    assert load_table(path, config=[on, off]).successors.tolist() == [0, 1]
    assert run(f"eval cell.bnd --config {off} --config {on} --to successors").out == "[1,1]\n"


def test_two_files_may_differ_in_what_changes_no_rule(tmp_path):
    path = folder_with(tmp_path, "cell.cfg")
    written(tmp_path, "cell.bnd.cfg", "$k = 2.5;  # Faster.\n$unused = 0")
    assert load_table(path).successors.tolist() == [1, 1]


def test_settings_are_never_missed_or_written_over(tmp_path, run):
    folder_with(tmp_path, "rates.txt")
    status, _, err = run("info cell.bnd --config absent.cfg")
    assert status == 2 and "cannot read the settings absent.cfg" in err
    assert run("eval cell.bnd --config rates.txt -o rates.txt").status == 2
    assert (tmp_path / "rates.txt").read_text() == "$k = 1;"


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ("max_time = 5;", "in rate_up of Ion, $k has no value in m.cfg"),
        ("$k = $j; $j = 1;", "m.cfg: line 1: $j is used before it has a value"),
        ("$k = 1;\nmax_time = 5\nIon.istate = 1;", "line 2: this setting is not ended by a semi"),
        ("$k = 1; Ion.istat = 1;", "not istat"),
        ("$k = 1; Ion = 1;", "set Ion.istate"),
        ("$k = 1; k = 0;", "k lacks the $"),
        ("$k = 1; Gas.istate = 1;", "Gas, which is no node"),
        ("$k = 1; Ion.istate = Ion;", "cannot depend on the node Ion"),
        ("$k = 1; Ion.istate = 1; Ion.istate = 0;", "Ion already has another istate"),
        ("$k = 1; [Ion, Ion].istate = 1 [0, 1];", "names Ion twice"),
        ("$k = 1; [Ion].istate = 1 [0, 1];", "needs one for each node"),
        ("$k = 1; [Ion].istate = 1 [0], 1;", "must list odds and levels"),
        ("$k = 1; [Ion].istate = 1 [-1];", "0 or 1, not -1"),
        ("$k = 1; [Ion].istate = 0 [0], 0 [1];", "all 0"),
        ("$k = 2; [Ion].istate = $k [0], (1 - $k) [1];", "-1 cannot be the odds"),
        ("[tool]\nname = x", "expected one of MaBoSS's settings"),
        ("$k = -1;", "rate_up of Ion is negative, or not a number"),
        ("$k = 0/0;", "rate_up of Ion is negative, or not a number"),
    ],
)
def test_refusals_of_settings(tmp_path, settings, words):
    written(tmp_path, "m.cfg", settings)
    assert words in refusal(tmp_path, "m.bnd", GATED)


def test_random_starts_have_their_exact_chances(tmp_path):
    rng, genes = random.Random(3), ("g0", "g1", "g2", "g3")
    path = written(tmp_path, "m.bnd", "".join(f"node {gene} {{}}" for gene in genes))
    for _ in range(60):
        text, chances = naive_models.maboss_start(rng, len(genes))
        written(tmp_path, "m.cfg", text)
        assert naive_models.chances_of(model_in(load_network(path)).start, genes) == chances, text


@pytest.mark.parametrize(
    ("istate", "states"),
    [
        ("A.istate = random; B.istate = -1;", 4),
        ("$p = 0.5; [A].istate = $p [0], (1 - $p) [1]; B.istate = TRUE;", 2),
        ("[A].istate = (0.1 + 0.2) [0], 0.3 [1];", 4),
        ("$t = 1/3; [A, B].istate = $t [0, 0], (1/3) [0, 1], (1 - 2 * $t) [1, 1];", 3),
        ("[A].istate = 0.5 [0], 0.5000000000000001 [1];", None),
    ],
)
def test_even_odds_are_recognised_exactly(tmp_path, run, istate, states):
    written(tmp_path, "m.bnd", "node A {} node B {}")
    written(tmp_path, "m.cfg", istate)
    status, out, _ = run("fates m.bnd A --json")
    assert run("info m.bnd").status == 0 and status == (0 if states else 2)
    assert not states or json.loads(out)["rows"][0]["total"] == states


def test_attributes_that_maboss_ignores(tmp_path):
    assert "write rate_up" in refusal(tmp_path, "m.bnd", "node A { logic = 1; Rate_Up = 0; }")
    helper = network(tmp_path, "m.bnd", "node A { Logic = !A; rate_up = @Logic; istate = 1; }")
    assert helper.to_table().successors.tolist() == [1, 1] and helper.start is None
    assert "istate within the node A has no effect" in remarks_on(tmp_path / "m.bnd")


# GINsim


def ginml(node, edge='<edge id="e" from="A" to="X" minvalue="1"/>'):
    nodes = f'<node id="A" maxvalue="2" input="true"/><node id="X" maxvalue="2">{node}</node>'
    return f'<gxl><graph class="regulatory">{nodes}{edge}</graph></gxl>'


def formulas(*texts):
    return "".join(f'<value val="{n}"><exp str="{t}"/></value>' for n, t in enumerate(texts, 1))


@pytest.mark.parametrize(
    ("text", "targets", "words"),
    [
        (ginml(formulas("A | !A", "A")), [1, 0, 0], "X hold together in the state {A=1}"),
        (ginml(formulas("!A", "A")), [1, 2, 2], ""),
        (
            ginml(formulas("A", "A") + '<parameter idActiveInteractions="e" val="2"/>'),
            [0, 2, 2],
            "",
        ),
        (ginml(formulas("!A"), edge=""), [0, 0, 0], "no edge leads to X"),
        (ginml(formulas("A"), '<edge from="A" to="X" maxvalue="1"/>'), [0, 1, 1], "maxvalue of 1"),
        (ginml(formulas("A"), '<edge from="A" to="X" maxvalue="2"/>'), [0, 1, 1], ""),
    ],
    ids=range(6),
)
def test_what_ginsim_overrules_gets_a_remark(tmp_path, text, targets, words):
    found = network(tmp_path, "m.ginml", text, jump=True)
    assert [found.levels(found.step([a, 0]))[1] for a in range(3)] == targets
    remarks = remarks_on(tmp_path / "m.ginml")
    assert words in remarks and bool(remarks) == bool(words)


# SBML


def holds(element, levels):
    """Work out our MathML as bioLQM needs it to be: "and" and "or" have two operands."""
    name = element.tag.partition("}")[2]
    if name != "apply":
        return {"true": True, "false": False}[name]
    operator, left, right = element
    name = operator.tag.partition("}")[2]
    if name == "eq":
        return levels[left.text] == int(right.text)
    return {"and": all, "or": any}[name]([holds(left, levels), holds(right, levels)])


def assert_other_tools_agree(found, path):
    """Each level above 0 has a term, and just the right one holds, in the user's numbers."""
    save(found, path)
    root = ElementTree.parse(path)

    def attribute(element, name):
        return next(text for key, text in element.items() if key.endswith("}" + name))

    species = root.findall(".//{*}qualitativeSpecies")
    tops = {attribute(one, "id"): int(attribute(one, "maxLevel")) for one in species}
    for place, rule in enumerate(root.findall(".//{*}transition")):
        terms = {
            int(attribute(t, "resultLevel")): t[0][0] for t in rule.findall(".//{*}functionTerm")
        }
        assert list(terms) == list(range(1, list(tops.values())[place] + 1))
        for state in range(found.size):
            levels = dict(zip(tops, found.levels(state), strict=True))
            target = found.levels(found.step(state))[place]
            assert [n for n in terms if holds(terms[n], levels)] == ([target] if target else [])
    back = load_network(path)
    assert back == found and back.inputs == found.inputs


@pytest.mark.parametrize(
    ("name", "pins"),
    [
        ("skipped-level.ginml", {}),
        ("three-way-or.ginml", {}),
        ("two-levels.ginml", {}),
        ("two-levels.ginml", {"X": 0}),
        ("two-levels.ginml", {"X": 2}),
        ("bma-from-one.json", {}),
        ("bma-from-one.json", {"A": 3}),
        ("bma-switch.json", {}),
    ],
)
def test_our_sbml_suits_maboss_and_biolqm(tmp_path, name, pins):
    assert_other_tools_agree(load_network(FOLDER / name, jump=True, fix=pins), tmp_path / "m.sbml")


@pytest.mark.parametrize("format", ["ginsim", "bma"])
def test_our_sbml_of_random_models_suits_them(tmp_path, format):
    rng = random.Random(4)
    for _ in range(12):
        text, levels, _ = naive_models.MAKERS[format](rng)
        found = network(tmp_path, "m", text, format=format, jump=True)
        pinned = rng.randrange(len(levels))
        pins = {found.genes[pinned]: rng.choice(levels[pinned])}
        assert_other_tools_agree(found.fix(pins), tmp_path / "m.sbml")


def test_a_wide_rule_is_nested_in_a_balanced_tree(tmp_path):
    wide = network(tmp_path, "m.bnet", "x, " + " | ".join(f"g{n}" for n in range(256)))
    save(wide, tmp_path / "m.sbml")

    def depth(element):
        return 1 + max(map(depth, element), default=0)

    assert depth(ElementTree.parse(tmp_path / "m.sbml").find(".//{*}apply")) == 8 + 2


def test_a_constant_and_a_switch_survive_sbml(tmp_path):
    found = network(
        tmp_path, "m.json", bma(("S", 2, 2, ""), ("C", 1, 3, "2"), ("Y", 0, 3, "var(1)"))
    )
    save(found, path := tmp_path / "m.sbml")
    assert load_network(path, fix={"S": 0}) == found.fix({"S": 0})
    assert load_network(path, drop_constants=True) == found.fix({"C": 2})
    edited = path.read_text().replace("<true/>", "<false/>")
    assert "C is sent below 1" in refusal(tmp_path, "edited.sbml", edited)


def test_negative_levels_are_kept_by_json_alone(tmp_path):
    found = network(tmp_path, "m.json", bma(("A", -2, 1, "var(1) + 1")))
    with pytest.raises(InputError, match=r"A has the levels -2 to 1.* use \.json"):
        save(found, tmp_path / "m.sbml")
    save(found, tmp_path / "saved.json")
    assert load_network(tmp_path / "saved.json") == found


def test_a_constant_species_with_a_rule_gets_a_remark(tmp_path):
    text = sbml([("a", 'qual:constant="true"')], transition("a", 0, [(1, apply("eq", "a", 0))]))
    assert network(tmp_path, "m.sbml", text).inputs == ("a",)
    assert "no transition applies to a" in remarks_on(tmp_path / "m.sbml")
