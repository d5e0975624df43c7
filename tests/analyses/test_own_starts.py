"""A file's own start, and levels that do not count from 0, against brute force."""

import json
import pickle
from collections import Counter
from itertools import product
from math import prod
from pathlib import Path

import pytest
from phenotype_cases import ROUTES, Asked, cases, force, rows_of

from dynalg import (
    InputError,
    Network,
    compare,
    controls,
    draw,
    fates,
    load_network,
    load_table,
    save,
    screen,
)

FROZEN = Path(__file__).parents[1] / "formats" / "version3"


def edited(network, folder, start=(), lowest=()):
    """Give a network a start, or other numbers for its levels, through its JSON."""
    save(network, path := folder / "edited.json")
    document = json.loads(path.read_text()) | {"version": 3, "start": list(start), "faults": []}
    for at, gene in enumerate(document["genes"]):
        gene["lowest"] = lowest[at] if lowest else 0
    path.write_text(json.dumps(document))
    return load_network(path)


def random_odds(rng, model):
    genes, groups = rng.sample(model.genes, len(model.genes) - rng.randint(0, 1)), []
    while genes:
        size = rng.choice([1, 1, 2, 3])
        own, genes = genes[:size], genes[size:]
        settings = list(product(*[range(model.tops[gene] + 1) for gene in own]))
        chosen = rng.sample(settings, rng.choice([1, 1, 2, len(settings)]))
        groups.append((own, {setting: rng.choice([2] * 9 + [3]) for setting in chosen}))
    return groups


def chances(model, groups, freed):
    """Weigh each state: draw from the groups, and then forget the pinned and `freed` genes."""
    hidden, weights = {*model.pins, *freed}, Counter()

    def seen(state):
        return tuple(n for gene, n in enumerate(state) if gene not in hidden)

    for state in product(*[range(top + 1) for top in model.tops]):
        weights[seen(state)] += prod(w.get(tuple(state[g] for g in own), 0) for own, w in groups)
    return {state: weights[seen(state)] for state in model.states() if weights[seen(state)]}


def test_the_files_start_is_counted_or_refused(tmp_path):
    ended = Counter()
    for rng, model, plain in cases("own start", 6, tmp_path):
        groups, asked = random_odds(rng, model), Asked(rng, model)
        start = [
            {"genes": [f"g{g}" for g in own], "weights": [[*x, n] for x, n in weights.items()]}
            for own, weights in groups
        ]
        network = edited(plain, tmp_path, start)
        save(network, tmp_path / "again.json")
        network = rng.choice(
            [load_network(tmp_path / "again.json"), pickle.loads(pickle.dumps(network))]
        )
        assert network == plain and list(network.attractors()) == list(plain.attractors())
        options = asked.options | {"start": None}
        assert fates(network, **options | {"start": "true"}) == fates(plain, **options)
        weights = chances(model, groups, asked.by)
        if len(set(weights.values())) > 1:
            ended["uneven"] += 1
            for analysis in (fates, screen):
                with pytest.raises(InputError, match="uneven odds"):
                    analysis(network, **options)
            continue
        asked.start = ("or", *[("and", *[("=", g, n) for g, n in enumerate(s)]) for s in weights])
        gene = rng.choice(model.free)
        table = screen(network, **options, among=[f"g{gene}"], workers=0)
        assert rows_of(table) == asked.rows(model.mutants([gene], 1))
        assert rows_of(fates(network, **options)) == asked.rows()
        if not asked.by and len(weights) == 1:
            ended["one state"] += 1
            assert network.trajectory() == network.trajectory(*weights)
        elif not asked.by:
            ended["several"] += 1
            with pytest.raises(InputError, match="give a state"):
                network.trajectory()
    assert len(ended) == 3


