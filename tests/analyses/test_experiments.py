"""Named mutants, chosen levels, perturbations and sampled basins, against the oracle."""

import pickle
from collections import Counter
from fractions import Fraction
from math import sqrt

import naive_phenotypes as naive
import pytest
from phenotype_cases import Asked, cases, loaded, rows_of

from dynalg import (
    InputError,
    LimitError,
    Network,
    compare,
    controls,
    perturb,
    save,
    screen,
    to_pandas,
)
from dynalg._networks.engines import perturbing

LATCH = Network({"on": "on & !drug | signal"})


def random_pins(rng, model, most=3):
    genes = sorted(rng.sample(model.free, rng.randint(1, min(most, len(model.free)))))
    return {gene: rng.randint(0, model.tops[gene]) for gene in genes}


def random_levels(rng, model):
    """Return an `among`, and the test of whether a mutant's pins are all in it."""
    levels = {g: rng.choice([None, n]) for g, n in random_pins(rng, model, 4).items()}
    return naive.by_name(levels), lambda pins: all(
        gene in levels and levels[gene] in (None, level) for gene, level in pins.items()
    )


def test_named_mutants_come_in_their_order(tmp_path):
    for rng, model, network in cases("named", 2, tmp_path):
        asked = Asked(rng, model)
        mutants = {name: random_pins(rng, model) for name in ("z loss", "adenoma", "m")}
        mutants["again"] = mutants["m"]
        named = {name: naive.by_name(pins) for name, pins in mutants.items()}
        table = screen(network, **asked.options, mutants=named, workers=0)
        assert list(dict.fromkeys(row.name for row in table)) == ["wild type", *mutants]
        for name, pins in {"wild type": {}, **mutants}.items():
            assert rows_of([row for row in table if row.name == name]) == asked.rows([pins])
        assert pickle.loads(pickle.dumps(table)) == table


def test_screens_among_some_levels(tmp_path):
    for rng, model, network in cases("levels", 2, tmp_path):
        asked, (among, is_among) = Asked(rng, model), random_levels(rng, model)
        table = screen(network, **asked.options, max_size=2, among=among, workers=0)
        assert rows_of(table) == asked.rows(filter(is_among, model.mutants(model.free, 2)))
        table = screen(network, **asked.options, knockouts=True, workers=0)
        knocked = [pins for pins in model.mutants(asked.among, 1) if not any(pins.values())]
        assert rows_of(table) == asked.rows(knocked)


def test_controls_among_some_levels(tmp_path):
    found = 0
    for rng, model, network in cases("controls", 3, tmp_path):
        condition = naive.random_condition(rng, model.tops, depth=1)
        among, is_among = random_levels(rng, model)
        # A smaller control has only some of a control's pins, so it is among them too.
        expected = filter(is_among, model.controls(condition, model.free, 2))
        listed = list(controls(network, naive.text(condition), max_size=2, among=among))
        assert listed == list(map(naive.by_name, expected))
        found += sum(map(bool, listed))
    assert found > 10


def naive_moves(model, conditions, mutants, hold, restore):
    words = {(True,): "always", (False,): "never", (False, True): "sometimes"}
    ends, moves, named = model.ends(), Counter(), set().union(*mutants)
    freed = naive.Model(model.tops, model.rules, model.jump, {})
    freed.pins = {gene: level for gene, level in model.pins.items() if gene not in named}
    inputs = [g for g in model.genes if all(model.moves(s)[g] == s[g] for s in freed.states())]
    back = {g for g in model.genes if (restore if g in inputs else g in model.pins)}

    def fates_from(state):  # A step leaves the background's genes as they are.
        cycle = model.course(state)[1]
        seen = [tuple(sorted({naive.holds(c, s) for s in cycle})) for c in conditions]
        return tuple(map(words.get, seen))

    for before in set().union(*ends.values()):
        for pins in mutants:
            state = tuple(pins.get(gene, before[gene]) for gene in model.genes)
            for _ in range(hold):
                state = model.step(state, pins)
            state = tuple(before[g] if g in back else state[g] for g in model.genes)
            moves[fates_from(before), tuple(naive.by_name(pins).items()), fates_from(state)] += 1
    return moves


