"""Pictures are checked as geometry: what they show is read back from their shapes and arrows."""

import math
import random
import re
import subprocess
import sys
from collections import Counter
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import oracle
import pytest
from conftest import YEAST

import dynalg
from dynalg import C, Equation, Forest, InputError, Network, System, Table, X, draw, load_network
from dynalg._draw.api import picture_format
from dynalg._draw.notebook import quick_svg
from dynalg._draw.render import text, tikz
from dynalg._draw.render.scene import Label, Line, Paint, Shape, corners
from dynalg._draw.subjects import scene_of
from dynalg._draw.systems import charts, folding
from dynalg._draw.systems.equations import equations
from dynalg._tables.states import Space, Variable
from dynalg._tables.table import table_on

S = System.from_successors
AWKWARD = ['a "b", c', "é ñ", "<x>&y", "50%_$a$", r"\input{x}", "=1+2", "NF-κB", "~^#|--", "}{"]


def random_system(n, seed=1):
    return S(np.random.default_rng(seed).integers(0, n, n))


def path(n):
    return S(np.maximum(np.arange(n) - 1, 0))


def network(genes, seed):
    rng = random.Random(seed)
    rules = [(rng.sample(range(genes), 2), rng.getrandbits(4)) for _ in range(genes)]
    f = [
        sum(
            (r >> (2 * (s >> a & 1) + (s >> b & 1)) & 1) << i for i, ((a, b), r) in enumerate(rules)
        )
        for s in range(2**genes)
    ]
    return table_on(Space(Variable(f"Gene{i}", (0, 1)) for i in range(genes)), np.array(f))


def items(scene, kind):
    return [item for item in scene.items if isinstance(item, kind)]


def texts(scene):
    return [label.text for label in items(scene, Label)]


def nodes_of(scene):
    return [shape for shape in items(scene, Shape) if shape.fill and shape.edge]


def name_in(scene, node):
    return " ".join(label.text for label in items(scene, Label) if node.distance(label.at) <= 0)


def arrows_of(scene):
    """Return {tail: head}, by the nodes that lie nearest to each arrow's ends."""
    nodes, found = nodes_of(scene), {}
    for line in items(scene, Line):
        if line.head:
            tail, head = (
                min(range(len(nodes)), key=lambda i, end=end: nodes[i].distance(end))
                for end in (line.at, line.at + line.span)
            )
            assert tail not in found
            found[tail] = head
    return found


def box(item):
    places = corners(item)
    xs, ys = [p.real for p in places], [p.imag for p in places]
    return min(xs), min(ys), max(xs), max(ys)


def boxes_meet(a, b, slack=1e-6):
    return all(min(a[k + 2], b[k + 2]) - max(a[k], b[k]) > slack for k in (0, 1))


def cross(s, t):
    def side(line, place):
        return ((place - line.at) / line.span).imag

    return all(side(a, b.at) * side(a, b.at + b.span) < -1e-9 for a, b in [(s, t), (t, s)])


def check_geometry(scene):
    boxes = {item: box(item) for item in scene.items}
    for left, bottom, right, top in boxes.values():
        assert min(left, bottom, scene.width - right, scene.height - top) > -1e-6
    nodes, labels = nodes_of(scene), items(scene, Label)
    arrows = [line for line in items(scene, Line) if line.head]
    assert nodes  # An empty picture would pass all the rest.
    for a, b in combinations(nodes, 2):
        assert abs(a.at - b.at) > a.radius + b.radius or not boxes_meet(boxes[a], boxes[b])
    for a, b in combinations(labels, 2):
        assert not boxes_meet(boxes[a], boxes[b]), (a, b)
    for node in nodes:
        for label in labels:
            if boxes_meet(boxes[node], boxes[label]):
                assert all(node.distance(corner) <= 0.1 for corner in corners(label)), label
        for line in arrows:
            if boxes_meet(boxes[node], boxes[line], -1):
                assert all(node.distance(line.point(i / 20)) > 0 for i in range(1, 21))
    assert all(line.length > 5 for line in arrows)
    for s, t in combinations([line for line in arrows if not line.turn], 2):
        assert not cross(s, t)


