"""A search that is cut short keeps the attractors that it has found."""

import pytest
from naive_networks import attractors_of
from network_routes import cut_short

from dynalg import LimitError, Network

RING = {"a": "b", "b": "c", "c": "d", "d": "a"}  # It has six attractors.


def until_the_limit(network, **options):
    found = []
    with pytest.raises(LimitError, match=r"stopped here.*had found 2 attractors so far"):
        for attractor in network.attractors(**options):
            found.append(attractor)
    return found


@pytest.mark.parametrize("basins", [False, True])
@pytest.mark.parametrize(
    ("more", "count"),
    [({}, 2), ({"out": "a & !b", "k": "1"}, 2), ({"x": "x"}, 4)],
    ids=["alone", "outside the core", "with a group not yet searched"],
)
def test_the_iterator_yields_them_before_it_raises(monkeypatch, more, count, basins):
    network = Network(RING | more)
    true = {cycle for cycle, _ in attractors_of(list(map(network.step, range(network.size))))}
    cut_short(monkeypatch, 2)
    found = until_the_limit(network, basins=basins)
    assert len(set(found)) == len(found) == count
    assert all(cycle in true and basin is None for cycle, basin in found)


def test_a_start_gets_none_since_it_may_not_reach_them(monkeypatch):
    cut_short(monkeypatch, 2)
    assert until_the_limit(Network(RING), start="a") == []


def test_they_are_not_remembered_as_the_answer(monkeypatch):
    network = Network(RING)
    with monkeypatch.context() as patch:
        cut_short(patch, 2)
        until_the_limit(network)
        with pytest.raises(LimitError):
            network.cycles()
    assert network.cycles() == {1: 2, 2: 1, 4: 3} and len(list(network.attractors())) == 6
