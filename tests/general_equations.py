"""Seeded questions for the general solvers, each checked against brute force.

A polynomial is {exponents: table}, and a statement is (left, right, whether it is an equation). A
case is some statements, their number of unknowns, the size up to which brute force goes, and
whether the unbounded question must be decided too.
"""

from collections import Counter
from contextlib import suppress
from itertools import islice, product, takewhile
from math import inf, prod

import oracle
from equations import S, component, small_system

from dynalg import Equation, LimitError, PartOf, solve, unknowns

NAMES = "XYZ"
MOST_STATES = 150  # Of a side, so that brute force stays quick.
TESTS = {
    "permutations": lambda f: len(set(f)) == len(f),
    "connected": lambda f: len(oracle.cycles(f)) == 1,
    "nonzero": bool,
}
MONOMIALS = {
    1: [(1,), (1,), (2,), (3,)],
    2: [(1, 0), (0, 1), (1, 0), (0, 1), (1, 1), (1, 1), (2, 0), (0, 2), (2, 1)],
    3: [(1, 0, 0), (0, 1, 0), (0, 0, 1)] * 2
    + [(1, 1, 0), (0, 1, 1), (1, 0, 1), (2, 0, 0), (1, 1, 1)],
}


def value(polynomial, tables):
    terms = []
    for exponents, term in polynomial.items():
        for table, exponent in zip(tables, exponents, strict=True):
            for _ in range(exponent):
                term = oracle.multiply(term, table)
        terms.append(term)
    return oracle.add(*terms)


def size(polynomial, sizes):
    return sum(len(a) * prod(map(pow, sizes, exponents)) for exponents, a in polynomial.items())


def holds(statement, tables):
    left, right = value(statement[0], tables), value(statement[1], tables)
    if statement[2]:
        degrees = [sorted(Counter(side).values()) for side in (left, right)]
        return degrees[0] == degrees[1] and oracle.canonical(left) == oracle.canonical(right)
    return Counter(oracle.canonical(left)) <= Counter(oracle.canonical(right))


def admits(restrictions, tables):
    return all(
        TESTS[kind](tables[NAMES.index(name)])
        for kind, names in restrictions.items()
        for name in names
    )


def brute_force(statements, number, most, restrictions):
    """Return every solution whose unknowns have at most so many states each."""
    found = set()
    for sizes in product(range(most + 1), repeat=number):
        gaps = [
            (size(right, sizes) - size(left, sizes), exact) for left, right, exact in statements
        ]
        if all(gap == 0 if exact else gap >= 0 for gap, exact in gaps):
            for tables in product(*map(oracle.systems, sizes)):
                if admits(restrictions, tables) and all(holds(s, tables) for s in statements):
                    found.add(tuple(map(oracle.canonical, tables)))
    return found


def asked(statements, number):
    names = unknowns(list(NAMES[:number]))

    def side(polynomial):
        return sum(S(a) * prod(map(pow, names, exponents)) for exponents, a in polynomial.items())

    return [(Equation if exact else PartOf)(side(p), side(q)) for p, q, exact in statements]


def tables_of(solution):
    values = solution.values() if isinstance(solution, dict) else [solution]
    return [x.successors().tolist() for x in values]


def form(solution):
    return tuple(map(oracle.canonical, tables_of(solution)))


def compare(rng, statements, number, most, whole, **restrictions):
    """Check the solutions up to a size. With `whole`, check the unbounded question too."""
    expected = brute_force(statements, number, most, restrictions)
    found = solve(asked(statements, number), max_size=most, time_limit=60, **restrictions)
    assert sorted(map(form, found)) == sorted(expected), found
    assert found.count() == len(expected), found
    assert (found.reason is None) == bool(expected), found
    tables = [rng.choice(oracle.systems(rng.randint(0, most))) for _ in range(number)]
    candidate = dict(zip(NAMES, map(S, tables), strict=False))
    assert (candidate in found) == (tuple(map(oracle.canonical, tables)) in expected), found
    if expected:
        assert form(found.one()) in expected and found.one() in found, found
    if whole:
        _compare_unbounded(statements, number, most, expected, restrictions)
    return len(expected)


