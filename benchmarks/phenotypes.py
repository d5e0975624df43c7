"""Fates, screens, controls, sampling and trap spaces. It writes the tables of docs/phenotypes.md.

python benchmarks/phenotypes.py FOLDER [--only PART ...] [--doubles MODEL GENE]
    [--singles MODEL GENE]

FOLDER has two folders of .bnet files. large/ has a fates.json, as {"models": {name: {"gene",
"states": {"always": n, ...}}}}. control/ has an expected.json, as {"models": {name: {"among",
"counts"}}}: counts[k] minimal controls of up to k pins force the gene p. Each of those figures that
is reached must agree. The part "sampling" needs Rscript with the package BoolNet, and "steady" the
Python package biodivine_aeon.
"""

import argparse
import multiprocessing
import os
from collections.abc import Callable, Iterator
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from measure import check, peak_bytes, timed
from published import COLUMNS, Model, Run, in_r, models_in, runs, span, summary
from simulated import check_fates
from tables import head, publish, row

from dynalg import Fates, controls, fates, load_network, screen

SECONDS = 10
CONTROL_SECONDS, SCREEN_SECONDS = 30, 300
SAMPLES, PEER_SAMPLES = 10**6, 2000
MOST_TRAP_SPACES = 1000
RANDOM_SEARCH = f"""
suppressMessages(library(BoolNet))
net <- suppressWarnings(loadNetwork(commandArgs(TRUE)[1]))
cat(system.time(getAttractors(net, method = "random", startStates = {PEER_SAMPLES}))[["elapsed"]])
"""


def exact_fates(model: Model, seconds: float) -> dict[str, int]:
    gene = model.expected["gene"]
    table = fates(model.network(), gene, time_limit=seconds)
    return {row.outcome[gene]: row.states for row in table}


def checked_fates(model: Model, found: dict[str, int]) -> dict[str, int]:
    check(found == model.expected.get("states", found), f"the fates of {model.path.name}")
    check_fates(model.network(), model.expected["gene"], found)
    return found


def by_mutant(table: Fates, gene: str) -> dict[tuple[Any, ...], dict[str, int]]:
    rows: dict[tuple[Any, ...], dict[str, int]] = {}
    for one in table:
        rows.setdefault(tuple(one.pins.items()), {})[one.outcome[gene]] = one.states
    return rows


def singles(gene: str, model: Model, seconds: float) -> Fates:
    net = model.network()
    return screen(net, gene, among=set(net.genes) - {gene}, time_limit=seconds)


def checked_singles(gene: str, model: Model, table: Fates) -> int:
    for pins, states in (rows := by_mutant(table, gene)).items():
        check_fates(model.network().fix(dict(pins)), gene, states)
    return len(rows)


def doubles(gene: str, model: Model, _: float) -> tuple[int, float, float]:
    """Time a screen on one core, and then the loop that it replaces, which must agree with it."""
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    net, place = load_network(model.path), load_network(model.path).genes.index(gene)
    ours, table = timed(
        lambda: screen(net, gene, max_size=2, among=set(net.genes) - {gene}, workers=0)
    )
    rows = by_mutant(table, gene)
    loop, found = timed(lambda: [list(net.fix(dict(pins)).attractors()) for pins in rows])
    for (pins, states), attractors in zip(rows.items(), found, strict=True):
        mutant, counts = net.fix(dict(pins)), dict.fromkeys(states, 0)
        for cycle, basin in attractors:
            on = {mutant.levels(state)[place] for state in cycle}
            counts["sometimes" if len(on) > 1 else "always" if 1 in on else "never"] += basin
        check(states == {f: n << len(pins) for f, n in counts.items()}, f"the mutant {pins}")
    return len(rows), ours, loop


def all_controls(most: int, model: Model, seconds: float) -> int:
    options = {"max_size": most, "among": model.expected["among"], "time_limit": seconds}
    sizes = list(map(len, controls(load_network(model.path), "p", **options)))
    known = model.expected["counts"][: most + 1]
    counts = [sum(size <= k for size in sizes) for k in range(len(known))]
    check(counts == known, f"the controls of {model.path.name}")
    return len(sizes)


def sampled(model: Model, _: float) -> None:
    """The phenotype names every gene, so that none is left out of the simulation."""
    net = load_network(model.path)
    fates(net, " | ".join(net.genes), sample=SAMPLES)


def fixed_points(model: Model, seconds: float) -> int:
    return load_network(model.path).fixed_points(time_limit=seconds).count()


def trap_spaces(model: Model, seconds: float) -> int:
    found = load_network(model.path).trap_spaces(time_limit=seconds)
    return len(list(islice(found, MOST_TRAP_SPACES)))


def _aeon(work: str, path: Path) -> Run:
    import biodivine_aeon as aeon

    def count() -> int:
        net = aeon.BooleanNetwork.from_file(str(path), repair_graph=True)
        for gene in net.implicit_parameters():
            name = net.get_variable_name(gene)
            net.ensure_regulation(f"{name} -> {name}")
            net.set_update_function(gene, name)
        if work == "fixed_points":
            return aeon.FixedPoints.symbolic_vertices(aeon.AsynchronousGraph(net)).cardinality()
        context = aeon.SymbolicSpaceContext(net)
        found = aeon.TrapSpaces.minimal_symbolic(context, aeon.AsynchronousGraph(net, context))
        return min(MOST_TRAP_SPACES, found.cardinality())

    aeon.LOG_LEVEL = aeon.LOG_NOTHING
    seconds, found = timed(count)
    return Run(seconds, peak_bytes(), found, None)


