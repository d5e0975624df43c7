"""Phenotypes, as the command line gives them."""

from argparse import ArgumentParser
from collections.abc import Iterable

from dynalg._cli.streams import remark
from dynalg._networks.network import Network, space_in
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown


def add_phenotypes(parser: ArgumentParser) -> None:
    """Add the arguments that name phenotypes."""
    purpose = 'a condition, with or without a label: "spread: Metastasis & !Apoptosis"'
    parser.add_argument("phenotypes", nargs="+", metavar="PHENOTYPE", help=purpose)


def add_labels(parser: ArgumentParser) -> None:
    """Add the option that labels attractors by phenotypes."""
    purpose = 'group the attractors by this, as in "Th1: TBET & IFNG"; may be repeated'
    parser.add_argument("--phenotype", action="append", metavar="PHENOTYPE", help=purpose)


def labelled(network: Network, texts: Iterable[str]) -> dict[str, str]:
    """Return each condition under its label, which by default is the condition itself."""
    phenotypes: dict[str, str] = {}
    for text in texts:
        label, colon, condition = text.partition(": ")
        if not colon or space_in(network).gene_named(text):
            label = condition = text
            names = text.split(",")
            if len(names) > 1 and all(space_in(network).gene_named(name.strip()) for name in names):
                remark(f'{shown(text)} is one phenotype: a comma means "and".')
        label = label.strip()
        if phenotypes.setdefault(label, condition) != condition:
            raise InputError(f"two phenotypes are both labelled {shown(label)}")
    return phenotypes
