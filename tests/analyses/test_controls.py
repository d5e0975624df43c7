"""Minimal controls against brute force, by each way of testing a set of pins."""

import pickle
import sys

import naive_phenotypes as naive
import pytest
from phenotype_cases import cases
from random_networks import counter, hard_network, text_of
from spies import spy

from dynalg import InputError, LimitError, Network, controls, load_network
from dynalg._kernels import justify, runner
from dynalg._networks.engines.controls import attractors
from dynalg._networks.engines.controls.fixed_points import FixedPointTest
from dynalg._networks.engines.sat.unrolling import Path

DEATH = Network({"a": "!b", "b": "!a", "death": "a & !growth"})
BOTH = [{"a": 1, "growth": 0}, {"b": 0, "growth": 0}]


def check(some, fixed_points=False):
    """Return the sizes of the controls that came up."""
    sizes = set()
    for rng, model, network in some:
        condition = naive.random_condition(rng, model.tops, depth=rng.randint(0, 2))
        among, names = set(model.free) - naive.named(condition), None
        if rng.random() < 0.5:
            among = rng.sample(model.free, rng.randint(2, len(model.free)))
            names = [f"g{gene}" for gene in among]
        options = {"among": names, "fixed_points": fixed_points}
        found = [list(pins.items()) for pins in controls(network, naive.text(condition), **options)]
        expected = map(naive.by_name, model.controls(condition, among, 3, fixed_points))
        assert found == sorted([list(p.items()) for p in expected], key=lambda p: (len(p), p))
        sizes.update(map(len, found))
    return sizes


def test_refuted_by_simulation_and_proved_by_sat(monkeypatch, tmp_path, effort):
    refuted = spy(monkeypatch, attractors.Justifier, "needed")
    paths, by_fates = (
        spy(monkeypatch, Path, "last_state"),
        spy(monkeypatch, attractors, "tally_fates"),
    )
    assert check(cases("controls", effort(4, 7), tmp_path)) >= {0, 1, 2}
    assert refuted and not by_fates and {call.result is None for call in paths} == {False, True}


def test_refuted_by_compiled_kernels(monkeypatch, tmp_path):
    monkeypatch.setattr(runner, "COMPILE_FROM", 0)
    check(cases("compiled", 1, tmp_path))
    assert justify.shortest_cycle._compiled and justify.justify._compiled


def test_refuted_from_what_sat_finds(monkeypatch, tmp_path):
    """Every simulated start is the same, so most bad cycles are left for SAT."""
    real = attractors.AttractorTest.__init__

    def blinded(self, *arguments):
        real(self, *arguments)
        self._starts[:] = 0

    monkeypatch.setattr(attractors.AttractorTest, "__init__", blinded)
    assert check(cases("blind", 4, tmp_path)) >= {1, 2}


@pytest.mark.parametrize("bound", ["_MOST_STEPS", "_LONGEST_PATH"])
def test_the_fates_decide(monkeypatch, tmp_path, bound):
    monkeypatch.setattr(attractors, bound, 0)
    calls = spy(monkeypatch, attractors.AttractorTest, "_by_fates")
    assert check(cases(bound, 3, tmp_path)) >= {1}
    assert bound == "_LONGEST_PATH" or any(call.result for call in calls)
    assert any(call.result is None for call in calls)


def test_on_fixed_points(monkeypatch, tmp_path, effort):
    calls = spy(monkeypatch, FixedPointTest, "__call__")
    assert check(cases("steady", effort(4, 8), tmp_path), fixed_points=True) >= {0, 1, 2} and calls


def test_a_bad_state_on_a_cycle_too_long_to_simulate(monkeypatch):
    calls = spy(monkeypatch, attractors, "tally_fates")
    rules = text_of(counter(list(range(12))), "g{}".format)
    network = Network(rules | {"alarm": f"armed & {' & '.join(rules)}"})
    found = controls(network, "!alarm", among=["g11", "armed"])
    assert list(found) == [{"g11": 0}, {"armed": 0}] and calls


def test_a_gene_downstream_can_leave_no_fixed_point():
    network = Network({"a": "1", "b": "a & !b"})
    assert list(controls(network, "a")) == [{}]
    assert list(controls(network, "a", fixed_points=True)) == [{"b": 0}, {"b": 1}]


def test_a_search_remembers_and_pickles():
    found = controls(DEATH, "death")
    assert repr(found) == "<Controls of death, of up to 3 pins>"
    assert list(pickle.loads(pickle.dumps(found))) == BOTH
    next(found).clear()
    assert list(pickle.loads(pickle.dumps(found))) == list(found) == list(found) == BOTH[1:]
    assert list(pickle.loads(pickle.dumps(found))) == BOTH[1:] and repr(found).endswith(": 2>")
    assert found and not controls(DEATH, "death", max_size=1)
    assert list(controls(DEATH, "death", max_size=10**30)) == BOTH
    assert list(controls(DEATH, "1", max_size=0)) == [{}] and not controls(DEATH, "0")


def test_a_limit_never_passes_for_a_proof():
    found = controls(hard_network(), "g0", time_limit=0.3)
    with pytest.raises(LimitError, match="time limit"):
        list(found)
    with pytest.raises(LimitError, match="cut short"):
        bool(found)


def test_bad_questions_are_refused_at_once():
    for options, message in [
        ({"condition": "deth"}, "deth is not a gene here.*death"),
        ({"among": "a,grwth"}, "among.*grwth is not a gene here.*growth"),
        ({"max_size": -1}, "max_size"),
        ({"time_limit": "soon"}, "a number of seconds"),
    ]:
        with pytest.raises(InputError, match=message):
            controls(DEATH, **{"condition": "death"} | options)


def test_without_the_sat_solver(monkeypatch):
    monkeypatch.setitem(sys.modules, "pysat.solvers", None)
    with pytest.raises(InputError, match=r"finding controls.*\[networks\]"):
        list(controls(DEATH, "death"))


def test_known_answers(models):
    nets = {n: load_network(models / "large" / f"{n}.bnet") for n in ("065", "070", "282")}
    assert [net.fixed_points().count() for net in nets.values()] == [9, 12, 82]
    assert [len(list(nets[n].trap_spaces())) for n in ("065", "070")] == [9, 18]
    always = list(controls(nets["065"], "v_Metastasis", max_size=2))
    steady = list(controls(nets["065"], "v_Metastasis", max_size=2, fixed_points=True))
    assert {"v_NICD": 1, "v_p53": 0} in always and {"v_ECM": 1, "v_DNAdamage": 0} in always
    pair = {"v_AKT2": 1, "v_TGFbeta": 1}
    assert pair in steady and not any(pins.items() <= pair.items() for pins in always)
