"""Threshold rules, sums and delays, against arithmetic done state by state."""

import json
import operator
import pickle
import random
import re
from decimal import Decimal
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from dynalg import InputError, LimitError, Network, load_network, save, threshold_network

pytestmark = pytest.mark.filterwarnings("ignore:.*too long to write out")

WEIGHTS = [1, -1, 1, -1, 2, -3, 0, "0.1", "0.2", "-0.3", Decimal("1.5"), Fraction(-1, 3)]
RELATIONS = {">": operator.gt, "<": operator.lt, ">=": operator.ge, "<=": operator.le}
RELATIONS["=="] = operator.eq


def random_weights(rng, genes):
    pairs = list(product([f"g{at}" for at in range(genes)], repeat=2))
    choices = WEIGHTS[: rng.choice([2, 6, 12])]
    return {pair: rng.choice(choices) for pair in rng.sample(pairs, rng.randint(1, len(pairs)))}


def threshold_rule(weights, thresholds, tie):
    def rule(gene, state):
        own = {s: Fraction(w) for (s, t), w in weights.items() if t == gene and Fraction(w)}
        if not own:
            return state[gene]
        excess = sum(w * state[s] for s, w in own.items()) - Fraction(thresholds.get(gene, 0))
        return int(excess > 0) if excess else {"keep": state[gene], "off": 0, "on": 1}[tie]

    return rule


def check(network, rule, rng):
    """Pin and schedule at random, compare every step and basin, and return that network."""
    genes = network.genes
    pins = {gene: rng.randrange(2) for gene in genes if rng.random() < 0.15}
    first = rng.sample(genes, rng.choice([0, rng.randint(1, len(genes))]))
    blocks = [block for block in (first[:1], first[1:]) if block]
    last = [gene for gene in genes if gene not in first and any("_lag" in g for g in genes)]
    network, steps = network.fix(pins).with_schedule([*blocks, last]), {}
    for levels in product(*[[pins[gene]] if gene in pins else [0, 1] for gene in genes]):
        state = dict(zip(genes, levels, strict=True))
        for block in [*blocks, set(genes) - set(first)]:
            state |= {gene: rule(gene, state) for gene in block if gene not in pins}
        steps[levels] = tuple(state.values())
    table = network.to_table().successors.tolist()
    assert {network.levels(s): network.levels(t) for s, t in enumerate(table)} == steps
    assert network.step(network.size - 1) == table[-1]
    basins = {}
    for state in steps:
        path = []
        while state not in path:
            path.append(state)
            state = steps[state]
        cycle = frozenset(path[path.index(state) :])
        basins[cycle] = basins.get(cycle, 0) + 1
    found = {frozenset(map(network.levels, a.cycle)): a.basin for a in network.attractors()}
    assert found == basins
    return network


def reloaded(network, path):
    if path.suffix == ".pickle":
        return pickle.loads(pickle.dumps(network))
    if path.suffix == ".rules":
        return Network({gene: network.rules.get(gene, gene) for gene in network.genes})
    if path.suffix == ".sbml":
        pytest.importorskip("libsbml")
    save(network, path)
    return load_network(path)


def test_threshold_networks_step_as_their_sums_say():
    rng = random.Random(0)
    for _ in range(100):
        weights, tie = random_weights(rng, rng.randint(1, 6)), rng.choice(["keep", "off", "on"])
        regulated = sorted({target for (_, target), w in weights.items() if w})
        thresholds = {gene: rng.choice(WEIGHTS) for gene in regulated if rng.random() < 0.4}
        network = threshold_network(weights, thresholds=thresholds, tie=tie)
        assert set(network.inputs) == {gene for pair in weights for gene in pair} - {*regulated}
        check(network, threshold_rule(weights, thresholds, tie), rng)