# The files in version3/ stand for those that users have saved. They must never be edited.
def test_version_3(tmp_path):
    network = load_network(FROZEN / "network.json")
    assert network.rules == {"a": "(Dose = 3)", "b": "!a"}
    with pytest.raises(InputError, match="starts Dose at uneven odds"):
        _ = network.start
    assert network.fix({"Dose": 2}).start == "(!a & b | a & !b)"
    assert network.fix({"Dose": 2, "a": 1}).start is None
    assert network.fix({"Dose": 2}).restrict(["a"]).start is None
    rows = fates(network, "a", by="Dose")
    assert [(r.given["Dose"], r.outcome["a"], r.total) for r in rows] == [
        (1, "never", 2),
        (2, "never", 2),
        (3, "always", 2),
    ]
    table = load_table(FROZEN / "table.json")
    assert list(table.names) == ["{Charge=-1}", "{Charge=0}", "{Charge=1}"]
    for subject, name in ((network, "network.json"), (table, "table.json")):
        save(subject, tmp_path / name)
        assert (tmp_path / name).read_text() == (FROZEN / name).read_text()


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ({"genes": ["z"], "weights": [[0, 1]]}, "names z, which is no gene"),
        ({"genes": ["a", "a"], "weights": [[0, 0, 1]]}, "or has a start"),
        ({"genes": ["a"], "weights": []}, "at least one row"),
        ({"genes": ["a"], "weights": [[1]]}, "and then a weight"),
        ({"genes": ["a"], "weights": [[2, 1]]}, "must be below 2"),
        ({"genes": ["a"], "weights": [[1, 0]]}, "a weight of start.0. must be an integer of at"),
    ],
)
def test_a_damaged_start(tmp_path, group, message):
    with pytest.raises(InputError, match=message):
        edited(Network({"a": "a"}), tmp_path, [group])


@pytest.mark.parametrize(
    "route", [*ROUTES[:2], *[pytest.param(r, marks=pytest.mark.long) for r in ROUTES[2:]]]
)
def test_levels_keep_their_numbers(tmp_path, monkeypatch, route):
    calls = force(monkeypatch, route)
    for rng, model, plain in cases(route, 1, tmp_path):
        lowest = [rng.choice([-2, -1, 1, 3]) for _ in model.genes]
        network, moved = (
            edited(plain, tmp_path, lowest=lowest),
            dict(zip(plain.genes, lowest, strict=True)),
        )

        def up(levels, moved=moved):
            return {gene: level + moved[gene] for gene, level in levels.items()}

        for state, levels in enumerate(model.states()):
            numbers = tuple(map(sum, zip(levels, lowest, strict=True)))
            assert network.levels(state) == network.to_table().levels(state) == numbers
            assert network.state(network.names[state]) == network.state(numbers) == state
        a, b, by = (f"g{gene}" for gene in rng.sample(model.genes, 3))
        ours = {"phenotypes": {"p": f"{a} >= {1 + moved[a]}"}, "by": [by]}
        theirs = {"phenotypes": {"p": a}, "by": [by]}
        if b in plain.inputs:
            ours["start"], theirs["start"] = up({b: 1}), {b: 1}
        for sample in (None, 20):
            rows = screen(plain, **theirs, sample=sample, workers=0)
            assert list(screen(network, **ours, sample=sample, workers=0)) == [
                row._replace(pins=up(row.pins), given=up(row.given)) for row in rows
            ]
        rows = [row._replace(given=up(row.given)) for row in fates(plain, **theirs)]
        assert list(fates(network, **ours)) == rows
        found = controls(network, ours["phenotypes"]["p"], max_size=1)
        assert list(found) == list(map(up, controls(plain, a, max_size=1)))
        for held, before in zip(network.trap_spaces(), plain.trap_spaces(), strict=True):
            assert held == {
                g: range(n.start + moved[g], n.stop + moved[g])
                if isinstance(n, range)
                else n + moved[g]
                for g, n in before.items()
            }
        assert network.fix(up({a: 1})).size == plain.fix({a: 1}).size
        assert network != plain and not compare(network, plain).projection
    assert calls
    for subject in (network, network.trajectory(0), fates(network, **ours), found):
        assert b"<svg" in draw(subject, format="svg").data


def test_json_keeps_what_another_pin_would_bring_out(tmp_path):
    variables = [
        {"Id": 1, "Name": "Switch", "RangeFrom": 1, "RangeTo": 1, "Formula": ""},
        {"Id": 2, "Name": "A", "RangeFrom": 0, "RangeTo": 1, "Formula": "1 / var(1)"},
    ]
    (tmp_path / "bma.json").write_text(json.dumps({"Model": {"Variables": variables}}))
    save(load_network(tmp_path / "bma.json"), tmp_path / "ours.json")
    assert load_network(tmp_path / "ours.json").cycles() == {1: 1}
    with pytest.raises(InputError, match="divides by 0"):
        load_network(tmp_path / "ours.json", fix={"Switch": 0})


def test_rules_quote_an_input_that_looks_like_logic():
    network = Network({"B": '"notB"'})
    assert network.inputs == ("notB",) and Network(network.rules) == network


@pytest.mark.parametrize("name", ["n.bnet", "n.aeon"])
def test_two_levels_from_1_are_not_boolean(tmp_path, name):
    with pytest.raises(InputError, match="a has the levels 1 to 2"):
        save(edited(Network({"a": "!a"}), tmp_path, lowest=[1]), tmp_path / name)
