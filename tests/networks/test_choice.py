"""Which engine is chosen, and what happens at each fallback and limit."""

import multiprocessing
import random
import threading

import pytest
from naive_networks import attractors_of
from random_networks import boolean_rules, counter, from_rules, hard_network, text_of
from spies import spy

from dynalg import LimitError, Network, limits, to_pandas
from dynalg._networks.engines import choice
from dynalg._networks.engines import cycles as search
from dynalg._networks.engines.sat import attractors, unrolling
from dynalg._networks.engines.symbolic import listing, periods
from dynalg._networks.model.circuit import Circuit
from dynalg._networks.structure import support


def out_of_reach(*_):
    raise LimitError("out of reach")


def ring(n):
    return Network({f"g{i}": f"g{(i + 1) % n}" for i in range(n)})


def cascade(n, first):
    return Network({"g0": first} | {f"g{i}": f"g{i - 1}" for i in range(1, n)})


def register(n, tap):
    """A shift register with a primitive feedback: all states but one form a cycle."""
    feedback = f"(g{n - 1} & !g{tap}) | (!g{n - 1} & g{tap})"
    return cascade(n, feedback)


@pytest.fixture
def network():
    return from_rules(boolean_rules(random.Random(3), "long cycles", 7))


@pytest.mark.parametrize(
    ("quick", "states", "tabulated"), [(0.3, 2**28, True), (0, 2**28, False), (0.3, 100, False)]
)
def test_a_table_is_chosen_if_it_is_quick_and_fits(monkeypatch, network, quick, states, tabulated):
    monkeypatch.setattr(choice, "_QUICK", quick)
    monkeypatch.setattr(choice, "_FLOW_SECONDS", 1e-8 if quick else 1)
    monkeypatch.setattr(limits, "states", states)
    tables, rules = spy(monkeypatch, choice, "basins_by_table"), spy(monkeypatch, search, "race")
    assert list(network[0].attractors()) == attractors_of(network[1])
    assert (bool(tables), bool(rules)) == (tabulated, not tabulated)


@pytest.mark.parametrize("cause", ["limit", "time"])
def test_the_table_is_the_last_resort(monkeypatch, network, cause):
    monkeypatch.setattr(choice, "_QUICK", 0)
    monkeypatch.setattr(choice, "_FLOW_SECONDS", 1 if cause == "limit" else 1e-12)
    if cause == "limit":
        monkeypatch.setattr(search, "race", out_of_reach)
    tables = spy(monkeypatch, choice, "basins_by_table")
    assert list(network[0].attractors()) == attractors_of(network[1]) and tables


def test_many_cyclic_states_are_listed_from_a_table(monkeypatch):
    for name, value in [("_QUICK", 0), ("_FLOW_SECONDS", 1), ("_WALK_SECONDS", 2)]:
        monkeypatch.setattr(choice, name, value)
    monkeypatch.setattr(choice, "_MOST_LABELLED", 0)
    tables, net = spy(monkeypatch, choice, "basins_by_table"), ring(3)
    assert net.cycles() == {1: 2, 3: 2} and not tables
    assert list(net.attractors()) == attractors_of([0, 4, 1, 5, 2, 6, 3, 7]) and tables


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [("_MOST_STATES", 9, "too many cyclic states.*had found"), ("_MOST_CLAUSES", 9, "too long")],
)
def test_a_search_by_sat_that_is_cut_short_is_a_limit(monkeypatch, limit, value, message):
    monkeypatch.setattr(search, "cycles_by_images", out_of_reach)
    monkeypatch.setattr(limits, "states", 8)
    monkeypatch.setattr(attractors if limit == "_MOST_STATES" else unrolling, limit, value)
    slow = Network({f"g{i}": f"g{(i + 1) % 9} & g{(i + 2) % 9}" for i in range(9)})
    with pytest.raises(LimitError, match=message):
        (ring(5) if limit == "_MOST_STATES" else slow).cycles()


