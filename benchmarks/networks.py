"""Published networks without a table. It writes the tables of docs/networks.md.

python benchmarks/networks.py FOLDER [--only PART ...]

FOLDER has .bnet files. If it also has an expected.json, as {"models": {name: {"basins": {"inputs":
"free" or "zero", "attractors", "profile"}, "cycles"}}}, every figure in it that is reached must
agree. Its cycles are with the inputs at 0. The part "boolnet" needs Rscript with that package.
"""

import argparse
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from measure import check
from published import COLUMNS, Model, in_r, models_in, runs, span, summary
from simulated import check_basins, check_cycles, check_system
from tables import head, publish

from dynalg import Attractor, System, factor, load_network

SECONDS, FACTOR_SECONDS = 10, 60
SETTINGS = {"zero": "at 0", "mixed": "mixed", "free": "free"}
# Prints the seconds that loading and searching take, then each attractor's length.
SEARCH = """
suppressMessages(library(BoolNet))
began <- proc.time()[["elapsed"]]
found <- getAttractors(loadNetwork(commandArgs(TRUE)[1]), method = "sat.exhaustive")
cat(proc.time()[["elapsed"]] - began, sapply(found$attractors, function(a) ncol(a$involvedStates)))
"""


def cycles(model: Model, seconds: float) -> dict[int, int]:
    return model.network().cycles(time_limit=seconds)


def basins(model: Model, seconds: float) -> list[Attractor]:
    return list(model.network().attractors(time_limit=seconds))


def system(model: Model, seconds: float) -> System:
    return model.network().to_system(time_limit=seconds)


def factors(model: Model, seconds: float) -> int:
    return len(factor(model.network(), time_limit=seconds))


def known_basins(model: Model) -> dict[str, Any]:
    known = model.expected.get("basins", {})
    return known if known.get("inputs") == model.inputs else {}


def checked_cycles(model: Model, found: dict[int, int]) -> int:
    """Like the next two, check an answer, and return its number of attractors."""
    check_cycles(model.network(), found)
    if model.inputs == "zero" and (known := model.expected.get("cycles")):
        check({str(length): n for length, n in found.items()} == known, "the known cycles")
    return sum(found.values())


def checked_basins(model: Model, found: list[Attractor]) -> int:
    check_basins(network := model.network(), found)
    check(sum(basin for _, basin in found) == network.size, "the sum of the basins")
    if known := known_basins(model):
        check(sorted([a.length, a.basin] for a in found) == known["attractors"], "the known basins")
    return len(found)


def checked_system(model: Model, found: System) -> int:
    check_system(model.network(), found)
    if known := known_basins(model):
        parts = [[*c.cycles(), c.size] for c, n in found.components().items() for _ in range(n)]
        check(sorted(parts) == known["attractors"], "the known components")
        check(found.profile() == known["profile"], "the known profile")
    return sum(found.cycles().values())


def reach_table(models: list[Model]) -> Iterator[str]:
    def rows(title: str, work: Callable[..., Any], checked: Callable[..., int]) -> Iterator[str]:
        for inputs, setting in SETTINGS.items():
            most = 100 if work is system or inputs == "free" else models[-1].genes
            if some := [model._replace(inputs=inputs) for model in models if model.genes <= most]:
                found = runs(work, some, SECONDS, checked)
                single = sum(run.result == 1 for run in found.values())
                yield summary(title, setting, span(some), found=found) + f" {single} |"

    yield from head(COLUMNS[0], "Inputs", *COLUMNS[1:], "With one attractor")
    yield from rows("Cycle lengths", cycles, checked_cycles)
    yield from rows("Basins", basins, checked_basins)
    yield from rows("The system", system, checked_system)


def factor_table(models: list[Model]) -> Iterator[str]:
    some = [model._replace(inputs="zero") for model in models if model.genes <= 45]
    yield from head(*COLUMNS)
    title = f"`factor`, inputs at 0, in {FACTOR_SECONDS} s"
    yield summary(title, span(some), found=runs(factors, some, FACTOR_SECONDS))


def boolnet(model: Model) -> tuple[float, dict[int, int]] | None:
    """Time BoolNet's SAT search, from the file with its inputs at 0. Starting R does not count."""
    inputs = "".join(f"\n{gene}, 0" for gene in load_network(model.path).inputs)
    if not (said := in_r(SEARCH, f"{model.path.read_text().rstrip()}{inputs}\n", SECONDS + 1)):
        return None
    seconds, *lengths = said
    return float(seconds), dict(Counter(map(int, lengths)))


def boolnet_table(models: list[Model]) -> Iterator[str]:
    theirs = {model.path.stem: found for model in models if (found := boolnet(model))}
    some = [model._replace(inputs="zero") for model in models if model.path.stem in theirs]
    ours = {name: run for name, run in runs(cycles, some, SECONDS).items() if not run.stop}
    for name, run in ours.items():
        check(run.result == theirs[name][1], f"BoolNet's cycles of {name}")
    yield (
        f"With the inputs at 0, BoolNet's SAT search finishes {len(theirs)} of the {len(models)} "
        f"in {SECONDS} s each. dynalg finishes {len(ours)} of those,\nwith the same cycles, in "
        f"{sum(run.seconds for run in ours.values()):.1f} s in all, to BoolNet's "
        f"{sum(theirs[name][0] for name in ours):.1f} s."
    )


def main() -> None:
    parts = {"reach": reach_table, "factor": factor_table, "boolnet": boolnet_table}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    asked = parser.parse_args()
    for name in asked.only:
        print(*(lines := list(parts[name](models_in(asked.folder)))), sep="\n")
        publish("networks.md", lines, name)


if __name__ == "__main__":
    main()
