import random

import oracle
import pytest
from spies import spy

from dynalg import C, InputError, System, generate, parse
from dynalg._algebra import system

S = System.from_successors


def stepped(f, k):
    states = list(range(len(f)))
    for _ in range(k):
        states = [f[s] for s in states]
    return states


@pytest.mark.parametrize("in_arrays", [False, True])
def test_iterates_equal_stepping(in_arrays, monkeypatch):
    monkeypatch.setattr(system, "COMPILE_FROM", 1 if in_arrays else 10**9)
    compact, rng = spy(monkeypatch, system, "iterated"), random.Random(1)
    for _ in range(300):
        f, k = oracle.random_map(rng, rng.randint(1, 12)), rng.choice([0, 1, 2, 2, 3, 4, 6, 13])
        f = oracle.multiply(f, oracle.cycle(rng.choice([1, 2, 4, 6])))
        value = S(f)
        assert oracle.canonical(value.iterate(k).successors().tolist()) == oracle.canonical(
            stepped(f, k)
        )
    assert (len(compact) > 200) != in_arrays


def test_the_systems_that_are_second_iterates():
    counts = [len({s.iterate(2) for s in generate(n)}) for n in range(1, 8)]
    assert counts == [1, 2, 4, 9, 20, 47, 105]  # OEIS A368830.


def test_huge_systems_and_steps():
    a, b = parse("C(10^40) + 10^30 C1<<2>>"), parse("C2<0,<1>>^20")
    assert (a * b).iterate(2) == a.iterate(2) * b.iterate(2)
    assert a.iterate(10**50) == 10**40 + 10**30 * parse("C1<3>")


def test_the_flag_and_a_negative_number(run):
    assert run("eval C6 --iterate 4").out == "2C3\n"
    with pytest.raises(InputError, match="number of steps"):
        C(2).iterate(-1)
