"""Brute force on plain lists. It shares no code with dynalg."""

from collections import Counter
from functools import cache
from itertools import product as tuples


def add(*tables):
    result = []
    for f in tables:
        result += [len(result) + s for s in f]
    return result


def multiply(f, g):
    return [a * len(g) + b for a in f for b in g]


def evaluate(coefficients, x):
    terms = []
    for degree, term in coefficients.items():
        for _ in range(degree):
            term = multiply(term, x)
        terms.append(term)
    return add(*terms)


def cycle(n):
    return [*range(1, n), 0]


def cycles(f):
    """List each cycle as its states in order."""
    image = set(range(len(f)))
    while (smaller := {f[s] for s in image}) != image:
        image = smaller
    found = []
    while image:
        states = [min(image)]
        while f[states[-1]] != states[0]:
            states.append(f[states[-1]])
        image -= set(states)
        found.append(states)
    return found


def predecessors(f):
    before = [[] for _ in f]
    for s, t in enumerate(f):
        before[t].append(s)
    return before


def canonical(f):
    """Return a value that is equal for isomorphic tables only."""
    f = [int(s) for s in f]
    rings, before = cycles(f), predecessors(f)
    cyclic = {s for ring in rings for s in ring}

    def code(s):
        return "(" + "".join(sorted(code(p) for p in before[s] if p not in cyclic)) + ")"

    forms = []
    for ring in rings:
        codes = [code(s) for s in ring]
        forms.append(min("".join(codes[i:] + codes[:i]) for i in range(len(codes))))
    return tuple(sorted(forms))


def attractors(f):
    """Return the sorted [cycle length, basin size] pairs."""
    f = [int(s) for s in f]
    rings, ends = cycles(f), list(range(len(f)))
    jump = f
    for _ in range(len(f).bit_length()):
        jump = [jump[s] for s in jump]
    reached = Counter(jump[s] for s in ends)
    return sorted([len(ring), sum(reached[s] for s in ring)] for ring in rings)


@cache
def systems(n):
    """Return one table for each system of n states."""
    if n == 0:
        return [[]]
    # A system is one cycle, or is a smaller one with a leaf or a cycle added.
    grown = [[*f, s] for f in systems(n - 1) for s in range(n - 1)]
    grown += [add(f, cycle(n - k)) for k in range(n) for f in systems(k)]
    return list({canonical(f): f for f in grown}.values())


def all_functions(n):
    return [list(f) for f in tuples(range(n), repeat=n)]


def random_map(rng, n):
    return [rng.randrange(n) for _ in range(n)]


def shuffled(rng, f):
    names = list(range(len(f)))
    rng.shuffle(names)
    result = [0] * len(f)
    for s, t in enumerate(f):
        result[names[s]] = names[t]
    return result


def solutions(coefficients, b):
    """Return the canonical form of every solution, by trying every system of the right size."""
    n = 0
    while sum(len(a) * n**i for i, a in coefficients.items()) < len(b):
        n += 1
    if sum(len(a) * n**i for i, a in coefficients.items()) > len(b):
        return set()
    target, degrees = canonical(b), sorted(Counter(b).values())
    found = set()
    for x in systems(n):
        image = evaluate(coefficients, x)
        if sorted(Counter(image).values()) == degrees and canonical(image) == target:
            found.add(canonical(x))
    return found


def image_sizes(f, steps):
    """Count the states that are reached after 0, 1, 2, ... steps. Sums and products keep these."""
    image, sizes = range(len(f)), []
    for _ in range(steps):
        sizes.append(len(image))
        image = {f[s] for s in image}
    return tuple(sizes)


@cache
def systems_by_image_sizes(n):
    """Group the systems of n states by their first n image sizes, after which none changes."""
    groups = {}
    for f in systems(n):
        groups.setdefault(image_sizes(f, n), []).append(f)
    return groups


def solutions_of_size(coefficients, b, n):
    """Return {canonical form: table} for the solutions of n states, sifted by image sizes."""
    weights = {i: image_sizes(a, n) for i, a in coefficients.items()}
    sizes = []
    for step, total in enumerate(image_sizes(b, n)):
        fits = [m for m in range(n + 1) if sum(w[step] * m**i for i, w in weights.items()) == total]
        if not fits:
            return {}
        sizes += fits
    degrees, found = sorted(Counter(b).values()), {}
    for x in systems_by_image_sizes(n).get(tuple(sizes), []):
        image = evaluate(coefficients, x)
        if sorted(Counter(image).values()) == degrees and canonical(image) == canonical(b):
            found[canonical(x)] = x
    return found


def factor_pairs(b):
    """Return tables (a, y) for every way to write b as a product, with 1 < len(a) <= len(y)."""
    return [
        (a, y)
        for n in range(2, len(b))
        if len(b) % n == 0 and n * n <= len(b)
        for a in systems(n)
        for y in solutions_of_size({1: a}, b, len(b) // n).values()
    ]


# A tree is the sorted tuple of its children, and a forest is a sorted tuple of trees.


def forest_product(f, g):
    return tuple(sorted(forest_product(s, t) for s in f for t in g))


def forest_cut(f, depth):
    return tuple(sorted(forest_cut(t, depth - 1) if depth else () for t in f))


def forest_depth(f):
    return max((1 + forest_depth(t) for t in f), default=-1)


def forest_evaluate(coefficients, x):
    trees = []
    for degree, term in coefficients.items():
        for _ in range(degree):
            term = forest_product(term, x)
        trees += term
    return tuple(sorted(trees))


@cache
def forests(n):
    """Return every forest of n nodes."""
    if n == 0:
        return [()]
    found = {
        tuple(sorted((first, *rest)))
        for k in range(n)
        for first in forests(k)
        for rest in forests(n - 1 - k)
    }
    return sorted(found)


def parents(f, up=None, result=None):
    result = [] if result is None else result
    for t in f:
        result.append(up)
        parents(t, len(result) - 1, result)
    return result


def unroll(f, depth):
    before = predecessors(f)

    @cache
    def ancestors(s, left):
        return tuple(sorted(ancestors(p, left - 1) for p in before[s])) if left else ()

    return tuple(sorted(ancestors(s, depth) for ring in cycles(f) for s in ring))