@pytest.mark.parametrize("ending", ["json", "bnet", "aeon", "sbml", "pickle", "rules"])
@pytest.mark.parametrize("as_sums", [False, True])
def test_saved_threshold_networks_keep_their_step(ending, as_sums, tmp_path, monkeypatch):
    if as_sums:
        monkeypatch.setattr("dynalg._networks.model.spelling._FEW_VOTERS", 0)
    else:
        monkeypatch.setattr("dynalg._networks.model.spelling._MOST_REPEATS", 0)
    rng = random.Random(1)
    for _ in range(12):
        network = threshold_network(random_weights(rng, 5), tie=rng.choice(["keep", "off", "on"]))
        if ending != "rules":
            network = network.fix({network.genes[-1]: 1} if rng.random() < 0.3 else {})
        network = network.with_schedule([[gene] for gene in network.genes[: rng.randrange(3)]])
        assert reloaded(network, tmp_path / f"net.{ending}") == network


@pytest.mark.parametrize("ending", ["json", "bnet", "sbml", "pickle", "rules"])
@pytest.mark.parametrize("largest", [1, 9])
def test_forty_regulators_stay_short(ending, largest, tmp_path):
    rng = random.Random(2)
    weights = {(f"g{at}", "hub"): rng.choice([-1, 1]) * rng.randint(1, largest) for at in range(40)}
    path, rule = tmp_path / f"hub.{ending}", threshold_rule(weights, {}, "keep")
    back = reloaded(threshold_network(weights), path)
    assert len(back.rules["hub"]) < 1000
    assert not path.exists() or path.stat().st_size < 50_000
    for _ in range(50):
        state = {gene: rng.randrange(2) for gene in back.genes}
        assert back.levels(back.step(state))[0] == rule("hub", state)


def test_what_cannot_hold_a_long_sum_says_so(tmp_path):
    hub = threshold_network({(f"g{at}", "hub"): at % 7 - 3 or 4 for at in range(40)})
    with pytest.raises(LimitError, match=r"hub in \.aeon.*has no sums"):
        save(hub, tmp_path / "hub.aeon")


def test_partial_sums_are_limited_and_not_digits(monkeypatch):
    monkeypatch.setattr("dynalg._networks.model.sums.MOST_PARTIAL_SUMS", 1000)
    rng = random.Random(3)
    assert threshold_network({(f"g{at}", "hub"): 2**at for at in range(200)}).step(2) == 3
    with pytest.raises(LimitError, match=r"rule of hub, 61 weights give over 1000 partial sums"):
        threshold_network(
            {(f"g{at}", "hub"): rng.randint(-(10**9), 10**9) for at in range(60)}
            | {("hub", "hub"): 1}
        )


@pytest.mark.parametrize("kind", [float, np.float64, np.float32, Decimal, str])
def test_decimals_tie_exactly(kind):
    weights = {("a", "c"): kind("0.1"), ("b", "c"): kind("0.2")}
    assert threshold_network(weights, thresholds={"c": kind("0.3")}, tie="off").rules == {"c": "0"}


@pytest.mark.parametrize(
    ("weights", "options", "kind", "said"),
    [
        ({}, {}, InputError, "at least one arrow"),
        ([("a", "b", 1)], {}, TypeError, "a dict"),
        ({"ab": 1}, {}, TypeError, "a pair of names"),
        ({("a", ""): 1}, {}, InputError, "no name"),
        ({("a", "b"): None}, {}, TypeError, "weight from a to b"),
        ({("a", "b"): float("nan")}, {}, InputError, "from a to b.*nan"),
        ({("a", "b"): "1e999999999"}, {}, InputError, "from a to b"),
        ({("a", "b"): 1}, {"tie": "up"}, InputError, "keep, off or on"),
        ({("a", "b"): 1}, {"thresholds": {"B": 1}}, InputError, "nearest name is b"),
        ({("a", "b"): 1}, {"thresholds": {"a": 1}}, InputError, "a has no regulator"),
    ],
)
def test_bad_arguments(weights, options, kind, said):
    with pytest.raises(kind, match=said):
        threshold_network(weights, **options)


