"""The signs of a wiring, against brute force, and the marks that show them."""

from collections import defaultdict
from pathlib import Path

import pytest
from random_networks import KINDS, networks

from dynalg import C, InputError, LimitError, Network, draw
from dynalg._draw.render.scene import Label, Line, Paint, Shape
from dynalg._draw.subjects import scene_of
from dynalg._networks.network import workings_of
from dynalg._networks.structure.signs import Sign


def labels(scene):
    return [item for item in scene.items if isinstance(item, Label)]


def brute_signs(network, successors):
    step = {network.levels(s): network.levels(int(t)) for s, t in enumerate(successors)}
    found = defaultdict(lambda: Sign(0))
    for state, after in step.items():
        for at, regulator in enumerate(network.genes):
            raised = step.get((*state[:at], state[at] + 1, *state[at + 1 :]), after)
            for target, old, new in zip(network.genes, after, raised, strict=True):
                if old != new:
                    found[regulator, target] |= Sign.ACTIVATES if new > old else Sign.INHIBITS
    return found


@pytest.mark.parametrize("kind", KINDS)
def test_signs_match_brute_force(kind, tmp_path):
    for network, successors in networks(kind, 12 if kind == "levels" else 3, tmp_path):
        assert workings_of(network).signs(workings_of(network).named_wiring()) == brute_signs(
            network, successors
        )
        first, second = network.genes[:2]
        for variant in (network.fix({first: 1}), network.with_schedule([[second], [first]])):
            expected = brute_signs(variant, variant.to_table().successors)
            assert workings_of(variant).signs(workings_of(variant).named_wiring()) == expected


def test_a_sparse_wiring_has_heads_bars_and_dots():
    rules = {"a": "b", "b": "!a", "c": "a & (d | !d)", "d": "0", "e": "c & !d | !c & d"}
    scene = scene_of(Network(rules), "wiring")
    places = {i.text: i.at for i in labels(scene) if i.text in rules}
    floor = max([i.at.imag for i in labels(scene) if i.text in ("activates", "inhibits")]) + 5
    lines = [i for i in scene.items if isinstance(i, Line) and i.at.imag > floor]

    def nearest(point):
        return min(places, key=lambda gene: abs(places[gene] - point))

    ends = sorted([(nearest(i.at) + nearest(i.at + i.span), i.colour.name, i.head) for i in lines])
    assert ends == [
        ("ab", "RED", False),
        ("ac", "GREY", True),
        ("ba", "GREY", True),
        ("bb", "RED", False),  # The bar.
        ("ce", "BLUE", False),
        ("de", "BLUE", False),
    ]
    fills = [i.fill for i in scene.items if isinstance(i, Shape) and i.at.imag > floor]
    assert (fills.count(Paint.AZURE), fills.count(Paint.BLUE)) == (2, 2)
    assert places["e"].imag < places["c"].imag < places["a"].imag


def is_matrix(network, **options):
    return "regulator" in [i.text for i in labels(scene_of(network, "wiring", **options))]


def test_a_module_of_23_genes_is_a_graph_whose_arrows_miss_the_names():
    rules = {f"gene{k}": f"gene{(k + 1) % 23} & !gene{(5 * k + 3) % 23}" for k in range(23)}
    scene = scene_of(Network(rules), "wiring")
    middles = [i.at for i in labels(scene) if i.text in rules]
    nodes = [i for i in scene.items if isinstance(i, Shape) and i.at in middles]
    points = [p for i in scene.items if isinstance(i, Line) for p in i.probes(2)]
    assert len(nodes) == 23 and min([n.distance(p) for n in nodes for p in points]) > -2


def test_either_layout_can_be_asked_for(run):
    dense = Network(dict.fromkeys("abcde", "a & b & c & d & e"))
    assert is_matrix(dense) and not is_matrix(dense, layout="graph")
    assert scene_of(dense, "wiring", layout="graph") == scene_of(dense, "wiring", layout="graph")
    assert not is_matrix(Network({"a": "0"}))
    with pytest.raises(LimitError, match="up to 100 genes and 200 arrows, and this has 101 and 0"):
        is_matrix(Network({f"g{k}": "0" for k in range(101)}), layout="graph")
    with pytest.raises(InputError, match="is graph or matrix, not 'ring'"):
        is_matrix(dense, layout="ring")
    Path("n.bnet").write_text("a, b\nb, a\n")
    assert run("draw n.bnet --wiring --layout matrix -o a.tikz").status == 0
    assert "regulator" in Path("a.tikz").read_text()
    assert "is for a network's wiring" in run("draw n.bnet --layout graph -o a.tikz").err


def test_a_matrix_is_of_regulators_by_targets():
    rules = {"out": "g3 & !g4 | !g3 & g4", "g0": "!g11"} | {f"g{k + 1}": f"g{k}" for k in range(11)}
    found = labels(scene_of(Network(rules), "wiring", layout="matrix"))
    rows = {round(i.at.imag, 3): i.text for i in found if i.text in rules and not i.upright}
    columns = {round(i.at.real, 3): i.text for i in found if i.text in rules and i.upright}
    marks = {
        (rows[round(i.at.imag, 3)], columns[round(i.at.real, 3)]): i.text
        for i in found
        if i.text in "+−±" and round(i.at.imag, 3) in rows
    }
    chain = {(f"g{k}", f"g{k + 1}"): "+" for k in range(11)}
    assert marks == chain | {("g11", "g0"): "−", ("g3", "out"): "±", ("g4", "out"): "±"}
    assert columns[max(columns)] == rows[min(rows)] == "out"


def test_a_choice_of_genes(run):
    network = Network({"a": "!c", "b": "a", "c": "b", "d": "1"})
    for subject in (network, network.to_table()):
        heat = labels(scene_of(subject, genes=["d", "a"]))
        assert [i.text for i in heat if i.upright] == ["d", "a"]
    wiring = [i.text for i in labels(scene_of(network, "wiring", genes="a,b"))]
    assert wiring[0] == "2 genes, 1 regulation" and "c" not in wiring
    many = Network({f"g{k}": "g0" for k in range(401)})
    assert labels(scene_of(many, "wiring", genes=["g0", "g1"]))[0].text == "2 genes, 2 regulations"
    for subject, view in [(C(2), None), ("C2", None), (network, "trees"), ([network], None)]:
        with pytest.raises(InputError, match="is for a network's attractors"):
            draw(subject, format="tikz", view=view, genes=["a"])
    with pytest.raises(InputError, match="not a gene here"):
        draw(network, format="tikz", genes=["z"])
    with pytest.raises(InputError, match="every gene chosen is pinned"):
        draw(network.fix({"a": 1}), format="tikz", view="wiring", genes=["a"])
    assert "--genes" in run("draw C2 --genes a -o a.tikz").err