def test_every_small_system_is_read_back_from_its_picture():
    for n in range(1, 7):
        for f in oracle.systems(n):
            system = S(f)
            scene = scene_of(system)
            check_geometry(scene)
            arrows = arrows_of(scene)
            distinct = sum(system.components())
            assert S([arrows[i] for i in range(distinct.size)]) == distinct
            copies = [f"×{k}" for k in system.components().values() if k > 1]
            assert sorted(texts(scene)) == sorted(copies)


@pytest.mark.parametrize("seed", range(12))
def test_named_states_point_to_their_successors(seed):
    rng = random.Random(seed)
    f = oracle.random_map(rng, rng.randint(2, 40))
    names = [f"{s}{'m' * rng.choice([0, 0, 1, 5])}" for s in range(len(f))]
    scene = scene_of(Table(f, names))
    check_geometry(scene)
    drawn = [name_in(scene, node) for node in nodes_of(scene)]
    found = {drawn[tail]: drawn[head] for tail, head in arrows_of(scene).items()}
    assert found == {names[s]: names[t] for s, t in enumerate(f)}


def test_a_cycle_is_on_a_circle_and_its_trees_lie_outside():
    scene = scene_of(S([1, 2, 3, 4, 0, 0, 0, 5, 5, 7, 2]))
    nodes = nodes_of(scene)
    arcs = [line for line in items(scene, Line) if line.turn]
    centre = arcs[0].centre
    assert [abs(arc.centre - centre) for arc in arcs] == pytest.approx([0] * 5, abs=1e-6)
    assert len(arrows_of(scene)) == 11
    for tail, head in arrows_of(scene).items():
        drop = abs(nodes[tail].at - centre) - abs(nodes[head].at - centre)
        assert abs(drop) < 1e-6 if nodes[tail].fill is Paint.BLUE else drop > 10


def test_a_network_shows_the_genes_that_are_on():
    table = network(5, 3)
    scene = scene_of(table, "trees")
    check_geometry(scene)
    drawn = sorted(name_in(scene, node) for node in nodes_of(scene))
    assert drawn == sorted(name[1:-1] or "∅" for name in table.names)


@pytest.mark.parametrize("n", [150, 3000])
def test_a_table_too_large_for_all_its_names_keeps_those_on_its_cycles(n):
    rng = random.Random(n)
    f = [1, 2, 0, 3, 4, *[rng.randrange(s) for s in range(5, n)], n + 1, n, n + 3, n + 2]
    f = oracle.shuffled(rng, f)
    scene = scene_of(Table(f, [f"s{s}" for s in range(len(f))]))
    check_geometry(scene)
    drawn = [name_in(scene, node) for node in nodes_of(scene)]
    found = {drawn[t]: drawn[h] for t, h in arrows_of(scene).items() if drawn[t].startswith("s")}
    assert found == {f"s{s}": f"s{f[s]}" for ring in oracle.cycles(f) for s in ring}


def test_a_huge_name_is_cut_short():
    scene = scene_of(Table([1, 0], ["x" * 10**5, "many words " * 10**4]))
    check_geometry(scene)
    assert max(scene.width, scene.height) < 1000
    assert sum(line.endswith("…") for line in texts(scene)) == 2


LARGE = {
    "random": lambda: random_system(20_000),
    "product": lambda: random_system(60) * random_system(70, 2),
    "network": lambda: network(11, 1).system,
    "compact": lambda: 10**30 * C(10**40) + S([0, 0]) ** 100,
    "wound": lambda: C(10**20) * S([1, 2, 0, 0, 3]),
    "huge": lambda: S([0, 0, 1, 1]) ** 40 * 9**5000,
    "path": lambda: path(5000),
    "comb": lambda: S([0, *range(999), *range(1000)]),
    "many": lambda: S(oracle.add(*oracle.systems(7))),
    "cycles": lambda: sum(C(n) for n in range(1, 300)),
}


