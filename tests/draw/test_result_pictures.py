"""What the pictures of fates, screens, controls and trajectories show, and say they leave out."""

from itertools import product
from xml.etree import ElementTree

import pytest
from random_networks import networks

from dynalg import InputError, Network, controls, draw, fates, screen
from dynalg._analyses.fates_table import table_of
from dynalg._draw import notebook
from dynalg._draw.render import tikz
from dynalg._draw.render.scene import Label, Paint, Shape
from dynalg._draw.subjects import scene_of
from dynalg._networks.structure.question import ALWAYS, NEVER, SOMETIMES

SWITCH = Network({"a": "!b", "b": "!a", "death": "a & !growth"})


def labels(scene):
    return [item for item in scene.items if isinstance(item, Label)]


def texts(subject, **options):
    return [label.text for label in labels(scene_of(subject, **options))]


def prose(subject, **options):
    return " ".join(texts(subject, **options))


def line_of(scene, name):
    """Return the texts that are level with one, from left to right."""
    y = next(label.at.imag for label in labels(scene) if label.text == name)
    level = [label for label in labels(scene) if abs(label.at.imag - y) < 1e-6]
    return [label.text for label in sorted(level, key=lambda label: label.at.real)]


def mutants(counts, total=100, exact=True):
    """Make a screen of one phenotype, from the states in which it holds in each mutant."""

    def tally(n):
        return {((), (fate,)): k for fate, k in ((ALWAYS, n), (NEVER, total - n)) if k}

    tallies = {
        tuple([(gene, 1) for gene in name.split()]): None if n is None else tally(n)
        for name, n in counts.items()
    }
    return table_of(["p"], [], exact, True, tallies)


def rows_of(table):
    found = [i for i in labels(scene_of(table)) if i.align == 1]
    return [i.text for i in sorted(found, key=lambda i: -i.at.imag)]


def test_bars_have_their_shares():
    scene = scene_of(table := fates(SWITCH, ["death"], by=["growth"]))
    assert line_of(scene, "off") == ["off", "25%", "50%", "25%"]
    assert line_of(scene, "on") == ["on", "100%"]
    bars = [i for i in scene.items if isinstance(i, Shape) and i.width != i.height]
    assert [bar.width / bars[-1].width for bar in bars] == [0.25, 0.5, 0.25, 1]
    assert {"death", "death (oscillating)", "never death"} <= set(texts(table))
    assert "≈" not in prose(table) and "8 starting states for each condition" in prose(table)


def test_many_outcomes_and_conditions_are_accounted_for():
    outcomes = list(product([ALWAYS, SOMETIMES], repeat=4))
    tally = {((g,), o): 10**400 + at for g in range(40) for at, o in enumerate(outcomes)}
    said = prose(table_of("pqrs", ["g"], True, False, {(): tally}))
    assert "9 rarer outcomes" in said and "56.2%" in said and "8 more conditions" in said


def test_a_thin_outcome_has_its_share_in_the_legend():
    tally = {((), (ALWAYS,)): 1, ((), (NEVER,)): 10**6}
    assert "p: <0.1%" in texts(table_of("p", [], True, False, {(): tally}))


@pytest.mark.parametrize("is_screen", [False, True])
def test_every_estimate_is_marked(is_screen):
    tally = {((), (ALWAYS,)): 50, ((), (NEVER,)): 49, ((), (SOMETIMES,)): 1}
    table = table_of("p", [], False, is_screen, {(): tally})
    shares = [line for line in texts(table) if line.endswith("%") and " to " not in line]
    assert len(shares) > 1 and all("≈" in line for line in shares)
    interval = "within 9.7 percentage points" if is_screen else "40.3 to 59.7%"
    assert interval in prose(table) and "100 random starts" in prose(table)


def test_a_sampled_screen_gives_the_interval_of_nothing_once():
    table = mutants({"": 5000, "a": 0, "b": 0, "c": 1, "d": 9999}, 10_000, exact=False)
    assert texts(table).count("≈0%") == 2 and prose(table).count("0 to 0.1%") == 1
    assert {"<0.1%", ">99.9%"} <= set(texts(table))


