"""How the heat map gathers, labels and samples a network's attractors."""

from collections import Counter
from pathlib import Path

import pytest
from naive_phenotypes import Model
from phenotype_cases import loaded
from random_networks import KINDS, networks

from dynalg import C, InputError, Network, draw, fates
from dynalg._draw.networks.attractor_rows import gathered, inputs_of
from dynalg._draw.networks.heatmap import Request, heat_map
from dynalg._draw.render.scene import Label, Paint, Shape
from dynalg._draw.subjects import scene_of
from dynalg._networks.network import space_in

# Of its 96 attractors, 64 have `on` off. The others need the input i0.
LATCH = Network({"on": "on & i0"} | {f"i{k}": f"i{k}" for k in range(6)})


def texts(scene):
    return [item.text for item in scene.items if isinstance(item, Label)]


def prose(subject, **options):
    return " ".join(texts(scene_of(subject, **options)))


def row_of(scene, name):
    """Return the fill of each gene's cell in a row, and the row's share."""
    labels = [item for item in scene.items if isinstance(item, Label)]
    y = next(label.at.imag for label in labels if label.text == name)
    genes = {round(label.at.real, 3): label.text for label in labels if label.upright}
    level = [item for item in scene.items if abs(item.at.imag - y) < 1e-6]
    cells = [i for i in level if isinstance(i, Shape) and i.width == i.height]
    shares = [i.text for i in level if isinstance(i, Label) and "%" in i.text]
    return {genes[round(cell.at.real, 3)]: cell.fill for cell in cells}, shares


@pytest.mark.parametrize("subject", [LATCH, LATCH.to_table()], ids=["network", "table"])
def test_attractors_that_differ_only_in_inputs_share_a_row(subject):
    scene, free = scene_of(subject), {f"i{k}": Paint.SKY for k in range(6)}
    assert row_of(scene, "fixed point ×64") == (free | {"on": Paint.PAPER}, ["75%"])
    assert row_of(scene, "fixed point ×32") == (
        free | {"on": Paint.BLUE, "i0": Paint.BLUE},
        ["25%"],
    )
    assert "96 attractors" in prose(subject) and "Not shown" not in prose(subject)
    said = prose(subject, basins=False)
    assert "×64" in said and "%" not in said and "--sample" not in said


@pytest.mark.parametrize("kind", KINDS)
def test_gathering_matches_brute_force(kind, tmp_path):
    for network, successors in networks(kind, 3, tmp_path):
        steps = [(network.levels(s), network.levels(int(t))) for s, t in enumerate(successors)]
        inputs = [
            gene
            for at, gene in enumerate(network.genes)
            if all(a[at] == b[at] for a, b in steps) and len({a[at] for a, _ in steps}) > 1
        ]
        assert inputs_of(network.to_table()) == inputs and set(inputs_of(network)) <= set(inputs)
        kept = [at for at, gene in enumerate(network.genes) if at and gene not in inputs]
        copies, weights, found = Counter(), Counter(), list(network.attractors())
        for cycle, basin in found:
            seen = [tuple([network.levels(state)[at] for at in kept]) for state in cycle]
            course = min([(*seen[at:], *seen[:at]) for at in range(len(seen))])
            copies[course] += 1
            weights[course] += basin
        space = space_in(network)
        rows = gathered(found, space, space.part([network.genes[at] for at in kept]))
        expected = [(len(course), copies[course], weights[course]) for course in copies]
        assert sorted([row[:3] for row in rows]) == sorted(expected)


def test_chosen_genes_gather_what_looks_alike():
    said = prose(Network({"a": "b", "b": "a", "c": "d", "d": "c"}), genes="a")
    assert "cycle of 2 ×4" in said and "differ only in genes that are not shown" in said


def test_outcomes_have_their_attractors_and_shares():
    found = texts(scene_of(LATCH, phenotypes={"lit": "on"}))
    assert {"never lit: 64 attractors, 75%", "lit: 32 attractors, 25%"} <= set(found)
    assert "lit: 32 attractors" in texts(scene_of(LATCH, phenotypes={"lit": "on"}, basins=False))


