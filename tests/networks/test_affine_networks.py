"""Networks of xors take the affine route, and no question builds more than it needs."""

import json
import random
from collections import Counter
from functools import reduce
from math import prod
from pathlib import Path

import naive_networks as naive
import oracle
import pytest
from network_routes import only, refuse
from random_networks import from_rules, xor
from spies import spy

from dynalg import (
    C,
    InputError,
    Network,
    NoSolution,
    System,
    X,
    cellular_automaton,
    divide,
    is_isomorphic,
    load,
    load_network,
    root,
    save,
    solve,
    unknowns,
)
from dynalg._networks.engines import affine, choice
from dynalg._networks.network import workings_of

S = System.from_successors
(Y,) = unknowns("Y")
TISSUE = Path(__file__).resolve().parents[2] / "examples" / "tissue.bnet"


def test_random_networks_of_xors(monkeypatch, effort):
    only(monkeypatch, listed=0)
    monkeypatch.setattr(choice, "system_by_layers", refuse)
    monkeypatch.setattr(choice, "_AFFINE_FROM", 0)
    rng, depths = random.Random(0), set()
    for _ in range(40):
        n = rng.randint(3, effort(6, 7))
        # The xors are spelled with and, or and not.
        terms = [
            [(g + 1) % n, *rng.sample([h for h in range(n) if h != (g + 1) % n], rng.randint(0, 2))]
            for g in range(n)
        ]
        network, f = from_rules([reduce(xor, some, rng.random() < 0.3) for some in terms])
        group = choice.Group(workings_of(network).update)
        if group._affine is None:  # Two genes have one rule, and that settles all the others.
            continue
        assert network.cycles() == Counter(map(len, oracle.cycles(f)))
        assert list(network.attractors()) == naive.attractors_of(f)
        assert oracle.canonical(network.to_system().successors()) == oracle.canonical(f)
        depth = group.depth(None)
        assert depth == naive.depth_of(f)
        depths.add(depth)
    assert {0, 1, 2} <= depths


def test_a_rule_that_is_affine_in_all_but_one_state(monkeypatch):
    proofs = spy(monkeypatch, affine, "Simplifier")
    rules = cellular_automaton(150, 30).rules
    rare = " & ".join(rules)
    network = Network(rules | {"x0": f"({rules['x0']}) & !({rare})"})
    assert choice.Group(workings_of(network).update)._affine is None and proofs


def leap(images, steps):
    """Raise a linear map, given by the image of each single gene, to a power."""

    def after(f, g):
        return [reduce(int.__xor__, [f[j] for j in range(len(f)) if x >> j & 1], 0) for x in g]

    if steps == 1:
        return images
    half = leap(images, steps // 2)
    return after(images, after(half, half)) if steps % 2 else after(half, half)


@pytest.mark.parametrize("rule", [60, 90, 105, 150])
def test_long_rings(run, rule):
    save(cellular_automaton(rule, 37), "ring.bnet")
    report = json.loads(run("info ring.bnet --json").out)
    assert sum(entry["basin"] * entry["count"] for entry in report["attractors"]) == 2**37
    longest, network = (
        max(entry["length"] for entry in report["attractors"]),
        load_network("ring.bnet"),
    )
    rows = [network.step(1 << gene) ^ network.step(0) for gene in range(37)]
    assert network.to_system().size == 2**37 and leap(rows, longest + 37) == leap(rows, 37)


@pytest.fixture
def no_trees(monkeypatch):
    monkeypatch.setattr(Network, "to_system", refuse)


def test_a_size_settles_it_before_any_cycle(no_trees, monkeypatch, run):
    monkeypatch.setattr(Network, "cycles", refuse)
    network = load_network(TISSUE)
    for found in (
        solve(C(7) * X, network),
        divide(network, C(7)),
        root(network, 2),
        divide(C(6), network),
    ):
        assert "the right side has" in found.reason and "n states" in found.reason
    with pytest.raises(NoSolution, match="a system of 34359738368 states by C7"):
        network / C(7)
    assert is_isomorphic(network, load_network(TISSUE))
    assert "make the sizes agree" in solve(C(7) * X + C(14) * Y, network).reason
    assert not is_isomorphic(network, C(7)) and not is_isomorphic(network * C(2), network)
    assert run("solve C7*X=B", f"B={TISSUE}").status == run("iso C7", TISSUE).status == 1


def test_cycles_settle_it_before_any_tree(monkeypatch, run):
    network = Network({"a": "!b", "b": "a", "c": "!c", "d": "a & c", "e": "e | d & b"})
    system, equations = network.to_system(), [C(8) * X, C(32) * X, X**5, (C(1) + C(3)) * X]
    reasons = [solve(p, system).reason for p in equations]
    monkeypatch.setattr(Network, "to_system", refuse)
    assert [solve(p, network).reason for p in equations[:3]] == reasons[:3] and all(reasons)
    assert solve(equations[3], network).reason.startswith("on the cycles alone, ")
    assert solve(C(8) * X + C(16) * Y, network).reason.startswith("on the cycles alone, ")
    assert not is_isomorphic(network, C(32))
    save(network, "n.bnet")
    assert run("iso n.bnet C32").err == "They have 2 and 0 cycles of length 4.\n"
    assert run("eval n.bnet --cycles").out == "2C4\n"
    assert run("eval A*A*C3 A=n.bnet --cycles").out == "16C12\n"
    assert run("make automaton 110 5 --cycles").status == 0


def test_the_trees_are_found_when_they_are_needed():
    rng = random.Random(1)
    for _ in range(15):
        (a, f), (b, g) = (from_rules(naive.random_network(rng, 3, "bnet")) for _ in range(2))
        whole = S(oracle.multiply(f, g))
        assert {"X": S(g), "Y": 0} in solve(a * X + C(5) * Y, a * b)
        assert a * b == whole and hash(a * b) == hash(whole) and (a * b).depth == whole.depth
        assert S(g) in divide(a * b, a) and set(divide(a, S([0, 0]))) == set(
            divide(S(f), S([0, 0]))
        )


def test_factors_saved_as_rules_multiply_back(run):
    Path("n.bnet").write_text("a, !b\nb, a\nc, d & c\nd, c\nunread, c\nm, m | n\nn, n\n")
    assert run("factor n.bnet -o f{}.bnet -o f{}.json --map map.csv").status == 0
    parts = [load_network(path) for path in sorted(Path().glob("f*.bnet"))]
    assert prod(part.to_system() for part in parts) == load("n.bnet")
    assert {"a": "!b", "b": "a"} in [part.rules for part in parts]
    whole, rows = load_network("n.bnet"), Path("map.csv").read_text().split()[1:]
    hidden = [at for at, part in enumerate(parts) if part.genes[0] == "z0"]
    for at in hidden:
        column = [int(row.split(",")[7 + at]) for row in rows]
        assert all(parts[at].step(column[s]) == column[whole.step(s)] for s in range(128))
    assert len(hidden) > 1


def test_only_powers_of_2_get_genes(run):
    save(C(3) + 1, "z.bnet")
    assert load_network("z.bnet").genes == ("z0", "z1") and load("z.bnet") == C(3) + 1
    with pytest.raises(InputError, match=r"2, 4, 8, \.\.\. states, and this has 3"):
        save(C(3), "three.bnet")
    assert run("factor C6 -o g{}.bnet").status == 2 and not list(Path().glob("g*"))
