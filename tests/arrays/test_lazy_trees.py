"""Trees that stay in arrays until something looks at them."""

import gc
import pickle
import random
import subprocess
import sys
import weakref
from concurrent.futures import ThreadPoolExecutor

import equations
import general_equations
import numpy as np
import oracle
import products
import pytest
import routes
from conftest import ROOT
from spies import answered, spy

from dynalg import C, LimitError, System, X, divide, parse, root, solve
from dynalg._algebra.system import lazy_trees_of, parts_of
from dynalg._arrays import form, labels, lookup
from dynalg._solving import peeling, words

S = System.from_successors


def thin_tree(rng, n):
    return [max(0, s - rng.randint(1, 4)) for s in range(n)]


def test_brute_force_agrees_on_the_routes_for_large_systems(monkeypatch, effort):
    routes.force(monkeypatch.setattr)
    found = (
        spy(monkeypatch, lookup.Lookup, "product"),
        spy(monkeypatch, words.WordDivider, "_read_off"),
    )
    taken = [
        spy(monkeypatch, labels.LazyTrees, name) for name in ("row", "_build_subtree", "build_all")
    ]
    keyed, rng = spy(monkeypatch, peeling, "degrees_by_level"), random.Random(1)
    for _ in range(effort(150, 400)):
        equations.check_systems(rng)
    for _ in range(effort(20, 60)):
        equations.check_unrolls(rng), general_equations.check_constant_side(rng)
    assert products.check_every_system(8) == 44
    assert all(0 < answered(calls) < len(calls) for calls in found) and all(taken[:2]) and keyed


def test_equal_digests_decide_nothing():
    code = (
        "from dynalg._runtime import digesting; digesting.MODULUS = 5\n"
        "import random, equations, oracle, routes\n"
        "from dynalg._trees import tree\n"
        "rng = random.Random(2)\n"
        "for forced in range(2):\n"
        "    for _ in range(120): equations.check_systems(rng)\n"
        "    routes.force()\n"
        "print(len(set(map(equations.S, oracle.systems(7)))), len(tree._clashes))"
    )
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT / "tests", capture_output=True, text=True
    )
    assert done.stdout.split() == ["343", "5"], done.stderr


@pytest.mark.parametrize(
    "make", [oracle.random_map, pytest.param(thin_tree, marks=pytest.mark.long)]
)
def test_a_division_looks_at_few_trees(make):
    rng = random.Random(3)
    a, x = make(rng, 1000), make(rng, 1000)
    table = oracle.multiply(a, x)
    b, square = S(table), S(x) ** 2
    assert S(x) in divide(b, S(a)) and root(square, 2).one() == S(x)
    lazy = lazy_trees_of(b)
    assert len(lazy._first) == 1 and 0 < len(lazy._seen) < len(lazy.starts) // 12
    leaves = sorted(set(range(len(table))) - set(table))
    table[leaves[0]] = leaves[-1]
    assert not divide(S(table), S(a))


def test_a_product_that_is_lacking_is_looked_for_once(monkeypatch):
    monkeypatch.setattr(form, "LAZY_FROM", 0)
    monkeypatch.setattr(lookup, "CHUNK", 200)
    calls, a = spy(monkeypatch, lookup.kernel, "multiply"), [0, *range(1999)]
    table = oracle.multiply(a, [1, 0, 0, 2])
    table[-1] = table[table[-1]]
    assert not divide(S(table), S(a))
    assert 2000 < len(calls) < 50 * 2000  # Walking down again from each level takes far more.


def test_equal_systems_hash_alike_in_every_form():
    rng = random.Random(4)
    a, x = oracle.random_map(rng, 500), oracle.add(oracle.random_map(rng, 450), oracle.cycle(50))
    table = oracle.multiply(a, x)
    forms = [S(table), S(oracle.shuffled(rng, table)), S(a) * S(x)]
    hashes = set(map(hash, forms))
    assert forms[0]._built is None and forms[0] == forms[1] and forms[0]._built is None
    forms += [forms[1] + 0, pickle.loads(pickle.dumps(forms[0])), parse(str(forms[0]))]
    assert set(map(hash, forms)) == hashes and len(hashes) == len(set(forms)) == 1
    assert hash(S(np.arange(300_000))) == hash(300_000)
    assert hash(S([0] * 5000)) == hash(parse("C1<4999>")) != hash(parse("C1<5000>"))


def test_two_tables_of_one_deep_tree_need_no_recursion():
    path = np.maximum(np.arange(50_000) - 1, 0)
    assert parts_of(S(path)) == parts_of(S(49_999 - path[::-1])) != parts_of(S(path[:-1]))


def test_threads_open_the_same_trees():
    table = oracle.random_map(random.Random(5), 100_000)
    systems = [S(table), S(table)] * 2
    with ThreadPoolExecutor(4) as pool:
        assert len(set(pool.map(str, systems))) == 1


def test_lazy_trees_are_freed_with_their_system():
    rng = random.Random(6)
    a, x = (S(oracle.random_map(rng, 400)) for _ in range(2))
    b = S(oracle.multiply(a.successors(), x.successors()))
    found, lazy = solve(a * X, b).one(), weakref.ref(lazy_trees_of(b))
    del b
    gc.collect()
    assert lazy() is None and found.size == 400


def test_a_power_is_refused_only_if_it_is_too_large(monkeypatch):
    monkeypatch.setattr("dynalg.limits.result", 10**6)
    tables = [oracle.cycle(2), oracle.cycle(3), [0, 0], [0, 0, 1], [1, 0, 0]]
    base = S(f := oracle.add(*tables))
    assert base**4 == S(oracle.multiply(*[oracle.multiply(f, f)] * 2))
    assert base**18 == base**17 * base and (C(2) + C(3)) ** 500 != 0
    with pytest.raises(LimitError, match="DYNALG_MAX_RESULT"):
        base**60