def random_sum(rng, operand):
    """Return a comparison as text, and as a function of a state."""
    terms = [
        (rng.choice("+-"), rng.choice(["1", "1", "2", "0.5", ".25"]), *operand())
        for _ in range(rng.randint(2, 5))
    ]
    sign, number = rng.choice(list(RELATIONS)), rng.choice(["0", "1", "-1", "0.5"])
    text = " ".join(f"{s} {x}" if w == "1" else f"{s} {w}*{x}" for s, w, x, _ in terms)

    def holds(state):
        total = sum(Fraction(s + w) * value(state) for s, w, _, value in terms) - 1
        return int(RELATIONS[sign](total, Fraction(number)))

    return f"{text.removeprefix('+ ')} - 1 {sign} {number}", holds


def random_rules(rng, genes, longest):
    def operand():
        if rng.random() < 0.1:
            text, holds = random_sum(rng, operand)
            return f"(!({text}))", lambda state: 1 - holds(state)
        gene, delay = rng.choice(genes), rng.randint(0, longest)
        read = f"{gene}_lag{delay - 1}" if delay > 1 else gene
        return f"{gene}[-{delay}]" if delay else gene, operator.itemgetter(read)

    def rule():
        (text, holds), (name, value) = random_sum(rng, operand), operand()
        if rng.random() < 0.5:
            return text, holds
        return f"{text} | !{name}", lambda state: holds(state) | 1 - value(state)

    return {gene: rule() for gene in genes[: rng.randint(len(genes) - 1, len(genes))]}


@pytest.mark.parametrize("longest", [0, 3])
@pytest.mark.filterwarnings("ignore:This schedule updates")
def test_sums_and_delays_in_rules(longest, tmp_path):
    rng = random.Random(4)
    for at in range(18):
        rules = random_rules(rng, ["NF-kB", "Ca2+", "c", "d", "e"][: 3 if longest else 5], longest)

        def rule(gene, state, rules=rules):
            if "_lag" in gene:
                name, lag = gene.split("_lag")
                return state[name if lag == "1" else f"{name}_lag{int(lag) - 1}"]
            return rules[gene][1](state) if gene in rules else state[gene]

        name, sign = [("n.bnet", ","), ("n.txt", " ="), ("n.csv", ",")][at % 3]
        (tmp_path / name).write_text("".join(f"{g}{sign} {x}\n" for g, (x, _) in rules.items()))
        network = check(load_network(tmp_path / name), rule, rng)
        assert reloaded(network, tmp_path / "n.json") == network


@pytest.mark.parametrize("weights", [(1, 1), (2, -3), (0.5, 1)])
@pytest.mark.parametrize("relation", ["gt", "geq", "lt", "leq", "eq"])
def test_sums_of_several_levels_in_sbml(weights, relation, tmp_path):
    pytest.importorskip("libsbml")
    save(Network({"x": "a | b"}), path := tmp_path / "n.sbml")
    terms = [
        f"<apply><times/><cn>{w}</cn><ci>{g}</ci></apply>"
        for g, w in zip("ab", weights, strict=True)
    ]
    math = f"<apply><{relation}/><apply><plus/>{''.join(terms)}</apply><cn>1</cn></apply>"
    text = re.sub(r"<apply>.*</apply>", math, path.read_text(), count=1)
    path.write_text(text.replace('maxLevel="1"', 'maxLevel="2"'))
    network, holds = (
        load_network(path, jump=True),
        getattr(operator, relation.replace("eq", "e") if relation != "eq" else "eq"),
    )
    for a, b in product(range(3), repeat=2):
        wanted = holds(weights[0] * a + weights[1] * b, 1)
        assert network.levels(network.step([0, a, b]))[0] == wanted


