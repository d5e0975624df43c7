"""Follow one state of a network to its attractor, and once round that."""

from argparse import ArgumentParser, Namespace

from dynalg._cli.inputs import Inputs, add_genes, add_reading, remark_on_pins
from dynalg._cli.output import remark
from dynalg._cli.results import Outputs, add_result
from dynalg._networks.network import space_in
from dynalg._runtime.errors import LimitError
from dynalg._tables.gene_lists import shown_part
from dynalg._tables.trajectory import projected


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("network", metavar="FILE")
    add(
        "state",
        metavar="STATE",
        nargs="?",
        help='the genes that are on, as in "{CDH1 CI=2}", or a level for each gene, as in 1020; '
        "by default, where the file says that the model starts",
    )
    add_genes(parser)
    add_result(parser)
    add_reading(parser)


def run(options: Namespace) -> int:
    outputs, (network,) = Outputs(options), Inputs(options).networks(options.network)
    shown = shown_part(space_in(network), options.genes)
    try:
        course = network.trajectory(options.state)
    except LimitError as stop:
        outputs.report(
            {"genes": shown.genes, "transient": None, "cycle": None, "reason": str(stop)}
        )
        raise
    if options.state is None:
        remark("It starts where the model's file says.")
    else:
        remark_on_pins(network, options.state)
    if options.genes is not None:
        course = projected(course, shown)
    parts, first = {"transient": course.transient, "cycle": course.cycle}, len(course.transient)
    end = "fixed point:" if len(course.cycle) == 1 else f"cycle of {len(course.cycle)}:"
    digits = len(str(first + len(course.cycle) - 1))
    lines = [
        f"  {step:{digits}}  {shown.name(state)}"
        for step, state in enumerate([*course.transient, *course.cycle])
    ]
    outputs.lines([*["transient:"] * bool(first), *lines[:first], end, *lines[first:]])
    if options.json:
        names = {title: list(map(shown.name, states)) for title, states in parts.items()}
        levels = [shown.levels(state) for states in parts.values() for state in states]
        outputs.report({"genes": shown.genes, **names, "levels": levels})
    outputs.save(course)
    return 0