@pytest.mark.parametrize("name", LARGE)
def test_a_summary_is_tidy_and_fits_a_page(name):
    system = LARGE[name]()
    scene = scene_of(system)
    check_geometry(scene)
    assert max(scene.width, scene.height) < 1300
    assert texts(scene)[0].startswith(f"{text.number(system.size)} states")


@pytest.mark.parametrize("name", LARGE)
@pytest.mark.parametrize("budget", [8, 90])
def test_folding_accounts_for_every_state(name, budget):
    for component in list(LARGE[name]().components())[-5:]:
        [(u, length)] = component._parts
        sketch = folding.fold_component(u, length, budget)
        assert len(sketch) <= budget + 2 * folding.WHOLE_CYCLE
        weights = []
        for node in sketch:
            weights.append(node.copies * (1 if node.parent is None else weights[node.parent]))
        states = sum(w * (node.hidden or 1) for w, node in zip(weights, sketch, strict=True))
        assert states == component.size


def test_equal_subtrees_are_drawn_once():
    f = [0, *[0] * 100, *[s for s in range(1, 101) for _ in range(3)]]
    scene = scene_of(S(f))
    names = [name_in(scene, node) for node in nodes_of(scene)]
    found = {names[tail]: names[head] for tail, head in arrows_of(scene).items()}
    assert found == {"×3": "×100", "×100": "", "": ""}


def test_a_summary_says_what_it_leaves_out():
    lines = texts(scene_of(sum(C(n) for n in range(1, 101))))
    assert {
        "(a) cycle of 100",
        "and 92 other components",
        "4,278 states",
        "the others together: 84.7%",
    } <= set(lines)


def test_depths_are_counted_without_a_table():
    table = Table(np.random.default_rng(5).integers(0, 3000, 3000))
    counts = np.bincount(table.depths).tolist()
    assert charts.depth_counts(10**30 * C(7) * table.system) == [7 * 10**30 * n for n in counts]
    some = charts.depth_counts(table.system, work=100)
    assert some == counts[: len(some)] != counts
    assert any("lie deeper" in line for line in texts(charts.depths(some, 3000)))


def test_bars_are_in_proportion():
    bars = items(charts.depths([2, 8, 4], 14), Shape)
    assert [bar.height / bars[0].height for bar in bars] == [1, 4, 2]
    bars = items(charts.basins([("a", 3 * 10**400, 1), ("b", 10**400, 1)], 4 * 10**400), Shape)
    assert bars[0].width == pytest.approx(3 * bars[1].width)


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (1764, "1,764"),
        (10**30, "10³⁰"),
        (25 * 10**29, "2.5·10³⁰"),
        (2**100, "≈1.27·10³⁰"),
        (10**40 - 6, "≈10⁴⁰"),
        pytest.param(10**5000, "10⁵⁰⁰⁰", id="huge"),
    ],
)
def test_numbers_say_when_they_are_rounded(value, written):
    assert text.number(value) == written


def test_forests_grow_upwards():
    for forest in oracle.forests(6):
        forest = Forest.from_parents(oracle.parents(forest))
        scene = scene_of(forest)
        check_geometry(scene)
        nodes, arrows = nodes_of(scene), arrows_of(scene)
        assert all(nodes[tail].at.imag > nodes[head].at.imag for tail, head in arrows.items())
        drawn = Forest.from_parents([arrows.get(i) for i in range(len(nodes))])
        assert drawn == sum(forest.trees())


def test_a_large_forest_is_folded():
    scene = scene_of(random_system(300).unroll(30) + 2)
    check_geometry(scene)
    assert {"∞", "and 18 other trees"} <= set(texts(scene))


