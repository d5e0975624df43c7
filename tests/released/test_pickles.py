"""Pickles that users have saved. The samples are the project's own, and must never be edited."""

import pickle
import subprocess
import sys
from pathlib import Path

import pytest

import dynalg
from dynalg import C, Equation, Forest, InputError, PartOf, System, X, gene_groups, unknowns

FIRST, SECOND, THIRD = (
    Path(__file__).parent / f"pickles-{commit}" for commit in ("efab8c6", "6f39d3e", "5419118")
)
S = System.from_successors
FORK = Forest.from_parents([None, 0, 0, 1])


@pytest.fixture(params=[0, 1], ids=["as saved", "saved again"])
def sample(request):
    def load(name, release=FIRST):
        value = pickle.loads((release / f"{name}.pickle").read_bytes())
        return pickle.loads(pickle.dumps(value)) if request.param else value

    return load


def test_values(sample):
    assert sample("system") == S([1, 2, 0, 0, 0, 1, 5, 7])
    assert sample("compact-system") == 10**30 * S([1, 0, 0]) + C(10**40)
    assert sample("forest") == 2 * FORK + 3
    assert sample("polynomial") == C(2) * X**2 + S([0, 0]) * X + 5
    assert sample("forest-polynomial") == FORK * X + 1


def test_tables(sample):
    table = sample("named-table")
    assert list(table.names) == ["day", "night", "dusk", "été"] and table.genes == ()
    assert table.successors.tolist() == [1, 0, 0, 3] and table.system == 1 + S([1, 0, 0])
    assert table.attractors == (((0, 1), 3), ((3,), 1))
    assert (table.basins.tolist(), table.depths.tolist()) == ([0, 0, 0, 1], [0, 0, 1, 0])
    assert list(sample("one-based-table").names) == ["1", "2", "3", "4"]
    plain = sample("plain-table")
    assert list(plain.names) == ["0", "1", "2", "3"]
    assert list(dynalg.to_networkx(plain).edges) == [(0, 1), (1, 2), (2, 0), (3, 0)]


def test_a_networks_table(sample):
    table = sample("network-table")
    assert table.genes == ("a", "b", "d", "c") and table.levels(5) == (1, 0, 1, 1)
    assert table.successors.tolist() == [1, 1, 0, 0, 5, 7, 4, 6]
    assert table.names[5] == sample("names")[5] == "{a d c}" and len(sample("names")) == 8
    assert table.attractors == (((1,), 4), ((4, 5, 7, 6), 4))
    assert [group.genes for group in gene_groups(table)] == [("a", "b", "c")]


def test_results(sample):
    attractor = sample("attractor")
    assert isinstance(attractor, dynalg.Attractor)
    assert (attractor.cycle, attractor.basin, attractor.length) == ((0, 1), 3, 2)
    result = sample("sweep")
    assert (result.counts, result.checked, result.complete) == ({True: 13, False: 6}, 19, True)
    assert result.examples[False] == result.counterexample
    assert result.counterexample.size == 4 and 1 not in result.counterexample.cycles()
    assert set(sample("solutions")) == {2, C(2)}
    assert list(sample("unroll-solutions")) == [3]
    assert sample("picture").format == "tikz" and sample("picture").data.count(b"circle") == 2
    assert type(sample("error")) is InputError and str(sample("error")) == "bad"
    assert sample("limits").states == 2**28


@pytest.mark.parametrize(
    ("name", "genes", "successors"),
    [
        ("network", "abdc", [0, 6, 0, 6, 0, 6, 2, 6, 9, 15, 10, 14, 11, 15, 10, 14]),
        ("pinned-network", "abdc", [1, 7, 2, 6, 3, 7, 2, 6]),
        ("scheduled-network", "abdc", [0, 0, 0, 0, 0, 0, 2, 2, 15, 15, 10, 10, 15, 15, 10, 10]),
        ("levels-network", "Pq", [1, 2, 5, 0, 0, 4]),
    ],
)
def test_networks(sample, name, genes, successors):
    network = sample(name, SECOND)
    assert network.genes == tuple(genes) and network.to_table().successors.tolist() == successors
    assert network.to_system() == S(successors)


