"""Check that other programs agree with dynalg's files.

A peer that is absent is installed from Debian's packages, which needs root or sudo. AEON and MaBoSS
come from pip.

Usage: python scripts/peers.py [nauty] [graphviz] [latex] [boolnet] [aeon] [cmaboss]
"""

import json
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections import Counter
from contextlib import chdir
from pathlib import Path
from xml.etree import ElementTree

import dynalg
from dynalg._networks.network import model_in

TESTS = Path(__file__).resolve().parents[1] / "tests"
sys.path.insert(0, str(TESTS))
import naive_models  # noqa: E402
import naive_networks  # noqa: E402
import oracle  # noqa: E402
from samples import HOSTILE, YEAST, arrows  # noqa: E402

# For each network, prints a line for each attractor: the file, the basin, and the cycle's states.
ATTRACTORS = """
suppressMessages(library(BoolNet))
for (path in commandArgs(TRUE)) {
    found <- getAttractors(loadNetwork(path), method = "exhaustive")
    for (a in found$attractors) cat(path, as.integer(c(a$basinSize, a$involvedStates)), "\\n")
}
"""

# For each network with delays, prints a line for each attractor: the file, and the cycle's states.
DELAYED = """
suppressMessages(library(BoolNet))
for (path in commandArgs(TRUE)) {
    found <- simulateSymbolicModel(loadNetwork(path, symbolic = TRUE), method = "exhaustive",
        returnSequences = FALSE, returnGraph = FALSE)
    for (a in found$attractors) cat(path, as.matrix(a) %*% 2 ^ (seq(ncol(a)) - 1), "\\n")
}
"""

# For each of our files, prints its name and each state's successor, with the genes g0, g1, ...
STEPS = """
suppressMessages(library(BoolNet))
for (path in commandArgs(TRUE)) {
    net <- if (endsWith(path, ".sbml")) loadSBML(path) else loadNetwork(path)
    weights <- 2 ^ as.integer(substring(net$genes, 2))
    step <- function(s) sum(weights * unlist(stateTransition(net, s %/% weights %% 2)))
    cat(path, sapply(seq(2 ^ length(weights)) - 1, step), "\\n")
}
"""


def run(*command: str | Path, data: bytes = b"") -> bytes:
    done = subprocess.run(command, input=data, capture_output=True, check=False, timeout=600)
    if done.returncode:
        said = (done.stdout + done.stderr).decode(errors="replace")[-2000:]
        raise AssertionError(f"{command[0]} ended with status {done.returncode}:\n{said}")
    return done.stdout


def agree(ours: object, theirs: object, what: str) -> None:
    if ours != theirs:
        raise AssertionError(f"{what}:\n  dynalg: {ours!r:.1000}\n  peer:   {theirs!r:.1000}")


def saved(subject: dynalg.System | dynalg.Table, name: str) -> bytes:
    dynalg.save(subject, name)
    return Path(name).read_bytes()


def nauty() -> str:
    rng = random.Random(0)
    sizes = [*range(1, 30), 62, 63, 64, 300]
    for n in sizes:
        f = oracle.random_map(rng, n)
        line = saved(dynalg.Table(f), "ours.d6")
        listed = list(map(int, run("nauty-listg", "-q", "-e", data=line).split()))
        edges = list(zip(listed[2::2], listed[3::2], strict=True))
        agree(list(enumerate(f)), edges, "the arcs that listg finds")
        Path("theirs.d6").write_bytes(run("nauty-ranlabg", "-q", "-S1", data=line))
        back = dynalg.load_table("theirs.d6").successors
        agree(oracle.canonical(back), oracle.canonical(f), "the graph that ranlabg writes")
    graphs = run("nauty-geng", "-q", "8", "0:8")
    Path("all.d6").write_bytes(run("nauty-watercluster2", "o1", "Z", data=graphs))
    found = Counter(dynalg.load_all("all.d6"))
    agree(Counter(dynalg.generate(8)), found, "the systems of 8 states")
    return f"{len(sizes)} graphs pass both ways, and it generates the same {len(found)} systems"


