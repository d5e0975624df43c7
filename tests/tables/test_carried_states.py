"""A state means the same levels in every network that is given it."""

import copy
import json
import pickle
from collections import Counter

import naive_phenotypes as naive
import pytest
from phenotype_cases import cases

from dynalg import (
    InputError,
    Network,
    NetworkState,
    compare,
    fates,
    load_network,
    screen,
    to_pandas,
)

FOUR = Network({gene: gene for gene in "abcd"})


def returned_states(network, other):
    """Yield states from every call that returns some."""
    table, course = network.to_table(), network.trajectory(network.size - 1)
    comparison = compare(network, other)
    attractors = [*network.attractors(), *table.attractors, *comparison.kept, *comparison.lost]
    attractors += [found for some in compare(other, network).matches for found in some]
    attractors += [*compare(other, network).new, *network.attractors(False, start="true")]
    yield from [network.state(1), network.step(1), table.state(1), table.step(1)]
    yield from [*course.transient, *course.cycle, *list(network.fixed_points())[:2]]
    yield from pickle.loads(pickle.dumps(course)).cycle
    yield from [found.cycle[-1] for found in pickle.loads(pickle.dumps(attractors))]


def check_every_call(model, network, state, levels):
    """The network must take `state` for the one that has these levels."""
    states, table = model.states(), network.to_table()
    number, name = states.index(levels), network.names[states.index(levels)]
    transient, cycle = model.course(levels)
    for subject in (network, table, *pickle.loads(pickle.dumps((network, table)))):
        assert (subject.state(state), subject.levels(state)) == (number, levels)
        assert subject.names[state] == pickle.loads(pickle.dumps(subject.names))[state] == name
        assert states[subject.step(state)] == model.step(levels)
    course = network.trajectory(state)
    assert [states[s] for s in course.transient + course.cycle] == transient + cycle
    ((found, basin),) = network.attractors(start=state)
    assert ({states[s] for s in found}, basin) == (set(cycle), 1)
    assert set(to_pandas(network, start=state)["g0"]) == {s[0] for s in cycle}
    genes = list(network.genes)
    for rows in (
        fates(network, "g0", start=state, by=genes),
        screen(network, "g0", start=state, by=genes, workers=0),
    ):
        assert [tuple(row.given.values()) for row in rows] == [levels]


def test_states_are_carried_between_networks_and_their_mutants(tmp_path):
    changed = Counter()
    for rng, model, wild in cases("carried", 1, tmp_path):
        gene = rng.choice(model.free[:-1])
        pin = {gene: rng.randint(0, model.tops[gene])}
        other = naive.Model(model.tops, model.rules, model.jump, model.pins | pin, model.blocks)
        pairs = [(model, wild), (other, wild.fix(naive.by_name(pin)))]
        for (giving, giver), (taking, taker) in (pairs, pairs[::-1]):
            returned = list(returned_states(giver, taker))
            returned += [pickle.loads(pickle.dumps(returned[0])), copy.deepcopy(returned[1])]
            deep = rng.sample(range(len(returned)), 3)
            for at, state in enumerate(returned):
                levels = giving.states()[state]
                levels = tuple(taking.pins.get(g, n) for g, n in enumerate(levels))
                assert taker.levels(state) == levels
                changed[taker.state(state) != state] += 1
                if at in deep:
                    check_every_call(taking, taker, state, levels)
    assert changed[True] > changed[False] > 0


def test_a_state_is_still_its_number():
    state = FOUR.state("{a c}")
    assert isinstance(state, NetworkState) and state.by_gene() == {"a": 1, "b": 0, "c": 1, "d": 0}
    assert (repr(state), f"{state:03}", json.dumps([state])) == ("5", "005", "[5]")
    assert {5: "found"}[state] == "found" and type(state + 0) is int
    mutant = FOUR.fix({"b": 0})
    assert (mutant.names[state], mutant.names[int(state)]) == ("{a c}", "{a d}")
    assert mutant.names[FOUR.names.index("{c}")] == "{c}"


