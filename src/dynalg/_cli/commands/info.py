"""Show a system's attractors and basins, or a network's fixed points and trap spaces."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import TYPE_CHECKING, Any, cast

from dynalg._algebra.system import System
from dynalg._cli.arguments import YesOrNo, add_output, add_sampling, check_sampling
from dynalg._cli.attractors import attractor_lines, group_entries
from dynalg._cli.inputs import Inputs, add_genes, add_inputs, add_start, remark_on_start
from dynalg._cli.phenotypes import add_labels, labelled
from dynalg._cli.report import Piece, Report, Writes
from dynalg._networks.engines.budget import SHORT_EFFORT
from dynalg._networks.engines.dynamics import SORTED
from dynalg._networks.network import Network
from dynalg._reports.attractors import (
    Attractors,
    View,
    attractors,
    attractors_so_far,
    depth_of,
    fixed_points,
    sampled_attractors,
    view_of,
)
from dynalg._runtime.digits import counted, to_digits
from dynalg._runtime.errors import InputError
from dynalg._tables.states import Variable, gene_word
from dynalg._tables.table import Attractor, Table

if TYPE_CHECKING:
    from dynalg._formats.results import Rows

_SHOWN = 50  # Attractors, or trap spaces.
_MOST_COUNTED = 10_000  # Trap spaces, unless the report is JSON.
_SO_FAR = " so far (incomplete: there may be more)"
_FATES = "dynalg fates --sample 1000000 estimates phenotypes, and needs no list of attractors"
_SAMPLE = "--sample 1000000 estimates the basins"


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("value", metavar="FILE-OR-EXPRESSION")
    add("--basins", action=YesOrNo, help="insist on the basins, or leave them out")
    add_sampling(parser, "estimate the basins, from N random starts")
    add_labels(parser)
    add_start(parser)
    add_genes(parser)
    add("--fixed-points", action="store_true", help="look for no other attractor")
    add(
        "--trap-spaces",
        action="store_true",
        help="list the minimal trap spaces, and mark each cycle that lies in none",
    )
    add_output(parser, "each attractor's states to a .csv or .tsv file")
    add_inputs(parser)


class Command(Report):
    writes = Writes.ROWS
    writing_is_work = True  # The text may have needed no list of the cyclic states.

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        check_sampling(options)
        if options.fixed_points and (options.start or options.basins or options.sample):
            raise InputError(
                "--start, --basins and --sample are for the basins, which --fixed-points leaves out"
            )
        self._subject: System | Table | View | None = None
        self._depth: int | None = None
        self._found: Attractors | None = None  # With --fixed-points, only those.
        self._trap_spaces: list[dict[str, Any]] = []
        self._has_all_trap_spaces = False

    def work(self) -> Iterable[Piece]:
        """Find what was asked for, the quickest first. Each step knows more than the last."""
        options, most = self.options, self.most(_SHOWN)
        self._subject = subject = self._read()
        if isinstance(subject, View):
            self._work_on_network(subject, most)
        else:
            self._found = attractors(subject, most, options.basins is not False)
        if self._found and not (options.fixed_points or options.sample):
            self._depth = depth_of(subject, self._found.has_basins)
        return ()

    def _read(self) -> System | Table | View:
        options, inputs = self.options, Inputs(self.options)
        of_genes = [options.start, options.genes, options.phenotype, options.sample]
        if any(x is not None for x in of_genes) or options.fixed_points or options.trap_spaces:
            (network,) = inputs.networks(options.value)
            remark_on_start(network, options.start)
            phenotypes = options.phenotype and labelled(network, options.phenotype)
            return view_of(network, options.start, options.genes, phenotypes)
        (subject,) = inputs.systems(options.value)
        return view_of(subject) if isinstance(subject, Network) else subject

    def _work_on_network(self, view: View, most: int | None) -> None:
        options = self.options
        if options.fixed_points:
            self._found = fixed_points(view, most)
        if options.trap_spaces:
            from dynalg._reports.trap_spaces import trap_spaces

            for held in islice(trap_spaces(view), most and _MOST_COUNTED + 1):
                self._trap_spaces.append(held)
            self._has_all_trap_spaces = True
        if options.fixed_points:
            return
        if not (options.sample and options.start):  # Which ones a start reaches takes the basins.
            self._keep(view, attractors(view, most, False))
        if options.sample:
            asked = options.sample, options.seed or 0, options.start
            self._keep(view, sampled_attractors(view, most, *asked))
        elif options.basins is not False:
            self._keep(
                view, attractors(view, most, operations=None if options.basins else SHORT_EFFORT)
            )

    def _keep(self, view: View, found: Attractors) -> None:
        self._found = found
        if self.options.trap_spaces:
            from dynalg._reports.trap_spaces import are_trapped

            marks = are_trapped(view.network, found.listed[: len(found.entries)])
            for entry, is_trapped in zip(found.entries, marks, strict=False):
                entry["in_trap_space"] = is_trapped

    def salvage(self, partial: Any) -> None:
        if isinstance(self._subject, View) and not (self._found or self.options.fixed_points):
            self._found = attractors_so_far(self._subject, self.most(_SHOWN))

    def advice(self) -> str:
        options, found, view = self.options, self._found, self._subject
        if not isinstance(view, View) or options.fixed_points or (found and found.has_basins):
            return ""
        if not view.dynamics.has_cycles:
            return _FATES
        return "" if options.sample else f"the attractors are known, and {self._way_out()}"

    def _way_out(self) -> str:
        view = cast(View, self._subject)
        return _SAMPLE if view.dynamics.cycles.size <= SORTED else _FATES

    def closing_remark(self) -> str:
        options, found = self.options, self._found
        if options.basins is not None or options.fixed_points or options.sample:
            return ""
        if not found or found.has_basins:
            return ""
        states, starts, _ = self._sizes()
        left_out = "basins and the depth" if self._depth is None and starts == states else "basins"
        insist = "--basins insists on the basins"
        return f"The {left_out} are out of reach of a short effort; {insist}; {self._way_out()}."

    def _sizes(self) -> tuple[int, int, tuple[str, ...]]:
        """Return the numbers of states and of starting states, and the genes."""
        if isinstance(subject := self._subject, View):
            return subject.network.size, subject.starts, subject.shown.genes
        size = 0 if subject is None else subject.size
        return size, size, subject.genes if isinstance(subject, Table) else ()

    def data(self) -> dict[str, Any]:
        options, found, (states, starts, genes) = self.options, self._found, self._sizes()
        data: dict[str, Any] = {"states": None if self._subject is None else states}
        data["depth"] = self._depth
        if genes:
            data["genes"] = genes
        if options.start and self._subject is not None:
            data["starts"] = starts
        data["fixed_points" if options.fixed_points else "attractors"] = found and found.entries
        if options.sample:
            data["samples"] = options.sample
        if options.phenotype:
            data["outcomes"] = found and list(group_entries(found))
        if options.trap_spaces:
            data["trap_spaces"] = self._trap_spaces
        if (found and not found.is_complete) or options.trap_spaces > self._has_all_trap_spaces:
            data["incomplete"] = True
        return data

    def lines(self) -> Iterator[str]:
        options, found, (states, starts, genes) = self.options, self._found, self._sizes()
        if not (found or self._trap_spaces):
            return
        yield f"states: {to_digits(states)}"
        if genes:
            yield f"genes: {' '.join(genes)}"
        if options.start:
            yield f"starting states: {to_digits(starts)}"
        if found and found.samples:
            yield f"random starts: {to_digits(found.samples)}; estimates have 95% intervals"
        if found and options.fixed_points:
            yield from [f"fixed points: {to_digits(found.total)}", *attractor_lines(found)]
        if isinstance(self._subject, View) and self._trap_spaces:
            yield from self._trap_space_lines(self._subject)
        if self._depth is not None:
            yield f"longest transient: {self._depth}"
        if found and not options.fixed_points:
            yield f"attractors: {to_digits(found.total)}{'' if found.is_complete else _SO_FAR}"
            yield from attractor_lines(found, starts)

    def _trap_space_lines(self, view: View) -> Iterator[str]:
        count = len(self._trap_spaces)
        total = f"over {_MOST_COUNTED}" if count > _MOST_COUNTED else count
        yield f"minimal trap spaces: {total}{'' if self._has_all_trap_spaces else _SO_FAR}"
        yield from (f"  {_subspace(view, held)}" for held in self._trap_spaces[:_SHOWN])
        if count > _SHOWN:
            more = "more" if count > _MOST_COUNTED else counted(count - _SHOWN, "more trap space")
            yield f"  and {more}; --json lists them all"

    def rows(self) -> "Rows | None":
        from dynalg._formats import results

        view, found = self._subject, self._found
        if view is None or found is None:
            return None
        if not isinstance(view, View):
            return results.attractor_rows(view, found.has_basins) if self.is_whole else None
        listed: Iterable[Attractor]
        if not self.is_whole or found.samples or found.groups:
            if not (listed := sorted(found.listed)):
                return None
        elif self.options.fixed_points:
            results.require_rows(found.total)
            listed = (Attractor((state,), None) for state in view.network.fixed_points())
        else:
            results.require_rows(view.dynamics.cycles.size)
            listed = view.dynamics.attractors(found.has_basins)
        outcomes = {
            one.cycle[0]: group.outcome for group in found.groups for one in group.attractors
        }
        return results.gene_rows(view.network, listed, view.shown.genes, outcomes)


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
    return "{" + " ".join(filter(None, on)) + "}" + (f", free: {' '.join(free)}" if free else "")