def graphviz() -> str:
    rng = random.Random(0)
    tables = [dynalg.Table(oracle.random_map(rng, len(HOSTILE)), HOSTILE)]
    tables += [dynalg.Table(oracle.random_map(rng, 40)), dynalg.load_table(YEAST, fix=PINS)]
    for table in tables:
        text = saved(table, "ours.dot")
        graph = json.loads(run("dot", "-Tjson0", data=text), strict=False)
        heads = [edge["head"] for edge in sorted(graph["edges"], key=lambda edge: edge["tail"])]
        agree(oracle.canonical(table.successors), oracle.canonical(heads), "the graph in Graphviz")
        picture = ElementTree.fromstring(run("dot", "-Tsvg", data=text))
        shown = [
            "".join(line.text for line in node.iterfind("{*}text"))
            for node in picture.iterfind(".//{*}g[@class='node']")
        ]
        # A picture does not keep blanks as they were.
        names, shown = (sorted(re.sub(r"\s", "", t) for t in ts) for ts in (table.names, shown))
        agree(names, shown, "the names in the picture")
    for table in tables[1:]:
        Path("theirs.dot").write_bytes(run("dot", "-Tdot", data=saved(table, "ours.dot")))
        agree(arrows(table), arrows(dynalg.load_table("theirs.dot")), "the DOT that dot writes")
    return f"{len(tables)} graphs render with their names as text, and its own DOT reads back"