def test_networks_with_other_genes(tmp_path):
    other = Network({"d": "d", "e": "e", "a": "a"})
    assert other.names[FOUR.state("{a d}")] == "{d a}"
    assert other.fix({"e": 1}).names[FOUR.state("{a}")] == "{e a}"
    for read in (other.step, other.names.__getitem__, other.to_table().levels):
        with pytest.raises(InputError, match="another network, b is on, and it is not a gene here"):
            read(FOUR.state("{b}"))
    model, network = next((m, n) for _, m, n in cases(0, 1, tmp_path) if max(m.tops) > 1)
    gene = f"g{model.tops.index(max(model.tops))}"
    boolean = Network({name: name for name in network.genes})
    for taker in (boolean, boolean.fix({gene: 1})):
        with pytest.raises(InputError, match=f"{gene} has no level 2: its levels are 0 to 1"):
            taker.step(network.fix({gene: 2}).state({}))


@pytest.mark.parametrize(
    "text",
    [
        "1100",
        "1,1,0,0",
        "1 1 0 0",
        "(1, 1, 0, 0)",
        "a & b & !c & !d",
        "(a && b) && (~c && d=0)",
        "a AND b AND NOT c AND not d",
        '"a" & b==1 & !"c" & !d',
    ],
)
def test_a_level_for_each_gene(text):
    assert FOUR.names[FOUR.state(text)] == "{a b}"
    for subject in (FOUR.fix({"b": 0, "d": 1}), FOUR.fix({"b": 0, "d": 1}).to_table()):
        assert subject.names[subject.state(text)] == "{a d}"
    assert [found.cycle for found in FOUR.attractors(start=text)] == [(3,)]


def test_levels_as_a_start_are_one_state_and_no_constants():
    assert [row.total for row in fates(FOUR, "a", start="1,1,1,1")] == [1]
    assert {row.total for row in fates(FOUR, "a", start="1")} == {16}
    for number in ("2", "12"):
        with pytest.raises(InputError, match="neither a gene nor 0 or 1"):
            fates(FOUR, "a", start=number)
    with pytest.raises(TypeError, match="True is no state"):
        fates(FOUR, "a", start=True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("110", "the states are 0 to 15, not 110"),
        ("0110 0", "4 levels, one for each gene, not 2"),
        ("1200", "b has no level 2"),
        ("a & b", r"many states, since it leaves out c, d; .* write \{a b\}"),
        ("a & b | c & d", "joins genes with &"),
        ("a & !a & b & c & d", "gives a two levels"),
        ("a & b & c & e", "e is not a gene here"),
    ],
)
def test_text_that_is_no_state(text, message):
    with pytest.raises(InputError, match=message):
        FOUR.state(text)


def test_digits_with_two_readings(tmp_path):
    genes = [{"name": name, "levels": 4, "rule": None, "pinned": None} for name in "ab"]
    keys = {"gates": [], "genes": genes, "jump": True, "schedule": []}
    (tmp_path / "n.json").write_text(json.dumps({"format": "dynalg", "version": 2} | keys))
    network = load_network(tmp_path / "n.json")
    assert [network.state(text) for text in ("01", "1,0", "20", "14", "3")] == [4, 1, 2, 14, 3]
    with pytest.raises(InputError, match=r"\{a=1\} as a level .* \{a=2 b=2\} as a state's number"):
        network.state("10")
    numbered = Network({name: f'"{name}"' for name in "123"})
    assert [numbered.state(text) for text in ("1", "{3}", "7", "1,3")] == [1, 4, 7, 5]
    with pytest.raises(InputError, match="write the state in braces"):
        numbered.state("3")
    off = Network({"1": "0", "2": "1"})
    assert [row.outcome for row in fates(off, ["1", "2"])] == [{"1": "never", "2": "always"}]
