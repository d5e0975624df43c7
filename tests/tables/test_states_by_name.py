"""States as users name them, and trajectories as values."""

import pickle

import numpy as np
import pytest
from random_networks import counter, text_of

from dynalg import InputError, LimitError, Network, limits

NET = Network({"a": "!b & signal", "b": "!a"})


def test_a_pinned_gene_drops_out_of_the_number():
    mutant = NET.fix({"a": 1})
    forms = [
        "{a signal}",
        "{signal}",
        " signal = 1, b=0",
        {"signal": np.True_},
        np.array([1, 0, 1]),
    ]
    assert [mutant.state(form) for form in forms] == [2] * 5
    assert NET.state("{a signal}") == 5 and NET.state("{}") == NET.state({}) == 0
    assert mutant.step("{signal b}") == 2 and mutant.levels({"b": 1}) == (1, 1, 0)


@pytest.mark.parametrize(
    ("state", "message"),
    [
        ("{signl}", "signl is not a gene here; the nearest name is signal"),
        ({"signl": 1}, "signl is not a gene here; the nearest name is signal"),
        ("b=2", "b has no level 2: its levels are 0 to 1"),
        ({"a": 2}, "a has no level 2: its levels are 0 to 1"),
        ("b b=0", "gives b two levels"),
        ((1, 0), "3 levels, one for each gene, not 2"),
        (4, "the states are 0 to 3, not 4"),
        (-1, "a state"),
    ],
    ids=str,
)
def test_states_that_do_not_exist(state, message):
    with pytest.raises(InputError, match=message):
        NET.fix({"a": 1}).trajectory(state)


def test_a_trajectory_is_a_value():
    course = NET.trajectory("{a}")
    assert (course.transient, course.cycle) == ((1, 0), (2,))
    assert repr(course) == "<Trajectory: 2 steps to a fixed point>"
    assert NET.trajectory("{a b signal}").cycle == (7, 4)
    assert {pickle.loads(pickle.dumps(course)), NET.trajectory(1)} == {course}
    assert course != NET.trajectory(0)
    with pytest.raises(AttributeError):
        course.cycle = ()


def test_a_long_trajectory_meets_the_limits(monkeypatch):
    network = Network(text_of(counter(list(range(40))), "g{}".format))
    with pytest.raises(LimitError, match="time limit"):
        network.trajectory(0, time_limit=0.05)
    monkeypatch.setattr(limits, "states", 1000)
    with pytest.raises(LimitError, match="long trajectory"):
        network.trajectory(0)
