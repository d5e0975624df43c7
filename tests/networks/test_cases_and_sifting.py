"""Splitting on inputs and reordering, forced in the middle of each kind of work."""

import random
from collections import Counter
from time import sleep

import oracle
import pytest
from naive_networks import attractors_of, depth_of
from network_routes import ROUTES, only, refuse, split_always
from random_networks import KINDS, from_rules, networks, rule_on, xor

from dynalg import LimitError, Network
from dynalg._bdd.manager import Manager
from dynalg._networks.engines import cases, choice
from dynalg._networks.engines.symbolic import context
from dynalg._networks.network import workings_of
from dynalg._runtime.watch import checkpoint


def _system(network, f):
    assert oracle.canonical(network.to_system().successors()) == oracle.canonical(f)


def _depth(network, f):
    assert workings_of(network).dynamics.depth() == depth_of(f)


def _cycles(network, f):
    expected = attractors_of(f)
    assert network.cycles() == Counter(len(cycle) for cycle, _ in expected)
    assert sorted(network.attractors(basins=False)) == [(cycle, None) for cycle, _ in expected]


def _basins(network, f):
    assert list(network.attractors()) == attractors_of(f)


def _starts(network, f):
    """The start names the first gene, which is an input if any is."""
    first, *_, last = network.genes
    rows = enumerate(map(network.levels, range(len(f))))
    expected = attractors_of(f, [state for state, x in rows if x[0] == 1 and x[-1] == 0])
    assert list(network.attractors(start={first: 1, last: 0})) == expected


BACKWARD, FORWARD = ("cycles_by_sat", "basins_by_preimages"), ROUTES[1:3]
# Each kind of work, and the routes that it may take.
WORK = {
    "system": (_system, ()),
    "cycles": (_cycles, FORWARD),
    "backward": (_basins, BACKWARD),
    "forward": (_basins, FORWARD),
    "starts, backward": (_starts, BACKWARD),
    "starts, forward": (_starts, FORWARD),
}


def with_inputs(count, folder):
    """Yield networks that have three inputs, each read by some gene, and ones with levels."""
    rng = random.Random("cases")
    for _ in range(count):
        rules = [rule_on(rng, range(7)) for _ in range(4)]
        rules[:3] = [xor(gene, ("and", gene + 4, rules[gene])) for gene in range(3)]
        yield from_rules([0, 1, 2, *rules])
    yield from networks("levels", 6 * count, folder)


@pytest.mark.parametrize("listed", [0, 1 << 20])
@pytest.mark.parametrize("work", WORK)
def test_the_cases_add_up(monkeypatch, tmp_path, work, listed, effort):
    check, routes = WORK[work]
    only(monkeypatch, *routes, listed=listed)
    splits = split_always(monkeypatch, choice)
    if not listed and routes != BACKWARD:
        monkeypatch.setattr(choice, "_MOST_LABELLED", 0)
    for network, f in with_inputs(effort(2, 4), tmp_path):
        check(network, f)
    sizes = {len(call.result) for call in splits}
    assert 8 in sizes and sizes - {2, 4, 8}  # Split twice, and split on an input with levels.


@pytest.mark.parametrize("work", [*WORK, "depth"])
def test_sifting_in_the_middle(monkeypatch, tmp_path, work, effort):
    check, routes = WORK.get(work, (_depth, ()))
    only(monkeypatch, *routes, listed=0)
    monkeypatch.setattr(context, "_SIFT_FROM", 0)
    real, moved = Manager.reorder, []

    def reorder(bdd, operations):
        before = list(bdd._order)
        real(bdd, operations)
        moved.append(before != bdd._order)
        assert all(a == ~b for a, b in zip(bdd._order[::2], bdd._order[1::2], strict=True))

    monkeypatch.setattr(Manager, "reorder", reorder)
    for kind in KINDS:
        for network, f in networks(kind, effort(1, 4), tmp_path):
            check(network, f)
    assert sum(moved) >= effort(1, 5)


CHOICES = [((gene, 0), (gene, 1)) for gene in range(3)]


def forever():
    while True:
        checkpoint()
        sleep(0.001)


def test_a_slow_case_is_split_again_and_the_whole_is_stopped(monkeypatch):
    for name, value in [("_HEAD_START", 0), ("_SECONDS", 0.2), ("_AT_ONCE", 1)]:
        monkeypatch.setattr(cases, name, value)

    def answer(case, _):
        return forever() if all(level for _, level in case) and len(case) < 3 else len(case)

    found = cases.whole_or_by_cases("", CHOICES, answer)
    levels = [tuple(level for _, level in case) for case, _ in found]
    assert levels == [(0,), (1, 0), (1, 1, 0), (1, 1, 1)]


def test_a_case_that_lacks_memory_is_tried_again_with_more(monkeypatch):
    monkeypatch.setattr(cases, "usable_cores", lambda: 2)

    def answer(case, share):
        return refuse() if not case or (case[0][1] and share > 2) else share

    found = cases.whole_or_by_cases("", CHOICES[:1], answer)
    assert found == [(((0, 0),), 4), (((0, 1),), 2)]


def test_one_case_out_of_reach_is_a_limit():
    with pytest.raises(LimitError, match="not this route"):
        cases.whole_or_by_cases("", CHOICES, lambda case, _: all(n for _, n in case) and refuse())


def test_a_bounded_effort_does_not_split(monkeypatch):
    only(monkeypatch, *ROUTES, listed=6)
    dynamics = workings_of(Network({"i": "i", "a": "i & b", "b": "a"})).dynamics
    assert dynamics.cycles.size == 5
    splits = split_always(monkeypatch, choice)
    assert sum(basin * n for (_, basin), n in dynamics.basins(1 << 20).basins().items()) == 8
    assert not splits
