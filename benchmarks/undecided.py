"""The share of small problems decided in a second. It writes a table of docs/equations.md.

python benchmarks/undecided.py [PROBLEMS]

No solution is planted. Each kind has its own seed, so another version can be given the same ones.
"""

import random
import sys
from collections import Counter
from collections.abc import Iterator
from math import prod

from measure import check
from tables import head, publish, row

from dynalg import Equation, LimitError, PartOf, System, generate, solve, unknowns

SECONDS = 1
NAMES = unknowns("X Y Z")
SYSTEMS = [list(generate(n)) for n in range(1, 5)]
PERMUTATIONS = [list(generate(n, permutations=True)) for n in range(1, 7)]
# The highest degree, and the coefficients by their size.
KINDS = {
    "Linear, with permutations of up to 6 states": (1, PERMUTATIONS),
    "Linear, with any systems of up to 4 states": (1, SYSTEMS),
    "Of degree 2, with permutations of up to 6 states": (2, PERMUTATIONS),
    "Of degree 2, with any systems of up to 4 states": (2, SYSTEMS),
}


def problem(rng: random.Random, degree: int, pool: list[list[System]]) -> list[Equation | PartOf]:
    """One relation, or now and then two, in up to three unknowns. 0 never solves it."""
    names = NAMES[: rng.choice([1, 2, 2, 3])]

    def side() -> object:
        terms = [
            rng.choice(rng.choice(pool)) * prod(rng.choices(names, k=rng.randint(1, degree)))
            for _ in range(rng.randint(1, 2))
        ]
        return sum(terms) + rng.choice([0, rng.choice(rng.choice(pool))])

    while True:
        kinds = rng.choices([Equation, Equation, PartOf], k=rng.choice([1, 1, 1, 2]))
        found = [kind(side(), side()) for kind in kinds]
        sides = [side for statement in found for side in (statement.left, statement.right)]
        asked = solve(found)
        is_trivial = dict.fromkeys(asked.unknowns, 0) in asked
        if max(side.degree for side in sides) == degree and not is_trivial:
            return found


def verdict(statements: list[Equation | PartOf]) -> str:
    try:
        if not (found := solve(statements, time_limit=SECONDS)):
            return "no"
        solution = found.one()
    except LimitError:
        return "open"
    check(solution in solve(statements), "the solution")
    return "yes"


def table(problems: int) -> Iterator[str]:
    yield from head(f"{problems:,} problems each", "Solved", "No solution", "Open")
    for kind, (degree, pool) in KINDS.items():
        rng = random.Random(kind)
        tally = Counter(verdict(problem(rng, degree, pool)) for _ in range(problems))
        yield row(kind, *[f"{tally[key] / problems:.1%}" for key in ("yes", "no", "open")])


def main() -> None:
    print(*(lines := list(table(int(sys.argv[1]) if len(sys.argv) > 1 else 1000))), sep="\n")
    publish("equations.md", lines, "undecided")


if __name__ == "__main__":
    main()
