"""Each route, forced on small networks, against the oracle on a table made state by state."""

import json
import random
import sys
from collections import Counter
from functools import partial
from itertools import islice

import oracle
import pytest
from naive_networks import attractors_of, depth_of
from network_routes import ROUTES, only
from random_networks import KINDS, boolean_rules, counter, hard_network, networks, text_of, xor
from spies import spy

from dynalg import C, LimitError, Network, System, factor, limits, load_network
from dynalg._kernels import runner
from dynalg._networks.engines import choice, cycles, dynamics
from dynalg._networks.model.update import update_of
from dynalg._networks.network import model_in, workings_of

S = System.from_successors
# The most states that are listed: none, so that cycles are counted; a few; and all.
ENDINGS = {"counted": 0, "a few listed": 6, "all listed": 1 << 20}


@pytest.fixture
def force(monkeypatch):
    return partial(only, monkeypatch)


@pytest.mark.parametrize("ending", ENDINGS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_system_by_layers(force, tmp_path, kind, ending, effort):
    ran = force(listed=ENDINGS[ending])
    for network, f in networks(kind, effort(6, 12), tmp_path):
        assert oracle.canonical(network.to_system().successors()) == oracle.canonical(f)
        assert workings_of(network).dynamics.depth() == depth_of(f)
    assert ending != "counted" or (ran["words"] and not ran["_finished"] and ran["collect_garbage"])
    assert ending != "all listed" or (ran["_finished"] and not ran["words"])


@pytest.mark.parametrize(
    ("names", "ending"),
    [
        (("cycles_by_sat", "basins_by_preimages"), "all listed"),
        *[(("cycles_by_images", "basins_by_images"), ending) for ending in ENDINGS],
    ],
    ids=str,
)
@pytest.mark.parametrize("kind", KINDS)
def test_attractors_and_basins(force, monkeypatch, tmp_path, kind, names, ending, effort):
    ran = force(*names, listed=ENDINGS[ending])
    if ending == "counted":  # Nothing is kept in a list on the way, either.
        monkeypatch.setattr(choice, "_MOST_LABELLED", 0)
        monkeypatch.setattr(dynamics, "SORTED", 0)
    for network, f in networks(kind, effort(6, 12), tmp_path):
        expected = attractors_of(f)
        assert network.cycles() == Counter(len(cycle) for cycle, _ in expected)
        assert sorted(network.attractors(basins=False)) == [(cycle, None) for cycle, _ in expected]
        found = list(network.attractors())
        assert (sorted(found) if ending == "counted" else found) == expected
        kinds = Counter((len(cycle), basin) for cycle, basin in expected)
        assert workings_of(network).dynamics.basins().basins() == kinds
    assert all(ran[name] for name in names)
    assert ending != "counted" or (ran["words"] and not ran["_listed"])


@pytest.mark.parametrize("ending", ENDINGS)
def test_many_short_cycles_are_counted_and_the_others_listed(
    force, monkeypatch, tmp_path, ending, effort
):
    force("cycles_by_sat", "basins_by_preimages", listed=ENDINGS[ending])
    monkeypatch.setattr(cycles, "_MANY", 1)
    real, beside = cycles.cycles_by_sat, Counter()

    def never_ending(step, period=None):
        if period:
            others = list(real(step, period))
            beside[period > 1, bool(others)] += 1
            yield from others
            return
        yield next(real(step))
        raise LimitError("too many to list")

    monkeypatch.setattr(cycles, "cycles_by_sat", never_ending)
    monkeypatch.setattr(cycles, "_SHORT", 1000)
    for kind in KINDS:
        for network, f in networks(kind, effort(4, 8), tmp_path):
            expected = attractors_of(f)
            assert network.cycles() == Counter(len(cycle) for cycle, _ in expected)
            assert list(network.attractors()) == expected
    assert len(beside) == 4


@pytest.mark.parametrize(
    ("names", "ending"),
    [
        ((), "table"),
        (("cycles_by_sat", "basins_by_preimages"), "all listed"),
        *[(("cycles_by_images", "basins_by_images"), ending) for ending in ENDINGS],
    ],
    ids=str,
)
@pytest.mark.parametrize("kind", KINDS)
def test_basins_count_the_starting_states(force, tmp_path, kind, names, ending, effort):
    ran, rng = names and force(*names, listed=ENDINGS[ending]), random.Random(0)
    for network, f in networks(kind, 8 if kind == "constants" else effort(4, 8), tmp_path):
        update = update_of(model_in(network))
        a, b, c = rng.choices(range(len(network.genes)), k=3)
        on = [update.circuit.has_level(gene, 1) for gene in (a, b, c)]
        start = on[0], update.circuit.or_(on[1], on[2])
        rows = enumerate(map(network.levels, range(len(f))))
        expected = attractors_of(f, [s for s, x in rows if x[a] == 1 and 1 in (x[b], x[c])])
        found = dynamics.Dynamics(update._replace(start=start))
        assert list(found.attractors(basins=True)) == expected
        assert found.basins().basins() == Counter((len(cycle), n) for cycle, n in expected)
    assert all(ran[name] for name in names)


@pytest.mark.parametrize("kind", KINDS)
def test_the_table_route(tmp_path, kind, effort):
    for network, f in networks(kind, effort(10, 25), tmp_path):
        assert network.to_table().successors.tolist() == f
        assert [network.step(state) for state in range(len(f))] == f
        assert list(network.attractors()) == list(network.to_table().attractors) == attractors_of(f)
        assert (
            workings_of(network).dynamics.depth() == network.to_table().depths.max() == depth_of(f)
        )
        assert oracle.canonical(network.to_system().successors()) == oracle.canonical(f)


def test_phases_matter_in_these_products(tmp_path):
    """The cases above would pass with equal shares if no product had unequal basins."""
    unequal = 0
    for network, f in networks("groups", 12, tmp_path):
        by_parts = {}
        for cycle, basin in attractors_of(f):
            half = 1 << len(network.genes) // 2
            parts = min(s % half for s in cycle), min(s // half for s in cycle)
            by_parts.setdefault(parts, set()).add(basin)
        unequal += any(len(basins) > 1 for basins in by_parts.values())
    assert unequal >= 2


@pytest.mark.parametrize("compiled", [False, True])
def test_kernels_compiled_or_not(force, monkeypatch, tmp_path, compiled, effort):
    force(*ROUTES, listed=6)
    monkeypatch.setattr(runner, "COMPILE_FROM", 0)
    monkeypatch.setattr(
        *((runner.Kernel, "_interpret", None) if compiled else (runner, "_NO_JIT", 1))
    )
    for kind in KINDS:
        for network, f in networks(kind, 6 if compiled else effort(1, 2), tmp_path):
            assert oracle.canonical(network.to_system().successors()) == oracle.canonical(f)
            assert list(network.attractors()) == attractors_of(f)


@pytest.mark.parametrize("seed", range(3))
def test_two_networks_tied_by_a_change_of_variables(monkeypatch, seed, effort):
    """With c_i = b_i xor a_i for a few i, the wiring is connected and the system is the product."""
    rng, n = random.Random(seed), effort(13, 16)
    left, right = boolean_rules(rng, "plain", n), boolean_rules(rng, "inputs", n)

    def moved(rule):
        if isinstance(rule, tuple):
            return (rule[0], *map(moved, rule[1:]))
        return rule if isinstance(rule, bool | str) else tied(n + rule, rule, rule)

    def tied(own, other, gene):
        return xor(own, other) if gene % 3 == 0 else own

    rules = left + [tied(moved(rule), left[gene], gene) for gene, rule in enumerate(right)]
    network = Network(text_of(rules, "g{}".format))
    largest = max(group.update.space.size for group in workings_of(network).dynamics._groups)
    monkeypatch.setattr(choice, "_PEEL_SECONDS", 1e6)  # The rules get all the time that they need.
    tabulated = spy(monkeypatch, choice, "tabulate")
    a, b = (Network(text_of(side, "g{}".format)).to_table() for side in (left, right))
    assert network.to_system() == a.system * b.system
    assert largest > 2 ** (2 * n - 4)
    assert all(call.result.size < largest for call in tabulated)


def test_counts_past_64_bits():
    """Each gene copies the one before it, if a switch is on: the trees are known in closed form."""
    n = 70
    network = Network({"s": "s", "g0": "0"} | {f"g{i}": f"g{i - 1} & s" for i in range(1, n)})
    system = network.to_system()
    assert system.profile() == [2, 2**n, *[2**k for k in range(1, n)]]
    assert [attractor.basin for attractor in network.attractors()] == [2**n] * 2


def test_unconnected_groups_are_never_tabulated_together():
    rng = random.Random(1)
    sides = [boolean_rules(rng, "plain", 15) for _ in range(2)]
    both = Network(text_of(sides[0], "a{}".format) | text_of(sides[1], "b{}".format))
    a, b = (Network(text_of(side, "g{}".format)).to_table() for side in sides)
    assert both.size == 2**30 and both.to_system() == a.system * b.system


def test_more_attractors_than_can_be_listed():
    rules = {"x": "!x"} | {
        f"g{i}": f"(g{i} & !x) | (g{i} & i{i}) | (!i{i} & i{i + 1} & 0)" for i in range(40)
    }
    network = Network(rules)
    assert network.cycles() == {2: 2 * 3**40}
    some = list(islice(network.attractors(basins=False), 3))
    assert len(set(some)) == 3 and all(network.step(a.cycle[1]) == a.cycle[0] for a in some)


def test_a_cycle_too_long_to_walk(monkeypatch, effort):
    n = effort(24, 29)
    monkeypatch.setattr(limits, "states", 2 ** (n - 1))
    network = Network(text_of(counter(list(range(n))), "g{}".format))
    assert network.to_system() == C(2**n) and factor(network) == [C(2**n)]


def test_limits_reach_inside_the_routes(monkeypatch):
    for question in (Network.to_system, Network.cycles, lambda n, **k: list(n.attractors(**k))):
        with pytest.raises(LimitError, match="time limit"):
            question(hard_network(), time_limit=0.3)
    monkeypatch.setattr(limits, "diagram", 1 << 22)
    with pytest.raises(LimitError, match="DYNALG_MAX_DIAGRAM"):
        hard_network().to_system()


def test_without_the_sat_solver(monkeypatch):
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    ring = Network({f"g{i}": f"g{(i + 1) % 40} & g{(i + 2) % 40}" for i in range(40)})
    assert ring.cycles() == {1: 2}
    monkeypatch.setattr(limits, "diagram", 1 << 22)
    with pytest.raises(LimitError, match=r'pip install ".\[networks\]"'):
        hard_network().cycles()


@pytest.mark.parametrize("name", ["032", "135", "188", "141", "217"])
@pytest.mark.long
def test_published_networks(models, name):
    entry = json.loads((models / "large" / "expected.json").read_text())["models"][name]
    free = load_network(models / "large" / f"{name}.bnet")
    zero = free.fix(dict.fromkeys(free.inputs, 0))
    network = free if entry["basins"]["inputs"] == "free" else zero
    assert len(free.genes) == entry["genes"]
    assert zero.cycles() == {int(length): n for length, n in entry["cycles"].items()}
    assert (
        sorted([a.length, a.basin] for a in network.attractors()) == entry["basins"]["attractors"]
    )
    assert network.to_system().profile() == entry["basins"]["profile"]
