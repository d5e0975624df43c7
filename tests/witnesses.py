"""Witnesses that no system is prime, against the oracle. A script goes further."""

import oracle

from dynalg import System, divide, nonprime_witness

MOST_STATES = 12_000  # In a product that the oracle builds.
MOST_IN_A_QUOTIENT = 7  # The oracle tries every system of this size.


def check_witnesses(states):
    """Check the witness of every system of a size. Count those whose products the oracle built."""
    explicit = 0
    for f in oracle.systems(states):
        x = System.from_successors(f)
        a, b, y = nonprime_witness(x)
        assert a * b == x * y and not divide(a, x) and not divide(b, x), f
        if a.size * b.size <= MOST_STATES:
            a, b, y = (system.successors().tolist() for system in (a, b, y))
            products = oracle.multiply(a, b), oracle.multiply(f, y)
            assert oracle.canonical(products[0]) == oracle.canonical(products[1]), f
            assert not divides(f, a) and not divides(f, b), f
            explicit += 1
    return explicit


def divides(f, g):
    """Tell whether the oracle finds a quotient. It looks only for a small one."""
    size, spare = divmod(len(g), len(f))
    if spare or size > MOST_IN_A_QUOTIENT:
        return False
    return bool(oracle.solutions_of_size({1: f}, g, size))
