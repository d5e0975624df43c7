"""Files whose right results are known: awkward inputs, published models, and our own JSON."""

import json

import oracle
import pytest
from samples import INPUTS, YEAST, arrows, written

from dynalg import C, InputError, System, load, load_table

EXPECTED = json.loads((INPUTS / "expected.json").read_text())["files"]
FROZEN = INPUTS.parent / "version1"


def basins(table):
    found = oracle.attractors(table.successors)
    assert sorted([a.length, a.basin] for a in table.attractors) == found
    return found


def test_every_input_has_an_entry():
    assert {path.name for path in INPUTS.iterdir()} == {*EXPECTED, "expected.json"}


@pytest.mark.parametrize("bare", [False, True], ids=["named", "no extension"])
@pytest.mark.parametrize("name", EXPECTED)
def test_awkward_input(tmp_path, name, bare):
    path = written(tmp_path, "input", (INPUTS / name).read_bytes()) if bare else INPUTS / name
    entry = EXPECTED[name]
    if "error_names" in entry:
        with pytest.raises(InputError) as caught:
            load(path)
        for phrase in entry["error_names"].split(", "):
            assert phrase in str(caught.value)
    else:
        table = load_table(path)
        assert (table.size, basins(table)) == (entry["states"], entry["attractors"])


def test_yeast():
    table = load_table(YEAST)
    assert basins(table) == [[1, size] for size in (1, 7, 7, 9, 109, 151, 1764)]
    largest = max(table.attractors, key=lambda attractor: attractor.basin)
    assert table.names[largest.cycle[0]] == "{Cdh1 Sic1}"


@pytest.mark.parametrize(
    ("model", "files", "expected"),
    [
        ("faure2006", 3, [[1, 512], [7, 512]]),
        ("davidich2008", 2, [*[[1, 2]] * 9, [1, 18], [1, 18], [1, 762], [3, 208]]),
    ],
)
def test_a_model_is_one_system_in_every_format(models, model, files, expected):
    tables = [load_table(path) for path in models.glob(f"{model}.*")]
    assert [basins(table) for table in tables] == [expected] * files
    assert len({oracle.canonical(table.successors) for table in tables}) == 1
    assert len({table.system for table in tables}) == 1


def test_lambda_steps_or_jumps(models):
    path = models / "lambda1995.sbml"
    assert basins(load_table(path)) == [[1, 8], [2, 9], [2, 31]]
    assert basins(load_table(path, jump=True)) == [[1, 18], [2, 8], [2, 22]]


# The files in version1/ stand for those that users have saved. They must never be edited.
def test_version_1_system():
    hung = System.from_successors([1, 2, 0, 0, 0, 1, 5])
    wound = System.from_successors([1, 2, 3, 0, 0, 2])
    assert load(FROZEN / "system.json") == 2 + hung + 3 * wound + (10**30 + 1) * C(10**40)


def test_version_1_tables():
    assert load_table(FROZEN / "numbered.json").successors.tolist() == [1, 2, 0, 0]
    assert arrows(load_table(FROZEN / "named.json")) == {"day": "été", "été": "day", "01": "day"}
    network = load_table(FROZEN / "network.json")
    assert network.genes == ("a", "pinned", "b")
    assert network.levels(5) == (1, 1, 2)
    assert network.successors.tolist() == [1, 3, 1, 5, 2, 4]