def test_named_mutants_keep_their_order_and_their_rows():
    named = {"idle": {}, "weak": {"growth": 1}, "twin": {"growth": 1}, "strong": {"death": 1}}
    table = screen(SWITCH, ["death"], mutants=named, workers=1)
    assert rows_of(table) == ["wild type", *named] and "Not shown" not in prose(table)
    scene = scene_of(table)
    assert line_of(scene, "idle")[1:] == line_of(scene, "wild type")[1:] == ["12.5%", "25%"]
    assert line_of(scene, "twin")[1:] == ["0%", "0%"] and line_of(scene, "strong")[1] == "100%"


def test_named_mutants_that_are_unreached_or_too_many():
    tally, pins = {((), (ALWAYS,)): 1}, (("a", 1),)
    named = [((), None), (pins, "x"), ((), "y")]
    table = table_of("p", [], True, True, {(): tally, pins: None}, named=named)
    assert rows_of(table) == ["wild type", "x", "y"]
    assert line_of(scene_of(table), "x") == ["x", "not reached"]
    named = [((), None), *[(pins, f"m{k}") for k in range(63)]]
    table = table_of("p", [], True, True, {(): tally, pins: tally}, named=named)
    assert rows_of(table)[1:] == [f"m{k}" for k in range(60)] and "3 more mutants" in prose(table)


def test_mutants_are_ranked_exactly():
    half = 10**30
    table = mutants({"": half, "a": half + 1, "b": half - 2, "c": half, "d": 0}, 2 * half)
    assert rows_of(table) == ["wild type", "d=1", "b=1", "a=1"]
    cells = [i.fill for i in scene_of(table).items if isinstance(i, Shape)]
    assert cells[:4] == [Paint.MIST, Paint.BLUE, Paint.BLUE, Paint.RED]
    assert "1 mutant with the same shares as the wild type" in prose(table)


def test_every_mutant_is_shown_or_counted():
    counts = {"": 0, "lost": None, "g99 g1": 99} | {f"g{k}": k % 100 for k in range(2000)}
    said = prose(table := mutants(counts))
    assert len(rows_of(table)) == 41 and "lost=1" not in rows_of(table)
    assert "2,002 mutants, " in said and "1,940 mutants whose changes are no greater" in said
    assert "20 mutants with the same shares as the wild type" in said
    assert "1 mutant with the same shares as with fewer" in said and "unknown (1): lost=1" in said


def test_an_unreached_wild_type_is_no_reference():
    table = mutants({"": None, "a": 0, "b": 70})
    assert line_of(scene_of(table), "wild type") == ["wild type", "not reached"]
    assert rows_of(table) == ["wild type", "b=1", "a=1"] and "change" not in prose(table)
    assert "No mutant was reached" in prose(mutants({"": None, "a": None}))


def test_a_screen_by_condition():
    scene = scene_of(screen(SWITCH, ["death"], by=["growth"], workers=1))
    assert line_of(scene, "growth") == ["growth", "off", "on", "off", "on"]
    assert line_of(scene, "wild type") == ["wild type", "25%", "0%", "50%", "0%"]
    assert line_of(scene, "a=1") == ["a=1", "100%", "0%", "0%", "0%"]


def test_the_conditions_that_change_are_kept():
    wild = {((g,), (NEVER,)): 1 for g in range(50)}
    mutant = {((g,), (ALWAYS if g == 49 else NEVER,)): 1 for g in range(50)}
    table = table_of("p", "g", True, True, {(): wild, (("a", 1),): mutant})
    assert line_of(scene_of(table), "a=1")[-1] == "100%" and "18 more conditions" in prose(table)


