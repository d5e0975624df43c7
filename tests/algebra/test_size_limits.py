"""Each limit on size refuses, and each fallback for long or deep input is right."""

import inspect
import sys
from contextlib import contextmanager

import numpy as np
import oracle
import pytest
from spies import spy

from dynalg import C, Forest, LimitError, System, limits, parse
from dynalg._arrays import dense
from dynalg._numbers import integers
from dynalg._trees.order import ranked
from dynalg._trees.tree import LEAF, tree

S = System.from_successors
FORK = Forest.from_parents([None, 0, 0])


def ring(length):
    return S([*oracle.cycle(length), 0])


def cycles(most):
    return sum(map(C, range(1, most)))


@pytest.mark.parametrize(
    ("name", "value", "work", "what"),
    [
        ("states", 9, lambda: S([None] * 10), "the table"),  # Before any entry is read.
        ("states", 9, lambda: S(np.zeros(10, int)), "the table"),
        ("states", 9, lambda: parse(f"C1<{10**30}>").successors(), "as a table"),
        ("states", 9, lambda: C(2).unroll(10), "the unroll"),
        ("states", 9, lambda: ring(3) * ring(4), "one period"),
        ("digits", 50, lambda: C(10**30) * C(10**30), "size of the product"),
        ("digits", 50, lambda: C(2) ** 1000, "size of the power"),
        ("digits", 50, lambda: (10**30 * FORK) * (10**30 * FORK), "size of the product"),
        ("digits", 50, lambda: (2 * FORK) ** 1000, "size of the power"),
        ("digits", 50, lambda: FORK**1000, "size of a tree"),
        ("result", 1000, lambda: cycles(60) * cycles(60), "the product"),
        ("result", 1000, lambda: cycles(60) ** 9, "the product"),  # While its growth is measured.
        ("result", 1000, lambda: (FORK + FORK**2 + FORK**3) ** 50, "the power"),
        ("result", 1000, lambda: integers.divisors(720720), "the divisors"),
        ("result", 1000, lambda: integers.lcm_closure(1, [2, 3, 5, 7, 11]), "common multiples"),
    ],
)
def test_refusals(monkeypatch, name, value, work, what):
    monkeypatch.setattr(limits, name, value)
    with pytest.raises(LimitError, match=f"{what}.*DYNALG_MAX_{name.upper()}"):
        work()


def test_a_table_that_is_kept_as_arrays_is_not_written_past_the_limit(monkeypatch):
    system = S([0] * 10)
    monkeypatch.setattr(limits, "states", 9)
    with pytest.raises(LimitError, match="as a table"):
        system.successors()


def test_a_product_too_large_for_a_table_goes_through_trees(monkeypatch):
    f = [0, 0, 1, 1, 2, 4, 4]
    expected, factor = S(oracle.multiply(f, f)), S(f)
    monkeypatch.setattr(dense, "LEAST_STATES", 0)
    monkeypatch.setattr(limits, "states", 48)
    tables = spy(monkeypatch, dense, "table_product")
    assert factor * factor == expected and not tables
    monkeypatch.setattr(limits, "states", 49)
    assert factor * factor == expected and tables


def test_a_long_value_is_summed_up_unless_it_is_printed():
    system, forest = cycles(500), Forest.from_parents([None, *range(900)])
    assert repr(system).endswith("...: 499 cycles, 124750 states>")
    assert str(system).endswith("C499")
    assert repr(forest) == "a forest of 1 tree and 901 nodes"


@contextmanager
def frames_left(frames):
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(len(inspect.stack(0)) + frames)
    try:
        yield
    finally:
        sys.setrecursionlimit(before)


def test_deep_trees_are_multiplied_and_ordered_on_a_shallow_stack():
    path = [0, *range(400)]
    expected = S(oracle.multiply(path, [0, 0]))
    line = Forest.from_parents([None, *range(400)])
    # To rank the children of one of these, those of the two below it must be ranked.
    low, high = tree({LEAF: 2}), tree({LEAF: 1, tree({LEAF: 1}): 1})
    twig = high
    for _ in range(400):
        low, high = (
            tree({low: 1, high: 1}),
            tree({high: 1, twig: 1} if high is not twig else {high: 2}),
        )
    with frames_left(200):
        assert S(path) * S([0, 0]) == expected and line * line == line
        assert len(ranked(low)) == 2


def test_roots_of_a_polynomial_of_many_terms(monkeypatch):
    """(n - 3)(n - 7)(1 + n + ... + n^2000) has two changes of sign, and needs as many rounds."""
    weights = {0: 21, 1: 11} | dict.fromkeys(range(2, 2001), 12) | {2001: -9, 2002: 1}
    signs = spy(monkeypatch, integers, "_sign_at")
    assert integers.natural_roots(weights) == [3, 7] and len(signs) < 100


def test_a_composite_that_passes_every_strong_test():
    p, q = 1287836182261, 2575672364521
    assert p * q == integers._PROVED_BELOW
    assert not integers._is_prime(p * q) and integers._is_prime(2**89 - 1)
    assert integers._power_mod(3, 1000, 2**3000 + 1) == 3**1000