def _compare_unbounded(statements, number, most, expected, restrictions):
    found = solve(asked(statements, number), time_limit=60, **restrictions)
    count = found.count()
    assert bool(found) == (count > 0) >= bool(expected), found

    def sizes(solution):
        return list(map(len, tables_of(solution)))

    if count == inf:
        listed = list(takewhile(lambda solution: sum(sizes(solution)) <= most, found))
        totals = [sum(sizes(solution)) for solution in listed]
        assert totals == sorted(totals), found
        small = {f for f in expected if sum(code.count("(") for x in f for code in x) <= most}
        assert sorted(map(form, listed)) == sorted(small), found
        listed = list(islice(found, 5))
        assert len(set(map(form, listed))) == 5, found
    elif count < 2000:
        listed = list(found)
        assert len(listed) == len(set(map(form, listed))) == count, found
        assert {form(s) for s in listed if max(sizes(s)) <= most} == expected, found
    else:
        listed = list(islice(found, 5))
    for solution in listed[:3] + listed[-3:] + [found.one() for _ in listed[:1]]:
        if all(size(side, sizes(solution)) < 3000 for s in statements for side in s[:2]):
            assert all(holds(s, tables_of(solution)) for s in statements), found
            assert admits(restrictions, tables_of(solution)), found


def coefficient(rng):
    """A third are 1, and a third or so have no fixed point."""
    if rng.random() < 0.35:
        return [0]
    parts = [
        component(rng, rng.choice([1, 1, 1, 2, 2, 3, 4]), rng.choice([0, 0, 0, 1, 2]))
        for _ in range(rng.choice([1, 1, 2]))
    ]
    return oracle.add(*parts)


def polynomial(rng, number, terms):
    return {rng.choice(MONOMIALS[number]): coefficient(rng) for _ in range(terms)}


def uses_all(statements, number):
    used = [e for left, right, _ in statements for e in (*left, *right)]
    return all(any(exponents[at] for exponents in used) for at in range(number))


def spoiled(rng, table):
    """Move an arrow, or join or split cycles."""
    table = list(table)
    if table and rng.random() < 0.5:
        table[rng.randrange(len(table))] = rng.randrange(len(table))
    elif table:
        s, t = rng.choices([s for ring in oracle.cycles(table) for s in ring], k=2)
        table[s], table[t] = table[t], table[s]
    return table


def constant_side_case(rng):
    while True:
        number = rng.choice([1, 2, 2, 2, 3])
        most = [5, 4, 3][number - 1]
        planted = [small_system(rng, rng.randint(0, most)) for _ in range(number)]
        statements = []
        for _ in range(rng.choice([1, 1, 2])):
            left, exact = polynomial(rng, number, rng.randint(1, 3)), rng.random() < 0.75
            if rng.random() < 0.1:
                left[(0,) * number] = coefficient(rng)
            right = oracle.add(value(left, planted), [] if exact else small_system(rng, 2))
            right = spoiled(rng, right) if rng.random() < 0.35 else right
            statements.append((left, {(0,) * number: right}, exact))
        largest = max(len(value(right, planted)) for _, right, _ in statements)
        if uses_all(statements, number) and largest <= MOST_STATES // 2:
            return statements, number, most, largest <= 24


def plus(p, q):
    return {e: oracle.add(p.get(e, []), q.get(e, [])) for e in p | q}


def times(p, q):
    total = {}
    for (i,), a in p.items():
        total = plus(total, {(i + j,): oracle.multiply(a, b) for (j,), b in q.items()})
    return total


def signed_times(first, second):
    (p, q), (r, s) = first, second
    return plus(times(p, r), times(q, s)), plus(times(p, s), times(q, r))