def test_a_costly_rule_is_taken_at_its_word_unless_the_wiring_is_asked_for(monkeypatch):
    monkeypatch.setattr(support, "_RULE_OPERATIONS", -(1 << 30))
    monkeypatch.setattr(limits, "states", 4)
    net = Network({"a": "(b & c) | (b & !c)", "b": "!a", "c": "c"})
    simplified = spy(monkeypatch, support.Simplifier, "_simplified")
    assert net.cycles() == {4: 2}
    assert simplified and all(call.result == call.arguments[1] for call in simplified)
    assert net.modules() == [("c",), ("a", "b")]


def test_a_cycle_too_long_to_measure_is_a_limit(monkeypatch):
    monkeypatch.setattr(periods, "_FIRST_STRIDE", 4)
    monkeypatch.setattr(periods, "_LONGEST_STRIDE", 4)
    monkeypatch.setattr(listing, "MOST_LISTED", 0)
    monkeypatch.setattr(limits, "states", 8)
    with pytest.raises(LimitError, match="too long to measure"):
        Network(text_of(counter(list(range(6))), "g{}".format)).to_system()


@pytest.mark.parametrize("basins", [False, True])
def test_an_attractor_too_long_to_list_is_refused_at_once(monkeypatch, basins):
    monkeypatch.setattr(search, "cycles_by_sat", out_of_reach)
    monkeypatch.setattr(choice, "basins_by_images", None)
    monkeypatch.setattr(listing, "MOST_LISTED", 0)
    monkeypatch.setattr(limits, "states", 100)
    net = register(7, 5)
    assert net.cycles() == {1: 1, 127: 1}
    with pytest.raises(LimitError, match="listing an attractor needs 127 states"):
        next(net.attractors(basins))


def test_so_is_a_product_of_cycles(monkeypatch):
    def clock(name, n):
        return {f"{name}0": f"!{name}{n - 1}"} | {
            f"{name}{i + 1}": f"{name}{i}" for i in range(n - 1)
        }

    monkeypatch.setattr(limits, "states", 11)
    for net in (Network(clock("a", 2) | clock("b", 3)), Network(clock("a", 2) | clock("b", 5))):
        with pytest.raises(LimitError, match="listing an attractor needs"):
            list(net.attractors(basins=False))
    with pytest.raises(LimitError, match="a row for each cyclic state needs 16"):
        to_pandas(ring(4))


def test_a_rule_too_long_to_write_out(monkeypatch):
    net = Network({"g0": "g0"} | {f"g{i}": f"g{i - 1} & !(g{i} & g{i - 1})" for i in range(1, 12)})
    monkeypatch.setattr(limits, "result", 10**5)
    with pytest.raises(LimitError, match="writing out a rule"):
        _ = net.with_schedule("sequential").rules


@pytest.mark.parametrize(("first", "cycles"), [("1", {1: 1}), ("g0", {1: 2}), ("!g0", {2: 1})])
def test_percolation_touches_each_rule_of_a_cascade_once(monkeypatch, first, cycles):
    cones = spy(monkeypatch, Circuit, "cone")
    net = cascade(500, first)
    assert net.cycles() == cycles and len(cones) < 30 * 500
    assert sum(len(call.result) for call in cones) < 30 * 500
    for cycle, _ in net.attractors(basins=False):
        assert [net.step(state) for state in cycle] == [*cycle[1:], cycle[0]]


def test_the_modules_of_a_long_cascade():
    assert cascade(3000, "g0").modules() == [(f"g{i}",) for i in range(3000)]


def test_unrelated_networks_do_not_wait_for_each_other(monkeypatch):
    """One thread is held within a cached property, while this one and a child use the same."""
    entered, done, real = threading.Event(), threading.Event(), search.Search.cycles
    hard, answers = hard_network(30), []

    def held(own, share):
        entered.set()
        done.wait(30)
        return real(search.Search(own._step.part([])))

    def easy():
        answers.append(ring(2).cycles())

    monkeypatch.setattr(search.Search, "cycles", held)
    monkeypatch.setattr(choice.Group, "_lifted", lambda _, core: core)
    (worker := threading.Thread(target=hard.cycles)).start()
    try:
        assert entered.wait(30)
        for other in threading.Thread, multiprocessing.get_context("fork").Process:
            (running := other(target=easy, daemon=True)).start()
            running.join(10)
            assert not running.is_alive() and worker.is_alive()
    finally:
        done.set()
        worker.join()
    assert answers == [{1: 2, 2: 1}] and running.exitcode == 0
