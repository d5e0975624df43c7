"""Networks, against evaluating each rule in each state."""

import operator
import random
from itertools import product

import naive_networks as naive
import pytest
from samples import YEAST, apply, arrows, read, refusal, sbml, successors, transition

from dynalg import load_table
from dynalg._networks.engines import table as tabulate


@pytest.mark.parametrize("format", naive.SPELLINGS)
def test_random_networks(tmp_path, monkeypatch, format):
    rng = random.Random(format)
    for _ in range(60):
        monkeypatch.setattr(tabulate, "BLOCK", rng.choice([4, 64, 1 << 18]))
        rules = naive.random_network(rng, rng.randint(1, 7), format)
        expected = [naive.successor(rules, state) for state in range(1 << len(rules))]
        assert successors(tmp_path, f"n.{format}", naive.text_of(rules, format)) == expected


def test_a_network_of_many_blocks(tmp_path, monkeypatch):
    monkeypatch.setattr(tabulate, "BLOCK", 1 << 18)
    rng = random.Random(1)
    rules = naive.random_network(rng, 21, "bnet")
    table = read(tmp_path, "n.bnet", naive.text_of(rules, "bnet")).successors
    for state in [0, 2**21 - 1, *rng.sample(range(2**21), 300)]:
        assert table[state] == naive.successor(rules, state)


def test_pinned_genes(tmp_path):
    rng = random.Random(2)
    for _ in range(60):
        rules = naive.random_network(rng, 5, "bnet")
        pins = {gene: rng.randrange(2) for gene in rng.sample(range(5), rng.randint(1, 5))}
        fix = {f"g{gene}": level for gene, level in pins.items()}
        table = read(tmp_path, "n.bnet", naive.text_of(rules, "bnet"), fix=fix)
        states = [s for s in range(32) if all(s >> g & 1 == level for g, level in pins.items())]
        pinned = [bool(pins[g]) if g in pins else rule for g, rule in enumerate(rules)]
        assert [states[s] for s in table.successors] == [naive.successor(pinned, s) for s in states]
        assert table.levels(0) == tuple(pins.get(gene, 0) for gene in range(5))


def test_yeast_is_the_threshold_network_of_its_paper():
    wiring = {
        "Cln3": ("", ""),
        "MBF": ("Cln3", "Clb12"),
        "SBF": ("Cln3", "Clb12"),
        "Cln12": ("SBF", ""),
        "Cdh1": ("Cdc20", "Cln12 Clb56 Clb12"),
        "Swi5": ("Mcm1 Cdc20", "Clb12"),
        "Cdc20": ("Mcm1 Clb12", ""),
        "Clb56": ("MBF", "Sic1 Cdc20"),
        "Sic1": ("Cdc20 Swi5", "Cln12 Clb56 Clb12"),
        "Clb12": ("Clb56 Mcm1", "Sic1 Cdh1 Cdc20"),
        "Mcm1": ("Clb56 Clb12", ""),
    }
    decaying = {"Cln3", "Cln12", "Swi5", "Cdc20", "Mcm1"}
    for state, following in arrows(load_table(YEAST)).items():
        on, after = set(state[1:-1].split()), set()
        for gene, (up, down) in wiring.items():
            balance = len(on & set(up.split())) - len(on & set(down.split()))
            if balance > 0 or (balance == 0 and gene in on - decaying):
                after.add(gene)
        assert set(following[1:-1].split()) == after


def test_constants_and_inputs(tmp_path):
    text = "on, 1\nx, on & signal\n"
    table = read(tmp_path, "n.bnet", text)
    assert (table.genes, table.size) == (("on", "x", "signal"), 8)
    assert arrows(read(tmp_path, "n.bnet", text, drop_constants=True)) == {
        "{on}": "{on}",
        "{on x}": "{on}",
        "{on signal}": "{on x signal}",
        "{on x signal}": "{on x signal}",
    }
    overruled = read(tmp_path, "n.bnet", text, drop_constants=True, fix={"on": 0, "signal": 1})
    assert arrows(overruled) == {"{signal}": "{signal}", "{x signal}": "{signal}"}


def test_names_are_case_sensitive_and_may_start_with_a_digit(tmp_path):
    assert read(tmp_path, "n.bnet", "a, A\nA, !a").genes == ("a", "A")
    assert successors(tmp_path, "n.aeon", "4EBP -| 4EBP\n$4EBP: !4EBP") == [1, 0]


