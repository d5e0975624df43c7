"""Screens against the oracle, wherever their mutants are worked out, and at their limits."""

import os
import pickle
from contextlib import contextmanager, suppress
from math import comb

import pytest
from distributed import Client, LocalCluster
from phenotype_cases import ROUTES, Asked, cases, force, rows_of
from random_networks import hard_network
from spies import spy

from dynalg import InputError, LimitError, Network, fates, screen
from dynalg._analyses import screening
from dynalg._bdd.manager import Manager, OverBudgetError
from dynalg._networks.engines import mutants
from dynalg._networks.engines.symbolic import context
from dynalg._networks.structure.question import Question
from dynalg._runtime import watch, workers

CHAIN = Network({"a": "a", "b": "a", "c": "b"})


@pytest.fixture(scope="module")
def client():
    cluster = LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        processes=False,
        protocol="tcp",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture
def gated():
    """A network that is out of reach unless `gate` is pinned."""
    return Network(hard_network().rules | {"gate": "g0", "out": "gate"})


def check(some, **where):
    for rng, model, network in some:
        asked, most, among = Asked(rng, model), rng.randint(1, 2), None
        if rng.random() < 0.6:  # These may be in `by`, or in a phenotype.
            asked.among = rng.sample(model.free, min(3, len(model.free)))
            among = [f"g{gene}" for gene in asked.among]
        table = screen(network, **asked.options, max_size=most, among=among, **where)
        expected = asked.rows(model.mutants(asked.among, most))
        assert rows_of(table) == expected and table.exact and table.unreached == []
        assert [key[0] for key in rows_of(table)] == [key[0] for key in expected]


@pytest.mark.parametrize("sifted", [False, True])
def test_one_manager_for_all_mutants(monkeypatch, tmp_path, sifted, effort):
    if sifted:
        monkeypatch.setattr(context, "_SIFT_FROM", 0)
    shared = spy(monkeypatch, mutants.Mutants, "quick")
    alone, sifts = spy(monkeypatch, mutants, "tally_fates"), spy(monkeypatch, Manager, "reorder")
    check(cases(f"shared {sifted}", effort(2, 3), tmp_path), workers=0)
    assert shared and not alone and bool(sifts) == sifted


@pytest.mark.parametrize("route", ROUTES)
def test_each_mutant_alone(monkeypatch, tmp_path, route, effort):
    monkeypatch.setattr(mutants.Mutants, "quick", lambda *_: (None, 0.0))
    calls = force(monkeypatch, route)
    check(cases(f"alone {route}", effort(1, 2), tmp_path), workers=0)
    assert len(calls) > effort(20, 50)


@pytest.mark.parametrize("error", [OverBudgetError, LimitError])
def test_the_shared_manager_gives_up_on_some(monkeypatch, tmp_path, error):
    class Failing(mutants.SymbolicFates):
        def tally(self, pins=()):
            if sum(map(sum, pins)) % 3 == 1:
                raise error("too hard")
            return super().tally(pins)

    monkeypatch.setattr(mutants, "SymbolicFates", Failing)
    shared, alone = spy(monkeypatch, Failing, "tally"), spy(monkeypatch, mutants, "tally_fates")
    check(cases("giving up", 1, tmp_path), workers=0)
    assert shared and alone


def test_a_pin_acts_through_a_gene_that_the_schedule_hides():
    table = screen(CHAIN.with_schedule("sequential"), "c", among="b")
    assert [(row.pins, row.outcome["c"], row.states) for row in table][2:] == [
        ({"b": 0}, "never", 8),
        ({"b": 1}, "always", 8),
    ]


def test_a_pool_of_processes(monkeypatch, tmp_path):
    pools, here = (
        spy(monkeypatch, workers, "local_pool"),
        spy(monkeypatch, mutants, "SymbolicFates"),
    )
    rng, model, network = list(cases("pool", 1, tmp_path))[3]
    asked, among = Asked(rng, model), [f"g{gene}" for gene in model.free]
    table = screen(network, **asked.options, among=among, max_size=2, workers=2)
    assert rows_of(table) == asked.rows(model.mutants(model.free, 2)) and pools and not here


def test_samples_are_the_same_wherever_they_are_drawn(client):
    options = {"sample": 100, "seed": 7, "max_size": 2, "start": "a | b"}
    table = screen(CHAIN, "c", **options, workers=0)
    assert table == screen(CHAIN, "c", **options, workers=2)
    assert table == screen(CHAIN, "c", **options, client=client)
    assert table[:2] == list(fates(CHAIN, "c", sample=100, seed=7, start="a | b"))


def test_a_cluster(monkeypatch, tmp_path, client):
    pools = spy(monkeypatch, workers, "dask_pool")
    check(cases("cluster", 1, tmp_path), client=client)
    assert len(pools) >= 7


def test_long_work_moves_to_a_pool(monkeypatch, client):
    expected = screen(CHAIN, "c", max_size=2, workers=0)
    clock = iter([0.0, 0.0, 0.0])  # Then it jumps, so that one small batch is done here.
    monkeypatch.setattr(screening, "monotonic", lambda: next(clock, 1e9))
    monkeypatch.setattr(screening, "usable_cores", lambda: 2)
    monkeypatch.setattr(workers, "local_pool", lambda _: workers.dask_pool(client))
    engines = spy(monkeypatch, screening, "Mutants")
    assert screen(CHAIN, "c", max_size=2) == expected and len(engines) >= 2


