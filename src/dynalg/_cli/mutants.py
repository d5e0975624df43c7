"""The options that choose mutants."""

import re
from argparse import ArgumentParser, Namespace
from typing import Any

from dynalg._cli.arguments import NameList, natural
from dynalg._cli.inputs import Inputs
from dynalg._networks.network import Network, space_in
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import shown
from dynalg._tables.gene_lists import readings


def add_among(parser: ArgumentParser) -> None:
    """Add the options that say which pins to try."""
    add = parser.add_argument
    add("--among", action=NameList, help="pin only these genes; as A=0, only at that level")
    add("--knockouts", action="store_true", help="pin genes only at their lowest level")


def add_mutants(parser: ArgumentParser) -> None:
    """Add the options of `screen` and `perturb`."""
    add = parser.add_argument
    add("--max-size", type=natural, metavar="N", help="pins in a mutant; by default, 1")
    add_among(parser)
    purpose = 'in place of all mutants, this one: "adenoma: APC=0,Ras=1"; may be repeated'
    add("--mutant", action="append", metavar="NAME:PINS", help=purpose)
    purpose = "likewise, a sheet with a column of names, and then a column for each gene"
    add("--mutants", metavar="FILE", help=purpose)


def mutants_asked(options: Namespace, inputs: Inputs, network: Network) -> dict[str, Any]:
    """Return those options as `screen` and `perturb` take them."""
    named = None
    if options.mutants is not None or options.mutant:
        named = {} if options.mutants is None else inputs.mutant_sheet(options.mutants, network)
        for text in options.mutant or ():
            with located(f"--mutant {shown(text)}: "):
                name, pins = _mutant(text, network)
                if named.setdefault(name, pins) is not pins:
                    raise InputError(f"there is already a mutant named {shown(name)}")
    most = 1 if options.max_size is None else options.max_size
    return {
        "mutants": named,
        "max_size": most,
        "among": options.among,
        "knockouts": options.knockouts,
    }


def _mutant(text: str, network: Network) -> tuple[str, dict[str, int]]:
    """A name ends at the first colon after which the rest is a list of pins."""
    places = space_in(network).places
    starts = [0, *[colon.end() for colon in re.finditer(":", text)]]
    for start in starts:
        try:
            items = readings(text[start:], places)[0]
        except InputError:
            if start == starts[-1]:
                raise
            continue
        pins: dict[str, int] = {}
        for gene, level in items:
            if level is None or pins.setdefault(gene, level) != level:
                raise InputError(f"give {shown(gene)} one level, as in {shown(gene)}=0")
        name = text[: max(start - 1, 0)].strip()
        return name or " ".join([f"{gene}={level}" for gene, level in pins.items()]), pins
    raise AssertionError
