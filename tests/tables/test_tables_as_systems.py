"""A table stands for its system wherever a system is taken."""

import pickle
import random
from collections import Counter

import numpy as np
import oracle
import pytest

from dynalg import (
    C,
    InputError,
    Network,
    Polynomial,
    System,
    Table,
    X,
    divide,
    draw,
    factor,
    factor_pairs,
    factorisations,
    is_irreducible,
    paper,
    parse,
    root,
    solve,
    solve_unrolls,
)
from dynalg._algebra import system as system_module

S = System.from_successors
A = Table([1, 0, 0], names=["day", "night", "dusk"])
Y = Table([0, 0])
B = Table(oracle.multiply([1, 0, 0], [0, 0]))


def test_factoring():
    assert factor(B) == [Y.system, A.system] and list(factorisations(B)) == [factor(B)]
    assert list(factor_pairs(B)) == [(Y.system, A.system)]
    assert is_irreducible(A) and not is_irreducible(B)


def test_solving():
    for found in (divide(B, A), solve(A * X, B), solve(B, X * A), solve(Polynomial({1: A}), B)):
        assert list(found) == [Y.system] and Y in found and A not in found
    assert list(solve_unrolls(A * X, B)) == [Y.system]
    assert root(Table(oracle.multiply([1, 0, 0], [1, 0, 0])), 2).one() == A.system
    assert draw(divide(B, A), format="tikz") == draw(divide(B.system, A.system), format="tikz")


def test_arithmetic():
    assert Y.system * A == A * Y.system == (A * X)(Y) == parse("A Y", A=A, Y=Y) == B.system
    assert list(solve(2 * A**2 * X + (Y + 1) * X, 2 * A * A + Y + 1)) == [1]
    assert C(2).is_part_of(Table([1, 0, 2])) and paper.cut_depth(A) == 9
    with pytest.raises(TypeError, match="from_successors"):
        factor([0, 0])


def test_a_pickle_leaves_the_caches_out():
    table = Table(np.arange(5000) // 2)
    before = pickle.dumps(table)
    assert table.attractors and table.system and table.depths.any()
    assert pickle.dumps(table) == before


def test_summaries_build_no_tree(monkeypatch):
    rng = random.Random(0)
    for f in [[], *oracle.systems(5), *(oracle.random_map(rng, 300) for _ in range(20))]:
        rings = oracle.cycles(f)
        level = [state for ring in rings for state in ring]
        seen, profile = set(level), []
        while level:
            profile.append(len(level))
            level = [s for s, t in enumerate(f) if t in level and s not in seen]
        lengths = sorted(map(len, rings))
        expected = {n: lengths.count(n) for n in lengths}, profile, max(len(profile) - 1, 0)
        with monkeypatch.context() as patch:
            patch.setattr(system_module, "components_of", None)
            arrays = S(f)
            assert (arrays.cycles(), arrays.profile(), arrays.depth) == expected
        trees = pickle.loads(pickle.dumps(arrays))
        assert (trees.cycles(), trees.profile(), trees.depth) == expected


def test_a_table_answers_as_a_network_does():
    rng = random.Random(1)
    for f in [[], *oracle.systems(4), *(oracle.random_map(rng, 300) for _ in range(10))]:
        table, lengths = Table(f), sorted(map(len, oracle.cycles(f)))
        assert list(table.cycles().items()) == list(Counter(lengths).items())
        assert list(map(table.step, range(len(f)))) == list(f)
    network = Network({"a": "!b", "b": "a & c"})
    for value in (network, network.to_table()):
        assert value.cycles(time_limit=1000) == {1: 1, 4: 1} and isinstance(value.step(3), int)
        assert value.to_table(time_limit=1000).system == value.to_system(time_limit=1000)
        for state in (-1, 8):
            with pytest.raises(InputError):
                value.step(state)


@pytest.mark.parametrize(
    "name", ["system", "basins", "depths", "attractors", "size", "successors", "names", "genes"]
)
def test_attributes_are_read_only(name):
    table = Table([1, 0, 0])
    for _ in ("before it is computed", "and after"):
        with pytest.raises(AttributeError):
            setattr(table, name, None)
        with pytest.raises(AttributeError):
            delattr(table, name)
        assert getattr(table, name) is not None


def test_subclasses_and_a_users_attributes():
    class Measured(Table):
        def __init__(self, successors):
            super().__init__(successors)
            self.depths = "measured"

    table = Table([1, 0])
    table.step, table.note = 0.5, "mine"
    del table.note
    assert (table.step, Measured([0]).depths, Measured([0]).system) == (0.5, "measured", 1)
