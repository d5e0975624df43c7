import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections import Counter

import cloudpickle
import oracle
import psutil
import pytest
from distributed import Client, LocalCluster

from dynalg import C, InputError, LimitError, SweepError, generate, limits, show_progress, sweep

PATIENCE = 60  # Seconds. It only keeps a broken build from hanging.

cloudpickle.register_pickle_by_value(sys.modules[__name__])


def local_cluster(workers, processes):
    return LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=processes,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    )


@pytest.fixture(scope="module")
def client():
    with local_cluster(2, True) as cluster, Client(cluster, set_as_default=False) as client:
        yield client


@pytest.fixture(params=["this process", "processes", "dask"])
def where(request):
    if request.param == "dask":
        return {"client": request.getfixturevalue("client")}
    return {"workers": 2 if request.param == "processes" else 0}


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return met


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_the_work_is_done_where_it_was_sent(where):
    pids = set(sweep(lambda s: os.getpid(), 6, **where).counts)
    if "client" in where:
        assert pids and pids <= set(where["client"].run(os.getpid).values())
    elif where["workers"]:
        assert pids and os.getpid() not in pids
    else:
        assert pids == {os.getpid()}


def test_the_tally_is_the_oracles(where):
    found = sweep(lambda s: sum(s.cycles().values()) - 1, 8, **where)
    assert found.counts == Counter(len(oracle.cycles(f)) - 1 for f in oracle.systems(8))
    firsts = {}
    for system in generate(8):
        firsts.setdefault(sum(system.cycles().values()) - 1, system)
    assert list(found.examples.items()) == list(firsts.items())
    assert list(found.counts) == list(firsts)
    assert (found.counterexample, found.checked, found.complete) == (firsts[0], 951, True)


@pytest.mark.parametrize("kind", [{"connected": True}, {"permutations": True}])
@pytest.mark.parametrize("n", [0, 6])
def test_each_system_is_met_once(n, kind, client):
    found = sweep(lambda s: s, n, client=client, **kind)
    assert list(found.counts.items()) == [(system, 1) for system in generate(n, **kind)]
    assert found.complete


def test_the_first_counterexample_wins_though_a_later_one_is_found_sooner(where):
    first, second, third = list(generate(6))[1:4]

    def holds(system):
        time.sleep(0.3 * (system == first))
        assert system != third
        return system not in (first, second)

    found = sweep(holds, 6, stop_at_counterexample=True, **where)
    assert (found.counterexample, found.checked, found.complete) == (first, 2, False)
    assert found.counts == {True: 1, False: 1}


def test_stopping_early_in_a_list_too_long_to_finish():
    found = sweep(lambda s: s.depth < 1, 60, stop_at_counterexample=True, workers=0)
    assert found.counterexample == next(s for s in generate(60) if s.depth >= 1)
    with pytest.raises(TypeError, match="counterexample"):
        bool(found)


def test_the_empty_system_can_be_a_counterexample():
    assert sweep(lambda s: False, 0, workers=0).counterexample == 0
    assert sweep(lambda s: True, 0, workers=0).counterexample is None


def test_an_exception_names_the_first_system_that_causes_it(where):
    def reciprocal(system):
        return 1 // (system.depth - 3)

    with pytest.raises(SweepError, match="raised ZeroDivisionError") as caught:
        sweep(reciprocal, 7, **where)
    error = caught.value
    assert error.system == next(s for s in generate(7) if s.depth == 3)
    assert repr(error.system) in str(error)
    assert isinstance(error.__cause__, ZeroDivisionError)
    assert "in reciprocal" in error.__notes__[0]
    assert pickle.loads(pickle.dumps(error)).system == error.system


class AwkwardError(Exception):
    def __init__(self, *, held):
        super().__init__("awkward")
        self.held = held


def throw(error):
    raise error


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda s: s.cycles(), "type dict that cannot be tallied"),
        (lambda s: float("nan"), "type float that cannot be tallied"),
        (lambda s: threading.Lock(), "cannot be tallied"),
        (lambda s: sys.exit(3), "raised SystemExit: 3"),
        (lambda s: throw(AwkwardError(held=1)), "raised AwkwardError: awkward"),
        (lambda s: throw(AwkwardError(held=threading.Lock())), "raised AwkwardError: awkward"),
        (lambda s: next(generate(3, time_limit=0)), "raised LimitError"),
    ],
)
def test_awkward_outcomes_are_reported_with_their_system(function, message, client):
    with pytest.raises(SweepError, match=message) as caught:
        sweep(function, 3, client=client)
    assert caught.value.system == next(generate(3))


def test_a_crashed_process_is_reported():
    with pytest.raises(SweepError, match="lost its workers") as caught:
        sweep(lambda s: os._exit(1), 5, workers=2)
    assert caught.value.system is None


