"""What the cell-fate map shows, and says it leaves out."""

from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

from dynalg import Network, draw, load_network, perturb
from dynalg._analyses.perturbations import _restore
from dynalg._draw.render import tikz
from dynalg._draw.render.scene import Label, Line, Shape, corners
from dynalg._draw.subjects import scene_of

LATCH = Network({"on": "on | signal"})
TISSUE = Path(__file__).parents[2] / "examples" / "tissue.bnet"


def items(scene, kind):
    return [item for item in scene.items if isinstance(item, kind)]


def prose(scene):
    return " ".join([label.text for label in items(scene, Label)])


def arrows_of(scene):
    """Read a map as a person does: each box of names belongs to the arrow that it touches."""

    def inside(shape):
        return [i.text for i in items(scene, Label) if shape.distance(i.at) <= 0]

    def node_at(place):
        return " ".join(inside(min(nodes, key=lambda node: node.distance(place)))[:-1])

    nodes, found = [shape for shape in items(scene, Shape) if shape.edge], set()
    for box in [shape for shape in items(scene, Shape) if not shape.edge]:
        (line,) = [i for i in items(scene, Line) if min(map(box.distance, i.probes(1))) < 2.5]
        for name in " ".join(inside(box)).split("; "):
            found.add((node_at(line.at), name, node_at(line.point(1))))
    return found


def assert_no_labels_collide(scene):
    for (a, b), (c, d) in combinations(map(corners, items(scene, Label)), 2):
        across = min(b.real, d.real) - max(a.real, c.real)
        assert min(across, min(b.imag, d.imag) - max(a.imag, c.imag)) < 0.01


def test_arrows_have_their_perturbations_and_shares():
    scene = scene_of(table := perturb(LATCH, ["on"], among=["on", "signal"]))
    assert arrows_of(scene) == {
        ("never on", "on=1", "on"),
        ("never on", "signal=1", "on"),
        ("on", "on=0 (50%)", "never on"),
    }
    assert "2 outcomes, 4 perturbations" in prose(scene) and "(1): signal=0" in prose(scene)
    assert "Cell-fate map" in table._repr_svg_()


def test_every_label_touches_its_own_arrow_alone():
    cell = load_network(TISSUE, fix={"Damage": 0, "Ligand": 0})
    phenotypes = {"death": "Casp3", "arrest": "p16 & !Casp3", "division": "CycB & !Casp3"}
    table = perturb(cell, phenotypes, among="Growth,p16,p53,Casp3", hold=3)
    found = arrows_of(scene := scene_of(table))
    assert len(found) == sum([row.source != row.outcome for row in table])
    assert ("death", "Casp3=0 (48%)", "arrest") in found
    assert_no_labels_collide(scene)


def test_a_crowded_map_lists_its_arrows_and_counts_the_rest():
    network = Network({gene: gene for gene in "abcd"})
    scene = scene_of(perturb(network, list("abcd"), max_size=2, among=list("abcd")))
    said, arrows = prose(scene), [line for line in items(scene, Line) if line.head]
    assert len(arrows) == said.count("→") == 48 and "L: " in said and "M: " not in said
    assert "16 outcomes" in said and "112 more arrows" in said and "4 more outcomes" in said
    assert_no_labels_collide(scene)


def test_an_arrow_counts_the_names_that_have_no_room():
    many = {f"drug number {k:03}": {"on": 1} for k in range(100)}
    said = prose(scene_of(perturb(LATCH, ["on"], mutants=many)))
    assert f"and {100 - said.count('drug number')} more" in said and "drug number 000" in said


def test_one_outcome_and_no_arrow():
    scene = scene_of(perturb(Network({"a": "0", "b": "0"}), ["a"]))
    assert "never a 1 state" in prose(scene) and not items(scene, Line)


def test_a_table_that_was_cut_short_says_so():
    labels, totals, moves, _, setting = perturb(LATCH, ["on"]).__reduce__()[1]
    for done in (moves[:1], []):
        said = prose(scene_of(_restore(labels, totals, done, 7, setting)))
        assert "Incomplete: 7 perturbations not begun" in said


def test_names_stay_text():
    name = r"<b>&50%_$\x$"
    table = perturb(LATCH, {name: "on"}, mutants={name: {"on": 1}})
    assert [node.text for node in ElementTree.fromstring(draw(table).data).iter()].count(name) == 2
    assert draw(table, format="tikz").data.decode().count(f"{{{tikz.escape(name)}}};") == 2


def test_the_command(run):
    Path("n.bnet").write_text("on, on | signal\n")
    assert run("perturb n.bnet on -o map.tikz").status == 0
    assert Path("map.tikz").read_bytes() == draw(perturb(LATCH, "on"), format="tikz").data