def panels(scene):
    """Read back the system in each frame, from left to right, leaving out multiplicities."""
    nodes, arrows, found = nodes_of(scene), arrows_of(scene), []
    for frame in [shape for shape in items(scene, Shape) if not shape.fill]:
        inside = [i for i, node in enumerate(nodes) if frame.distance(node.at) <= 0]
        found.append(S([inside.index(arrows[i]) for i in inside]))
    return found


def test_an_equation_shows_its_solution_in_place_of_x():
    a, x = S([0, 0, 1]), S([1, 0, 0, 3])
    scene = scene_of(dynalg.solve(a * X, a * x))
    check_geometry(scene)
    assert panels(scene) == [a, x, a * x]
    assert texts(scene) == ["A", "×", "X", "=", "B"]


def equation(p, x, b):
    return equations([Equation(p, b)], {"X": x})


def test_a_polynomial_shows_each_term():
    p, x = C(2) * X**2 + 5 * X + 1, S([0, 0])
    scene = equation(p, x, p(x))
    check_geometry(scene)
    assert panels(scene) == [C(2), x, x, sum(p(x).components())]
    assert " ".join(texts(scene)) == "A₂ × X 2 + 5 × X + 1 = ×5 B"


def test_no_solution_is_a_question_mark_with_the_reason():
    found = dynalg.solve(C(2) * X, C(3))
    scene = scene_of(found)
    check_geometry(scene)
    assert panels(scene) == [C(2), 0, C(3)]
    assert "?" in texts(scene)
    assert " ".join(texts(scene)).endswith(f"No solution: {found.reason}")


def test_an_equation_over_unrolls_or_forests():
    assert "equal unrolls" in texts(scene_of(dynalg.solve_unrolls(C(2) * X, C(6))))[-1]
    fork = Forest.from_parents([None, 0, 0])
    scene = scene_of(dynalg.solve(fork * X + 2 * X**2, 3 * fork * fork))
    check_geometry(scene)
    assert " ".join(texts(scene)) == "2 × X 2 + A₁ × X = ×3 B"


def test_large_equations_stay_tidy():
    a, x = random_system(30), random_system(400)
    check_geometry(equation(a * X, x, a * x))
    p = (X + 1) ** 50 + C(2) * X ** (10**30)
    scene = equation(p, System(1), 2**50 + C(2))
    check_geometry(scene)
    assert {"+ … +", "10³⁰"} <= set(texts(scene))


def test_names_stay_text_in_svg():
    names = [*AWKWARD, "漢字", "a\x00b"]
    root = ElementTree.fromstring(draw(Table([0] * len(names), names)).data)
    found = [element.text for element in root.iter("{http://www.w3.org/2000/svg}text")]
    assert sorted(found) == sorted([*AWKWARD, "漢字", r"a\x00b"])


def test_names_stay_text_in_tikz():
    source = draw(Table([0] * len(AWKWARD), AWKWARD), format="tikz").data.decode()
    found = re.findall(r"^\\node\[.*?\] at \(.*?\) \{(.*)\};$", source, re.MULTILINE)
    assert found == [
        r"a\ \texttt{\char34}b\texttt{\char34}{,}\ c",
        r"é\ ñ",
        r"\ensuremath{<}x\ensuremath{>}\&y",
        r"50\%\_{\char36}a{\char36}",
        r"\ensuremath{\backslash}input\ensuremath{\lbrace}x\ensuremath{\rbrace}",
        "=1+2",
        r"NF{-}\ensuremath{\kappa}B",
        r"\textasciitilde{}\textasciicircum{}\#\ensuremath{|}{-}{-}",
        r"\ensuremath{\rbrace}\ensuremath{\lbrace}",
    ]
    assert tikz.escape("10³⁰") == r"10\textsuperscript{30}"
    assert tikz.escape("ą字") == r"\ifdefined\Uchar ą\else a\fi{}\ifdefined\Uchar 字\else ?\fi{}"