def test_workers_keep_the_users_limits(monkeypatch):
    monkeypatch.setattr(limits, "states", 3)
    with pytest.raises(SweepError, match="the limit is 3"):
        sweep(lambda s: len(s.successors()), 4, workers=1)


def test_a_time_limit_is_a_limit_error(where):
    with pytest.raises(LimitError, match=r"time limit of 0\.3 s"):
        sweep(lambda s: sum(1 for _ in generate(40)), 30, time_limit=0.3, **where)
    if "client" in where:
        assert eventually(lambda: not any(where["client"].processing().values()))


def test_a_cluster_drops_its_batches_when_the_sweep_ends(client):
    def holds(system):
        if system.depth < 2:
            return True
        time.sleep(0.2)
        return False if system == first else 1

    first = next(s for s in generate(30) if s.depth == 2)
    assert sweep(holds, 30, stop_at_counterexample=True, client=client).counterexample == first
    busy = lambda dask_worker: dask_worker.state.executing_count  # noqa: E731
    assert eventually(lambda: not any(client.run(busy).values()))


def test_a_stopped_worker_changes_nothing(client, tmp_path):
    def shape(system):
        return system.depth, tuple(system.cycles())

    def stopping(system):
        if system == C(8) and not (tmp_path / "stopped").exists():
            (tmp_path / "stopped").touch()
            os._exit(1)
        return shape(system)

    assert sweep(stopping, 8, client=client) == sweep(shape, 8, workers=0)
    assert (tmp_path / "stopped").exists()


def test_a_client_closed_midway_is_reported(client):
    other = Client(client.scheduler.address, set_as_default=False)
    closer = threading.Timer(0.5, other.close)
    closer.start()
    with pytest.raises((SweepError, InputError), match=r"lost its workers|is open"):
        sweep(lambda s: True, 30, client=other, time_limit=PATIENCE)
    closer.join()
    with pytest.raises(InputError, match="is open"):
        sweep(bool, 3, client=other)


SCRIPT = """
import os, pathlib, sys, time
import dynalg
from dynalg._runtime import watch

if sys.argv[1] == "LimitError":  # Time runs out once both workers are stuck, and not before.
    watch.monotonic = lambda: time.monotonic() + 10**6 * (len(os.listdir()) == 2)

def stuck(system):
    pathlib.Path(str(os.getpid())).touch()
    time.sleep(600)

try:
    dynalg.sweep(stuck, 9, workers=2, time_limit=float(sys.argv[2]))
except (KeyboardInterrupt, dynalg.LimitError) as error:
    print(type(error).__name__, flush=True)
    sys.stdin.read()
"""


@pytest.mark.skipif(os.name != "posix", reason="needs process groups")
@pytest.mark.parametrize("ending", ["KeyboardInterrupt", "LimitError", "killed"])
def test_no_worker_outlives_a_script_that_has_no_main_guard(ending, tmp_path):
    (script := tmp_path / "script.py").write_text(SCRIPT)
    (pids := tmp_path / "pids").mkdir()
    with subprocess.Popen(
        [sys.executable, script, ending, str(PATIENCE)],
        cwd=pids,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A job in the background inherits an ignored Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        assert eventually(lambda: len(os.listdir(pids)) == 2)
        if ending == "killed":
            process.kill()
            assert eventually(lambda: all(is_gone(int(pid)) for pid in os.listdir(pids)))
            return
        if ending == "KeyboardInterrupt":
            os.killpg(process.pid, signal.SIGINT)
        assert process.stdout.readline() == ending + "\n"
        assert all(is_gone(int(pid)) for pid in os.listdir(pids))
        assert process.communicate() == ("", "") and process.returncode == 0


def test_progress_is_shown_on_request(monkeypatch, capsys):
    monkeypatch.setattr("dynalg._runtime.watch._QUIET_SECONDS", 0)
    sweep(bool, 5, workers=0)
    assert capsys.readouterr().err == ""
    with show_progress():
        sweep(bool, 5, workers=0)
    assert "sweeping" in capsys.readouterr().err


def test_bad_arguments(client):
    lock = threading.Lock()
    for function, n, options, error, message in [
        (4, bool, {}, TypeError, "not a function"),
        (bool, -1, {}, InputError, "at least 0"),
        (bool, 1000, {}, LimitError, "up to 128 states"),
        (bool, 3, {"workers": -1}, InputError, "number of workers"),
        (bool, 3, {"time_limit": "1"}, InputError, "time limit"),
        (bool, 3, {"client": "a name"}, TypeError, "Client"),
        (bool, 3, {"client": client, "workers": 2}, InputError, "not both"),
        (lambda s: lock.locked(), 3, {}, InputError, "workers=0"),
    ]:
        with pytest.raises(error, match=message):
            sweep(function, n, **options)
    assert sweep(lambda s: lock.locked(), 3, workers=0).counts == {False: 7}