def same_size(rng):
    """Two different systems that many counts cannot tell apart."""
    n = rng.choice([2, 2, 3, 4, 6])
    return rng.choice(
        [
            (oracle.cycle(n), list(range(n))),
            (oracle.add(oracle.cycle(2), oracle.cycle(2)), oracle.cycle(4)),
            (oracle.add([0, 1], oracle.cycle(4)), oracle.add(oracle.cycle(2), oracle.cycle(4))),
            (oracle.add([0, 0], [0, 0, 0, 0]), oracle.add([0, 0, 0], [0, 0, 0])),
            (small_system(rng, min(n, 4)), small_system(rng, min(n, 4))),
        ]
    )


def two_sided(rng):
    """A product of factors X − A and others, as its positive and its negative terms."""
    sides = {(0,): [0]}, {}
    for _ in range(rng.choice([1, 2, 2, 3])):
        root = rng.choice([small_system(rng, rng.randint(0, 4)), list(range(rng.randint(0, 5)))])
        a, b = same_size(rng)
        factors = [
            *[({(1,): [0]}, {(0,): root})] * 5,
            *[({(0,): a}, {(0,): b})] * 2,
            ({(0,): coefficient(rng)}, {}),
            ({(0,): oracle.add(oracle.cycle(2), oracle.cycle(3))}, {}),
            ({(1,): a}, {(0,): oracle.multiply(b, root)}),
            ({(0,): oracle.add([0, 1], oracle.cycle(4))}, {(0,): oracle.cycle(2)}),
            (polynomial(rng, 1, 1), polynomial(rng, 1, 1)),
        ]
        sides = signed_times(sides, rng.choice(factors))
    left, right = ({e: a for e, a in side.items() if a} for side in sides)
    if right and rng.random() < 0.3:
        exponents = rng.choice(list(right))
        right[exponents] = spoiled(rng, right[exponents])
    if rng.random() < 0.15:
        left, right = (
            plus(side, {(0,): a}) for side, a in zip((left, right), same_size(rng), strict=True)
        )
    return left, right, True


def two_sides_case(rng):
    while True:
        statements = [two_sided(rng) for _ in range(1 + (rng.random() < 0.12))]
        sides = [side for statement in statements for side in statement[:2]]
        if all(side.keys() - {(0,)} and size(side, [4]) <= 3 * MOST_STATES for side in sides):
            most = 5 if all(size(side, [5]) <= MOST_STATES for side in sides) else 4
            return statements, 1, most, True


def search_case(rng):
    while True:
        number = rng.choice([1, 2, 2, 2, 3])
        most, statements = [4, 3, 2][number - 1], []
        planted = [small_system(rng, rng.randint(0, most)) for _ in range(number)]
        for _ in range(rng.choice([1, 1, 2])):
            left, right = (polynomial(rng, number, rng.randint(1, 2)) for _ in range(2))
            way = rng.random()
            if way < 0.5:
                constants = value(right, planted), value(left, planted)
                left[(0,) * number], right[(0,) * number] = constants
            elif way < 0.65:
                exponents = rng.choice(list(left))
                right = dict(left)
                left[exponents], right[exponents] = same_size(rng)
            elif way < 0.9:
                rng.choice([left, right])[(0,) * number] = coefficient(rng)
            statements.append((left, right, number > 1 and rng.random() < 0.7))
        sizes = [size(side, [most] * number) for statement in statements for side in statement[:2]]
        if uses_all(statements, number) and max(sizes) <= MOST_STATES:
            return statements, number, most, False


def one_unknown_case(rng):
    """P(X) = B, where X is often a permutation or connected, and P often has several seeds."""
    while True:
        left = polynomial(rng, 1, rng.randint(1, 2))
        x = rng.choice(
            [small_system(rng, rng.randint(0, 5)), permutation(rng), component(rng, 2, 2)]
        )
        if size(left, [len(x)]) <= MOST_STATES and size(left, [5]) <= 3 * MOST_STATES:
            return [(left, {(0,): value(left, [x])}, True)], 1, 5, True


