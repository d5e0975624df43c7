"""Writing networks, and reading them back."""

import json
import random
from pathlib import Path

import libsbml
import naive_networks as naive
import pytest
from random_networks import KINDS, networks
from samples import HOSTILE, YEAST, refusal, written

from dynalg import InputError, Network, load, load_network, load_table, save

FROZEN = Path(__file__).parent / "version2"
FORMATS = ["bnet", "aeon", "sbml", "json"]


def round_trip(network, path):
    save(network, path)
    back = load_network(path)
    assert (back.genes, back.inputs) == (network.genes, network.inputs)
    assert back.levels(back.size - 1) == network.levels(network.size - 1)
    return back


@pytest.mark.parametrize("format", FORMATS)
@pytest.mark.parametrize("kind", KINDS)
def test_round_trips(tmp_path, kind, format, effort):
    rng, path = random.Random(0), tmp_path / f"out.{format}"
    for network, f in networks(kind, effort(3, 8), tmp_path):
        if max(network.levels(network.size - 1)) > 1 and format in ("bnet", "aeon"):
            with pytest.raises(InputError, match="holds only Boolean genes"):
                save(network, path)
            continue
        assert round_trip(network, path).to_table().successors.tolist() == f
        changed = network.fix({rng.choice(network.genes): 1}).with_schedule("sequential")
        back = round_trip(changed, path)
        assert back.to_table().successors.tolist() == changed.to_table().successors.tolist()
        save(network.to_table(), path, format=format.replace("json", "network"))
        assert load_table(path).successors.tolist() == f


@pytest.mark.parametrize("source", naive.SPELLINGS)
def test_every_operator_goes_into_every_format(tmp_path, source):
    rng = random.Random(source)
    for _ in range(12):
        rules = naive.random_network(rng, 5, source)
        network = load_network(written(tmp_path, f"in.{source}", naive.text_of(rules, source)))
        for format in FORMATS:
            back = round_trip(network, tmp_path / f"out.{format}")
            assert [back.step(s) for s in range(32)] == [
                naive.successor(rules, s) for s in range(32)
            ]


def test_our_sbml_is_valid(tmp_path):
    for network, _ in [*networks("levels", 4, tmp_path), (load_network(YEAST), None)]:
        save(network.fix({network.genes[0]: 0}), tmp_path / "out.sbml")
        document = libsbml.readSBML(str(tmp_path / "out.sbml"))
        document.checkConsistency()
        errors = map(document.getError, range(document.getNumErrors()))
        assert [error.getMessage() for error in errors if error.isError()] == []


@pytest.mark.parametrize("format", FORMATS)
def test_odd_names_come_back_or_are_refused(tmp_path, format):
    kept = 0
    for name in filter(None, HOSTILE):
        network = Network({name: "!z", "z": '"' + name.replace('"', '""') + '"'})
        assert Network(network.rules) == network
        try:
            save(network, tmp_path / f"out.{format}")
        except InputError as error:
            assert "cannot be written" in str(error)
            continue
        assert load_network(tmp_path / f"out.{format}") == network, name
        kept += 1
    assert kept >= (5 if format in ("bnet", "aeon") else len(HOSTILE) - 3)


def test_a_note_counts_only_while_its_rule_stands(tmp_path):
    save(Network({"a": "b & c"}).fix({"b": 1}), path := tmp_path / "n.bnet")
    assert path.read_text().splitlines()[1:4] == ["a, b & c", "b, 1", "c, c"]
    path.write_text(path.read_text().replace("b, 1", "b, a").replace("c, c", "c, !c"))
    assert load_network(path) == Network({"a": "b & c", "b": "a", "c": "!c"})


def test_other_formats_get_the_table_or_the_system(tmp_path):
    network = load_network(YEAST)
    for name in ("t.csv", "t.npy", "t.dyn"):
        save(network, tmp_path / name)
        assert load(tmp_path / name) == load(YEAST)
    with pytest.raises(InputError, match="not a network with rules"):
        load_network(tmp_path / "t.npy")


# The files in version2/ stand for those that users have saved. They must never be edited.
def test_version_2():
    network = load_network(FROZEN / "network.json")
    assert (network.genes, network.inputs) == (("a", "b", "CI", "in", "held"), ("in",))
    for state in range(network.size):
        a, b, level, signal, held = network.levels(state)
        a = int(b + signal + held > 1)
        goal = 2 if a != b else 1 if level != 0 or signal else 0
        after = a, 0, level + (goal > level) - (goal < level), signal, 1
        assert network.levels(network.step(state)) == after


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"gates": [["not", 0]]}, "a gate that gates[0] reads must be below 0"),
        ({"gates": [["is", 9, 0]]}, "the gene of gates[0] must be below 5"),
        ({"gates": [["nand", 0]]}, 'gates[0] is not a gate; it starts with "nand"'),
        ({"gates": []}, "genes[0].rule"),
        ({"schedule": [["A"]]}, "the nearest name is a"),
        ({"jump": 1}, "true or false"),
        ({"version": 4}, "versions 1 to 3"),
    ],
)
def test_damaged_json(tmp_path, change, message):
    text = json.dumps(json.loads((FROZEN / "network.json").read_text()) | change)
    assert message in refusal(tmp_path, "n.json", text)
