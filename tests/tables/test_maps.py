import random
from itertools import product
from math import prod

import numpy as np
import oracle
import pytest

from dynalg import (
    C,
    InputError,
    System,
    Table,
    gene_groups,
    is_isomorphic,
    isomorphism,
    load_table,
    state_map,
)
from dynalg._tables.states import Space, Variable
from dynalg._tables.table import table_on


def test_isomorphisms_of_all_small_systems():
    rng = random.Random(0)
    for f, g in product(oracle.systems(4), repeat=2):
        f, g = np.array(oracle.shuffled(rng, f)), np.array(oracle.shuffled(rng, g))
        p = isomorphism(f, g)
        same = oracle.canonical(f) == oracle.canonical(g)
        assert is_isomorphic(f, g) == same == (p is not None)
        assert p is None or (sorted(p) == [0, 1, 2, 3] and (p[f] == g[p]).all())
    assert isomorphism([0], [0, 0]) is None and isomorphism([], []).size == 0


def test_state_maps_commute():
    rng = random.Random(1)
    for _ in range(200):
        tables = [oracle.random_map(rng, rng.randint(1, 6)) for _ in range(rng.randint(1, 3))]
        f = [0]
        for table in tables:
            f = oracle.multiply(f, table)
        f = oracle.shuffled(rng, f)
        factors = [rng.choice([Table, System.from_successors])(table) for table in tables]
        states = state_map(f, factors)
        assert len(set(map(tuple, states.tolist()))) == len(f)
        for column, part in zip(states.T, factors, strict=True):
            own = part.successors if isinstance(part, Table) else part.successors()
            assert (column[f] == own[column]).all()


def test_wrong_factors_are_refused():
    with pytest.raises(InputError, match="not the product"):
        state_map([1, 2, 3, 0], [C(2), 2])
    with pytest.raises(InputError, match="has about 10"):
        state_map([0], [C(10**100)])


def groups_of(tmp_path, rules, **options):
    path = tmp_path / "network.bnet"
    path.write_text("targets, factors\n" + rules)
    network = load_table(path, **options)
    groups = gene_groups(network)
    assert prod(group.system for group in groups) == network.system
    return [group.genes for group in groups]


def test_groups_follow_real_dependence(tmp_path):
    rules = "a, !c\nb, b & (a | !a)\nc, a\nd, b | e\ne, e\n"
    assert groups_of(tmp_path, rules) == [("a", "c"), ("b", "d", "e")]
    assert groups_of(tmp_path, rules, fix={"e": 1}) == [("a", "c"), ("b",), ("d",)]


def test_groups_with_several_levels():
    def step(a, b, c):
        return (a + (c == 4)) % 3 + 3 * (1 - b) + 6 * ((c + 1) % 5)

    table = np.array([step(a, b, c) for c in range(5) for b in range(2) for a in range(3)])
    variables = [Variable(name, tuple(range(n))) for name, n in zip("abc", (3, 2, 5), strict=True)]
    groups = gene_groups(table_on(Space(variables), table))
    assert [(g.genes, g.system) for g in groups] == [(("a", "c"), C(15)), (("b",), C(2))]


def test_only_networks_have_groups():
    with pytest.raises(InputError, match="no genes"):
        gene_groups(Table([0]))
