"""Random affine maps and powers, each against its explicit table. A script runs more of them."""

from functools import cache
from itertools import product
from math import prod

import oracle

from dynalg import linear_map, polynomial_map, rational_map
from dynalg._families import few_terms, fields, modular

PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 31, 37, 73]
FIELDS = [(2, 1), (2, 2), (2, 3), (2, 4), (2, 6), (3, 1), (3, 2), (3, 4), (5, 2), (7, 2), (41, 1)]


def forbid_tables(assign=setattr):
    assign(few_terms, "TABULATED", 0)
    for module in (fields, modular):
        assign(module, "_tabulated", None)


def agrees(system, table, case):
    """Compare, and tell whether there are trees, and whether there is a fixed point."""
    assert oracle.canonical(system.successors()) == oracle.canonical(table), case
    return len(set(table)) < len(table), any(x == y for x, y in enumerate(table))


def check_matrix(rng):
    d = rng.choice([1, 2, 2, 3, 3, 4, 6, 8])
    n = rng.choice([n for n in (1, 2, 3, 4, 5, 6, 8, 9, 12, 16, 18, 25, 27, 64, 81) if n**d <= 730])
    entries = rng.choice([range(-n, n), [0, 0, 1], [0, 2, 3, 4, 6, 9]])
    near = rng.choice([0, 1, -1])  # Near a multiple of the identity, the kernels grow slowly.
    m = [[rng.choice(entries) + near * (i == j) for j in range(d)] for i in range(d)]
    shift = [rng.choice(entries) for _ in range(d)]
    number = {x: at for at, x in enumerate(product(range(n), repeat=d))}
    table = [
        number[
            tuple((sum(map(int.__mul__, row, x)) + c) % n for row, c in zip(m, shift, strict=True))
        ]
        for x in number
    ]
    return agrees(linear_map(m, n, shift=shift), table, (m, n, shift))


def check_line(rng):
    n = rng.choice([rng.randint(1, 300), 256, 243, 200])
    a, b = rng.choice([1, 5, rng.randint(-n, n)]), rng.randint(-n, n)
    given = rng.choice([[b, a], {1: a, 0: b}, f"{a}(x + 1) + {b - a}"])
    return agrees(polynomial_map(given, n), [(a * x + b) % n for x in range(n)], (given, n))


def check_power(rng):
    n = (
        prod(rng.sample(PRIMES[:5], rng.randint(0, 2)))
        if rng.random() < 0.5
        else rng.choice(PRIMES)
    )
    a, k = rng.randint(-n, n), rng.choice([rng.randint(0, 12), rng.getrandbits(70)])
    given = rng.choice([{k: a}, f"{a}x^{k}"])
    return agrees(polynomial_map(given, n), [a * pow(x, k, n) % n for x in range(n)], (given, n))


@cache
def powers_of_a_generator(p, d):
    """Try shift registers until one runs through every vector but 0. Those are a field's units."""
    for taps in product(range(p), repeat=d):
        found, x = [], (1, *[0] * (d - 1))
        while any(x) and x not in found:
            found.append(x)
            x = tuple((low + x[-1] * tap) % p for low, tap in zip((0, *x), taps, strict=False))
        if len(found) == p**d - 1 and x == found[0]:
            return found
    raise AssertionError


def check_field(rng):
    (p, d), projective = rng.choice(FIELDS), rng.random() < 0.4
    units, zero = powers_of_a_generator(p, d), (0,) * d
    a, b = rng.randrange(p), 0
    k = rng.choice([1, rng.randint(-5 * projective, 9), rng.randint(0, 10**6)])
    if k == 1:
        b = rng.randrange(p)

    def value(x):
        if x in (zero, "infinity"):
            if a and k and (x == zero) == (k < 0):
                return "infinity"
            raised = zero if k else units[0]
        else:
            raised = units[units.index(x) * k % len(units)]
        return ((a * raised[0] + b) % p, *[a * digit % p for digit in raised[1:]])

    states = [zero, *units, *["infinity"] * projective]
    system = rational_map(f"{a}x^{k} + {b}", field=p**d, projective=projective)
    return agrees(system, [states.index(value(x)) for x in states], (a, k, b, p, d, projective))


CHECKS = {
    "matrices": check_matrix,
    "lines": check_line,
    "powers": check_power,
    "fields": check_field,
}