def test_tikz_arcs_end_where_the_scene_says():
    scene = scene_of(C(1) + S([1, 2, 0, 0]))
    pattern = r"\((.*),(.*)\) arc\[start angle=(.*), end angle=(.*), radius=(.*)\]"
    ends = []
    for match in re.findall(pattern, tikz.render(scene).decode()):
        x, y, start, end, radius = map(float, match)
        turned = np.exp(1j * math.radians(end)) - np.exp(1j * math.radians(start))
        ends.append(complex(x, y) + radius * turned)
    arcs = [line.at + line.span for line in items(scene, Line) if line.turn]
    assert len(arcs) == 4
    assert ends == pytest.approx(arcs, abs=0.05)


def test_text_is_no_wider_than_the_room_kept_for_it():
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(family="DejaVu Sans", size=10)
    for character in [*map(chr, range(33, 127)), *"éÖκΩж×≈∞∅…·³₂"]:
        width = text_to_path.get_text_width_height_descent(character * 20, font, False)[0]
        assert width <= text.width(character * 20, 10) + 1, character


def test_a_png_has_ink_where_the_scene_has_nodes(tmp_path):
    from matplotlib.image import imread

    system = S([1, 2, 0, 0, 3, 3])
    draw(system, tmp_path / "a.png")
    pixels, scene = imread(tmp_path / "a.png")[::-1, :, :3], scene_of(system)
    scale = pixels.shape[1] / scene.width
    found = Counter()
    for node in nodes_of(scene):
        pixel = pixels[int(node.at.imag * scale), int(node.at.real * scale)]
        found[bytes((pixel * 255).round().astype(np.uint8)).hex().upper()] += 1
    assert found == {Paint.BLUE.value: 3, Paint.PAPER.value: 3}
    assert all(edge.min() == 1 for edge in (pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1]))


