"""Fates, screens, controls and trap spaces by brute force. It shares no code with dynalg.

A state is a tuple of levels. A condition is a `bool`, a comparison such as (">=", gene, level), or
a tuple of a connective and its arguments. A rule is `None` for an input, or else a list of pairs of
a condition and a target level, of which the first that holds counts. If none does, the target is 0.
"""

from collections import Counter
from itertools import combinations, product
from operator import eq, ge, gt, le, lt, ne

from samples import apply, sbml, transition

KINDS = ["plain", "inputs", "constants", "stepping", "jumping", "long cycles", "groups"]
SIGNS = {"=": "eq", "!=": "neq", "<": "lt", "<=": "leq", ">": "gt", ">=": "geq"}
TESTS = dict(zip(SIGNS, [eq, ne, lt, le, gt, ge], strict=True))


def holds(condition, state):
    if isinstance(condition, bool):
        return condition
    head, *terms = condition
    if head in TESTS:
        return TESTS[head](state[terms[0]], terms[1])
    values = [holds(term, state) for term in terms]
    return {"not": not values[0], "and": all(values), "or": any(values)}[head]


def named(condition):
    if isinstance(condition, bool):
        return set()
    head, *terms = condition
    return {terms[0]} if head in TESTS else set().union(*map(named, terms))


def text(condition):
    if isinstance(condition, bool):
        return str(int(condition))
    head, *terms = condition
    if head in TESTS:
        return f"g{terms[0]}" + f" {head} {terms[1]}" * (condition != on(terms[0]))
    if head == "not":
        return f"!({text(terms[0])})"
    return "(" + {"and": " & ", "or": " | "}[head].join(map(text, terms)) + ")"


def mathml(condition):
    if isinstance(condition, bool):
        return f"<{str(condition).lower()}/>"
    head, *terms = condition
    if head in SIGNS:
        return apply(SIGNS[head], f"g{terms[0]}", terms[1])
    return apply(head, *map(mathml, terms))


def on(gene):
    return (">=", gene, 1)


def xor(a, b):
    return ("or", ("and", a, ("not", b)), ("and", ("not", a), b))


def by_name(levels):
    return {f"g{gene}": level for gene, level in dict(levels).items()}


class Model:
    def __init__(self, tops, rules, jump=True, pins=(), blocks=()):
        self.tops, self.rules, self.jump = tops, rules, jump
        self.pins, self.blocks, self.genes = dict(pins), blocks, range(len(tops))
        self.free = [gene for gene in self.genes if gene not in self.pins]
        self._moves = {}

    def sbml(self):
        """Write the rules alone: no pins, and no schedule."""
        transitions = ""
        for gene, rule in enumerate(self.rules):
            terms, earlier = [], []
            for condition, level in rule or ():
                terms.append((level, mathml(("and", True, *earlier, condition))))
                earlier.append(("not", condition))
            transitions += "" if rule is None else transition(f"g{gene}", 0, terms)
        species = [(f"g{gene}", f'qual:maxLevel="{top}"') for gene, top in enumerate(self.tops)]
        return sbml(species, transitions)

    def states(self, pins=()):
        """List the states in the order of their numbers."""
        pins = self.pins | dict(pins)
        levels = [[pins[g]] if g in pins else range(self.tops[g] + 1) for g in self.genes]
        return [state[::-1] for state in product(*levels[::-1])]

    def moves(self, state):
        """Return each gene's next level by its rule."""
        if state not in self._moves:
            goals = [
                x if rule is None else next((n for c, n in rule if holds(c, state)), 0)
                for x, rule in zip(state, self.rules, strict=True)
            ]
            steps = [x + (n > x) - (n < x) for x, n in zip(state, goals, strict=True)]
            self._moves[state] = goals if self.jump else steps
        return self._moves[state]

    def step(self, state, pins=()):
        for block in [*self.blocks, set(self.genes).difference(*self.blocks)]:
            moving, moves = set(block).difference(self.pins, pins), self.moves(state)
            state = tuple(moves[g] if g in moving else state[g] for g in self.genes)
        return state

    def course(self, state):
        """Return the transient and the cycle."""
        path = []
        while state not in path:
            path.append(state)
            state = self.step(state)
        return path[: path.index(state)], path[path.index(state) :]

    def ends(self, pins=()):
        """Return each state's attractor, as a set."""
        ends = {}
        for state in self.states(pins):
            path = []
            while state not in ends and state not in path:
                path.append(state)
                state = self.step(state, pins)
            end = ends.get(state) or frozenset(path[path.index(state) :])
            ends |= dict.fromkeys(path, end)
        return ends

    def basins(self, start=True):
        return Counter(end for state, end in self.ends().items() if holds(start, state))

    def fates(self, phenotypes, start=True, by=(), pins=()):
        """Count the wild type's starts by their `given` and their outcome in a mutant."""
        ends, pins = self.ends(dict(pins)), dict(pins)
        words = {(True,): "always", (False,): "never", (False, True): "sometimes"}
        outcomes = {
            end: tuple(words[tuple(sorted({holds(p, s) for s in end}))] for p in phenotypes)
            for end in set(ends.values())
        }
        return Counter(
            (tuple(s[g] for g in by), outcomes[ends[tuple(pins.get(g, s[g]) for g in self.genes)]])
            for s in self.states()
            if holds(start, s)
        )

    def mutants(self, among, most):
        for size in range(most + 1):
            for genes in combinations(sorted(among), size):
                for levels in product(*[range(self.tops[gene] + 1) for gene in genes]):
                    yield dict(zip(genes, levels, strict=True))

    def fixed_points(self, pins=()):
        return [state for state in self.states(pins) if self.step(state, pins) == state]

    def controls(self, condition, among, most, fixed_points=False):
        found = []
        for pins in self.mutants(among, most):
            if not any(smaller.items() <= pins.items() for smaller in found):
                if fixed_points:
                    states = self.fixed_points(pins)
                else:
                    states = set().union(*self.ends(pins).values())
                if states and all(holds(condition, state) for state in states):
                    found.append(pins)
        return found

    def trap_spaces(self):
        """Return the minimal boxes that no rule leaves, each as a range for each gene."""
        boxes = set()
        for state in self.states():  # A minimal one is the least that holds any of its states.
            box, before = tuple(range(x, x + 1) for x in state), None
            while box != before:
                before, seen = box, [set(levels) for levels in box]
                for moves in map(self.moves, product(*box)):
                    for gene in self.free:
                        seen[gene].add(moves[gene])
                box = tuple(range(min(levels), max(levels) + 1) for levels in seen)
            boxes.add(box)
        inside = {box: set(product(*box)) for box in boxes}
        return [box for box in boxes if not any(other < inside[box] for other in inside.values())]


