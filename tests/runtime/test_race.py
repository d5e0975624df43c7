"""Routes that run side by side."""

import importlib
import threading
import time

import pytest

from dynalg._kernels import runner
from dynalg._runtime.errors import LimitError, MissingExtraError
from dynalg._runtime.race import race
from dynalg._runtime.watch import checkpoint, show_progress, within


def failing(error):
    def route():
        raise error

    return route


def endless(stopped):
    def route():
        try:
            while True:
                checkpoint()
                time.sleep(0.001)
        finally:
            stopped.set()

    return route


def test_the_first_result_wins_and_the_other_route_is_stopped():
    stopped = threading.Event()
    assert race("", [(0, endless(stopped)), (0.01, lambda: 7)]) == 7
    assert stopped.wait(30)


def test_a_route_waits_for_its_delay_unless_all_before_it_have_failed():
    started = []
    assert race("", [(1e6, lambda: started.append(1)), (0, lambda: 7)]) == 7 and not started
    for error in (LimitError("full"), MissingExtraError("install it"), MemoryError()):
        assert race("", [(0, failing(error)), (1e6, lambda: 7)]) == 7


def test_no_route_falls_due_while_a_kernel_is_loaded(monkeypatch):
    started = []

    def slowly(body, _):
        time.sleep(0.7)
        return body

    monkeypatch.setattr(runner, "_compile", slowly)
    kernel = runner.Kernel(lambda: 7)
    routes = [(0, lambda: kernel(runner.COMPILE_FROM)), (0.5, lambda: started.append(1))]
    assert race("", routes) == 7 and not started


def test_only_compiling_is_announced_and_only_once(tmp_path, monkeypatch, capsys):
    (tmp_path / "bodies.py").write_text("def one():\n    return 1\ndef two():\n    return 2\n")
    monkeypatch.syspath_prepend(tmp_path)
    bodies = importlib.import_module("bodies")
    for is_on_disk in (False, True):
        runner._announcer.cache_clear()
        kernels = [runner.Kernel(body) for body in (bodies.one, bodies.two)]
        with show_progress():
            routes = [(0, lambda k=kernels: [kernel(runner.COMPILE_FROM) for kernel in k])]
            assert race("", [*routes, (1e6, list)]) == [1, 2]
        assert capsys.readouterr().err.count("Compiling") == (not is_on_disk)


def test_it_is_a_limit_only_when_all_have_failed():
    reasons = ["needs 10", "slow; and needs 20", "needs 30"]
    with pytest.raises(LimitError, match=r"^needs 30; and slow$"):
        race("", [(n, failing(LimitError(why))) for n, why in enumerate(reasons)])


def test_a_fault_is_not_hidden_by_another_route():
    with pytest.raises(KeyError):
        race("", [(0, failing(KeyError())), (1e6, lambda: 7)])


def test_the_time_limit_stops_every_route():
    stops = [threading.Event(), threading.Event()]
    with pytest.raises(LimitError, match="time limit"), within(0.3):
        race("", [(0, endless(stop)) for stop in stops])
    assert all(stop.wait(30) for stop in stops)