def permutation(rng):
    lengths = rng.choices([1, 1, 1, 2, 2, 3, 4, 6], k=rng.choice([1, 1, 2, 3]))
    return oracle.add(*map(oracle.cycle, lengths))


def linear_case(rng):
    """A linear case that must be decided, with the unknowns that must be permutations for that."""
    number = rng.choice([1, 2, 2, 2, 3])
    most, way = [6, 4, 3][number - 1], rng.random()
    bare = [x for x in NAMES[:number] if way < 0.25 or (way < 0.35 and rng.random() < 0.5)]
    planted = [
        permutation(rng) if x in bare else small_system(rng, rng.randint(0, 4))
        for x in NAMES[:number]
    ]

    def side(any_coefficient=False):
        terms = {}
        for at in rng.choices(range(number), k=rng.choice([1, 1, 2])):
            a = coefficient(rng) if any_coefficient or NAMES[at] in bare else permutation(rng)
            terms[tuple(int(i == at) for i in range(number))] = a
        return terms

    while True:
        statements, zero = [], (0,) * number
        for _ in range(rng.choice([1, 1, 1, 2, 2, 3])):
            if way > 0.85:  # The lesser side is constant.
                right = side(any_coefficient=True)
                whole = value(right, planted)
                part = spoiled(rng, whole) if rng.random() < 0.3 else whole
                statements.append(({zero: part}, right, False))
                continue
            left, right = side(), side() if rng.random() < 0.85 else {}
            if rng.random() < 0.3:
                left[zero], right[zero] = value(right, planted), value(left, planted)
            for some in (left, right):
                if zero not in some and rng.random() < 0.5:
                    some[zero] = coefficient(rng) if rng.random() < 0.3 else permutation(rng)
            statements.append((left, right, rng.random() < 0.6))
        if uses_all(statements, number):
            return (statements, number, most, True), bare


def restrictions_for(rng, number):
    while True:
        chosen = {kind: [x for x in NAMES[:number] if rng.random() < 0.3] for kind in TESTS}
        if any(chosen.values()):
            return chosen


# Each check takes a seeded case, and returns its number of small solutions.


def check_constant_side(rng):
    return compare(rng, *constant_side_case(rng))


def check_two_sides(rng):
    return compare(rng, *two_sides_case(rng))


def check_search(rng):
    return compare(rng, *search_case(rng))


def check_unbounded_search(rng):
    """With no bound on size, what is settled in a moment must agree with the small solutions."""
    statements, number, most, _ = search_case(rng)
    chosen = restrictions_for(rng, number) if rng.random() < 0.3 else {}
    expected = brute_force(statements, number, most, chosen)
    found = solve(asked(statements, number), time_limit=0.2, **chosen)
    with suppress(LimitError):
        assert bool(found) >= bool(expected), found
        assert not found or found.one() in found, found
        count = found.count()
        assert count >= len(expected), found
        listed = list(islice(found, 20))
        assert len(set(map(form, listed))) == len(listed) == min(count, 20), found
        assert count > 20 or expected <= set(map(form, listed)), found
    return len(expected)


def check_linear(rng, restricted=False):
    case, bare = linear_case(rng)
    chosen = restrictions_for(rng, case[1]) if restricted or rng.random() < 0.2 else {}
    return compare(rng, *case, **chosen | {"permutations": chosen.get("permutations", []) + bare})


def check_restricted(rng):
    make = rng.choice([one_unknown_case, constant_side_case, two_sides_case, search_case, None])
    if make is None:
        return check_linear(rng, restricted=True)
    case = make(rng)
    return compare(rng, *case, **restrictions_for(rng, case[1]))
