"""Random networks of every awkward kind, each with its table worked out state by state."""

import random
from itertools import product

import naive_networks as naive
from samples import apply, sbml, transition, written

from dynalg import Network, load_network

KINDS = ["plain", "inputs", "constants", "levels", "long cycles", "no transients", "groups"]


def from_rules(rules):
    """Return a network whose rules are numbered as in `naive_networks`, and its table."""
    network = Network({f"g{gene}": naive.spelled(rule, "bnet") for gene, rule in enumerate(rules)})
    return network, [naive.successor(rules, state) for state in range(1 << len(rules))]


def xor(a, b):
    return ("or", ("and", a, ("not", b)), ("and", ("not", a), b))


def rule_on(rng, genes, depth=2):
    def renamed(rule):
        if isinstance(rule, tuple):
            return (rule[0], *map(renamed, rule[1:]))
        return rule if isinstance(rule, bool | str) else genes[rule]

    return renamed(naive.random_rule(rng, len(genes), ["not", "and", "or", "or", "maj"], depth))


def counter(genes):
    return [xor(g, ("all", True, *genes[:at])) for at, g in enumerate(genes)]


def register(rng, genes):
    """A shift register whose feedback keeps it a permutation."""
    return [xor(genes[-1], rule_on(rng, genes[:-1])), *genes[:-1]]


def boolean_rules(rng, kind, n):
    genes = list(range(n))
    rules = [rule_on(rng, genes) for _ in genes]
    if kind in ("inputs", "constants"):
        for gene in rng.sample(genes, rng.randint(1, 3)):
            rules[gene] = gene if kind == "inputs" else rng.random() < 0.5
    elif kind == "long cycles":
        driver = genes[: rng.randint(3, n - 1)]
        rules[: len(driver)] = counter(driver) if rng.random() < 0.5 else register(rng, driver)
    elif kind == "no transients":
        rules = register(rng, genes)
    elif kind == "groups":  # Each has a cycle, and a gene that can hold it up or reset it.
        for group in (genes[: n // 2], genes[n // 2 :]):
            for gene, rule in zip(group[:-1], counter(group[:-1]), strict=True):
                rules[gene] = ("and", rule, ("or", ("not", group[-1]), rule_on(rng, group, 1)))
            rules[group[-1]] = ("and", group[-1], rule_on(rng, group))
    return rules


def with_levels(rng, folder):
    tops, jump = [rng.randint(1, 4) for _ in range(rng.randint(2, 4))], rng.random() < 0.5
    rules, text = [], ""
    for gene, top in enumerate(tops):
        a, b = rng.randrange(len(tops)), rng.randrange(len(tops))
        below, above = rng.randint(0, top), rng.randint(0, top)
        rules.append((a, b, below, above, is_input := rng.random() < 0.15))
        if not is_input:
            terms = [(below, apply("lt", f"g{a}", f"g{b}")), (above, apply("gt", f"g{a}", f"g{b}"))]
            text += transition(f"g{gene}", top, terms)
    species = [(f"g{gene}", f'qual:maxLevel="{top}"') for gene, top in enumerate(tops)]
    states = [state[::-1] for state in product(*[range(top + 1) for top in tops[::-1]])]

    def following(state):
        for x, top, (a, b, below, above, is_input) in zip(state, tops, rules, strict=True):
            goal = below if state[a] < state[b] else above if state[a] > state[b] else top
            yield x if is_input else goal if jump else x + (goal > x) - (goal < x)

    network = load_network(written(folder, "levels.sbml", sbml(species, text)), jump=jump)
    return network, [states.index(tuple(following(state))) for state in states]


def networks(kind, count, folder):
    rng = random.Random(kind)
    for _ in range(count):
        if kind == "levels":
            yield with_levels(rng, folder)
        else:
            yield from_rules(boolean_rules(rng, kind, rng.randint(5, 8)))


def text_of(rules, name):
    return {
        name(gene): naive.spelled(rule, "bnet").replace("g", name(""))
        for gene, rule in enumerate(rules)
    }


def hard_network(n=120):
    rng = random.Random(0)
    return Network(
        text_of(
            [
                xor(xor(*rng.sample(range(n), 2)), ("and", *rng.sample(range(n), 2)))
                for _ in range(n)
            ],
            "g{}".format,
        )
    )
