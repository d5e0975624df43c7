"""Unrelated values do not wait for each other, and a forked child does not hang.

One thread is stopped in the middle of its work. The timeouts only keep a failure from hanging.
"""

import multiprocessing
import random
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import oracle
import pytest

from dynalg import LimitError, System
from dynalg._algebra.system import lazy_trees_of, parts_of
from dynalg._arrays import form, labels
from dynalg._kernels import runner
from dynalg._runtime.watch import within

S = System.from_successors
PATIENCE = 20
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


@contextmanager
def stopped_in(monkeypatch, owner, name, work):
    """Run `work` in a thread, and hold it at its first call of `owner.name`."""
    real, arrived, released = getattr(owner, name), threading.Event(), threading.Event()

    def held(*arguments):
        if not arrived.is_set():
            arrived.set()
            assert released.wait(PATIENCE), "the other thread waited for this one"
        return real(*arguments)

    monkeypatch.setattr(owner, name, held)
    with ThreadPoolExecutor(1) as pool:
        future = pool.submit(work)
        try:
            assert arrived.wait(PATIENCE)
            yield
        finally:
            released.set()
        future.result()


def holds_in_a_child(check):
    if "fork" not in multiprocessing.get_all_start_methods():
        return True
    child = multiprocessing.get_context("fork").Process(target=lambda: sys.exit(not check()))
    child.start()
    child.join(PATIENCE)
    child.kill()
    return child.exitcode == 0


def multiplies():
    f, g = oracle.random_map(random.Random(1), 30), [1, 0, 0, 2]
    return oracle.canonical((S(f) * S(g)).successors()) == oracle.canonical(oracle.multiply(f, g))


@pytest.mark.parametrize("step", ["intern", "tree", "row"])
def test_building_a_tables_trees_stops_nobody(monkeypatch, step):
    """The steps are those of building in bulk, building a subtree, and loading one tree."""
    monkeypatch.setattr(form, "LAZY_FROM", 0)
    monkeypatch.setattr(labels, "_LAZY_SHARE", 10**6 if step == "intern" else 1)
    f = oracle.random_map(random.Random(step), 300)
    first, second = S(f), S(f)
    if step != "intern":
        parts_of(first)  # So the second one's trees must be compared with lazy ones.

    def is_whole():
        return oracle.canonical((second + 0).successors()) == oracle.canonical(f)

    owner = labels.LazyTrees if step == "row" else labels
    with stopped_in(monkeypatch, owner, step, lambda: parts_of(second)):
        assert holds_in_a_child(lambda: multiplies() and is_whole())
        assert multiplies() and is_whole()
    assert parts_of(first) == parts_of(second)


def test_threads_build_one_tables_trees_together(monkeypatch):
    monkeypatch.setattr(form, "LAZY_FROM", 0)
    f = oracle.random_map(random.Random(2), 2000)
    system = S(f)
    lazy = lazy_trees_of(system)
    with stopped_in(monkeypatch, labels, "intern", lazy.build_all):
        lazy.build_all()
    assert lazy._first == labels.trees_of(lazy)


def test_a_compilation_stops_no_small_job_time_limit_or_child(monkeypatch):
    compiled = []
    monkeypatch.setattr(runner, "_NO_JIT", False)
    monkeypatch.setattr(runner, "_compile", lambda body, _: compiled.append(body) or body)
    slow, other = runner.Kernel(lambda a: a[0]), runner.Kernel(lambda a: a[1])
    large, numbers = runner.COMPILE_FROM, np.array([5, 7])
    with stopped_in(monkeypatch, runner, "_compile", lambda: slow(large, numbers)):
        assert other(1, numbers) == 7
        with pytest.raises(LimitError, match="time limit"), within(0):
            other(large, numbers)
        assert holds_in_a_child(lambda: other(large, numbers) == 7 and not compiled)
    assert holds_in_a_child(lambda: other(large, numbers) == 7 and len(compiled) == 2)