def test_a_rare_outcome_is_not_crowded_out():
    rules = {f"{a}{k}": f"{b}{k}" for k in range(5) for a, b in ("xx", "yx")}
    network, every = Network(rules), " & ".join([f"y{k}" for k in range(5)])
    said = prose(network, phenotypes={"all": every})
    assert "31 attractors (16 shown)" in said and "all: 1 attractor, 3.1%" in said
    assert "15 more attractors, with 46.9%" in said
    said = prose(network, phenotypes=["y0", "y1", "y2", "y3"])
    assert "8 more attractors, with 25%" in said and "4 more outcomes: " in said


def test_sampled_basins_are_marked():
    options = {"phenotypes": {"lit": "on"}, "sample": 1000}
    scene = scene_of(LATCH, **options)
    lit = sum([a.samples for a in LATCH.attractors(sample=1000) if a.cycle[0] % 2])
    assert row_of(scene, "fixed point ×32")[1][0].startswith(f"≈{lit / 10:g}% (")
    assert any(t.startswith(f"lit: 32 attractors, ≈{lit / 10:g}% (") for t in texts(scene))
    assert "1,000 random starts" in prose(LATCH, **options)
    assert scene == scene_of(LATCH, seed=0, **options) != scene_of(LATCH, seed=1, **options)
    assert "No start reached a row at ≈0%" in prose(LATCH, sample=1)


def test_basins_that_are_left_out_name_the_way_out():
    network = Network({f"g{k}": f"g{(k + 1) % 30} & g{(k + 7) % 30}" for k in range(30)})
    assert "--sample 1000000" in " ".join(texts(heat_map(network, None, Request(), 1)))
    assert "left out" not in " ".join(texts(heat_map(network, None, Request(basins=True), 1)))


def test_only_a_network_with_inputs_is_told_to_pin_them():
    said = prose(Network({f"g{k}": f"!g{k}" for k in range(40)}))
    assert "too many to list" in said and "Pin genes" in said and "input" not in said
    assert "Pin inputs such as" in prose(Network({f"g{k}": f"g{k}" for k in range(40)}))


@pytest.mark.parametrize("option", [{"phenotypes": "on"}, {"sample": 9}, {"basins": False}])
def test_options_for_attractors_are_refused_elsewhere(option):
    others = [(C(2), None), (LATCH, "wiring"), (LATCH, "trees"), (fates(LATCH, "on"), None)]
    for subject, view in others:
        with pytest.raises(InputError, match="is for a network's attractors"):
            draw(subject, format="tikz", view=view, **option)


@pytest.mark.parametrize(
    "options",
    [
        {"seed": 1},
        {"sample": 0},
        {"sample": 9, "basins": False},
        {"basins": "no"},
        {"phenotypes": []},
    ],
)
def test_bad_options(options):
    with pytest.raises(InputError):
        draw(LATCH, format="tikz", **options)


def test_the_command(run):
    Path("n.bnet").write_text("on, on & go\ngo, go\n")
    assert run("draw n.bnet --phenotype 'Th1: on' --sample 100 --seed 2 -o a.tikz").status == 0
    network = Network({"on": "on & go", "go": "go"})
    expected = draw(network, format="tikz", phenotypes={"Th1": "on"}, sample=100, seed=2)
    assert Path("a.tikz").read_bytes() == expected.data
    for line in [
        "n.bnet --seed 1",
        "C2 --phenotype on",
        "C2*X=C6 --no-basins",
        "n.bnet --phenotype z",
    ]:
        assert run(f"draw {line} -o b.tikz").status == 2 and not Path("b.tikz").exists()


def test_the_pins_and_the_schedule_are_stated():
    said = prose(LATCH.fix({"i0": 0}).with_schedule("sequential"))
    assert "Block-sequential updating. Pinned: i0=0." in said


def test_level_1_has_its_number_if_there_are_higher_ones(tmp_path):
    model = Model([2, 1], [[(True, 1)], [(True, 1)]])
    scene = scene_of(loaded(model, tmp_path))
    assert texts(scene).count("1") == 2 and "at that level" in texts(scene)  # A cell, and its key.