def latex() -> str:
    rng = random.Random(0)
    a = dynalg.System.from_successors([1, 0, 0])
    subjects = [
        a * a + 10**30 * dynalg.C(10**20),
        dynalg.solve(a * dynalg.X, a * (a + 1)),
        a.unroll(3),
        dynalg.load_table(YEAST),
        dynalg.load_table(YEAST, fix=PINS),
        dynalg.System.from_successors(oracle.random_map(rng, 20_000)),
        (yeast := dynalg.load_network(YEAST)).trajectory("{Cln3 Cdh1 Sic1}"),
        dynalg.fates(yeast, {"rest & 100%": "Cdh1 & Sic1"}, by=["Cln3"], sample=100),
        dynalg.screen(yeast, ["Cdh1 & !SBF"]),
        dynalg.controls(yeast, "Cdh1"),
    ]
    for at in range(0, len(HOSTILE), 8):
        names = HOSTILE[at : at + 8]
        subjects.append(dynalg.Table(oracle.random_map(rng, len(names)), names))
    for at, subject in enumerate(subjects):
        dynalg.draw(subject, f"{at}.tikz")
    pages = "".join(rf"\input{{{at}.tikz}}\newpage" for at in range(len(subjects)))
    preamble = r"\documentclass{article}\usepackage{tikz}"
    Path("all.tex").write_text(preamble + r"\begin{document}" + pages + r"\end{document}")
    run("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "all.tex")
    log = Path("all.log").read_text(errors="replace")
    agree([], re.findall(r"Missing character.*", log), "characters that LaTeX could not set")
    return f"{len(subjects)} pictures compile"


def our_files(extensions: list[str]) -> dict[str, list[int]]:
    """Save Boolean networks with inputs, constants, xor and counts. Return their true steps."""
    rng, found = random.Random(1), {}
    for at in range(120):
        genes, format = rng.randint(2, 6), ["bnet", "aeon"][at % 2]
        rules = naive_networks.random_network(rng, genes, format)
        ruled = rng.randint(genes - 2 or 1, genes)  # The rest are inputs, which g0 reads.
        if at % 3 == 0:
            rules[ruled - 1] = rng.random() < 0.5
        for gene in range(ruled, genes):
            rules[0], rules[gene] = ("or", rules[0], ("and", gene, ("not", 0))), gene
        Path(f"rules.{format}").write_text(naive_networks.text_of(rules[:ruled], format))
        with warnings.catch_warnings(action="ignore"):
            network = dynalg.load_network(f"rules.{format}")
        for extension in extensions:
            with warnings.catch_warnings(record=True, action="always") as remarks:
                dynalg.save(network, path := f"ours{at}{extension}")
            if not remarks or ".aeon" not in extensions:  # Only BoolNet reads a long count.
                found[path] = [naive_networks.successor(rules, s) for s in range(1 << genes)]
    return found


def boolnet() -> str:
    rng = random.Random(0)
    paths = [f"{at}.bnet" for at in range(200)]
    for at, path in enumerate(paths):
        genes = rng.randint(2, 12)
        operators = ["not", "and", "or", *(naive_networks.FUNCTIONS if at % 2 else ())]
        rules = [naive_networks.random_rule(rng, genes, operators, 3, 0) for _ in range(genes)]
        if at % 3 == 0:
            rules[rng.randrange(genes)] = rng.random() < 0.5
        # BoolNet does not parse a double negation.
        Path(path).write_text(naive_networks.text_of(rules, "bnet").replace("!!", ""))
    Path("attractors.R").write_text(ATTRACTORS)
    theirs: dict[str, list[tuple[list[int], int]]] = {path: [] for path in paths}
    for line in run("Rscript", "attractors.R", *paths).decode().splitlines():
        path, basin, *cycle = line.split()
        theirs[path].append((sorted(map(int, cycle)), int(basin)))
    for path in paths:
        table = dynalg.load_table(path, drop_constants=True)
        ours = [
            (sorted(number(table.levels(state)) for state in attractor.cycle), attractor.basin)
            for attractor in table.attractors
        ]
        agree(sorted(ours), sorted(theirs[path]), f"the attractors of\n{Path(path).read_text()}")
    Path("steps.R").write_text(STEPS)
    files = our_files([".bnet", ".sbml"])
    printed = run("Rscript", "steps.R", *files).decode().splitlines()
    steps = {path: list(map(int, images)) for path, *images in map(str.split, printed)}
    for path, wanted in files.items():
        agree(wanted, steps[path], f"the step of\n{Path(path).read_text()}")
    return (
        f"{len(paths)} random networks have the same attractors and basins, "
        f"{boolnet_with_delays()} with delays the same attractors, "
        f"and {len(files)} of our files the same step"
    )


def boolnet_with_delays() -> int:
    """BoolNet gives an attractor as the course of the file's own genes, which come first here."""
    rng, sizes = random.Random(2), {}
    for at in range(200):
        sizes[f"delays{at}.bnet"] = genes = rng.randint(2, 4)
        operators = ["not", "and", "or"]
        rules = [naive_networks.random_rule(rng, genes, operators, 2, 0) for _ in range(genes)]
        text = re.sub(
            r"(?<!\n)\bg[0-9]+",
            lambda gene: gene[0] + rng.choice(["", "", "[-1]", "[-2]", "[-3]"]),
            naive_networks.text_of(rules, "bnet").replace("!!", ""),
        )
        Path(f"delays{at}.bnet").write_text(text)

    def rotated(cycle: list[int]) -> list[int]:
        return min(cycle[at:] + cycle[:at] for at in range(len(cycle)))

    Path("delayed.R").write_text(DELAYED)
    theirs: dict[str, list[list[int]]] = {path: [] for path in sizes}
    for line in run("Rscript", "delayed.R", *sizes).decode().splitlines():
        path, *cycle = line.split()
        theirs[path].append(rotated(list(map(int, cycle))))
    for path, genes in sizes.items():
        network = dynalg.load_network(path)
        ours = [
            rotated([number(network.levels(state)[:genes]) for state in attractor.cycle])
            for attractor in network.attractors(basins=False)
        ]
        agree(sorted(ours), sorted(theirs[path]), f"the attractors of\n{Path(path).read_text()}")
    return len(sizes)


def aeon() -> str:
    import biodivine_aeon as peer

    rng, count = random.Random(0), 300
    for _ in range(count):
        rules = naive_networks.random_network(rng, rng.randint(2, 14), "aeon")
        Path("rules.aeon").write_text(text := naive_networks.text_of(rules, "aeon"))
        ours = dynalg.load_network("rules.aeon")
        dynalg.save(ours, "ours.aeon")
        theirs = peer.BooleanNetwork.from_file("ours.aeon", repair_graph=True)
        context = peer.SymbolicSpaceContext(theirs)
        graph = peer.AsynchronousGraph(theirs, context)
        points = [dict(zip(ours.genes, ours.levels(s), strict=True)) for s in ours.fixed_points()]
        for what, mine, found in [
            ("fixed points", points, peer.FixedPoints.symbolic_vertices(graph)),
            (
                "trap spaces",
                ours.trap_spaces(),
                peer.TrapSpaces.minimal_symbolic(context, graph).spaces(),
            ),
        ]:
            held = [
                {g: int(n) for g, n in one.to_named_dict().items() if n is not None}
                for one in found
            ]
            agree(
                *[sorted(sorted(d.items()) for d in ds) for ds in (mine, held)],
                f"the {what} of\n{text}",
            )
    files = our_files([".bnet", ".aeon", ".sbml"])
    for path, wanted in files.items():
        theirs = peer.BooleanNetwork.from_file(path, repair_graph=True)
        agree(0, theirs.implicit_parameter_count(), f"the parameters of {path}")
        context = peer.SymbolicContext(theirs)
        bits = {
            context.find_network_bdd_variable(v): int(theirs.get_variable_name(v)[1:])
            for v in theirs.variables()
        }
        rules = {
            int(theirs.get_variable_name(v)[1:]): context.mk_update_function(
                theirs.get_update_function(v)
            )
            for v in theirs.variables()
        }
        points = [{v: bool(s >> g & 1) for v, g in bits.items()} for s in range(len(wanted))]
        steps = [sum(f.r_restrict(x).is_true() << g for g, f in rules.items()) for x in points]
        agree(wanted, steps, f"the step of\n{Path(path).read_text()}")
    return (
        f"{count} random networks have the same fixed points and minimal trap spaces, "
        f"and {len(files)} of our files the same step"
    )


def cmaboss() -> str:
    with warnings.catch_warnings(action="ignore"):
        written, read = cmaboss_runs_our_sbml(), cmaboss_reads_as_we_do()
    return (
        f"{written} of our SBML files with several levels and pins have our fixed points, "
        f"and {read} random models the fixed points and the start that we read"
    )


def maboss_ends(path: str, settings: str) -> dict[frozenset[str], float]:
    """Run MaBoSS. Return each fixed point, as the nodes that are on, with its share of runs."""
    import cmaboss as peer

    Path("run.settings").write_text(
        f"sample_count = {RUNS}; max_time = 3; time_tick = 1; seed_pseudorandom = 1;\n{settings}"
    )
    table = peer.MaBoSSSim(network=path, config="run.settings").run().get_fp_table()
    return {frozenset(on.split(" -- ")) - {"<nil>"}: share for share, on in table.values()}


def cmaboss_runs_our_sbml() -> int:
    """MaBoSS gives a gene X with several levels the nodes X_b1, X_b2, ..., for X >= 1, 2, ..."""
    import cmaboss as peer

    rng, count = random.Random(0), 200
    for at in range(count):
        format = ["ginsim", "bma"][at % 2]
        text, levels, _ = naive_models.MAKERS[format](rng)
        Path("model").write_text(text.replace("v ", "g"))
        ours = dynalg.load_network("model", format=format)
        pins = {
            g: rng.choice(x) for g, x in zip(ours.genes, levels, strict=True) if rng.random() < 0.25
        }
        dynalg.save(ours := ours.fix(pins), "ours.sbml")
        nodes, settings = sorted(peer.MaBoSSSim(network="ours.sbml").network.keys()), ""
        groups = [[node for node in nodes if node.partition("_")[0] == g] for g in ours.genes]
        for group in groups:  # Start at every level, and in no state that stands for none.
            cases = [[1] * n + [0] * (len(group) - n) for n in range(len(group) + 1)]
            settings += f"[{', '.join(group)}].istate = {', '.join(f'1 {x}' for x in cases)};\n"
        theirs = [
            tuple(len(on.intersection(group)) for group in groups)
            for on in maboss_ends("ours.sbml", settings)
        ]
        points = sorted(map(ours.levels, ours.fixed_points()))
        agree(points, sorted(theirs), f"the fixed points, with the pins {pins}, of\n{text}")
    return count


def cmaboss_reads_as_we_do() -> int:
    rng, count = random.Random(0), 200
    for _ in range(count):
        text, levels, _ = naive_models.maboss(rng)
        Path("model.bnd").write_text(text := text.replace("0.5", "$half").replace("? 0", "? $off"))
        symbols = f"$half = 1 / 2; $off = 1; $off = {rng.choice(['0', '$half'])};\n"
        start, _ = naive_models.maboss_start(rng, len(levels))
        Path("model.cfg").write_text(symbols + start)
        ours = dynalg.load_network("model.bnd")

        def state(on: frozenset[str], genes: tuple[str, ...] = ours.genes) -> tuple[int, ...]:
            return tuple(int(gene in on) for gene in genes)

        theirs = sorted(map(state, maboss_ends("model.bnd", symbols)))
        points = sorted(map(ours.levels, ours.fixed_points()))
        agree(points, theirs, f"the fixed points of\n{text}\n{symbols}")
        # Where no node ever flips, each run ends where it starts.
        Path("still.bnd").write_text("".join(f"node {gene} {{}}\n" for gene in ours.genes))
        shares = {state(on): share for on, share in maboss_ends("still.bnd", start).items()}
        chances = naive_models.chances_of(model_in(ours).start, ours.genes)
        agree(sorted(chances), sorted(shares), f"the starting states of\n{start}")
        if any(abs(chances[s] - shares[s]) > SAMPLING_ERROR for s in shares):
            agree(chances, shares, f"the odds of\n{start}")
    return count


def number(levels: tuple[int, ...]) -> int:
    return sum(level << gene for gene, level in enumerate(levels))


PINS = dict.fromkeys(["Cln3", "MBF", "SBF", "Cln12", "Swi5", "Mcm1"], 0)  # Leaves 32 states.
RUNS = 5000  # Of MaBoSS. They start in each fixed point of these small models several times.
SAMPLING_ERROR = 0.04  # Over five standard deviations of a share of those runs.
FROM_PIP = {"aeon": "biodivine_aeon", "cmaboss": "cmaboss"}
# Each check, a command that succeeds if its peer is installed, and the peer's packages.
PEERS = {
    "nauty": (nauty, ["nauty-geng", "-q", "1"], ["nauty"]),
    "graphviz": (graphviz, ["dot", "-V"], ["graphviz"]),
    "latex": (latex, ["kpsewhich", "tikz.sty"], ["texlive-latex-base", "texlive-pictures"]),
    "boolnet": (boolnet, ["Rscript", "-e", "library(BoolNet)"], ["r-cran-boolnet"]),
    "aeon": (aeon, [sys.executable, "-c", "import biodivine_aeon"], []),
    "cmaboss": (cmaboss, [sys.executable, "-c", "import cmaboss"], []),
}


def works(command: list[str]) -> bool:
    found = shutil.which(command[0])
    return bool(found) and not subprocess.run(command, capture_output=True, check=False).returncode


def install(packages: list[str]) -> None:
    if not shutil.which("apt-get"):
        sys.exit(f"install the equivalent of Debian's {', '.join(packages)}, and run this again")
    apt = ["apt-get"] if os.geteuid() == 0 else ["sudo", "apt-get"]
    subprocess.run([*apt, "update"], check=True)
    subprocess.run([*apt, "install", "--yes", "--no-install-recommends", *packages], check=True)


def main() -> int:
    chosen = sys.argv[1:] or list(PEERS)
    if not set(chosen) <= set(PEERS):
        sys.exit(__doc__)
    if absent := [name for name in chosen if not works(PEERS[name][1])]:
        if wheels := [FROM_PIP[name] for name in absent if name in FROM_PIP]:
            subprocess.run([sys.executable, "-m", "pip", "install", *wheels], check=True)
        if packages := [package for name in absent for package in PEERS[name][2]]:
            install(packages)
    failures = 0
    for name in chosen:
        with tempfile.TemporaryDirectory() as folder, chdir(folder):
            try:
                print(f"{name}: {PEERS[name][0]()}", flush=True)
            except AssertionError as error:
                print(f"{name} DISAGREES: {error}", flush=True)
                failures += 1
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
