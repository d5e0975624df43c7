import copy
import gc
import pickle
import random
import weakref

import numpy as np
import oracle
import pytest
from spies import answered, spy

from dynalg import C, InputError, Network, System, Table, divide
from dynalg._arrays import dense
from dynalg._kernels import basins, digests, expand, measure, peel, rank, runner
from dynalg._tables.table import canonical as canonical_of
from dynalg._trees import product as tree_product
from dynalg._trees.tree import INFINITE

S = System.from_successors


def test_the_oracle_lists_every_system():
    assert [len(oracle.systems(n)) for n in range(8)] == [1, 1, 3, 7, 19, 47, 130, 343]


def test_the_oracles_sieve_loses_no_solution():
    terms = {1: [1, 0, 0], 2: [1, 0]}
    for x in oracle.systems(4):
        b = oracle.evaluate(terms, x)
        assert set(oracle.solutions_of_size(terms, b, 4)) == oracle.solutions(terms, b) != set()
    assert sum(bool(oracle.factor_pairs(f)) for f in oracle.systems(6)) == 19


def test_equality_is_isomorphism():
    classes = {}
    for f in oracle.all_functions(5):
        classes.setdefault(S(f), set()).add(oracle.canonical(f))
    assert len(classes) == 47
    assert all(len(forms) == 1 for forms in classes.values())


def test_all_products_of_up_to_four_states():
    tables = [f for n in range(5) for f in oracle.systems(n)]
    for f in tables:
        for g in tables:
            explicit = oracle.multiply(f, g)
            assert oracle.canonical((S(f) * S(g)).successors()) == oracle.canonical(explicit)
            assert S(f) * S(g) == S(explicit)
            assert S(f) + S(g) == S(oracle.add(f, g))


def decorated_cycle(rng, length, extra):
    f = oracle.cycle(length)
    for _ in range(extra):
        f.append(rng.randrange(len(f)))
    return f


def test_larger_products_take_every_route(monkeypatch, effort):
    times = spy(monkeypatch, tree_product.Multiplier, "times")
    branches = spy(monkeypatch, tree_product.Multiplier, "branch")
    through_tables = spy(monkeypatch, dense, "product")
    rng = random.Random(1)
    deep = [0] + [max(0, s - rng.randint(1, 2)) for s in range(1, 150)]
    tables = [deep, decorated_cycle(rng, 70, 30), decorated_cycle(rng, 6, 9), [1, 0, 0]]
    tables += [oracle.random_map(rng, 40) for _ in range(effort(2, 4))]
    for f in tables:
        for g in tables:
            assert S(f) * S(g) == S(oracle.multiply(f, g))
    heights = {min(s.height, t.height) for (_, s, t, *_), _ in times} - {0, INFINITE}
    assert min(heights) <= tree_product._RECURSIVE_HEIGHT < max(heights)  # Recursion, and a stack.
    endless = {branch[0].height == INFINITE for (_, _, depth), branch in branches if depth > 0}
    assert endless == {False, True}  # Shallow windows, and infinite branches.
    assert not answered(through_tables)

    f, g = oracle.random_map(rng, 640), oracle.random_map(rng, 640)
    assert S(f) * S(g) == S(oracle.multiply(f, g))
    assert [call.result.size for call in through_tables if call.result] == [640 * 640]


def test_rotations_that_differ_only_deep_down():
    rng = random.Random(2)
    for _ in range(300):
        length = rng.choice([4, 6, 8, 12])
        f = oracle.cycle(length)
        for state in range(length):
            for _ in range(rng.randint(2, 4)):
                f.append(state)
                state = len(f) - 1
        assert S(oracle.shuffled(rng, f)) == S(f)
        assert oracle.canonical(S(f).successors()) == oracle.canonical(f)


