"""Each route to the fates, and their samples, against the oracle's whole table."""

from collections import Counter
from fractions import Fraction
from math import sqrt

import naive_phenotypes as naive
import pytest
from network_routes import split_always
from phenotype_cases import ROUTES, Asked, cases, force, loaded, rows_of
from random_networks import counter, hard_network, text_of
from spies import spy

from dynalg import C, InputError, LimitError, Network, fates, screen
from dynalg._bdd.manager import Manager
from dynalg._networks.engines import tallies as engine
from dynalg._networks.engines.symbolic import context

SWITCH = Network({"a": "!b & signal", "b": "!a"})


def test_the_cases_are_of_every_awkward_kind(tmp_path):
    seen = Counter()
    for rng, model, network in cases("fates", 6, tmp_path):
        asked, states = Asked(rng, model), model.states()
        assert [network.levels(network.step(s)) for s in states] == list(map(model.step, states))
        seen.update({word for _, _, outcome in asked.rows() for word in outcome})
        seen["missed"] += len(model.basins(asked.start)) < len(model.basins())
        seen["long"] += max(map(len, model.basins())) >= 8
        seen["pins and blocks"] += bool(model.pins and model.blocks)
    assert len(seen) == 6 and min(seen.values()) >= 2


@pytest.mark.parametrize("route", ROUTES)
def test_each_route(monkeypatch, tmp_path, route):
    calls = force(monkeypatch, route)
    for rng, model, network in cases("fates", 6, tmp_path):
        asked, before = Asked(rng, model), len(calls)
        table = fates(network, **asked.options)
        assert rows_of(table) == asked.rows()
        assert len(calls) == before + 1 and table.exact and not table.unreached
        order = [(tuple(row.given.values()), -row.states) for row in table]
        assert order == sorted(order)


@pytest.mark.parametrize("route", ["period", "fixpoint"])
def test_sifting_in_the_middle(monkeypatch, tmp_path, route):
    force(monkeypatch, route)
    monkeypatch.setattr(context, "_SIFT_FROM", 0)
    sifts = spy(monkeypatch, Manager, "reorder")
    for rng, model, network in cases("sifting", 3, tmp_path):
        asked = Asked(rng, model)
        assert rows_of(fates(network, **asked.options)) == asked.rows()
    assert len(sifts) >= 5


@pytest.mark.parametrize("route", ROUTES[1:])
def test_the_cases_of_the_inputs_add_up(monkeypatch, tmp_path, route, effort):
    force(monkeypatch, route)
    splits = split_always(monkeypatch, engine)
    for rng, model, network in cases("cases", effort(3, 12), tmp_path):
        asked = Asked(rng, model)
        assert rows_of(fates(network, **asked.options)) == asked.rows()
    assert len(splits) >= effort(2, 8)
    # The start rules out a case, and each other case has rows of its own.
    network = Network({"a": "a & i | j & !i"})
    assert rows_of(fates(network, "a", start="i | j", by="i")) == {
        ((), (0,), ("always",)): (2, 1),
        ((), (1,), ("always",)): (2, Fraction(1, 2)),
        ((), (1,), ("never",)): (2, Fraction(1, 2)),
    }
    assert len(splits[-1].result) == 4 and not splits[-1].result[0][1]


@pytest.mark.parametrize("route", ROUTES)
def test_a_period_too_long_to_wait_for(monkeypatch, route):
    force(monkeypatch, route)
    rules = text_of(counter(list(range(8))), "g{}".format)
    network = Network(rules | {"seen": "(seen | g7 & g6 & g0) & armed"})
    assert rows_of(fates(network, ["g7", "seen"])) == {
        ((), (), ("sometimes", word)): (512, Fraction(1, 2)) for word in ("always", "never")
    }


@pytest.mark.parametrize("route", [*ROUTES, "samples"])
def test_questions_that_leave_no_gene(monkeypatch, route):
    options = {"sample": 4} if route == "samples" else {}
    if not options:
        force(monkeypatch, route)
    network = SWITCH.fix({"signal": 1})
    for condition, word in [("1", "always"), ("a & !a", "never"), ("signal", "always")]:
        assert rows_of(fates(network, condition, **options)) == {((), (), (word,)): (4, 1)}
        assert {row.outcome[condition] for row in screen(network, condition, **options)} == {word}


def test_counts_past_64_bits():
    network = Network({"all": " & ".join(f"i{n}" for n in range(70)), "other": "!other"})
    assert [(row.outcome["all"], row.states) for row in fates(network, "all")] == [
        ("never", 2**72 - 4),
        ("always", 4),
    ]


def test_each_form_of_a_start():
    by_text = fates(SWITCH, "a", start="a & !b & signal")
    starts = [{"a": 1, "b": 0, "signal": True}, "a=1,b=0,signal=1", "{a signal}", (1, 0, 1), 5]
    assert all(fates(SWITCH, "a", start=start) == by_text for start in starts)
    assert fates(SWITCH, "a", start={}) == fates(SWITCH, "a", start={"a": range(2)})
    assert fates(SWITCH, "a", start=0)[0].total == 1


