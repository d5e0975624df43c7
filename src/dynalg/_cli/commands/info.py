"""Show a system's attractors and basins, or a network's fixed points and trap spaces."""

from argparse import ArgumentParser, Namespace
from itertools import islice
from typing import Any

from dynalg._cli.arguments import YesOrNo
from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_genes, add_inputs, add_start, remark_on_start
from dynalg._cli.output import check_outputs, print_json, remark
from dynalg._cli.process import overtime
from dynalg._formats import files
from dynalg._networks.network import Network
from dynalg._reports.attractors import Attractors, View, fixed_points, info, view_of
from dynalg._runtime.digits import counted, to_digits
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import printable
from dynalg._tables.states import Variable, gene_word
from dynalg._tables.table import Attractor

_SHOWN = 50  # Attractors, or trap spaces.
_MOST_COUNTED = 10_000  # Trap spaces, unless the report is JSON.
_FATES = "dynalg fates counts phenotypes without finding the basins, and --sample estimates them"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("value", metavar="FILE-OR-EXPRESSION")
    add("--basins", action=YesOrNo, help="insist on the basins, or leave them out")
    add_start(parser)
    add_genes(parser)
    add("--fixed-points", action="store_true", help="look for no other attractor")
    add(
        "--trap-spaces",
        action="store_true",
        help="list the minimal trap spaces, and mark each cycle that lies in none",
    )
    add(
        "-o",
        "--output",
        action="append",
        metavar="FILE",
        help="write each attractor's states to a .csv or .tsv file",
    )
    add_inputs(parser)


def run(options: Namespace) -> int:
    separators = {}
    for path in options.output or ():
        from dynalg._formats.results import separator_for

        separators[path] = separator_for(path, None, "attractors are")
    if options.fixed_points and (options.start or options.basins):
        raise InputError("--start and --basins need the basins, which --fixed-points leaves out")
    is_quiet = check_outputs(options) or options.json
    report = _Report(_subject(options), None if options.json else _SHOWN, is_quiet)
    try:
        try:
            report.work_out(options)
        finally:  # What is known is told at a limit too, and at Ctrl-C.
            report.flush()
        for path, separator in separators.items():
            _write(report, path, separator)
    except KeyboardInterrupt:
        if options.json:
            print_json(report.facts | {"reason": "interrupted"})
        raise
    except LimitError as stop:
        if options.json:
            with overtime():
                print_json(report.facts | {"reason": str(stop)})
        has_basins = report.found and report.found.has_basins
        is_hard = isinstance(report.subject, View) and not (options.fixed_points or has_basins)
        unwritten = "".join([f"; {path} was not written" for path in separators if path != "-"])
        raise LimitError(f"{stop}{unwritten}" + f"; {_FATES}" * is_hard) from None
    if options.json:
        print_json(report.facts)
    if options.basins is None and report.found and not report.found.has_basins:
        remark(
            f"The basins are out of reach of a short effort; --basins insists on them; {_FATES}."
        )
    return 0


def _subject(options: Namespace) -> Any:
    inputs = Inputs(options)
    if (
        options.start is not None
        or options.genes is not None
        or options.fixed_points
        or options.trap_spaces
    ):
        (network,) = inputs.networks(options.value)
        remark_on_start(network, options.start)
        return view_of(network, options.start, options.genes)
    (subject,) = inputs.systems(options.value)
    return view_of(subject) if isinstance(subject, Network) else subject


