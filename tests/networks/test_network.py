"""`Network` as a value: pins, schedules, modules and rules, against stepping gene by gene."""

import pickle
import random

import naive_networks as naive
import oracle
import pytest
from conftest import ROOT, YEAST
from random_networks import KINDS, boolean_rules, from_rules, networks

from dynalg import (
    C,
    InputError,
    LimitError,
    Network,
    X,
    divide,
    draw,
    factor,
    gene_groups,
    is_isomorphic,
    load,
    load_network,
    load_table,
    solve,
    to_pandas,
    to_table,
)

TISSUE = ROOT / "examples" / "tissue.bnet"


def test_the_interface():
    net = Network({"a": "!b", "b": "a & c"})
    assert (net.genes, net.inputs, net.size) == (("a", "b", "c"), ("c",), 8)
    assert net.rules == {"a": "!b", "b": "a & c"} and net.levels(5) == (1, 0, 1)
    mutant = net.fix({"c": 0})
    assert (mutant.inputs, mutant.size, mutant.rules["c"]) == ((), 4, "0") and net.size == 8
    assert mutant.fix({"c": 1}).to_system() == C(4)
    with pytest.raises(AttributeError):
        net.genes = ()


@pytest.mark.parametrize("kind", KINDS)
def test_equality_hashes_and_pickles(tmp_path, kind):
    found = list(networks(kind, 12, tmp_path))
    for network, f in found:
        copy = pickle.loads(pickle.dumps(network))
        assert copy.to_table().successors.tolist() == f and copy.rules == network.rules
        assert hash(copy) == hash(network)
        for other, g in found:
            alike = other.size == network.size and other.levels(other.size - 1) == copy.levels(
                len(f) - 1
            )
            assert (copy == other) == (alike and f == g)
        if kind != "levels":
            assert Network(network.rules).to_table().successors.tolist() == f


def test_equality_goes_by_what_the_rules_do():
    net = Network({"a": "!(a & b)", "b": "maj(a, b, 1)"})
    assert {net, Network({"a": "!a | !b", "b": "a | b"})} == {net}
    assert net != Network({"a": "!a | !b", "b": "a & b"}) and net != net.to_system()


def test_schedules_and_pins_in_either_order():
    rng = random.Random(0)
    for _ in range(80):
        rules = boolean_rules(rng, "plain", 6)
        order = rng.sample(range(6), rng.randint(1, 6))
        cut = rng.randint(0, len(order))
        blocks = [order[:cut], order[cut:], [g for g in range(6) if g not in order]]
        gene, level = rng.randrange(6), rng.randrange(2)
        states = [s for s in range(64) if s >> gene & 1 == level]
        expected = []
        for state in states:
            for block in blocks:
                after = naive.successor(rules, state)
                mask = sum(1 << g for g in block if g != gene)
                state = state & ~mask | after & mask
            expected.append(states.index(state))
        named, pin = [[f"g{g}" for g in block] for block in blocks[:2]], {f"g{gene}": level}
        network = from_rules(rules)[0]
        first, second = network.with_schedule(named).fix(pin), network.fix(pin).with_schedule(named)
        for found in (first, second, Network(first.rules).fix(pin)):
            assert found.to_table().successors.tolist() == expected


def test_schedules_as_text():
    net = Network({"a": "c", "b": "a", "c": "!b"})
    assert net.with_schedule("a; b") == net.with_schedule("sequential") != net
    assert net.with_schedule("a; b").with_schedule([]) == net == net.with_schedule("a, b, c")


