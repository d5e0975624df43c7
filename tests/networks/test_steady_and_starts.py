"""Fixed points, trap spaces, basins from a start and trajectories, against the oracle."""

import sys
from itertools import islice, product

import naive_phenotypes as naive
import pytest
from phenotype_cases import cases, refuse
from spies import spy

from dynalg import InputError, LimitError, Network
from dynalg._networks.engines import choice, steady
from dynalg._reports.trap_spaces import are_trapped

BASINS = ["basins_by_table", "basins_by_images", "basins_by_preimages"]


@pytest.mark.parametrize("route", ["sat", "bdd", "sat, for many", "no solver"])
def test_fixed_points(monkeypatch, tmp_path, route, effort):
    if route == "no solver":
        monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    elif route != "sat":
        monkeypatch.setattr(steady, "FEW", 1)
    if route == "sat, for many":
        monkeypatch.setattr(steady, "fixed_points_by_bdd", refuse)
        monkeypatch.setattr(steady, "count_fixed_points", refuse)
    listed = spy(monkeypatch, steady, "fixed_points_by_bdd")
    counted, numbers = spy(monkeypatch, steady, "count_fixed_points"), set()
    for _, model, network in cases("fixed points", effort(3, 5), tmp_path):
        expected, found = model.fixed_points(), network.fixed_points()
        states = list(found) if route in ("sat", "no solver") else sorted(found)
        assert list(map(network.levels, states)) == expected and found.count() == len(expected)
        numbers.add(len(expected))
    assert numbers >= {0, 1, 2} and bool(listed) == bool(counted) == ("sat" not in route)


def test_more_fixed_points_than_can_be_listed():
    network = Network({f"g{n}": f"g{n} & i{n}" for n in range(50)})
    found = network.fixed_points()
    some = set(islice(found, 5))
    assert len(some) == 5 and all(network.step(state) == state for state in some)
    assert found.count() == 3**50


@pytest.mark.parametrize("few", [1, 1024])
def test_trap_spaces(monkeypatch, tmp_path, few):
    monkeypatch.setattr(steady, "FEW", few)
    kinds, marks = set(), set()
    for _, model, network in cases(f"traps {few}", 8, tmp_path):
        boxes, found = model.trap_spaces(), list(network.trap_spaces())
        expected = [
            {
                f"g{gene}": box[gene] if len(box[gene]) > 1 else box[gene][0]
                for gene in model.free
                if len(box[gene]) <= model.tops[gene]
            }
            for box in boxes
        ]
        assert sorted(found, key=str) == sorted(expected, key=str)
        kinds.update(type(level) for held in found for level in held.values())
        attractors = list(network.attractors())
        cycles = [set(map(network.levels, cycle)) for cycle, _ in attractors]
        inside = [any(cycle <= set(product(*box)) for box in boxes) for cycle in cycles]
        assert are_trapped(network, attractors) == inside
        marks.update(inside)
    assert kinds == {int, range} and marks == {False, True}


def test_a_network_with_every_gene_pinned():
    network = Network({"a": "!a"}).fix({"a": 1})
    assert list(network.fixed_points()) == [0] and network.fixed_points().count() == 1
    assert list(network.trap_spaces()) == [{}]
    assert list(network.attractors(start="a")) == [((0,), 1)]


def test_limits_and_a_missing_solver(monkeypatch):
    network = Network({"a": "!b", "b": "!a"})
    for search in (network.fixed_points, network.trap_spaces):
        with pytest.raises(LimitError, match="time limit"):
            next(search(time_limit=0))
    with pytest.raises(LimitError, match="time limit"):
        network.fixed_points(time_limit=0).count()
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    with pytest.raises(InputError, match=r"trap spaces.*\[networks\]"):
        list(network.trap_spaces())


@pytest.mark.parametrize("route", BASINS)
def test_basins_from_a_start(monkeypatch, tmp_path, route, effort):
    if route != "basins_by_table":
        monkeypatch.setattr(choice, "choose", lambda _states, _pace, _table, by_rules: by_rules())
    for other in set(BASINS) - {route}:
        monkeypatch.setattr(choice, other, refuse)
    calls, missed = spy(monkeypatch, choice, route), 0
    for rng, model, network in cases("starts", effort(2, 4), tmp_path):
        expected = model.basins(start := naive.random_start(rng, model))
        found = list(network.attractors(start=naive.text(start)))
        assert {frozenset(map(network.levels, c)): basin for c, basin in found} == expected
        bare = network.attractors(basins=False, start=naive.text(start))
        assert list(bare) == [(cycle, None) for cycle, _ in found] and len(found) == len(expected)
        missed += len(expected) < len(model.basins())
    assert calls and missed


def test_a_start_is_checked_at_once_and_is_not_remembered():
    network = Network({"a": "a & b", "b": "a"})
    with pytest.raises(InputError, match="no state meets"):
        network.attractors(start="a & !a")
    assert list(network.attractors(start={"a": 1, "b": 1})) == [((3,), 1)]
    assert list(network.attractors()) == [((0,), 3), ((3,), 1)]


def test_states_by_name_and_their_courses(tmp_path):
    for rng, model, network in cases("courses", 4, tmp_path):
        for number, levels in rng.sample(list(enumerate(model.states())), 4):
            sparse = {f"g{gene}": levels[gene] for gene in model.free if levels[gene]}
            forms = [number, str(number), levels, list(levels), sparse, network.names[number]]
            assert {network.state(form) for form in forms} == {number}
            course = network.trajectory(rng.choice(forms))
            parts = [list(map(network.levels, part)) for part in (course.transient, course.cycle)]
            assert tuple(parts) == model.course(levels)
