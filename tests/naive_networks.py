"""Random Boolean networks, spelled in each format and evaluated one state at a time.

A rule is a gene's number, a `bool`, or a tuple of an operator and its arguments.
"""

import re
from collections import Counter

import oracle
from samples import apply, sbml, transition

MEANINGS = {
    "not": lambda a: not a,
    "and": lambda a, b: a and b,
    "or": lambda a, b: a or b,
    "xor": lambda a, b: a != b,
    "implies": lambda a, b: b or not a,
    "eq": lambda a, b: a == b,
    "all": lambda *terms: all(terms),
    "any": lambda *terms: any(terms),
    "maj": lambda *terms: 2 * sum(terms) > len(terms),
    "sumgt": lambda *terms: sum(terms[:-1]) > terms[-1],
    "sumlt": lambda *terms: sum(terms[:-1]) < terms[-1],
    "sumis": lambda *terms: sum(terms[:-1]) == terms[-1],
}
FUNCTIONS = ("all", "any", "maj", "sumgt", "sumlt", "sumis")
# Each format's operators, from the tightest to the loosest.
SPELLINGS = {
    "bnet": {"not": "!", "and": "&", "or": "|"},
    "booleannet": {"not": "not ", "and": "and", "or": "or"},
    "aeon": {"not": "!", "xor": "^", "and": "&", "or": "|", "implies": "=>", "eq": "<=>"},
    "sbml": dict.fromkeys(["not", "xor", "and", "or"]),
}


def random_rule(rng, genes, operators, depth, constants=0.05):
    if not depth or rng.random() < 0.15:
        return rng.random() < 0.5 if rng.random() < constants else rng.randrange(genes)
    operator = rng.choice(operators)
    count = 1 if operator == "not" else rng.randint(2, 5) if operator in FUNCTIONS else 2
    terms = [random_rule(rng, genes, operators, depth - 1, constants) for _ in range(count)]
    if operator in FUNCTIONS:
        terms = distinct(terms)
    if operator.startswith("sum"):
        # BoolNet finds a sum of 0 to be less than 0, so sumlt starts at 1.
        terms.append(str(rng.randint(operator == "sumlt", count + 1)))
    return (operator, *terms)


def distinct(terms):
    """Spell repeated arguments differently, since BoolNet would count them once."""
    found, seen = [], []
    for term in terms:
        text = re.sub(r"[()!&|, ]|all|any", "", spelled(term, "bnet"))
        for _ in range(seen.count(text)):
            term = ("all", term)
        seen.append(text)
        found.append(term)
    return found


def random_network(rng, genes, format, depth=3):
    operators = [*SPELLINGS[format], *(FUNCTIONS if format == "bnet" else ())]
    return [random_rule(rng, genes, operators, depth) for _ in range(genes)]


def value(rule, state):
    if isinstance(rule, tuple):
        return int(MEANINGS[rule[0]](*[value(term, state) for term in rule[1:]]))
    return int(rule) if isinstance(rule, bool | str) else state >> rule & 1


def successor(rules, state):
    return sum(value(rule, state) << gene for gene, rule in enumerate(rules))


def spelled(rule, format, loosest=99):
    """Write a rule with as few brackets as the format's precedence allows."""
    if isinstance(rule, bool):
        return {"bnet": str(int(rule)), "aeon": str(rule).lower()}.get(format, str(rule))
    if not isinstance(rule, tuple):
        return rule if isinstance(rule, str) else f"g{rule}"
    operator, *terms = rule
    if operator in FUNCTIONS:
        return f"{operator}({', '.join(spelled(term, format) for term in terms)})"
    symbol, rank = SPELLINGS[format][operator], list(SPELLINGS[format]).index(operator)
    if operator == "not":
        return symbol + spelled(terms[0], format, rank)
    left = spelled(terms[0], format, rank - (operator == "implies"))
    text = f"{left} {symbol} {spelled(terms[1], format, rank)}"
    return f"({text})" if rank > loosest else text


def mathml(rule):
    if isinstance(rule, tuple):
        return apply(rule[0], *map(mathml, rule[1:]))
    return f"<{str(rule).lower()}/>" if isinstance(rule, bool) else apply("eq", f"g{rule}", 1)


def text_of(rules, format):
    if format == "sbml":
        species = [(f"g{gene}", 'qual:maxLevel="1"') for gene in range(len(rules))]
        terms = [transition(f"g{gene}", 0, [(1, mathml(rule))]) for gene, rule in enumerate(rules)]
        return sbml(species, "".join(terms))
    line = {"bnet": "g{}, {}\n", "booleannet": "g{}* = {}\n", "aeon": "$g{}: {}\n"}[format]
    lines = [line.format(gene, spelled(rule, format)) for gene, rule in enumerate(rules)]
    return ("targets, factors\n" if format == "bnet" else "") + "".join(lines)


def attractors_of(f, starts=None):
    """List each cycle that some start reaches, with the number of starts that do."""
    jump = f
    for _ in range(len(f).bit_length()):
        jump = [jump[s] for s in jump]
    reached = Counter(jump if starts is None else [jump[s] for s in starts])
    found = [(tuple(ring), sum(reached[s] for s in ring)) for ring in sorted(oracle.cycles(f))]
    return [(cycle, basin) for cycle, basin in found if basin]


def depth_of(f):
    image, steps = set(range(len(f))), 0
    while (smaller := {f[s] for s in image}) != image:
        image, steps = smaller, steps + 1
    return steps