@pytest.mark.parametrize("jump", [False, True])
def test_random_networks_of_several_levels(tmp_path, monkeypatch, jump):
    rng = random.Random(3)
    relations = {"eq": "eq", "neq": "ne", "lt": "lt", "leq": "le", "gt": "gt", "geq": "ge"}
    for _ in range(30):
        monkeypatch.setattr(tabulate, "BLOCK", rng.choice([4, 1 << 18]))
        tops = [rng.randint(1, 3) for _ in range(3)]
        rules, text = [], ""
        for gene, top in enumerate(tops):
            relation, a, b = rng.choice(list(relations)), rng.randrange(3), rng.randrange(3)
            shift, level, default = rng.randint(0, 2), rng.randint(0, top), rng.randint(0, top)
            rules.append((getattr(operator, relations[relation]), a, b, shift, level, default))
            math = apply(relation, f"g{a}", apply("minus", f"g{b}", shift))
            text += transition(f"g{gene}", default, [(level, math)])
        species = [(f"g{gene}", f'qual:maxLevel="{top}"') for gene, top in enumerate(tops)]
        table = read(tmp_path, "n.sbml", sbml(species, text), jump=jump)
        states = [state[::-1] for state in product(*[range(top + 1) for top in tops[::-1]])]
        assert [table.levels(number) for number in range(table.size)] == states
        for state, head in zip(states, table.successors, strict=True):
            goals = [
                level if holds(state[a], state[b] - shift) else default
                for holds, a, b, shift, level, default in rules
            ]
            steps = [x + (goal > x) - (goal < x) for x, goal in zip(state, goals, strict=True)]
            assert list(states[head]) == (goals if jump else steps)


def test_sbml_species_that_keep_their_values(tmp_path):
    species = [("free", ""), ("empty", ""), ("held", 'qual:constant="true"')]
    text = sbml(species, transition("empty", None) + transition("held", 1))
    assert successors(tmp_path, "n.sbml", text) == list(range(8))


def test_sbml_thresholds_and_missing_max_level(tmp_path):
    threshold = (
        '<qual:input qual:id="theta" qual:qualitativeSpecies="a" qual:transitionEffect="none" '
        'qual:thresholdLevel="2"/>'
    )
    text = sbml([("a", "")], transition("a", 0, [(2, apply("lt", "a", "theta"))], threshold))
    assert successors(tmp_path, "n.sbml", text) == [1, 2, 1]
    assert successors(tmp_path, "n.sbml", text, jump=True) == [2, 2, 0]


def test_sbml_names(tmp_path):
    text = sbml([("s1", 'qual:name="p53"'), ("s2", 'qual:name="p53"'), ("s3", 'qual:name="é"')])
    assert read(tmp_path, "n.xml", text).genes == ("p53(s1)", "p53(s2)", "é")
    assert read(tmp_path, "n.xml", text, fix={"s1": 1, "é": 0}).names[:] == [
        "{p53(s1)}",
        "{p53(s1) p53(s2)}",
    ]


ON = apply("eq", "a", 1)
TWO = [("a", 'qual:maxLevel="2"')]


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        (sbml(TWO, transition("a", 0, [(1, ON), (2, ON)])), ["line 6", "together", "{a=1}"]),
        (sbml(TWO, transition("a", None, [(1, ON)])), ["line 6", "no defaultTerm"]),
        (sbml(TWO, transition("a", 3)), ["line 6", "maxLevel of 2"]),
        (sbml(TWO, transition("a", 0) * 2), ["line 7", "second transition"]),
        (sbml(TWO, transition("b", 0)), ["line 6", "b is not a species"]),
        (sbml(TWO, transition("a", 0, [(1, apply("eq", "b", 1))])), ["line 6", "b is neither"]),
        (sbml(TWO, transition("a", 0, [(1, apply("sin", "a"))])), ["line 6", "sin"]),
        (sbml(TWO, transition("a", 0).replace("assignmentLevel", "production")), ["Petri"]),
        (sbml([*TWO, ("b", "")], transition("a", 0, [(1, apply("eq", "b", 2))])), ["maxLevel"]),
        (sbml([("a", 'qual:maxLevel="1000000000"')]), ["line 4", "maxLevel"]),
        (sbml([("a", 'qual:maxLevel="two"')]), ["line 4", "bad SBML"]),
        (sbml(TWO * 2), ["line 5", "id"]),
        (sbml(TWO)[:-10], ["bad XML"]),
        ('<sbml level="2" version="4"><model/></sbml>', ["only SBML-qual"]),
    ],
    ids=lambda value: value[-1] if isinstance(value, list) else "",
)
def test_sbml_that_is_not_one_system(tmp_path, text, phrases):
    message = refusal(tmp_path, "n.sbml", text)
    assert [phrase for phrase in phrases if phrase not in message] == [], message
