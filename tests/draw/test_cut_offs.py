"""What is too large for a picture is refused, cut short or summarised."""

import pytest

from dynalg import C, LimitError, Network, System, Table, draw, limits
from dynalg._draw import notebook
from dynalg._draw.render import image
from dynalg._draw.render.scene import Label, Scene
from dynalg._draw.subjects import scene_of
from dynalg._draw.systems import components as systems


def labels(scene):
    return [item.text for item in scene.items if isinstance(item, Label)]


@pytest.mark.parametrize("view", ["wiring", "attractors"])
def test_a_long_gene_name_is_cut(view):
    network = Network({"g" * 22: "1", "h" * 23: "0"})
    assert {"g" * 22, "h" * 21 + "…"} <= set(labels(scene_of(network, view)))


@pytest.mark.parametrize(
    ("subject", "view"),
    [
        ([C(1)] * 401, None),
        ("+".join(["1"] * 400) + " = 400", None),
        (Network({f"g{k}": "0" for k in range(401)}), "wiring"),
    ],
    ids=["gallery", "identity", "wiring"],
)
def test_too_much_for_one_picture(subject, view):
    with pytest.raises(LimitError, match="400"):
        draw(subject, format="tikz", view=view)


def test_the_trees_of_a_network_with_no_table(monkeypatch):
    monkeypatch.setattr(limits, "states", 4)
    network = Network({gene: f"!{gene}" for gene in "abc"})
    assert scene_of(network, "trees") == scene_of(4 * C(2))


def test_names_that_make_a_picture_too_wide_are_dropped(monkeypatch):
    table = Table([0, 0], ["cyclic", "transient"])
    assert "transient" in labels(scene_of(table))
    monkeypatch.setattr(systems, "_WIDEST_NAMED", 1)
    assert labels(scene_of(table)) == ["cyclic"]


def test_a_huge_image_has_fewer_dots_to_the_inch():
    png = image.render(Scene((), 7200, 10), "png")
    assert int.from_bytes(png[16:20]) == 6000


@pytest.mark.parametrize("bound", ["_MOST_CYCLIC", "_MOST_ARROWS", "_MOST_SECONDS"])
def test_a_notebook_gives_up_quietly(monkeypatch, bound):
    monkeypatch.setattr(notebook, bound, 1e-9 if bound == "_MOST_SECONDS" else 0)
    assert notebook.quick_svg(System.from_successors([0, 0, 1, 2])) is None
