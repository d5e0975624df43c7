"""A rule's covers, for SAT, and the decision tree that tells attractors apart."""

import random

import pytest
from naive_networks import attractors_of
from network_routes import only
from random_networks import KINDS, networks
from spies import answered, spy

from dynalg._bdd.manager import Manager
from dynalg._networks.engines.sat import covers, unrolling
from dynalg._networks.engines.symbolic.decision_tree import decision_tree


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (unrolling, "_CUBES_A_GATE", 10**6),
        (unrolling, "_CUBES_A_GATE", 0),
        (covers, "_MOST_READ", 2),
    ],
    ids=["covers", "too many cubes", "too many regulators"],
)
def test_rules_by_covers_or_by_gates(monkeypatch, tmp_path, module, name, value):
    only(monkeypatch, "cycles_by_sat", listed=0)
    monkeypatch.setattr(module, name, value)
    calls = spy(monkeypatch, unrolling, "covers")
    for kind in KINDS:
        for network, f in networks(kind, 6, tmp_path):
            found = sorted(cycle for cycle, _ in network.attractors(basins=False))
            assert found == [cycle for cycle, _ in attractors_of(f)]
    assert (answered(calls) > 0, answered(calls) < len(calls)) == (value > 0, value < 10**6)


def test_a_decision_tree_gives_each_state_its_label():
    rng, bits = random.Random(0), [0, 3, 8, 9, 70]
    for _ in range(40):
        states = {sum(1 << bit for bit in bits if rng.random() < 0.5) for _ in range(12)}
        labels, bdd = {state: rng.randrange(4) for state in states}, Manager(bits)
        tree = decision_tree(bdd, labels, bits)
        for state, label in labels.items():
            at = {bit: bdd.true if state >> bit & 1 else bdd.false for bit in bits}
            assert bdd.compose(tree, at).node == bdd.terminal({label: 1}).node


def test_it_asks_only_for_the_bit_that_tells():
    bdd = Manager(range(4))
    tree = decision_tree(bdd, {state: state >> 2 & 1 for state in range(1, 16)}, range(4))
    assert tree.node == bdd.ite(bdd.variable(2), bdd.terminal({1: 1}), bdd.terminal({0: 1})).node
