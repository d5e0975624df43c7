"""Factoring, printing, saving and loading on a table's arrays give what its trees give."""

import json
import random

import numpy as np
import oracle
import products
import pytest
import routes
from spies import answered, spy

from dynalg import InputError, System, factor_pairs, is_irreducible, load, save, sweep
from dynalg._algebra import printing
from dynalg._arrays import labels
from dynalg._factoring import search
from dynalg._formats import document
from dynalg._kernels import image, peel, runner

S = System.from_successors


def tables(count):
    rng = random.Random(1)
    for _ in range(count):
        f, g = (oracle.random_map(rng, rng.randint(1, n)) for n in (rng.choice([5, 60]), 12))
        deep = [max(0, s - rng.randint(1, 2)) for s in range(rng.choice([0, 0, 40]))]
        bushy = [0] * rng.choice([0, 0, 13])
        yield oracle.shuffled(rng, oracle.add(oracle.multiply(f, g), deep, bushy, f, f))


def test_the_text_and_the_json_are_those_of_the_trees(tmp_path, monkeypatch):
    def written(f):
        save(system := S(f), path := tmp_path / "t.json")
        return str(system), system.latex(), path.read_bytes()

    wanted = list(map(written, tables(150)))
    routes.force(monkeypatch.setattr)
    spies = [spy(monkeypatch, *x) for x in ((printing, "array_text"), (document, "print_rows"))]
    read = spy(monkeypatch, document, "read_large")
    for f, texts in zip(tables(150), wanted, strict=True):
        assert written(f) == texts
        assert oracle.canonical(load(tmp_path / "t.json").successors()) == oracle.canonical(f)
    assert [len(calls) for calls in spies] == [300, 150] and answered(read) == 150


@pytest.mark.parametrize(
    ("trees", "word", "outcome"),
    [
        ("[[], [[0, 1]], [[0, 1]], [[2, 1], [1, 1]]]", 3, "C1<2<1>>"),
        ("[[], [], [[1, 1], [0, 1]]]", 2, "C1<2>"),
        ("[[], [[0, 1], [0, 2]]]", 1, "C1<3>"),
        ("[[], [[0, 1]], [[1, 1]]]", 1, "C1<1>"),
        ('[[], [[0, "2"]]]', 1, "C1<2>"),
        ("[[], [[0, 99999]], [[1, 99999]]]", 2, "C1<99999<99999>>"),
        ("[[], [[0, 10000000000]]]", 1, "C1<10000000000>"),
        ("[[], [[1, 1]]]", 1, "not listed before it"),
        ("[[], [[0, 0]]]", 1, "at least 1"),
        ("[[], [[0, 1]]]", 2, "not listed before it"),
        ("[[], [[0, 01]]]", 1, "bad JSON"),
        ("[[], [[0, 1 2]]]", 1, "bad JSON"),
        ("[[], [[0, 1]],]", 1, "bad JSON"),
    ],
)
def test_any_other_file_goes_to_the_general_reader(tmp_path, monkeypatch, trees, word, outcome):
    routes.force(monkeypatch.setattr)
    read, path = spy(monkeypatch, document, "read_large"), tmp_path / "t.json"
    components = json.dumps([{"length": 1, "word": [word], "copies": 1}])
    path.write_text(
        f'{{"format": "dynalg", "version": 1, "trees": {trees}, "components": {components}}}'
    )
    if outcome.startswith("C"):
        assert (str(system := load(path)), system.depth) == (outcome, outcome.count("<"))
    else:
        with pytest.raises(InputError, match=outcome):
            load(path)
    assert len(read) == 1 and not answered(read)


@pytest.mark.parametrize("states", [6, 8])
def test_the_census_on_arrays_finds_every_product(states, monkeypatch):
    routes.force(monkeypatch.setattr)
    censuses = spy(monkeypatch, search, "ArrayCensus")
    assert 10 < products.check_every_system(states) <= len(censuses) < len(oracle.systems(states))


def test_both_censuses_give_the_same_pairs(monkeypatch):
    rng = random.Random(2)
    factors = [[oracle.random_map(rng, rng.randint(2, 9)) for _ in range(3)] for _ in range(20)]
    wholes = [
        oracle.shuffled(rng, oracle.multiply(f, oracle.multiply(g, h))) for f, g, h in factors
    ]
    wanted = [set(factor_pairs(S(f))) for f in wholes]
    routes.force(monkeypatch.setattr)
    assert [set(factor_pairs(S(f))) for f in wholes] == wanted and all(wanted)


def test_a_large_random_map_is_proved_irreducible_with_no_tree(monkeypatch, tmp_path):
    system = S(np.random.default_rng(0).integers(400_000, size=400_000))
    built = [spy(monkeypatch, labels.LazyTrees, name) for name in ("tree", "build_all")]
    assert is_irreducible(system) and len(str(system)) > 10**5 and not any(built)
    save(system, tmp_path / "t.json")
    assert load(tmp_path / "t.json") == system and not built[1]


def test_a_long_period_with_few_trees_is_refined_on_arrays(monkeypatch):
    rng = np.random.default_rng(0)
    f, g = (np.append(np.roll(np.arange(n), 1), rng.integers(n, size=n)) for n in (227, 229))
    levels = spy(monkeypatch, search.ArrayCensus, "_refined")
    whole = S((f[:, None] * len(g) + g).ravel())
    assert not whole._array_form.is_large
    assert set(next(iter(factor_pairs(whole)))) == {S(f), S(g)} and levels


def test_a_tiny_factor_is_divided_out_with_no_more_levels(monkeypatch):
    f = np.random.default_rng(7).integers(110_000, size=110_000)
    levels = spy(monkeypatch, search.ArrayCensus, "_refined")
    assert not is_irreducible(S(np.concatenate([f, f + len(f)]))) and 0 < len(levels) < 3


def test_two_cores_count_predecessors_as_one_does(monkeypatch):
    f = oracle.random_map(random.Random(3), 500)
    monkeypatch.setattr(runner, "has_spare_core", lambda: True)
    monkeypatch.setattr(runner, "_SHARE_FROM", 2)
    monkeypatch.setattr(peel, "BLOCK", 7)
    monkeypatch.setattr(image, "BLOCK", 7)
    assert runner.is_shared(500) and oracle.canonical(S(f).successors()) == oracle.canonical(f)


def test_a_worker_keeps_to_one_core():
    def shares(_):
        from dynalg._kernels.runner import is_shared

        return is_shared(10**9)

    assert sweep(shares, 3, workers=2).counts == {False: 7}