@pytest.mark.filterwarnings("ignore:A gene that goes back")
@pytest.mark.parametrize("words", [perturbing.WORDS, 1])
def test_perturbations(monkeypatch, tmp_path, words):
    monkeypatch.setattr(perturbing, "WORDS", words)
    changes = overridden = 0
    for rng, model, network in cases(f"perturb {words}", 7, tmp_path):
        conditions = [*Asked(rng, model).conditions, *map(naive.on, rng.sample(model.free, 2))]
        most = rng.randint(1, 2)
        hold, restore = rng.choice([0, 0, 1, 2, 37]), rng.random() < 0.5
        among, is_among = random_levels(rng, model)
        options = rng.choice([{}, {"among": among, "max_size": most}, {"mutants": None}])
        mutants = list(model.mutants(model.free, options.get("max_size", 1)))[1:]
        if "among" in options:
            mutants = list(filter(is_among, mutants))
        if "mutants" in options:
            flipped = {gene: rng.randint(0, model.tops[gene]) for gene in model.pins}
            mutants = [dict(sorted((random_pins(rng, model) | flipped).items()))]
            overridden += flipped != model.pins
            options["mutants"] = {"drug": naive.by_name(mutants[0])}
        phenotypes = {f"p{at}": naive.text(condition) for at, condition in enumerate(conditions)}
        table = perturb(network, phenotypes, hold=hold, restore_inputs=restore, **options)
        expected = naive_moves(model, conditions, mutants, hold, restore)
        totals = Counter()
        for (source, _, _), states in expected.items():
            totals[source] += states
        assert len(table) == len(expected) and not table.not_begun
        for row in table:
            source, outcome = tuple(row.source.values()), tuple(row.outcome.values())
            assert row.states == expected[source, tuple(row.pins.items()), outcome]
            assert row.share == Fraction(row.states * len(mutants), totals[source])
            assert (row.name == "drug") == ("mutants" in options)
            changes += source != outcome
    assert changes > 30 and overridden


def test_more_cyclic_states_than_run_at_once(monkeypatch):
    monkeypatch.setattr(perturbing, "WORDS", 2)
    network = Network({"on": "on & !drug", "x": " & ".join(f"i{n}" for n in range(7))})
    table = perturb(network, "on", mutants=[{"drug": 1}], hold=1, restore_inputs=True)
    assert [(row.source["on"], row.outcome["on"], row.states) for row in table] == [
        ("never", "never", 256),
        ("always", "never", 128),
    ]


def test_a_long_hold_skips_whole_turns():
    ring = Network({"a": "c", "b": "a", "c": "b", "seen": "seen & !stop | a & gate"})
    pulses = [
        perturb(ring, "seen", mutants=[{"gate": 1}], hold=hold, restore_inputs=True)
        for hold in (3, 10**30)
    ]
    assert list(pulses[0]) == list(pulses[1])


def test_too_many_cyclic_states_are_refused_with_what_to_pin():
    inputs = Network({"a": " & ".join(f"i{n}" for n in range(40))})
    with pytest.raises(LimitError, match=r"cyclic states.*262144.*pin inputs such as i\d+"):
        perturb(inputs, "a")
    ring = Network({f"g{n}": f"g{(n + 1) % 19}" for n in range(19)})
    for work in (lambda: perturb(ring, "g0"), lambda: list(ring.attractors(sample=10))):
        with pytest.raises(LimitError, match="pin genes in feedback loops, such as g") as caught:
            work()
        assert "input" not in str(caught.value)


def test_perturbations_that_are_cut_short_keep_their_rows(monkeypatch):
    moves = perturbing.Perturber.moves

    def only_one(self, *arguments):
        yield next(moves(self, *arguments))
        raise LimitError("out of time")

    whole = perturb(LATCH, "on")
    monkeypatch.setattr(perturbing.Perturber, "moves", only_one)
    with pytest.raises(LimitError) as caught:
        perturb(LATCH, "on")
    partial = caught.value.partial
    assert list(partial) == [row for row in whole if row.name == "on=0"]
    assert str(partial).endswith("not begun: 5 perturbations")


