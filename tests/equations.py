"""Seeded random equations, each checked against brute force. A script runs many more."""

from itertools import islice

import oracle

from dynalg import Forest, Polynomial, System, solve, solve_unrolls

S = System.from_successors
SEEDS = [(1,), (2,), (3,), (4,), (5,), (6,), (2, 3), (2, 5), (3, 4), (4, 6), (2, 3, 5), (3, 4, 5)]
MOST_STATES = 400  # Of a right side, so that brute force stays quick.


def component(rng, length, transients):
    table = oracle.cycle(length)
    for _ in range(transients):
        table.append(rng.choice([len(table) - 1, rng.randrange(len(table))]))
    return table


def small_system(rng, n):
    if rng.random() < 0.5:
        return rng.choice(oracle.systems(n))
    # Repeated words are what gives an equation many solutions.
    hanging, table = rng.random() < 0.3, []
    while len(table) + hanging < n:
        length = rng.randint(1, (n - len(table)) // (1 + hanging))
        table = oracle.add(table, oracle.multiply(oracle.cycle(length), [0] * (1 + hanging)))
    return table


def coefficients(rng, seeds):
    degrees = rng.choice([[1], [1], [2], [1, 2], [3], [1, 3], [2, 3], [1, 2, 3]])
    lengths = [
        *seeds,
        *(rng.choice(seeds) * rng.choice([1, 1, 2]) for _ in range(rng.randrange(3))),
    ]
    terms = {}
    for length in lengths:
        degree, part = rng.choice(degrees), component(rng, length, rng.choice([0, 0, 1, 2, 3]))
        terms[degree] = oracle.add(terms.get(degree, []), part)
    if rng.random() < 0.2:
        terms[0] = oracle.random_map(rng, rng.randint(1, 4))
    return terms


def spoiled(rng, terms, x):
    """Return a right side of the size of P(x) that may or may not have a solution."""
    b = oracle.evaluate(terms, x)
    way = rng.random()
    if way < 0.5 or not b:
        return b
    if way < 0.65:
        b[rng.randrange(len(b))] = rng.randrange(len(b))
        return b
    if way < 0.8:  # Join or split cycles, which keeps both counts of states.
        cyclic = [s for ring in oracle.cycles(b) for s in ring]
        s, t = rng.choice(cyclic), rng.choice(cyclic)
        b[s], b[t] = b[t], b[s]
        return b
    # Give each component of each coefficient its own X.
    parts = []
    for degree, a in terms.items():
        for ring in oracle.cycles(a):
            basin = list(ring)
            for s in basin:
                basin += [t for t in range(len(a)) if a[t] == s and t not in ring]
            piece = [basin.index(a[s]) for s in basin]
            other = small_system(rng, len(x)) if rng.random() < 0.5 else x
            parts.append(oracle.evaluate({degree: piece}, other))
    return oracle.add(*parts)


def random_equation(rng, seeds, most=6):
    terms = coefficients(rng, seeds)
    n = rng.randint(1, most)
    while sum(len(a) * n**i for i, a in terms.items()) > MOST_STATES:
        n -= 1
    return terms, oracle.shuffled(rng, spoiled(rng, terms, small_system(rng, n)))


def forms(systems):
    return [oracle.canonical(x.successors()) for x in systems]


def check_systems(rng, seeds=None):
    """Check one equation's whole solution set, and return its size."""
    terms, b = random_equation(rng, seeds or rng.choice(SEEDS))
    found = solve(Polynomial({i: S(a) for i, a in terms.items()}), S(b))
    expected = oracle.solutions(terms, b)
    listed = list(islice(found, len(expected) + 1))
    assert sorted(forms(listed)) == sorted(expected), found
    assert found.count() == len(expected), found
    assert (found.reason is None) == bool(expected) == bool(found), found
    if expected:
        sizes = sorted(map(len, expected))
        default, most, fewest = forms([found.one(), found.one("most"), found.one("fewest")])
        assert {default, most, fewest} <= expected, found
        assert (len(fewest), len(most)) == (sizes[0], sizes[-1]), found
        assert default == most or len(found.polynomial.seeds) > 1, found
        other = small_system(rng, listed[0].size)
        assert listed[-1] in found, found
        assert (S(other) in found) == (oracle.canonical(other) in expected), found
    return len(expected)


def as_forest(f):
    return Forest.from_parents(oracle.parents(f))


def check_forests(rng):
    """Check one equation over forests, and return its number of solutions."""
    degrees = rng.choice([[1], [2], [3], [1, 2], [0, 1], [0, 1, 2], [1, 3], [1, 2, 3]])
    terms = {i: rng.choice(oracle.forests(rng.randint(1, 5))) for i in degrees}
    n = rng.randint(1, 6 if max(degrees) < 3 else 4)
    x = rng.choice(oracle.forests(n))
    b = oracle.forest_evaluate(terms, x)
    if rng.random() < 0.5:  # One term sees another X with as many trees.
        degree = rng.choice(degrees)
        other = rng.choice([f for f in oracle.forests(n) if len(f) == len(x)])
        rest = oracle.forest_evaluate({i: a for i, a in terms.items() if i != degree}, x)
        b = tuple(sorted(oracle.forest_evaluate({degree: terms[degree]}, other) + rest))
        if rng.random() < 0.5:
            b = tuple(sorted([*b[1:], rng.choice(oracle.forests(rng.randint(0, 3)))]))
    depth = max(oracle.forest_depth(a) for i, a in terms.items() if i)
    found = solve(Polynomial({i: as_forest(a) for i, a in terms.items()}), as_forest(b))
    expected = {
        oracle.forest_cut(f, depth)
        for size in range(len(x), 8)
        for f in oracle.forests(size)
        if len(f) == len(x) and oracle.forest_evaluate(terms, f) == b
    }
    assert found.unique_to_depth == depth
    if found and found.one().size >= 8:  # Beyond the forests that were tried: multiply back.
        assert not expected and found.polynomial(found.one()) == as_forest(b), found
    else:
        assert list(found) == [as_forest(f) for f in expected], found
    return found.count()


def check_unrolls(rng):
    """Check one equation over unrolls against cut unrolls, and return its number of solutions."""
    terms, b = random_equation(rng, rng.choice(SEEDS), most=4)
    depth = 14
    found = solve_unrolls(Polynomial({i: S(a) for i, a in terms.items()}), S(b))
    numbers = {}

    def unroll(f):
        before, codes = oracle.predecessors(f), [0] * len(f)
        for _ in range(depth):
            rows = [tuple(sorted(codes[p] for p in ps)) for ps in before]
            codes = [numbers.setdefault(row, len(numbers) + 1) if row else 0 for row in rows]
        return sorted(codes[s] for ring in oracle.cycles(f) for s in ring)

    n = max(n for n in range(5) if sum(len(a) * n**i for i, a in terms.items()) <= len(b))
    target = unroll(b)
    expected = [x for x in oracle.systems(n) if unroll(oracle.evaluate(terms, x)) == target]
    best = [max(expected, key=lambda x: len(oracle.cycles(x)))] if expected else []
    assert list(found) == [S(x) for x in best], found
    assert all(S(x) in found for x in expected), found
    return len(best)