def test_a_schedule_that_shortens_a_delay_must_name_its_gene(recwarn):
    network = Network({"a": "!b[-2]", "b": "a"})
    assert network.with_schedule("a,b,b_lag1").cycles() == network.cycles() and not recwarn
    for schedule in ("a,b", "b", "sequential"):
        with pytest.raises(InputError, match="update b_lag1 after b, which shortens the delay"):
            network.with_schedule(schedule)
    assert network.with_schedule("a,b; b_lag1").cycles() == {4: 1} and not recwarn


def test_a_schedule_must_name_every_gene_of_a_long_delay():
    network = Network({"a": "!b[-3]", "b": "a"})
    with pytest.raises(InputError, match="update b_lag2 after b_lag1, which shortens the delay"):
        network.with_schedule("a,b,b_lag1")
    assert network.with_schedule("a,b,b_lag1,b_lag2").cycles() == network.cycles()
    assert network.with_schedule("a,b,b_lag1; b_lag2").cycles() != network.cycles()


def test_a_saved_schedule_opens_though_it_leaves_out_a_lag_gene(tmp_path):
    network = Network({"a": "!b[-2]", "b": "a"}).with_schedule("a,b; b_lag1")
    save(network, path := tmp_path / "saved.json")
    saved = json.loads(path.read_text())
    assert saved["schedule"].pop() == ["b_lag1"]
    path.write_text(json.dumps(saved))
    assert load_network(path).rules == network.rules


def test_a_delay_adds_a_chain_of_copies():
    network = Network({"a": "!b[-3] & b[ - 2 ] & a[-1]", "c": "sumgt(a, a[-2], b, 1)"})
    assert network.genes == ("a", "c", "b_lag1", "b_lag2", "a_lag1", "b")
    assert [network.rules[gene] for gene in network.genes[2:5]] == ["b", "b_lag1", "a"]


@pytest.mark.parametrize(
    ("rule", "same"),
    [
        ("2*(a + b) - c*3 > 0", "a & b | (a | b) & !c"),
        ("a & b + c > 1", "a & b & c"),
        ("a + !b + (c | 0) ≥ 3", "a & !b & c"),
        ("0.1*a + 0.2*b + 0*c == 0.3", "a & b"),
        ("maj(a + b > 1, c, -a > -1)", "c & (b | !a)"),
    ],
)
def test_spellings_of_sums(rule, same):
    inputs = {gene: gene for gene in "abc"}
    assert Network(inputs | {"x": rule}) == Network(inputs | {"x": same})


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("a + b", "compare a sum with a number"),
        ("a + b | a > 0", "must be compared"),
        ("!(a + b) > 0", "must be compared"),
        ("all(a + b) > 0", "must be compared"),
        ("a + b > a", "a number on its right"),
        ("a + b > 0 > 0", "a number on its right"),
        ("a * b > 0", "only by a number"),
        ("!a + b > 0", "two readings"),
        ("a >= 2", "a level"),
        ("a+b > 0", "spaces round"),
        ("a+ b > 0", "spaces round"),
        ("b + a-1 > 0", "spaces round"),
        ("2a + b > 1", r"2\*a"),
        ("a + 1e-3 > 0", "plain decimal"),
        ("a + 1.2.3 > 0", "expected a number"),
        ("a->0", "expected an operator"),
        ("a + > 0", "expected a gene"),
        ("a[-2] & a_lag1", "a_lag1, and that name is taken"),
        ("a[0]", "temporal"),
        ("a[-0]", "temporal"),
        ("all[t=1..3](a[-t])", "temporal"),
        ("timegt(3)", "temporal"),
    ],
)
def test_refused_rules(rule, said):
    with pytest.raises(InputError, match=said):
        Network({"a": "b", "b": rule})


@pytest.mark.parametrize("steps", ["1001", "9" * 5000], ids=["just", "far"])
def test_a_delay_is_limited(steps):
    with pytest.raises(LimitError, match=r"rule of a, .* the limit is 1000"):
        Network({"a": f"a[-{steps}]"})


def test_a_condition_has_no_delay():
    with pytest.raises(InputError, match="temporal"):
        Network({"a": "!a[-2]"}).attractors(start="a[-2]")
