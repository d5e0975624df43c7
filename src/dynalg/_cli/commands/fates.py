"""Count a network's starting states by the phenotypes of the attractors in which they end."""

from argparse import ArgumentParser, Namespace

from dynalg._analyses.fates import fates
from dynalg._cli.phenotypes import add_phenotypes, tabulate


def add_arguments(parser: ArgumentParser) -> None:
    add_phenotypes(parser)


def run(options: Namespace) -> int:
    tabulate(options, fates)
    return 0