class _Report:
    """The facts that are known so far, and their lines."""

    def __init__(self, subject: Any, most: int | None, is_quiet: bool) -> None:
        self.subject, self._most, self._is_quiet = subject, most, is_quiet
        self.found: Attractors | None = None
        is_network = isinstance(subject, View)
        size = subject.network.size if is_network else subject.size
        self.facts: dict[str, Any] = {"states": size, "depth": None}
        self._lines = [f"states: {to_digits(size)}"]
        if genes := subject.shown.genes if is_network else getattr(subject, "genes", ()):
            self.facts["genes"] = genes
            self._lines.append(f"genes: {' '.join(genes)}")
        self._starts = subject.starts if is_network else size

    def work_out(self, options: Namespace) -> None:
        """Find what was asked for, the quickest first."""
        if options.start:
            self.facts["starts"] = self._starts
            self._lines.append(f"starting states: {to_digits(self._starts)}")
        if options.fixed_points:
            points = fixed_points(self.subject, self._most)
            self.facts["fixed_points"] = points.entries
            self._lines += [f"fixed points: {to_digits(points.total)}", *attractor_lines(points)]
        else:
            self.facts["attractors"] = None
        if options.trap_spaces:
            self._add_trap_spaces()
            self._print()
        for known in () if options.fixed_points else info(self.subject, self._most, options.basins):
            self.found = known.attractors
            self.facts |= {"depth": known.depth, "attractors": self.found.entries}
            if not self.found.is_complete:
                self.facts["incomplete"] = True
            elif options.trap_spaces:
                from dynalg._reports.trap_spaces import are_trapped

                marks = are_trapped(self.subject.network, self.found.listed)
                for entry, is_trapped in zip(self.found.entries, marks, strict=False):
                    entry["in_trap_space"] = is_trapped

    def _add_trap_spaces(self) -> None:
        from dynalg._reports.trap_spaces import trap_spaces

        found = list(islice(trap_spaces(self.subject), self._most and _MOST_COUNTED + 1))
        self.facts["trap_spaces"] = found
        is_cut = bool(self._most) and len(found) > _MOST_COUNTED
        self._lines.append(
            f"minimal trap spaces: {f'over {_MOST_COUNTED}' if is_cut else len(found)}"
        )
        self._lines += [f"  {_subspace(self.subject, held)}" for held in found[:_SHOWN]]
        if rest := len(found[_SHOWN:]):
            more = "more" if is_cut else counted(rest, "more trap space")
            self._lines.append(f"  and {more}; --json lists them all")

    def flush(self) -> None:
        """Print what is known and has not been printed, if that is more than the size."""
        if self.facts["depth"] is not None:
            self._lines.append(f"longest transient: {self.facts['depth']}")
        if self.found:
            mark = "" if self.found.is_complete else " so far (incomplete: there may be more)"
            self._lines.append(f"attractors: {to_digits(self.found.total)}{mark}")
            self._lines += attractor_lines(self.found, self._starts)
        if self.found or "fixed_points" in self.facts:
            self._print()

    def _print(self) -> None:
        if self._lines and not self._is_quiet:
            print(*map(printable, self._lines), sep="\n", flush=True)
        self._lines = []


def _subspace(view: View, held: dict[str, Any]) -> str:
    """Name the genes that are held on, as in a state, and then those that are free."""
    on, free = [], []
    for gene, levels in view.shown.variables:
        level = held.get(gene, levels[0] if len(levels) == 1 else None)
        if isinstance(level, int):
            on.append(gene_word(Variable(gene, levels), level))
        elif level is None:
            free.append(gene)
        else:
            on.append(f"{gene}={level[0]}..{level[-1]}")
    return "{" + " ".join(filter(None, on)) + "}" + f", free: {' '.join(free)}" * bool(free)


def _write(report: _Report, path: str, separator: str) -> None:
    from dynalg._formats import results

    view, basins = report.subject, bool(report.found and report.found.has_basins)
    if not isinstance(view, View):
        rows = results.attractor_rows(view, basins)
    elif report.found:
        results.require_rows(view.dynamics.cycles.size)
        rows = results.gene_rows(view.network, view.dynamics.attractors(basins), view.shown.genes)
    else:
        results.require_rows((points := view.network.fixed_points()).count())
        found = (Attractor((state,), None) for state in points)
        rows = results.gene_rows(view.network, found, view.shown.genes)
    with files.opened(path) as stream:
        results.write(rows, stream, separator)
