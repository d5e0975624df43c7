"""Count the fates of the wild type, and of every mutant of a few pins."""

from argparse import ArgumentParser, Namespace

from dynalg._analyses.fates import WAYS_OUT, screen
from dynalg._cli.arguments import NameList, natural
from dynalg._cli.phenotypes import add_phenotypes, tabulate
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--max-size", type=natural, default=1, metavar="N", help="pins in a mutant; by default, 1")
    add("--among", action=NameList, help="pin only these genes")
    add("--workers", type=natural, metavar="N", help="processes; by default, one for each core")
    add("--time-limit-each", type=float, metavar="SECONDS", help="give up a mutant after this")
    add_phenotypes(parser)


def run(options: Namespace) -> int:
    names = "max_size", "among", "workers", "time_limit_each"
    table = tabulate(options, screen, **{name: getattr(options, name) for name in names})
    if table.unreached:
        advice = WAYS_OUT * table.exact
        raise LimitError(f"a limit left out {counted(len(table.unreached), 'mutant')}{advice}")
    return 0