def test_inputs_are_also_the_genes_that_keep_their_level():
    network = Network({"a": "a", "b": "b & (a | !a)", "c": "!c", "d": "d & e & f"})
    assert fates(network.fix({"f": 1}), "d", by="inputs").by == ("a", "b", "e")
    assert fates(Network({"inputs": "x"}), "x", by="inputs").by == ("inputs",)


def test_functions_and_commas_in_conditions():
    network = Network({"a": "a", "b": "b", "c": "c"})
    counts = {"maj(a, b, c)": 4, "any(a, b), c": 3, "a | b, c": 3, "all(a=1, b<1)": 2, "!a=1": 4}
    for start, count in counts.items():
        assert fates(network, "1", start=start)[0].states == count


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"phenotypes": []}, "at least one phenotype"),
        ({"phenotypes": "a & signl"}, "at character 5: signl is not a gene here.*signal"),
        ({"phenotypes": "a &"}, "in the condition 'a &', at the end"),
        ({"phenotypes": "a b"}, "at character 3"),
        ({"phenotypes": "(a"}, "at the end"),
        ({"phenotypes": ""}, "at the end"),
        ({"phenotypes": "a = 2"}, "a has no level 2: its levels are 0 to 1"),
        ({"phenotypes": "a > -1"}, "a has no level -1"),
        ({"start": "a & !a"}, "start.*no state meets a & !a"),
        ({"start": {"signal": 0}}, "no state meets .*signal is pinned at 1"),
        ({"start": {"a": 2}}, "start.*a has no level 2"),
        ({"start": {"signl": 1}}, "signl is not a gene here.*signal"),
        ({"by": ["signl"]}, "by.*signl is not a gene here.*signal"),
        ({"sample": 0}, "sample"),
        ({"sample": 5, "seed": -1}, "seed"),
        ({"time_limit": -1}, "a number of seconds"),
    ],
    ids=str,
)
@pytest.mark.parametrize("analysis", [fates, screen])
def test_bad_questions(analysis, options, message):
    with pytest.raises(InputError, match=message):
        analysis(SWITCH.fix({"signal": 1}), **{"phenotypes": "a"} | options)


def test_arguments_of_the_wrong_type():
    with pytest.raises(TypeError, match="expected a Network"):
        fates(C(2), "a")
    with pytest.raises(TypeError, match="a condition is text"):
        fates(SWITCH, {"on": 1})
    with pytest.raises(TypeError, match="must be an integer"):
        fates(SWITCH, "a", start={"a": "on"})


def test_a_limit_offers_the_ways_out():
    with pytest.raises(LimitError, match=r"time limit.*sample.*an estimate instead$"):
        fates(hard_network(), "g0", time_limit=1)
    with pytest.raises(LimitError, match=r"time limit.*still open$"):
        fates(hard_network(), "g0", sample=10, time_limit=0.3)
    with pytest.raises(LimitError, match=r"30 genes of .*by.* name fewer"):
        fates(Network({"a": " & ".join(f"i{n}" for n in range(30))}), "a", by="inputs")


def assert_close(table, expected, samples):
    """No sample is of an impossible kind, and each share is within five deviations."""
    found = rows_of(table)
    assert found.keys() <= expected.keys()
    for key, (_, share) in expected.items():
        count = found.get(key, (0,))[0]
        assert abs(count - share * samples) <= 5 * sqrt(samples * share * (1 - share)) + 2
    assert not table.exact and {(row.total, row.exact) for row in table} == {(samples, False)}


def test_samples_are_near_the_exact_shares(tmp_path):
    for rng, model, network in cases("samples", 4, tmp_path):
        asked = Asked(rng, model)
        assert_close(fates(network, **asked.options, sample=5000), asked.rows(), 5000)


def test_samples_of_mutants_are_near_the_exact_shares(tmp_path):
    for rng, model, network in cases("sampled mutants", 2, tmp_path):
        asked, among = Asked(rng, model), rng.sample(model.free, 2)
        options = {"among": [f"g{gene}" for gene in among], "max_size": 2, "workers": 0}
        table = screen(network, **asked.options, **options, sample=1000)
        assert_close(table, asked.rows(model.mutants(among, 2)), 1000)


@pytest.mark.parametrize("start", ["1", "g0 = 4 | g1 < 2 & g2", "g0 != 1 & (g1 = 2 | !g2)"])
def test_each_start_is_as_likely(tmp_path, start):
    network = loaded(naive.Model([4, 2, 1], [None] * 3), tmp_path)
    phenotypes = [*[f"g0 = {n}" for n in range(4)], "g1 = 0", "g1 = 1", "g2"]
    exact = rows_of(fates(network, phenotypes, start=start))
    assert {count for count, _ in exact.values()} == {1}
    assert_close(fates(network, phenotypes, start=start, sample=60001), exact, 60001)


def test_the_seed_decides_the_samples():
    first, again, other = (fates(SWITCH, "a", sample=999, seed=seed) for seed in (0, 0, 1))
    assert first == again == fates(SWITCH, "a", sample=999) != other
