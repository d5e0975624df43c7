"""Writing SBML-qual, which needs no library."""

import re
from typing import BinaryIO

from dynalg._formats.arrows import unwritable
from dynalg._formats.markup import escaped
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene
from dynalg._networks.model.spelling import WithoutVotes, conditions, operands, written
from dynalg._networks.network import Network, model_in

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"
 xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">
<model>"""
_CELL = "compartment_"
_OPERATORS = {"&": "and", "|": "or", "^": "xor"}


def write(network: Network, stream: BinaryIO) -> None:
    """Write a term for each level above 0. An annotation holds what SBML cannot say."""
    model, circuit = model_in(network), WithoutVotes()
    for name in network.genes:
        if name != name.strip():  # Reading trims it.
            raise unwritable(name, "SBML")
    ids = _ids(model.genes)
    pinned = [key for key, gene in zip(ids, model.genes, strict=True) if gene.pinned is not None]
    jump = model.jump and any(gene.levels > 2 for gene in model.genes)
    lines = [_HEAD]
    if pinned or jump:
        notes = f'pinned="{" ".join(pinned)}" jump="{str(jump).lower()}"'
        lines.append(f'<annotation><dynalg xmlns="urn:dynalg" {notes}/></annotation>')
    lines.append(
        f'<listOfCompartments><compartment id="{_CELL}" constant="true"/></listOfCompartments>'
    )
    species = [
        f'<qual:qualitativeSpecies qual:id="{key}" qual:name="{escaped(gene.name)}" '
        f'qual:compartment="{_CELL}" qual:constant="false" qual:maxLevel="{gene.levels - 1}"/>'
        for key, gene in zip(ids, model.genes, strict=True)
    ]
    transitions = [
        "\n".join(_element("transition", _transition(circuit, gates, key, ids)))
        for key, gates in zip(ids, conditions(model, circuit), strict=True)
        if gates
    ]
    lines += _element("listOfQualitativeSpecies", species) + _element(
        "listOfTransitions", transitions
    )
    stream.write("\n".join([*lines, "</model>", "</sbml>", ""]).encode())


def _ids(genes: tuple[Gene, ...]) -> list[str]:
    """Keep each gene's id or name where SBML allows it, and make one up otherwise."""
    found = {_CELL: None}
    for gene in genes:
        key = re.sub(r"[^A-Za-z0-9_]|^(?=[0-9])", "_", gene.alias or gene.name)
        while key in found:
            key += "_"
        found[key] = None
    return list(found)[1:]


def _element(name: str, lines: list[str]) -> list[str]:
    return [f"<qual:{name}>", *lines, f"</qual:{name}>"] if lines else []


def _transition(circuit: Circuit, gates: list[int], key: str, ids: list[str]) -> list[str]:
    inputs = [
        f'<qual:input qual:qualitativeSpecies="{ids[gene]}" qual:transitionEffect="none"/>'
        for gene in circuit.mentions(gates[1:])
    ]
    output = (
        f'<qual:output qual:qualitativeSpecies="{key}" qual:transitionEffect="assignmentLevel"/>'
    )
    terms = [f'<qual:defaultTerm qual:resultLevel="{gates.index(TRUE) if TRUE in gates else 0}"/>']
    for level, gate in enumerate(gates):
        if level and gate != FALSE and TRUE not in gates:
            terms.append(
                f'<qual:functionTerm qual:resultLevel="{level}">'
                "<math "
                f'xmlns="http://www.w3.org/1998/Math/MathML">{_math(circuit, gate, ids)}</math>'
                "</qual:functionTerm>"
            )
    return [
        *_element("listOfInputs", inputs),
        *_element("listOfOutputs", [output]),
        *_element("listOfFunctionTerms", terms),
    ]


def _math(circuit: Circuit, gate: int, ids: list[str]) -> str:
    def pieces(number: int) -> list[str | int]:
        operator, left, right = circuit.gates[number]
        if operator == "is":
            return [f'<apply><eq/><ci>{ids[left]}</ci><cn type="integer">{right}</cn></apply>']
        if left == TRUE:
            return ["<apply><not/>", right, "</apply>"]
        return [f"<apply><{_OPERATORS[operator]}/>", *operands(circuit, number), "</apply>"]

    return written(circuit, gate, pieces)