@pytest.mark.parametrize(
    ("name", "start"),
    [("a.svg", b"<?xml"), ("a.PNG", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.tex", b"% Drawn")],
)
def test_files_are_the_same_whatever_the_settings(tmp_path, name, start):
    import matplotlib

    assert draw(S([1, 0, 0]) + 2, tmp_path / name) is None
    data = (tmp_path / name).read_bytes()
    assert data.startswith(start)
    assert b"CreationDate" not in data and b"dc:date" not in data
    with matplotlib.rc_context({"text.usetex": True, "savefig.bbox": "tight"}):
        assert draw(2 + S([1, 0, 1]), format=name[2:]).data == data
        assert matplotlib.rcParams["text.usetex"]


def test_another_process_draws_the_same_from_a_shuffled_table_without_matplotlib():
    rng = random.Random(4)
    f = oracle.multiply(oracle.random_map(rng, 30), oracle.add(*oracle.systems(4)))
    code = (
        "import sys; sys.modules['matplotlib'] = None; import dynalg;"
        f"system = dynalg.System.from_successors({oracle.shuffled(rng, f)});"
        "sys.stdout.buffer.write(dynalg.draw(system, format='tikz').data)"
    )
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True)
    assert done.stdout == draw(S(f), format="tikz").data


def test_integers_and_empty_values():
    assert texts(scene_of(np.int64(7))) == ["×7"]
    assert texts(scene_of(0)) == texts(scene_of(Table([]))) == ["0 (no states)"]
    assert texts(scene_of(Forest())) == ["0 (no trees)"]


@pytest.mark.parametrize(
    ("subject", "name", "format", "message"),
    [
        (1, "a.jpg", None, "end it in .svg"),
        (1, "a", None, "end it in .svg"),
        (1, "a.svg", "gif", "'gif' is not a picture format"),
        (1, "missing/a.tikz", None, "cannot write"),
        (-1, "a.tikz", None, "-1"),
        ([0, 0], "a.tikz", None, "cannot draw this list"),
        (C(2) * X, "a.tikz", None, "part of an equation"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(tmp_path, subject, name, format, message):
    with pytest.raises(InputError, match=message):
        draw(subject, tmp_path / name, format=format)
    assert not list(tmp_path.iterdir())


def test_without_matplotlib(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r"as PNG needs .* matplotlib.*\[draw\]"):
        picture_format("a.png")
    assert picture_format("a.tex") == "tikz"
    assert quick_svg(S([0, 0])) is None


def test_a_notebook_shows_pictures_where_they_help():
    system = S([1, 0, 0])
    assert system._repr_svg_() == draw(system)._repr_svg_() == draw(system).data.decode()
    assert draw(system, format="png")._repr_png_().startswith(b"\x89PNG")
    assert draw(system, format="pdf")._repr_svg_() is None
    assert "≈1.27·10³⁰" in quick_svg(S([0, 0]) ** 100)
    assert quick_svg(C(2) + C(3)) is None
    assert quick_svg(System(0)) is None
    assert quick_svg(path(110_000)) is None


def test_a_heat_map_shows_each_gene_of_each_attractor():
    network = load_network(YEAST)
    scene = scene_of(network)
    columns = {i.text: i.at.real for i in scene.items if isinstance(i, Label) and i.upright}
    cells = [i for i in scene.items if isinstance(i, Shape) and i.width == i.height]
    levels = sorted({round(cell.at.imag, 3) for cell in cells}, reverse=True)[:7]
    lit = {(round(c.at.real, 3), round(c.at.imag, 3)) for c in cells if c.fill is Paint.BLUE}
    shown = [{g for g, x in columns.items() if (round(x, 3), y) in lit} for y in levels]
    assert shown[:3] == [{"Cdh1", "Sic1"}, {"SBF", "Cln12"}, {"MBF", "Cdh1", "Sic1"}]
    assert list(columns)[:5] == ["MBF", "SBF", "Cln12", "Cdh1", "Sic1"] and "86.1%" in texts(scene)
    assert scene.width > 1.3 * scene.height and "Cdh1" in network._repr_svg_()


def test_a_heat_map_needs_no_table_and_keeps_the_gene_that_differs():
    rules = {f"g{k}": "1" for k in range(90)} | {"last": "last & g0"}
    scene = scene_of(Network(rules))
    assert [i.text for i in scene.items if isinstance(i, Label) and i.upright] == ["last"]
    assert {"75%", "25%"} <= set(texts(scene)) and scene.width > 1.3 * scene.height


def test_a_bar_is_one_basin():
    words = texts(scene_of(8 * S([0] * 300) + S([0] * 600)))
    assert "10% each (8 basins)" in words and "20%" in words and "80%" not in words


def test_cut_names_start_with_what_differs():
    genes = [f"a_long_gene_name_number_{k}" for k in range(60)]
    network = Network(dict.fromkeys(genes, "1") | {"last": "last"}).fix(dict.fromkeys(genes, 1))
    words = texts(scene_of(network, "trees"))
    assert "…" in words and any("last" in word for word in words)


def test_identities_factors_and_galleries(run):
    assert " ".join(texts(scene_of("2*C2 = C2*C2"))) == "2 × C2 = C2 × C2"
    assert " ".join(texts(scene_of("2C2 + 1 >= (1 + C2)^2"))) == "1 + C2 2 is not part of 2C2 + 1"
    assert " ".join(texts(scene_of(C(6), "factors"))) == "C6 = C2 × C3"
    assert texts(scene_of({"$a$": C(2), "b": C(3)})) == ["$a$", "b"]
    assert texts(scene_of([C(2), 1], captions=True)) == ["C2", "1"]
    with pytest.raises(InputError, match="one caption for each"):
        draw([C(2), C(3)], captions=["a"])
    assert (
        run("draw C4=2C2 -o a.tikz").status == 1 and run("draw C2 --wiring -o a.tikz").status == 2
    )
