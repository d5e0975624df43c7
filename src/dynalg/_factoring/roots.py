"""Write a system as a power. A root costs one division, where a search for it may branch widely."""

from math import gcd

from dynalg._algebra.polynomial import X
from dynalg._algebra.system import System
from dynalg._numbers.integers import exact_root, prime_factors
from dynalg._runtime.errors import NoSolution
from dynalg._runtime.watch import checkpoint
from dynalg._solving.deciding import over_systems
from dynalg._solving.words import WordDivider

# A smaller power is split by the search in a few milliseconds, and then a least factor comes first.
_ROOTS_FROM = 1000


def as_power(b: System) -> tuple[System, int]:
    """Return R and k with R^k = b. A large system has k > 1 whenever it can.

    >>> from dynalg import C
    >>> as_power((C(2) + C(3)) ** 6)
    (C2 + C3, 6)
    """
    if b.size < _ROOTS_FROM:
        return b, 1
    power = 1
    for degree, most in prime_factors(gcd(*prime_factors(b.size).values())).items():
        for _ in range(most):
            root = _root(b, degree)
            if root is None:
                break
            b, power = root, power * degree
    return b, power


def _root(b: System, degree: int) -> System | None:
    # The states that return after L steps multiply too. That spares most systems their trees.
    cycles = b.cycles()
    for steps in cycles:
        checkpoint()
        back = sum(length * copies for length, copies in cycles.items() if steps % length == 0)
        if exact_root(back, degree) is None:
            return None
    try:
        return over_systems(X**degree, b, WordDivider()).one()
    except NoSolution:
        return None