@pytest.mark.parametrize("kind", KINDS)
def test_modules_and_restrictions(tmp_path, kind):
    for network, f in networks(kind, 10, tmp_path):
        genes, rows = range(len(network.genes)), [network.levels(s) for s in range(len(f))]
        above = {gene: {gene} for gene in genes}
        for source in genes:
            seen = {}
            for state, row in enumerate(rows):
                other = seen.setdefault(row[:source] + row[source + 1 :], rows[f[state]])
                for gene in genes:
                    above[gene] |= {source} if other[gene] != rows[f[state]][gene] else set()
        for _ in genes:
            above = {gene: set().union(*[above[g] for g in above[gene]]) for gene in genes}
        modules = [list(map(network.genes.index, module)) for module in network.modules()]
        assert sorted(g for module in modules for g in module) == list(genes)
        for at, module in enumerate(modules):
            kept = sorted(above[module[0]])
            assert module == [g for g in kept if module[0] in above[g]]
            assert set(kept) <= {g for earlier in modules[: at + 1] for g in earlier}
            part = network.restrict([network.genes[module[-1]]])
            assert part.genes == tuple(network.genes[g] for g in kept)
            steps = {part.levels(s): part.levels(part.step(s)) for s in range(part.size)}
            for state, row in enumerate(rows):
                assert steps[tuple(row[g] for g in kept)] == tuple(rows[f[state]][g] for g in kept)
        tables = [group.genes for group in gene_groups(network.to_table())]
        assert [group.genes for group in gene_groups(network)] == tables


def test_a_network_stands_for_its_system():
    clock, yeast = load_network(ROOT / "examples" / "clock.bnet"), load_network(YEAST)
    assert [part.size for part in factor(clock)] == [2, 4, 4]
    assert (
        divide(yeast * clock, yeast).one()
        == solve(yeast * X, yeast * clock).one()
        == load(ROOT / "examples" / "clock.bnet")
    )
    assert is_isomorphic(yeast, load_table(YEAST)) and to_table(yeast).genes == yeast.genes
    assert draw(yeast, format="tikz") == draw(load_table(YEAST), format="tikz")


def test_a_large_network_as_a_system():
    pins = dict.fromkeys(["Growth", "Damage", "Ligand", "p53", "Casp8"], 0)
    network, system = load_network(TISSUE, fix=pins), load(TISSUE, fix=pins)
    assert system == network.to_system() and system.size == 2**30
    assert system.cycles() == network.cycles()
    assert divide(C(11) * network, network).one() == C(11)
    with pytest.raises(LimitError, match="every state of this network of 35 genes"):
        network.to_table()


def test_to_pandas():
    network = Network({"a": "!b", "b": "a & length"})
    frame = to_pandas(network)
    assert list(frame.columns) == ["attractor", "length", "basin", "a", "b", "length_"]
    assert frame.values.tolist()[:3] == [[0, 1, 4, 1, 0, 0], [1, 4, 4, 0, 0, 1], [1, 4, 4, 1, 0, 1]]
    assert frame.equals(to_pandas(network.to_table()))
    assert to_pandas(network, basins=False)["basin"].tolist() == [None] * 5
    assert to_pandas(to_table({"x": "y", "y": "y"}))["state"].tolist() == ["y"]
    chain = Network({"g0": "1"} | {f"g{i}": f"g{i - 1}" for i in range(1, 70)})
    assert [(type(n), n) for n in to_pandas(chain)["basin"]] == [(int, 2**70)]


def test_basins_of_the_example_by_sampling():
    network, rng = load_network(TISSUE), random.Random(0)
    owner = {state: found for found in network.attractors() for state in found.cycle}
    largest, hits = max(owner.values(), key=lambda found: found.basin), 0
    for _ in range(800):
        state = rng.randrange(network.size)
        while state not in owner:
            state = network.step(state)
        hits += owner[state] == largest
    assert largest.basin == network.size // 8 and 70 < hits < 130
    assert len(oracle.cycles([list(owner).index(network.step(s)) for s in owner])) == 51


NET = Network({"Cdc20": "!Cln3", "Cln3": "Cdc20"})


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: NET.fix({"cdc2": 0}), "cdc2 is not a gene here; the nearest name is Cdc20"),
        (lambda: NET.fix({"Cln3": 2}), "its levels are 0 to 1"),
        (lambda: NET.restrict(["Cln"]), "the nearest name is Cln3"),
        (lambda: NET.with_schedule([["Cln3"], ["Cln3"]]), "has Cln3 twice"),
        (lambda: NET.step(4), "the states are 0 to 3"),
        (lambda: NET.levels(-1), "at least 0"),
        (lambda: Network({"a": "b &"}), "^in the rule of a, expected a gene"),
        (lambda: Network({}), "at least one rule"),
        (lambda: load(TISSUE, fix={"P53": 0}), "the nearest name is p53"),
        (lambda: load_table(TISSUE, schedule="Rass"), "the nearest name is Ras"),
    ],
)
def test_bad_input(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse()
