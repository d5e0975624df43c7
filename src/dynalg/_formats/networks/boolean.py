"""What the formats of Boolean rules share, with the comments that note pins and inputs."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from dynalg._networks.model.circuit import FALSE, TRUE, Circuit, Gate
from dynalg._networks.model.false_names import is_level
from dynalg._networks.model.genes import Model
from dynalg._networks.model.grammar import COMMON, NAME
from dynalg._networks.model.spelling import conditions, is_plain
from dynalg._networks.network import Network, from_model, model_in
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._runtime.notices import notice

_NOTE = re.compile(r"# dynalg: (pinned|input) (\S+?)[,;\t]*")


class Spelled(NamedTuple):
    """A name and a gate for each gene, and the comments."""

    names: list[str]
    gates: list[int]
    notes: list[str]


def spelled_in(network: Network, circuit: Circuit, format: str, extra: str) -> Spelled:
    """Build the rules in a circuit. Besides letters and digits, a name may hold `extra`."""
    genes, found = model_in(network).genes, Spelled([], [], [])
    for place, (gene, gates) in enumerate(
        zip(genes, conditions(model_in(network), circuit), strict=True)
    ):
        if not gene.is_boolean:
            raise InputError(
                f"{shown(gene.name)} has the levels {gene.lowest} to {gene.numbers[-1]}, and "
                f"{format} holds only Boolean genes; use .sbml or .json"
            )
        spellings = [gene.name, "" if gene.alias in network.genes else gene.alias or ""]
        name = next((n for n in spellings if is_plain(re.sub(f"[{extra}]", "", n))), None)
        if name is None and format == ".bnet" and re.fullmatch(NAME, gene.name):
            name = gene.name if re.search(r"[^\w.]", gene.name) else None
        if name is None or is_level(name, network.genes, True):
            raise InputError(
                f"the gene name {shown(gene.name)} cannot be written in {format}; use .sbml or "
                ".json"
            )
        found.names.append(name)
        found.gates.append(gates[1] if gates else circuit.has_level(place, 1))
        if not gates or gene.pinned is not None:
            found.notes.append(f"# dynalg: {'pinned' if gates else 'input'} {name}")
    return found


def is_refused_by_boolnet(name: str) -> bool:
    """Tell whether a name starts with a digit, or is one of BoolNet's functions."""
    return name[:1].isdigit() or name.lower() in (*COMMON.functions, "timeis", "timegt", "timelt")


def remark_on(genes: list[str], lead: str) -> None:
    """Tell of the genes that another tool will not read as they are written."""
    if genes:
        notice(f"{lead} {', '.join(map(shown, genes))}")


def with_notes(model: Model, lines: Iterable[tuple[int, str]]) -> Network:
    """Apply the comments, each only if its gene still has the rule that was written for it."""
    notes = {(note[1], note[2]) for _, line in lines if (note := _NOTE.fullmatch(line))}
    genes = list(model.genes)
    for place, gene in enumerate(genes):
        if gene.targets is not None:
            if ("pinned", gene.name) in notes and gene.targets[1] in (FALSE, TRUE):
                genes[place] = gene._replace(pinned=gene.targets[1])
            elif ("input", gene.name) in notes and model.circuit.gates[gene.targets[1]] == Gate(
                "is", place, 1
            ):
                genes[place] = gene._replace(targets=None)
    return from_model(model._replace(genes=tuple(genes)))
