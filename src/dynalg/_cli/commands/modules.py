"""List a network's modules: its strongly connected sets of genes, regulators first."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from dynalg._cli.arguments import add_saving
from dynalg._cli.attractors import attractor_lines
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.report import Aside, Item, Piece, Report, Saving, Writes
from dynalg._cli.streams import remark
from dynalg._networks.engines.budget import SMALL_EFFORT
from dynalg._networks.network import workings_of
from dynalg._reports.attractors import attractors
from dynalg._runtime.digits import counted

_SHOWN_ATTRACTORS = 8


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("network", metavar="FILE")
    parser.add_argument("--wiring", action="store_true", help="leave out the attractors")
    add_saving(parser, "the network down to each module; a {} in the name stands for its number")
    add_inputs(parser)


class Command(Report):
    writes = Writes.SYSTEMS

    def __init__(self, options: Namespace) -> None:
        super().__init__(options)
        self._modules: list[dict[str, Any]] = []

    def work(self) -> Iterator[Piece]:
        options = self.options
        yield Saving(each="module")
        (network,) = Inputs(options).networks(options.network)
        for genes, states in zip(
            network.modules(), workings_of(network).module_sizes(), strict=True
        ):
            module = {"genes": genes, "regulators": workings_of(network).regulators(genes)}
            self._modules.append(module | {"attractors": None, "states": states})
            if options.output or options.to:
                yield Item(values={"": network.restrict(genes)})
        lacks_basins = False
        for number, entry in enumerate(self._modules, 1):
            yield f"module {number}: {' '.join(entry['genes'])}"
            yield f"  regulators: {' '.join(entry['regulators']) or 'none'}"
            if not options.wiring:
                part = network.restrict(entry["genes"])
                found = attractors(part, self.most(_SHOWN_ATTRACTORS), operations=SMALL_EFFORT)
                entry["attractors"] = found.entries
                lacks_basins |= not found.has_basins
                sizes = counted(len(part.genes), "gene"), counted(found.total, "attractor")
                yield f"  down to here: {', '.join(sizes)}"
                yield from (f"  {line}" for line in attractor_lines(found))
        if not self._modules:
            yield Aside("Every gene is pinned, so there is no module.")
        if lacks_basins:
            remark("Some basins are left out: save that module with -o, and use info --basins.")

    def advice(self) -> str:
        is_slow = self._modules and not self.options.wiring
        return "--wiring lists the modules without their attractors" if is_slow else ""

    def data(self) -> dict[str, Any]:
        return {"modules": self._modules}