def random_condition(rng, tops, genes=None, depth=2):
    if depth and rng.random() < 0.75:
        head = rng.choice(["not", "and", "and", "or", "or"])
        terms = range(1 if head == "not" else 2)
        return (head, *[random_condition(rng, tops, genes, depth - 1) for _ in terms])
    gene = rng.choice(genes or range(len(tops)))
    if rng.random() < 0.02:
        return rng.random() < 0.5
    if tops[gene] == 1 and rng.random() < 0.9:
        return on(gene) if rng.random() < 0.7 else ("=", gene, 0)
    return (rng.choice(list(SIGNS)), gene, rng.randint(0, tops[gene]))


def random_start(rng, model):
    while True:
        start = random_condition(rng, model.tops)
        if any(holds(start, state) for state in model.states()):
            return start


def random_model(rng, kind):
    """Any kind may have pins and a schedule."""
    has_levels = kind in ("stepping", "jumping")
    tops = [1] * rng.randint(4, 7)
    if has_levels:
        tops = rng.sample([1, 1, rng.randint(1, 2), 2, rng.randint(2, 4)], rng.randint(3, 4))
    genes = list(range(len(tops)))

    def rule(gene, among=None):
        levels = rng.sample(range(1, tops[gene] + 1), tops[gene])
        return [(random_condition(rng, tops, among), level) for level in levels]

    rules = [rule(gene) for gene in genes]
    for gene in rng.sample(genes, rng.randint(1, 2)):
        if kind == "inputs" or (has_levels and rng.random() < 0.3):
            rules[gene] = rng.choice([None, [(("=", gene, n), n) for n in range(tops[gene] + 1)]])
        elif kind == "constants" or (has_levels and rng.random() < 0.1):
            rules[gene] = [(True, rng.randint(0, tops[gene]))]
    if kind == "long cycles":  # A counter, which the last gene may hold up.
        carry = rng.choice([True, on(genes[-1])])
        for gene in genes[: rng.randint(3, len(genes) - 1)]:
            rules[gene], carry = [(xor(on(gene), carry), 1)], ("and", carry, on(gene))
    if kind == "groups":
        rules = [rule(gene, genes[gene % 2 :: 2]) for gene in genes]
    pins = {gene: rng.randint(0, tops[gene]) for gene in rng.sample(genes, rng.choice([0, 0, 1]))}
    blocks = []
    if rng.random() < 0.4:
        for gene in rng.sample(genes, rng.randint(1, len(genes))):
            if not blocks or rng.random() < 0.6:
                blocks.append([])
            blocks[-1].append(gene)
    return Model(tops, rules, kind != "stepping", pins, blocks)