@pytest.mark.parametrize("route", ["compiled", "interpreted"])
def test_tables_agree_with_the_oracle(monkeypatch, route):
    if route == "compiled":
        monkeypatch.setattr(runner, "COMPILE_FROM", 0)
    modules = basins, digests, expand, measure, peel, rank
    kernels = {k for m in modules for k in vars(m).values() if isinstance(k, runner.Kernel)}
    kernels -= {digests._insert, measure._pass_down}  # Only a large table needs those.
    for kernel in kernels:  # A kernel that any earlier test compiled would stay compiled.
        monkeypatch.setattr(kernel, "_compiled", {})
    called = spy(monkeypatch, runner.Kernel, "__call__")
    interpreted = spy(monkeypatch, runner.Kernel, "_interpret")
    rng = random.Random(3)
    for parts in (1, 1, 5, 200):
        f = oracle.add(*(oracle.random_map(rng, 600 // parts) for _ in range(parts)))
        table = Table(oracle.shuffled(rng, f))
        canonical = table.system.successors()
        assert oracle.canonical(canonical) == oracle.canonical(f)
        assert canonical.tolist() == S(f).successors().tolist()
        assert sorted([a.length, a.basin] for a in table.attractors) == oracle.attractors(f)
        numbers = canonical_of(table)[1]
        assert sorted(numbers) == list(range(600))
        assert (numbers[table.successors] == canonical[numbers]).all()
        sizes = oracle.image_sizes(f, 600)
        assert table.depths.max() == table.system.depth == sizes.index(sizes[-1])
        assert table.system.profile() == np.bincount(table.depths).tolist()
    assert Table([0] * 600).depths.tolist() == [0] + [1] * 599  # It is cut down to its image.
    assert {call.arguments[0] for call in called} == kernels
    assert len(interpreted) == (len(called) if route == "interpreted" else 0)


def test_products_through_tables_agree_with_the_oracle(monkeypatch):
    for name, value in [("LEAST_STATES", 0), ("_CYCLIC_SHARE", 1), ("_STATES_PER_PAIR", 10**6)]:
        monkeypatch.setattr(dense, name, value)
    calls = spy(monkeypatch, dense, "product")
    rng = random.Random(4)
    squares = 0
    for _ in range(200):
        f, g = (oracle.random_map(rng, rng.randint(2, 9)) for _ in range(2))
        explicit = oracle.multiply(f, g)
        calls.clear()
        product = S(f) * S(g)
        # A product with a permutation never goes through tables.
        assert answered(calls) == (len(set(f)) < len(f) and len(set(g)) < len(g))
        assert oracle.canonical(product.successors()) == oracle.canonical(explicit)
        assert product == S(explicit) and S(g) in divide(product, S(f))
        calls.clear()
        assert S(f) ** 2 == S(oracle.multiply(f, f))  # A power goes word by word.
        squares += answered(calls) > 0
    assert squares > 100


def test_the_table_is_the_same_before_and_after_trees_are_built():
    rng = random.Random(5)
    for f in [*oracle.systems(7), *(oracle.random_map(rng, n) for n in (64, 999, 20_000))]:
        system = S(oracle.shuffled(rng, f))
        before = system.successors().tolist()
        assert pickle.loads(pickle.dumps(system)).successors().tolist() == before


def test_integers_are_fixed_points():
    assert S([0, 1, 2]) == 3 == System(3)
    assert hash(System(10**30)) == hash(10**30)
    assert np.int64(2) * C(2) == C(2) * np.uint8(2) == C[2] ** 2
    assert 3 - System(1) == 2
    assert not System(0)
    assert C(2) != 2
    assert C(2) != -1


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: C(2) < C(3),
        lambda: len(C(2)),
        lambda: list(C(2)),
        lambda: list(C),
        lambda: C(2) * np.array([1, 2]),
        lambda: np.array([1, 2]) + C(2),
        lambda: np.array(2) * C(2),
        lambda: C(2) * 1.0,
        lambda: C(2.0),
        lambda: S({0: 0}),
    ],
)
def test_type_errors(misuse):
    with pytest.raises(TypeError):
        misuse()


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: S([0, 2]), "state 1 goes to 2"),
        (lambda: S([-1]), "state 0 goes to -1"),
        (lambda: S([0, 10**30]), "state 1 goes to 1000"),
        (lambda: S([0, 0.5]), "state 1 goes to 0.5"),
        (lambda: S(np.zeros(2)), "float64"),
        (lambda: S(np.zeros((2, 2), int)), "one dimension"),
        (lambda: C(0), "at least 1"),
        (lambda: C(2) - C(3), "C3 is not part of C2"),
        (lambda: C(2) * -1, "negative"),
        (lambda: C(2) ** -1, "exponent"),
        (lambda: Table([0, 0], ["a", "a"]), "both named 'a'"),
    ],
)
def test_bad_input(misuse, message):
    with pytest.raises(InputError, match=message):
        misuse()


def test_tables_and_networks_subtract_as_their_systems():
    table, swap = Table([1, 0, 2]), Network({"a": "b", "b": "a"})
    assert table - table == 0 and table - 1 == table - Table([0]) == C(2)
    assert swap - C(2) == 2 and swap - table == 1 and (C(2) + 5) - swap == 3
    assert 2 - Table([0]) == np.int64(2) - Table([0]) == 1
    with pytest.raises(InputError, match="not part of"):
        2 - table
    with pytest.raises(TypeError):
        table - 1.0


def test_systems_are_immutable_values():
    system = S([1, 0, 0, 3]) * 10**40 + C(10**40)
    assert pickle.loads(pickle.dumps(system)) == system == copy.deepcopy(system)
    with pytest.raises(AttributeError):
        system._size = 1
    assert system.components() == {C(1): 10**40, S([1, 0, 0]): 10**40, C(10**40): 1}
    assert system.cycles() == {1: 10**40, 2: 10**40, 10**40: 1}
    assert system.is_cancelable
    assert C(10**40).is_part_of(system)
    assert not C(2).is_part_of(system)


def test_sort_key_is_a_total_order_by_size():
    systems = sorted((S(f) for n in range(6) for f in oracle.systems(n)), key=System.sort_key)
    assert len({system.sort_key() for system in systems}) == len(systems)
    assert [system.size for system in systems] == sorted(system.size for system in systems)


def test_a_long_path_needs_no_recursion(effort):
    n = effort(25_000, 250_000)
    table = np.maximum(np.arange(n) - 1, 0)
    path = S(table)
    assert path == S(n - 1 - table[::-1])
    assert str(path).endswith(f"u{n // 6}=<<<<<<u{n // 6 - 1}>>>>>>>")
    assert pickle.loads(pickle.dumps(path)) == path
    node = next(iter(path._parts))[0].trees[0]
    while node.height > n // 2:
        node = node.children[0]
    middle = weakref.ref(node)
    del path, node
    gc.collect()
    assert middle() is None