def aeon_runs(work: str, models: list[Model]) -> dict[str, Run]:
    found = {}
    for model in models:
        with multiprocessing.get_context("fork").Pool(1) as pool:
            try:
                run = pool.apply_async(_aeon, (work, model.path)).get(SECONDS + 1)
            except multiprocessing.TimeoutError:
                run = Run(SECONDS, 0, None, "out of time")
        found[model.path.stem] = run
        print(f"AEON {work} {model.path.stem}: {run.seconds:.2f} s, {run.stop or run.result}")
    return found


def named(work: Callable[..., Any], *first: Any) -> Callable[[Model, float], Any]:
    bound: Any = partial(work, *first)
    bound.__name__ = work.__name__
    return bound


def fates_table(asked: argparse.Namespace) -> Iterator[str]:
    large = models_in(asked.folder / "large", "fates.json")
    yield from head(*COLUMNS)
    for is_small in (True, False):
        if some := [model for model in large if (model.genes <= 100) == is_small]:
            found = runs(exact_fates, some, SECONDS, checked_fates)
            yield summary(f"Fates, in {SECONDS} s", span(some), found=found)


def screens_table(asked: argparse.Namespace) -> Iterator[str]:
    (name, gene), large = asked.doubles, models_in(asked.folder / "large")
    (model,) = [model for model in large if model.path.stem == name]
    ((_, _, (mutants, ours, loop), _),) = runs(named(doubles, gene), [model], 0).values()
    yield (
        f"On one core, {gene} in the {mutants:,} mutants of up to two pins of model {name} takes "
        f"{ours:.1f} s.\nA loop over `fix(…).attractors()` gives the same table in {loop:.0f} s: "
        f"{loop / ours:.0f} times as long."
    )


def singles_table(asked: argparse.Namespace) -> Iterator[str]:
    (name, gene), large = asked.singles, models_in(asked.folder / "large")
    (model,) = [model for model in large if model.path.stem == name]
    checked = partial(checked_singles, gene)
    (run,) = runs(named(singles, gene), [model], SCREEN_SECONDS, checked).values()
    work = f"On all cores, {gene} in the single mutants of model {name}, with its inputs free,"
    if run.stop:
        yield f"{work} is not reached in {SCREEN_SECONDS} s."
    else:
        yield f"{work} takes {run.seconds:.0f} s."


def controls_table(asked: argparse.Namespace) -> Iterator[str]:
    yield from head(*COLUMNS)
    for most in (4, 7):
        some = models_in(asked.folder / "control")
        found = runs(named(all_controls, most), some, CONTROL_SECONDS)
        title = f"Controls of up to {most} pins, in {CONTROL_SECONDS} s"
        yield summary(title, span(some), found=found)


def steady_table(asked: argparse.Namespace) -> Iterator[str]:
    large = models_in(asked.folder / "large")
    yield from head(*COLUMNS)
    for work in fixed_points, trap_spaces:
        ours, theirs = runs(work, large, SECONDS), aeon_runs(work.__name__, large)
        for key in [key for key in ours if not ours[key].stop and not theirs[key].stop]:
            check(ours[key].result == theirs[key].result, f"AEON's {work.__name__} of {key}")
        rows = {"Fixed points, counted": large}
        if work is trap_spaces:
            many = [m for m in large if ours[m.path.stem].result == MOST_TRAP_SPACES]
            rows = {
                f"Minimal trap spaces, where under {MOST_TRAP_SPACES:,}": [
                    model for model in large if model not in many
                ],
                f"The first {MOST_TRAP_SPACES:,}, where there are more": many,
            }
        for (title, some), peer in zip(rows.items(), ["The same", "All of them"], strict=False):
            for name, found in (title, ours), (f"{peer}, by AEON", theirs):
                if some:
                    part = {model.path.stem: found[model.path.stem] for model in some}
                    yield summary(name, span(some), found=part)


def sampling_table(asked: argparse.Namespace) -> Iterator[str]:
    yield from head("Sampling, inputs free", "Genes", "dynalg", "BoolNet", "Ratio")
    for model in sorted(models_in(asked.folder / "large"), key=lambda m: abs(m.genes - 100))[:3]:
        (run,) = runs(sampled, [model], 0).values()
        said = in_r(RANDOM_SEARCH, model.path.read_text(), 300)
        check(said is not None, "BoolNet's random search ran")
        ours, theirs = 1e6 * run.seconds / SAMPLES, 1e6 * float(said[0]) / PEER_SAMPLES
        times = f"{ours:.2f} µs a start", f"{theirs:.0f} µs", f"{theirs / ours:.0f}"
        yield row(f"Model {model.path.stem}", model.genes, *times)


def main() -> None:
    tables = [
        fates_table,
        screens_table,
        singles_table,
        controls_table,
        steady_table,
        sampling_table,
    ]
    parts = {table.__name__.removesuffix("_table"): table for table in tables}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=parts, default=list(parts))
    parser.add_argument("--doubles", nargs=2, default=["065", "v_Metastasis"], metavar="NAME")
    parser.add_argument("--singles", nargs=2, default=["070", "v_Apoptosis"], metavar="NAME")
    asked = parser.parse_args()
    for name in asked.only:
        print(*(lines := list(parts[name](asked))), sep="\n")
        publish("phenotypes.md", lines, name)


if __name__ == "__main__":
    main()