@pytest.fixture
def slow_mutant(monkeypatch):
    """Make the clock jump by an hour whenever b=0 is worked on."""
    quick, tally, hours = mutants.Mutants.quick, mutants.tally_fates, []

    def slowly(question, pins):
        hours.append(pins == ((1, 0),))
        return tally(question, pins)

    monkeypatch.setattr(watch, "monotonic", lambda: 3600.0 * sum(hours))
    monkeypatch.setattr(mutants, "tally_fates", slowly)
    monkeypatch.setattr(
        mutants.Mutants,
        "quick",
        lambda self, pins: (None, 0.0) if pins == ((1, 0),) else quick(self, pins),
    )
    return [row for row in screen(CHAIN, "c", workers=0) if row.pins != {"b": 0}]


def test_a_mutant_out_of_reach_loses_no_other(slow_mutant):
    table = screen(CHAIN, "c", time_limit_each=100, workers=0)
    assert table.unreached == [{"b": 0}] and str(table).endswith("unreached: b=0")
    assert list(table) == slow_mutant and pickle.loads(pickle.dumps(table)) == table


def test_the_overall_limit_keeps_the_rows_so_far(slow_mutant):
    with pytest.raises(LimitError, match=r"time limit of 100 s.*sample") as caught:
        screen(CHAIN, "c", time_limit=100, workers=0)
    partial = pickle.loads(pickle.dumps(caught.value)).partial
    assert partial.unreached == [{"b": 0}] and list(partial) == slow_mutant


def test_a_hard_mutant_is_stopped(gated):
    assert {} in screen(gated, "out", among="gate", time_limit_each=0.2, workers=0).unreached


def test_the_overall_limit_on_a_cluster(client, gated):
    with pytest.raises(LimitError, match=r"time limit of 0\.5 s") as caught:
        screen(gated, "out", among="gate", time_limit=0.5, client=client)
    assert caught.value.partial is None or {} in caught.value.partial.unreached


def test_a_limit_before_the_mutants_are_listed_has_no_table():
    with pytest.raises(LimitError, match="time limit") as caught:
        screen(CHAIN, {"on": "c"}, time_limit=0)
    assert caught.value.partial is None


def test_lost_workers(monkeypatch):
    real = workers.local_pool

    @contextmanager
    def crashing(count):
        with real(count) as pool:
            pool.executor.submit(os._exit, 1)
            yield pool

    monkeypatch.setattr(workers, "local_pool", crashing)
    with pytest.raises(LimitError, match="lost its workers") as caught:
        screen(CHAIN, "c", workers=1)
    assert len(caught.value.partial.unreached) == 7 and not caught.value.partial


def test_bad_screens(client):
    for options, message in [
        ({"among": "a"}, "among.*a is pinned already"),
        ({"among": ["z"]}, "among.*z is not a gene here"),
        ({"max_size": -1}, "max_size"),
        ({"workers": -1}, "number of workers"),
        ({"workers": 1, "client": client}, "not both"),
        ({"time_limit_each": -1}, "a number of seconds"),
    ]:
        with pytest.raises(InputError, match=message):
            screen(CHAIN.fix({"a": 1}), "c", **options)
    with pytest.raises(TypeError, match="client must be"):
        screen(CHAIN, "c", client="local")
    with pytest.raises(LimitError, match=r"over \d+ mutants"):
        screen(hard_network(), "g0", max_size=5)


def test_sizes_at_the_ends():
    assert [row.pins for row in screen(CHAIN, "c", max_size=0)] == [{}, {}]
    assert screen(CHAIN, "c", among=[]) == screen(CHAIN, "c", max_size=0)
    assert screen(CHAIN, "c", max_size=10**30) == screen(CHAIN, "c", max_size=3)


def test_a_screen_that_is_cut_short_has_listed_only_what_it_began(monkeypatch):
    network = Network({"out": "a"} | {f"g{n}": "out" for n in range(130)})
    listed, quick = spy(monkeypatch, Question, "effective"), mutants.Mutants.quick

    def stopping(self, pins):
        if pins:
            raise KeyboardInterrupt
        return quick(self, pins)

    monkeypatch.setattr(mutants.Mutants, "quick", stopping)
    monkeypatch.setattr(screening, "_BATCH", 1)
    with pytest.raises(KeyboardInterrupt) as caught:
        screen(network, "out", max_size=2, workers=0)
    partial, total = caught.value.partial, 1 + 2 * 132 + 4 * comb(132, 2)
    assert len(listed) < 300 and (len(partial), partial.not_begun) == (2, total - 1)
    again = pickle.loads(pickle.dumps(partial))
    assert again == partial and len(again.unreached) == total - 1


def test_a_cluster_loses_a_worker_and_no_result(tmp_path):
    log = tmp_path / "log"

    def fail_once():
        real = mutants.Mutants.quick

        def quick(self, pins):
            with open(log, "a") as file:
                print(os.getpid(), file=file)
            with suppress(FileExistsError):
                if len(pins) == 2:
                    (tmp_path / "lost").touch(exist_ok=False)
                    os._exit(1)
            return real(self, pins)

        mutants.Mutants.quick = quick

    network = Network({"a": "a", "b": "b", "c": "a & !b | c & d", "d": "!c"})
    whole = screen(network, "c", max_size=2, workers=0)
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    options["scheduler_kwargs"] = {"dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        client.run(fail_once)
        assert screen(network, "c", max_size=2, client=client) == whole
    assert (tmp_path / "lost").exists() and len(set(log.read_text().split())) == 2
