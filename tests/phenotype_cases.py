"""The oracle's random models as networks, questions about them, and ways to force a route."""

import random
from collections import Counter
from fractions import Fraction

import naive_phenotypes as naive
from network_routes import refuse
from samples import written
from spies import spy

from dynalg import load_network
from dynalg._networks.engines import cases as splitting
from dynalg._networks.engines import tallies as engine

ROUTES = ["table", "period", "fixpoint", "basins"]


def loaded(model, folder):
    network = load_network(written(folder, "model.sbml", model.sbml()), jump=model.jump)
    network = network.fix(naive.by_name(model.pins))
    return network.with_schedule([[f"g{gene}" for gene in block] for block in model.blocks])


def cases(seed, count, folder):
    """Yield so many of each kind: a source of random numbers, a model, and its network."""
    for number in range(count):
        for kind in naive.KINDS:
            rng = random.Random(f"{seed} {kind} {number}")
            yield rng, (model := naive.random_model(rng, kind)), loaded(model, folder)


class Asked:
    """A random question, as `fates` takes it and as the oracle answers it."""

    def __init__(self, rng, model):
        self.model = model
        self.conditions = [
            naive.random_condition(rng, model.tops, depth=rng.randint(0, 2))
            for _ in range(rng.randint(1, 2))
        ]
        self.start = naive.random_start(rng, model) if rng.random() < 0.6 else True
        self.by = rng.sample(model.genes, rng.randint(0, 2))
        self.options = {
            "phenotypes": {f"p{at}": naive.text(c) for at, c in enumerate(self.conditions)},
            "start": None if self.start is True else naive.text(self.start),
            "by": [f"g{gene}" for gene in self.by],
        }
        self.among = set(model.free).difference(self.by)

    def rows(self, mutants=({},)):
        """Return each row's count and share, under its pins, `given` and outcome."""
        rows = {}
        for pins in mutants:
            counts, totals = self.model.fates(self.conditions, self.start, self.by, pins), Counter()
            for (given, _), count in counts.items():
                totals[given] += count
            for (given, outcome), count in counts.items():
                key = tuple(naive.by_name(pins).items()), given, outcome
                rows[key] = count, Fraction(count, totals[given])
        return rows


def rows_of(table):
    rows = {}
    for row in table:
        key = tuple(row.pins.items()), tuple(row.given.values()), tuple(row.outcome.values())
        rows[key] = row.states, row.share
        assert {type(n) for n in (row.states, row.total, *key[1], *row.pins.values())} == {int}
    assert len(rows) == len(table)
    return rows


def force(monkeypatch, route):
    """Leave the fates one route, and return the calls that it answers."""
    if route == "table":
        return spy(monkeypatch, engine, "fates_by_table")
    monkeypatch.setattr(engine, "choose", lambda _states, _pace, _table, by_rules: by_rules())
    monkeypatch.setattr(splitting, "_HEAD_START", 1e6)
    if route == "basins":
        monkeypatch.setattr(engine, "SymbolicFates", refuse)
        return spy(monkeypatch, engine, "fates_by_basins")

    class Only(engine.SymbolicFates):
        def __init__(self, *arguments, by_period=True, **options):
            if by_period != (route == "period"):
                refuse()
            super().__init__(*arguments, by_period=by_period, **options)

    monkeypatch.setattr(engine, "SymbolicFates", Only)
    monkeypatch.setattr(engine, "fates_by_basins", refuse)
    return spy(monkeypatch, Only, "tally")
