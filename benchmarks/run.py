"""Run every benchmark, and write the table and the plot of docs/performance.md.

python benchmarks/run.py [--skip-largest]

It needs Linux, the `dev` extra, and Debian's nauty and r-cran-boolnet. The largest case needs 8 GB.
"""

import argparse
from collections.abc import Callable, Iterator
from math import isqrt
from statistics import mean, median

import cascades
import equations
import factoring
import files
import generation
import rivals
import solving
import workloads
from measure import alone
from solving import Run
from tables import DOCS, head, publish, row

POWERS = {10**5: "10⁵", 10**6: "10⁶", 10**7: "10⁷", 10**8: "10⁸"}

Curves = dict[str, list[list[Run]]]


def section(title: str, *columns: str) -> Iterator[str]:
    yield from ("", f"## {title}", "", *head(*columns))


def seconds(runs: list[Run]) -> float:
    return mean(run.seconds for run in runs)


def sorts(runs: list[Run]) -> float:
    return mean(run.sorts for run in runs)


def spread(runs: list[Run]) -> str:
    low, high = (pick(run.sorts for run in runs) for pick in (min, max))
    return f"{sorts(runs):.1f} sorts" + (f" ({low:.1f} to {high:.1f})" if len(runs) > 1 else "")


def per_state(runs: list[Run]) -> int:
    return max(round(run.peak / run.states) for run in runs)


def solving_table(curves: Curves, largest: bool) -> Iterator[str]:
    yield from section("Solving", "Work", "Measured")
    maps = {}
    for states in list(POWERS)[: 3 + largest]:
        runs = maps[states] = solving.runs(
            workloads.two_random_maps, states, 3 - 2 * (states > 10**7)
        )
        work = f"A·X = B, two random maps, {POWERS[states]} states"
        yield row(work, f"{spread(runs)}, {seconds(runs):.2f} s")
        peak = f"{max(run.peak for run in runs) / 1e6:.0f} MB, {per_state(runs)} bytes a state"
        yield row("Its peak memory", peak)
    curves["Two random maps"] = list(maps.values())
    if largest:
        ratio = seconds(maps[10**8]) / seconds(maps[10**7])
        yield row("10⁸ states, over 10⁷", f"{ratio:.1f} times")
    moved = solving.runs(workloads.two_random_maps, 10**7, moved=True)
    ratio = max(no.seconds / yes.seconds for no, yes in zip(moved, maps[10**7], strict=True))
    work = "No solution, with one arrow moved, over the solvable case"
    yield row(work, f"{ratio:.2f} times at worst")
    runs = solving.runs(workloads.connected_divisor, 10**7)
    yield row("A·X = B, with A one tree, 10⁷ states", spread(runs))
    for name, make in [("X² = B", workloads.square), ("A cubic of three terms", workloads.cubic)]:
        runs = solving.runs(make, 10**7)
        yield row(f"{name}, 10⁷ states", spread(runs))
    ratio = alone(solving.two_seeds_ratio)
    work = "(C2 + C3)·X = B over C2·X = B, X a random map of 10⁵ states"
    yield row(work, f"{ratio:.1f} times")
    yield row("A quadratic with hundred-digit numbers", f"{solving.compact_seconds() * 1e3:.1f} ms")
    ratio = alone(solving.summaries_ratio)
    yield row(
        "`.cycles()`, `.depth` and `.profile()`, 10⁶ states, over loading", f"{ratio:.2f} times"
    )
    loaded, whole = alone(solving.path_bytes)
    work = "A path of 4·10⁶ states: as a component, and with an object for every subtree"
    yield row(work, f"{loaded} and {whole} bytes a state")
    counting, ratio = solving.counting_seconds()
    yield row("Counting the solutions of C2·X = 10³⁰·C2", f"{counting * 1e3:.1f} ms")
    yield row("Listing its second 500 solutions, over its first", f"{ratio:.1f} times")
    work = "Counting for A·X = k·A·V: A = C12 + C20 + C30, V = Σ Cd over d dividing 60, k up to 10"
    yield row(work, f"{solving.three_seeds_seconds() * 1e3:.0f} ms at worst")
    work = "Counting for A·X = 10³⁰·A·(6 + C6), with A = C2 + C3"
    yield row(work, f"{solving.huge_two_seeds_seconds() * 1e3:.0f} ms")


def shapes_table(curves: Curves) -> Iterator[str]:
    yield from section("Hard shapes", "Shape", "10⁶ states", "10⁶ over 10⁵")
    for name, make in workloads.SHAPES.items():
        small, large = curves[name] = [solving.runs(make, states) for states in (10**5, 10**6)]
        ratio = seconds(large) / seconds(small)
        yield row(
            name,
            spread(large),
            f"{ratio:.1f} times",
        )


def equations_table() -> Iterator[str]:
    yield from section("Other equations", "All solutions of", "Divisions", "At ten times the size")
    for name, case in equations.CASES.items():
        divisions, growth = equations.divisions_and_growth(*case)
        yield row(name, f"{divisions:.1f}", f"{growth:.1f} times as long")
    one, count = alone(equations.digit_ratios)
    yield ""
    yield (
        f"With numbers of 30 digits in place of 3, one solution of C2·X + C3·Y = B takes {one:.1f} "
        f"times as long,\nand counting the roots of X² = n·X takes {count:.1f} times as long."
    )


