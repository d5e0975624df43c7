"""Published networks without a table. It writes the measured part of docs/networks.md.

python benchmarks/networks.py FOLDER [--only PART ...] [--seconds N]

FOLDER has .bnet files. If it also has an expected.json, as {"models": {name: {"basins": {"inputs":
"free" or "zero", "attractors", "profile"}, "cycles"}}}, that says how to set each model's inputs,
and every figure in it that is reached must agree. Inputs are otherwise at 0. The part "cycles"
needs Rscript with the package BoolNet.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from measure import check
from published import Model, in_r, models_in, runs, summary
from tables import head, publish

from dynalg import factor, load_network

BANDS = [(29, 45), (46, 64), (65, 100)]
SAT_SECONDS = 20
# Prints the seconds that loading and searching take, then each attractor's length.
SEARCH = """
suppressMessages(library(BoolNet))
began <- proc.time()[["elapsed"]]
found <- getAttractors(loadNetwork(commandArgs(TRUE)[1]), method = "sat.exhaustive")
cat(proc.time()[["elapsed"]] - began, sapply(found$attractors, function(a) ncol(a$involvedStates)))
"""


def system(model: Model, seconds: float) -> None:
    found = model.network().to_system(time_limit=seconds)
    if known := model.expected.get("basins"):
        parts = [[*c.cycles(), c.size] for c, n in found.components().items() for _ in range(n)]
        check(sorted(parts) == known["attractors"], f"the components of {model.path.name}")
        check(found.profile() == known["profile"], f"the profile of {model.path.name}")


def basins(model: Model, seconds: float) -> None:
    network = model.network()
    found = sorted([a.length, a.basin] for a in network.attractors(time_limit=seconds))
    check(sum(basin for _, basin in found) == network.size, f"the basins of {model.path.name}")
    check(found == model.expected.get("basins", {}).get("attractors", found), model.path.name)


def cycles(model: Model, seconds: float) -> dict[int, int]:
    found = model.network(zero=True).cycles(time_limit=seconds)
    named = {str(length): n for length, n in found.items()}
    check(named == model.expected.get("cycles", named), f"the cycles of {model.path.name}")
    return found


def factors(model: Model, seconds: float) -> int:
    return len(factor(model.network(), time_limit=seconds))


def boolnet(model: Model) -> tuple[float, dict[int, int]] | None:
    """Time BoolNet's SAT search, from the file with its inputs at 0. Starting R does not count."""
    inputs = "".join(f"\n{gene}, 0" for gene in load_network(model.path).inputs)
    if not (said := in_r(SEARCH, f"{model.path.read_text().rstrip()}{inputs}\n", SAT_SECONDS + 1)):
        return None
    seconds, *lengths = said
    return float(seconds), dict(Counter(map(int, lengths)))


def table(models: list[Model], parts: list[str], seconds: float) -> Iterator[str]:
    yield from head("Work", "Genes", "Reached", "Median", "Slowest", "Most memory")
    for name, work, bands in [
        ("The exact system", system, BANDS),
        ("Exact basins", basins, BANDS),
        ("`factor`", factors, BANDS[:1]),
    ]:
        for low, high in bands if work.__name__ in parts else ():
            if some := [model for model in models if low <= model.genes <= high]:
                yield summary(name, f"{low} to {high}", runs(work, some, seconds))
    if "cycles" in parts:
        own = runs(cycles, models, SAT_SECONDS)
        genes = [model.genes for model in models]
        yield summary(f"Cycle lengths, in {SAT_SECONDS} s", f"{min(genes)} to {max(genes)}", own)
        theirs = {model.path.stem: found for model in models if (found := boolnet(model))}
        both = [name for name in theirs if not own[name].stop]
        for name in both:
            check(own[name].result == theirs[name][1], f"BoolNet's cycles of {name}")
        yield ""
        yield (
            f"BoolNet's SAT search finishes {len(theirs)} of these in {SAT_SECONDS} s each. dynalg "
            f"finishes {len(both)} of those,\nwith the same cycles, in "
            f"{sum(own[name].seconds for name in both):.1f} s in all, to BoolNet's "
            f"{sum(theirs[name][0] for name in both):.1f} s."
        )


def main() -> None:
    parts = ["system", "basins", "factors", "cycles"]
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument(
        "--only", nargs="+", choices=parts, help="print some parts, and write nothing"
    )
    parser.add_argument("--seconds", type=float, default=60, help="for each model")
    asked = parser.parse_args()
    lines = list(table(models_in(asked.folder), asked.only or parts, asked.seconds))
    print(*lines, sep="\n")
    if not asked.only:
        publish("networks.md", lines)


if __name__ == "__main__":
    main()