def test_a_network_keeps_its_rules_and_ids(sample):
    rules = {"a": "!b & c", "b": "a | sumgt(b, c, d, 1)", "d": "a"}
    assert sample("network", SECOND).rules == rules
    assert sample("pinned-network", SECOND).rules == rules | {"c": "1"}
    assert sample("scheduled-network", SECOND).with_schedule([]).rules == rules
    assert sample("levels-network", SECOND).fix({"p": 2}).levels(0) == (2, 0)
    assert sample("levels-table", SECOND).names[5] == "{P=2 q}"
    assert sample("attractor-without-basin", SECOND) == ((0,), None)


def test_equations(sample):
    Y, Z = unknowns("Y Z")
    assert sample("several-unknowns", SECOND) == C(2) * X * Y**2 + 3 * Z + 1
    assert sample("equation", SECOND) == Equation(X * Y + X, 2 * C(2))
    assert sample("part-of", SECOND) == PartOf(C(2) * X, 2 * C(2) + C(6))
    pairs = {(found["X"], found["Y"]) for found in sample("equation-solutions", SECOND)}
    assert pairs == {(C(2), 1), (2 * C(2), 0)}
    assert set(sample("part-of-solutions", SECOND)) == {0, 1, 2, C(2), C(3), 1 + C(3)}
    assert isinstance(error := sample("parse-error", SECOND), InputError) and error.position == 4


def test_a_system_that_was_kept_as_arrays(sample):
    path = S([max(state - 1, 0) for state in range(10500)])
    assert sample("system-as-arrays", SECOND) == path + S([1, 0, 0])


@pytest.mark.parametrize(
    ("release", "count"), [(FIRST, 38), (SECOND, 51), (THIRD, 58)], ids=["first", "second", "third"]
)
def test_public_names(sample, release, count):
    found = sample("public-names", release)
    assert len(found) == count
    found.pop("limits", None)  # It is pickled by value.
    assert all(value == getattr(dynalg, name) for name, value in found.items())


@pytest.mark.parametrize("name", ["network-table", "sweep", "attractor", "limits"])
def test_a_program_that_has_not_imported_dynalg(name):
    code = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__module__)"
    data = (FIRST / f"{name}.pickle").read_bytes()
    done = subprocess.run([sys.executable, "-c", code], input=data, capture_output=True, check=True)
    assert done.stdout.startswith(b"dynalg")


def test_results_on_networks(sample):
    network = dynalg.Network({"a": "!b & signal", "b": "!a"})
    assert sample("network", THIRD) == network.fix({"signal": 1})
    assert sample("network", THIRD).start is None
    assert list(sample("names", THIRD)) == list(network.names)
    assert sample("trajectory", THIRD) == network.trajectory("{a}")
    assert network.fix({"a": 0}).names[sample("trajectory", THIRD).cycle[0]] == "{b}"
    table = dynalg.fates(network, {"on": "a"}, by=["signal"])
    assert sample("fates", THIRD) == table and sample("row", THIRD) == table[0]
    assert sample("screen", THIRD) == dynalg.screen(network, {"on": "a"}, among=["b"])
    assert sample("unreached-screen", THIRD).unreached == [{}, {"b": 0}, {"b": 1}]
    assert [row.states for row in sample("sampled-fates", THIRD)] == [65, 24, 11]
    for name in ("controls", "unstarted-controls"):
        assert list(sample(name, THIRD)) == [{"b": 0, "signal": 1}]
    comparison = sample("comparison", THIRD)
    assert (comparison.lost, comparison.new) == ((((4, 7), 2), ((6,), 1)), ())
    assert isinstance(error := sample("stopped-screen", THIRD), dynalg.LimitError)
    assert error.partial is None


def test_other_results_of_the_third_release(sample):
    assert list(sample("restricted-solutions", THIRD)) == [{"X": C(2), "Y": C(2)}]
    assert sample("sweep", THIRD).counts == {True: 7}
    assert sample("picture", THIRD).format == "tikz"
