"""A threshold rule with many regulators. It writes the table of them in docs/limits.md.

python benchmarks/thresholds.py
"""

import random
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import best, check
from tables import head, publish, row

from dynalg import LimitError, load_network

CASES = [(40, 1), (40, 9), (40, 99), (40, 999_999), (20, 999_999), (1000, 1)]


def load_and_step(path: Path, weights: dict[str, int], state: dict[str, int]) -> bool:
    """Tell whether the rule is within the limit."""
    try:
        network = load_network(path, tie="keep")
    except LimitError:
        return False
    total = sum(weight * state[gene] for gene, weight in weights.items())
    level = network.levels(network.step(state))[network.genes.index("hub")]
    check(level == (total > 0), "the step of a threshold rule")
    return True


def measured(regulators: int, largest: int, path: Path) -> str:
    rng = random.Random(0)
    weights = {f"g{at}": rng.choice([-1, 1]) * rng.randint(1, largest) for at in range(regulators)}
    state = {gene: rng.randrange(2) for gene in weights}
    path.write_text("".join(f"{gene},hub,{weight}\n" for gene, weight in weights.items()))
    outcome = "Loads and steps" if load_and_step(path, weights, state) else "Is refused"
    seconds = best(lambda: load_and_step(path, weights, state))
    return row(regulators, f"±{largest:,}", outcome, f"{seconds:.3f}")


def table() -> Iterator[str]:
    yield from head("Regulators", "Random weights up to", "The rule", "Seconds")
    with TemporaryDirectory() as folder:
        for regulators, largest in CASES:
            yield measured(regulators, largest, Path(folder, "hub.csv"))


if __name__ == "__main__":
    print(*(lines := list(table())), sep="\n")
    publish("limits.md", lines, "thresholds")
