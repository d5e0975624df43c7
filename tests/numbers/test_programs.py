"""Z3 stops at our time limit and at Ctrl-C, whatever the clock."""

import random
import signal
import threading
import time

import pytest

from dynalg import LimitError
from dynalg._numbers.programs import Z3, Bound, Program
from dynalg._runtime import watch


@pytest.fixture
def market_split():
    """A program of 40 binary variables that would take Z3 hours."""
    rng = random.Random(1)
    weights = [{at: rng.randrange(100) for at in range(40)} for _ in range(5)]
    rows = [(row, sum(row.values()) // 2) for row in weights]
    return Program(Z3(), rows + [({at: 1, 100 + at: 1}, 1) for at in range(40)])


def test_a_limit_on_a_coarse_clock_is_a_limit(market_split, monkeypatch):
    monkeypatch.setattr(watch, "monotonic", lambda: time.monotonic() // 0.25 * 0.25)
    with pytest.raises(LimitError, match="time limit"), watch.within(0.01):
        market_split.solution()
    assert market_split.solution([Bound({0: 1}, 2)]) is None


def test_an_interrupt_is_no_limit(market_split):
    threading.Timer(0.2, signal.raise_signal, [signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt), watch.within(1000):
        market_split.solution()


def test_giving_up_is_no_refutation(market_split):
    assert not market_split.is_refuted(effort=1000)
