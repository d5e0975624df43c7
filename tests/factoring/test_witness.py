"""Witnesses that no system is prime, checked on explicit tables."""

import json
import pickle
import random

import oracle
import pytest
from witnesses import check_witnesses

from dynalg import C, InputError, LimitError, System, Witness, divide, load, nonprime_witness, parse

S = System.from_successors


@pytest.mark.parametrize("states", range(2, 7))
def test_every_small_system(states):
    assert check_witnesses(states) == len(oracle.systems(states))


def test_the_smallest_tree():
    found = nonprime_witness(S([0, 0]))
    assert found == tuple(map(parse, ["C1<2>", "C1<2+<2>+<4>+<6>>", "C1<5+<3>+<6>+<9>>"]))
    assert type(pickle.loads(pickle.dumps(found))) is Witness


def test_larger_systems_of_each_kind():
    rng = random.Random(0)
    tree = S([rng.randrange(max(state, 1)) for state in range(50)])
    for x in (S(oracle.random_map(rng, 50)), tree, tree * C(10**30), 10**30 * C(30030) + tree):
        a, b, y = nonprime_witness(x)
        assert a * b == x * y and not divide(a, x) and not divide(b, x)


def test_what_has_no_witness():
    for x in (0, 1):
        with pytest.raises(InputError, match="two or more states"):
            nonprime_witness(x)
    with pytest.raises(LimitError, match="time limit"):
        nonprime_witness(S([0, *range(300)]), time_limit=0)


def test_the_command(run):
    assert run("witness C3").out == "A = 3; B = C9; Y = C9\n"
    report = json.loads(run("witness C3 --json -o {name}.json").out)
    assert report == {"status": "done", "A": "3", "B": "C9", "Y": "C9"} and load("B.json") == C(9)
    assert "is an input of this command" in run("witness B.json -o {name}.json").err
    assert "needs a {name}" in run("witness C3 -o w.json").err