def test_perturbations_as_a_value(tmp_path):
    table = perturb(LATCH, {"lit": "on"}, mutants={"pulse": {"drug": 1}}, hold=1)
    assert pickle.loads(pickle.dumps(table)) == table != perturb(LATCH, {"lit": "on"})
    save(table, tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text().splitlines() == [
        "mutant,source_lit,lit,states,total,share",
        "pulse,always,always,2,3,0.66666666666666667",
        "pulse,always,never,1,3,0.33333333333333333",
        "pulse,never,never,2,2,1",
    ]
    assert list(to_pandas(table)["share"]) == [Fraction(2, 3), Fraction(1, 3), 1]
    assert len(str(table).splitlines()) == 2  # The headings, and the one row that changed.


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"mutants": {"x": {"of": 1}}}, "in the mutant x, .*of"),
        ({"mutants": {"x": {"on": 2}}}, "in the mutant x, .*2"),
        ({"mutants": {"wild type": {"on": 1}}}, "cannot be named wild type"),
        ({"mutants": {"x": {"on": 1}}, "max_size": 2}, "take the place of"),
        ({"among": {"on": 2}}, "among.*2"),
        ({"among": {"on": 1}, "knockouts": True}, "no knock-out"),
    ],
)
@pytest.mark.parametrize("analysis", [screen, perturb])
def test_bad_mutants(analysis, options, words):
    with pytest.raises(InputError, match=words):
        analysis(LATCH.fix({"signal": 0}), "on", **options)


def test_only_a_perturbation_may_override_the_background():
    with pytest.raises(InputError, match=r"signal is pinned already.*leave it out of"):
        screen(LATCH.fix({"signal": 0}), "on", mutants={"x": {"signal": 1}})
    calm = LATCH.fix({"signal": 0, "drug": 0})
    table = perturb(calm, ["on", "signal"], among=["signal=1"], hold=1, restore_inputs=True)
    assert [(row.source["on"], *row.outcome.values(), row.total) for row in table] == [
        ("always", "always", "never", 1),
        ("never", "always", "never", 1),
    ]


def test_sampled_basins(tmp_path):
    samples, unmet = 4000, 0
    for rng, model, network in cases("sampled basins", 3, tmp_path):
        start = naive.random_start(rng, model) if rng.random() < 0.5 else True
        options = {"sample": samples, "start": None if start is True else naive.text(start)}
        found = list(network.attractors(**options))
        basins, states = model.basins(start), model.states()
        ends = [frozenset(states[state] for state in attractor.cycle) for attractor in found]
        assert Counter(ends) == Counter(set(model.ends().values()))
        assert sum(attractor.share for attractor in found) == 1
        for end, attractor in zip(ends, found, strict=True):
            share = basins[end] / basins.total()
            slack = 5 * sqrt(samples * share * (1 - share)) + 2 * bool(share)
            assert abs(attractor.samples - share * samples) <= slack
            assert attractor.basin is None
            assert attractor.interval[0] <= attractor.share <= attractor.interval[1]
            unmet += not attractor.samples
        assert found == list(network.attractors(**options)) == pickle.loads(pickle.dumps(found))
    assert unmet


def test_the_seed_chooses_the_starts():
    first, second = (list(LATCH.attractors(sample=1000, seed=seed)) for seed in (1, 2))
    assert first != second and [a.cycle for a in first] == [a.cycle for a in second]


def test_compare_names_the_rules_that_differ(tmp_path):
    counts = Counter()
    for rng, model, network in cases("changed", 3, tmp_path):
        rules = list(model.rules)
        for gene in rng.sample(model.genes, 2):
            rule = [(naive.random_condition(rng, model.tops, depth=1), 1)]
            respelled = rules[gene] and [(("not", ("not", c)), n) for c, n in rules[gene]]
            rules[gene] = rng.choice([rule, respelled])
        other = naive.Model(model.tops, rules, True, model.pins, model.blocks)
        first = naive.Model(model.tops, model.rules)
        pairs = [(first.moves(state), other.moves(state)) for state in first.states()]
        expected = [f"g{g}" for g in model.genes if any(a[g] != b[g] for a, b in pairs)]
        assert list(compare(network, loaded(other, tmp_path)).changed) == expected
        counts[len(expected)] += 1
    assert counts[0] and counts[1]
