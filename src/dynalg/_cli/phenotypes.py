"""What the commands `fates` and `screen` share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from typing import Any

from dynalg._analyses.asking import by_in
from dynalg._analyses.fates import ScreenStopped
from dynalg._analyses.outcomes import Fates, is_screen
from dynalg._cli.arguments import NameList, natural, positive
from dynalg._cli.inputs import Inputs, add_reading, add_start, remark_on_start
from dynalg._cli.output import remark
from dynalg._cli.process import overtime
from dynalg._cli.results import Outputs, add_result
from dynalg._networks.model.own_start import own_start
from dynalg._networks.network import gene_named, model_in
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.messages import shown
from dynalg._runtime.notices import listening


def add_phenotypes(parser: ArgumentParser) -> None:
    """Add the arguments of `fates`."""
    add = parser.add_argument
    add("network", metavar="FILE")
    add(
        "phenotypes",
        nargs="+",
        metavar="PHENOTYPE",
        help='a condition, with or without a label: "spread: Metastasis & !Apoptosis"',
    )
    add_start(parser)
    add(
        "--by",
        action=NameList,
        help="split the table by these genes' starting levels, or by inputs",
    )
    add("--sample", type=positive, metavar="N", help="estimate, from N random starts a condition")
    add("--seed", type=natural, metavar="S", help="the seed of those starts; by default, 0")
    add_result(parser)
    add_reading(parser)


def tabulate(options: Namespace, analysis: Callable[..., Fates], **more: Any) -> Fates:
    """Work out a table, print it and save it. One that is cut short is reported too."""
    if options.seed is not None and options.sample is None:
        raise InputError("--seed applies only with --sample")
    outputs, (network,) = Outputs(options), Inputs(options).networks(options.network)
    phenotypes: dict[str, str] = {}
    for text in options.phenotypes:
        label, colon, condition = text.partition(": ")
        if not colon or gene_named(network, text):
            label = condition = text
            if len(names := text.split(",")) > 1 and all(
                gene_named(network, n.strip()) for n in names
            ):
                remark(f'{shown(text)} is one phenotype: a comma means "and".')
        if phenotypes.setdefault(label := label.strip(), condition) != condition:
            raise InputError(f"two phenotypes are both labelled {shown(label)}")
    more |= {"start": options.start, "by": options.by or ()}
    remark_on_start(network, options.start)
    if options.start is None:
        with listening(lambda _: None):  # The analysis makes any remark on these.
            freed = by_in(network, options.by)
        if start := own_start(model_in(network), freed):
            remark(f"The start is the file's own, {start}; --start true counts every state.")
    try:
        table = analysis(network, phenotypes, sample=options.sample, seed=options.seed or 0, **more)
    except LimitError as stop:
        if isinstance(stop, ScreenStopped) and stop.partial is not None:
            _report(stop.partial, outputs, {"reason": str(stop)})
        else:
            outputs.report({"exact": options.sample is None, "rows": None, "reason": str(stop)})
        raise
    _report(table, outputs, {})
    return table


def _report(table: Fates, outputs: Outputs, more: dict[str, Any]) -> None:
    with overtime():
        if not outputs.is_quiet:
            print(table)
        if outputs.is_json:
            rows = [
                ({"pins": row.pins} if is_screen(table) else {})
                | {"given": row.given, "outcome": row.outcome}
                | {"states": row.states, "total": row.total}
                | ({} if table.exact else {"interval": row.interval})
                for row in table
            ]
            unreached = {"unreached": table.unreached} if is_screen(table) else {}
            outputs.report({"exact": table.exact, "rows": rows} | unreached | more)
        outputs.save(table)