def test_a_grid_of_controls():
    scene = scene_of(controls(SWITCH, "death"))
    genes = {i.at.real: i.text for i in labels(scene) if i.upright}
    rows = {}
    for i in labels(scene):
        if i.at.real in genes and i.colour is Paint.PAPER:
            rows.setdefault(i.at.imag, {})[genes[i.at.real]] = int(i.text)
    assert list(rows.values()) == [{"a": 1, "growth": 0}, {"b": 0, "growth": 0}]
    assert line_of(scene, "controls with it")[1:] == ["2", "1", "1"]
    assert "no control of up to 1 pin." in prose(controls(SWITCH, "death", max_size=1))
    assert "needs no pin" in prose(controls(SWITCH, "a | !a"))


def test_hundreds_of_controls():
    sides = [" | ".join([f"{side}{k}" for k in range(11)]) for side in "ab"]
    rules = {f"{side}{k}": "0" for side in "ab" for k in range(11)}
    network = Network(rules | {"p": "({}) & ({})".format(*sides)})
    said = prose(controls(network, "p", max_size=2))
    assert "121 controls" in said and "71 with 2 pins" in said


def test_a_notebook_does_not_spoil_a_search(monkeypatch):
    found = controls(SWITCH, "death")
    next(found)
    assert "2 controls" in found._repr_svg_()
    monkeypatch.setattr(notebook, "_MOST_SECONDS", 1e-9)
    assert found._repr_svg_() is None and list(found) == [{"b": 0, "growth": 0}]


def test_a_course_shows_each_level_at_each_step(tmp_path):
    for network, _ in networks("levels", 8, tmp_path):
        course = network.trajectory(network.size - 1)
        scene = scene_of(course)
        found = labels(scene)
        y = next(i.at.imag for i in found if i.text == "step")
        xs = {int(i.text): i.at.real for i in found if i.at.imag == y and i.text != "step"}
        boxes = [i for i in scene.items if isinstance(i, Shape)]
        for step, x in xs.items():
            state = (course.transient + course.cycle)[step]
            on = Paint.GREY if step < len(course.transient) else Paint.BLUE
            for gene, level in zip(network.genes, network.levels(state), strict=True):
                at = complex(x, next(i.at.imag for i in found if i.text == gene))
                (box,) = [box for box in boxes if box.distance(at) <= 0]
                assert box.fill is (on if level else Paint.MIST)
                assert [i.text for i in found if i.at == box.at] in ([], [str(level)])
        assert xs and draw(course).format == "svg"


def test_a_long_course_of_many_genes():
    rules = {"g0": "!g159", "idle": "0"} | {f"g{k + 1}": f"g{k}" for k in range(159)}
    course = Network(rules).trajectory("{}")
    said = prose(course)
    assert "a cycle of 320" in said and "220 steps" in said and "Off at every step shown" in said
    assert "g0" in texts(course) and "idle" not in texts(course)
    chosen = [line for line in texts(course, genes="idle,g7") if line in rules]
    assert chosen == ["idle", "g7"] and "2 of 161 genes" in prose(course, genes="idle,g7")


@pytest.mark.parametrize("name", ["<x>&y", "50%_$a$", r"\input{x}", "NF-κB", "}{"])
def test_names_stay_text(name):
    tally = {((1,), (ALWAYS,)): 1}
    for is_screen in (False, True):
        table = table_of([name], [name], True, is_screen, {(): tally})
        svg = ElementTree.fromstring(draw(table).data)
        assert [node.text for node in svg.iter()].count(name) == 2
        assert draw(table, format="tikz").data.decode().count(f"{{{tikz.escape(name)}}};") == 2


@pytest.mark.parametrize("option", [{"view": "wiring"}, {"captions": True}, {"genes": ["a"]}])
def test_options_that_do_not_apply_are_refused(option):
    with pytest.raises(InputError, match=r"(is|are) for"):
        draw(controls(SWITCH, "death"), format="tikz", **option)


def test_a_figure_says_its_setting():
    net = SWITCH.fix({"growth": 0}).with_schedule("sequential")
    for result in fates(net, "death", start={"a": 1}), screen(net, "death", start="a=1"):
        assert "Block-sequential updating. Pinned: growth=0. Start: a=1." in prose(result)
    assert "Synchronous updating. Not tried as pins" in prose(controls(SWITCH, "death"))