def factoring_table() -> Iterator[str]:
    yield from section("Factoring", "Work", "Measured")
    times, pairs = zip(*alone(factoring.network_sorts), strict=True)
    late = [seed for seed, time in enumerate(times) if time > 100]
    work = f"All pairs of 100 networks, {sum(map(bool, pairs))} of them reducible"
    found = f"{100 - len(late)} within 100 sorts" + (f", not the seeds {late}" if late else "")
    yield row(work, found)
    yield row("Their median and their slowest", f"{median(times):.2f} and {max(times):.1f} sorts")
    for name, time in zip(factoring.HARD, alone(factoring.hard_permutation_sorts), strict=True):
        yield row(name, f"{time:.1f} sorts")
    times = alone(factoring.permutation_sorts)
    work = "200 products of two permutations of 120 to 360 states: median and slowest"
    yield row(work, f"{median(times):.2f} and {max(times):.1f} sorts")
    for name in factoring.SHAPES:
        small, large = (alone(factoring.shape_sorts, name, states) for states in (10**5, 10**6))
        work = f"All pairs of a product of {name}, 10⁵ and 10⁶ states"
        yield row(work, f"{small:.0f} and {large:.1f} sorts")


def whole_jobs_table() -> Iterator[str]:
    def cell(function: Callable[..., float], *arguments: object) -> str:
        times = [alone(function, *arguments, seed) for seed in range(3)]
        return f"{mean(times):.1f} sorts ({min(times):.1f} to {max(times):.1f})"

    yield from section(
        "Whole random maps", "Work, with loading the table", "10⁶ states", "10⁷ states"
    )
    sizes = 10**6, 10**7
    cells = [cell(factoring.two_maps_sorts, isqrt(states)) for states in sizes]
    yield row("All factor pairs of a product of two", *cells)
    for job, name in [
        ("is_irreducible", "`is_irreducible`"),
        ("save", "Saving as JSON"),
        ("load", "Loading that file alone"),
        ("str", "`str`"),
    ]:
        yield row(name, *[cell(factoring.whole_job_sorts, job, states) for states in sizes])


def growth_table() -> Iterator[str]:
    yield from section("Long inputs", "Work", "Measured")
    for name, case in equations.LONG_TEXTS.items():
        seconds, growth = alone(equations.seconds_and_growth, *case)
        yield row(name, f"{seconds:.2f} s; {growth:.1f} times as long at ten times the size")
    yield from cascades.rows()


def rivals_table() -> Iterator[str]:
    yield from section("Beside other tools", "Work", "Beside", "Measured")
    for work, rival, function in [
        ("Canonical form, 10⁵ states", "igraph's `canonical_permutation`", rivals.igraph_ratio),
        ("Loading and `hash`, 10⁵ states", "The same", rivals.hash_ratio),
        ("Product as a table, 10⁶ states", "networkx's `tensor_product`", rivals.networkx_ratio),
        ("Attractors and basins, 24 genes", "BoolNet's exhaustive search", files.boolnet_ratio),
        ("`dynalg generate 14`", "nauty's `geng` and `watercluster2`", generation.nauty_ratio),
    ]:
        ratio = alone(function)
        yield row(work, rival, f"{ratio:.1f} times faster")
    states, ratio = alone(rivals.paper_ratio)
    yield row(f"A·X = B, {states} states", "The paper's route", f"{ratio:.0f} times faster")
    for work, rival, function in [
        ("`dynalg solve`, a whole cold process", "Importing NumPy", rivals.cold_ratio),
        ("Reading a CSV table, 10⁷ states", "`numpy.loadtxt`", files.csv_ratio),
    ]:
        ratio = alone(function)
        yield row(work, rival, f"{ratio:.2f} times as long")


def plot(curves: Curves) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(8, 4.2), layout="constrained")
    axes = figure.subplots()
    colours = [
        "#000000",
        "#0072B2",
        "#D55E00",
        "#009E73",
        "#CC79A7",
        "#E69F00",
        "#56B4E9",
        "#777777",
    ]
    for (name, curve), colour, marker in zip(curves.items(), colours, "os^vDPX*", strict=True):
        sizes = [runs[0].states for runs in curve]
        axes.loglog(sizes, list(map(seconds, curve)), color=colour, marker=marker, label=name)
    first = [runs[0] for runs in curves["Two random maps"]]
    axes.loglog([run.states for run in first], [run.sort for run in first], "k:", label="One sort")
    axes.set(xlabel="States of B", ylabel="Seconds to load and solve")
    axes.grid(color="#dddddd")
    figure.legend(loc="outside right center", frameon=False)
    figure.savefig(DOCS / "images" / "scaling.png", dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--skip-largest", action="store_true", help="leave out 10⁸ states")
    largest = not parser.parse_args().skip_largest
    curves: Curves = {}
    lines = []
    tables = (
        solving_table(curves, largest),
        shapes_table(curves),
        equations_table(),
        factoring_table(),
        whole_jobs_table(),
        growth_table(),
        rivals_table(),
    )
    for table in tables:
        for line in table:
            print(line, flush=True)
            lines.append(line)
    publish("performance.md", lines[1:])
    plot(curves)


if __name__ == "__main__":
    main()
