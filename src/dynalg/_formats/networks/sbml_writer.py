"""Writing SBML-qual, which needs no library."""

import re
from itertools import accumulate
from typing import BinaryIO

from dynalg._formats.arrows import unwritable
from dynalg._formats.markup import escaped
from dynalg._formats.networks.boolean import is_refused_by_boolnet, remark_on
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, level_tests
from dynalg._networks.model.spelling import WithoutVotes, WithoutXor, conditions, operands, written
from dynalg._networks.network import Network, model_in
from dynalg._runtime.limits import require

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"
 xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">
<model>"""
_AROUND_MATH = 8  # The elements around a term's math, and the innermost one.
_CELL = "compartment_"


class _Plain(WithoutXor, WithoutVotes):
    """Has only "and", "or" and "not". BoolNet reads <xor/> as "and"."""


def write(network: Network, stream: BinaryIO) -> None:
    """Write a term for each level above 0. An annotation holds what SBML cannot say."""
    model, circuit = model_in(network), _Plain()
    for name in network.genes:
        if name != name.strip():  # Reading trims it.
            raise unwritable(name, "SBML")
    remark_on([*filter(is_refused_by_boolnet, network.genes)], "BoolNet will refuse the name of")
    ids = _ids(model.genes)
    pinned = [key for key, gene in zip(ids, model.genes, strict=True) if gene.pinned is not None]
    jump = model.jump and any(gene.levels > 2 for gene in model.genes)
    rules = conditions(model, circuit)
    inputs = [key for key, gates in zip(ids, rules, strict=True) if not gates]
    lines = [_HEAD]
    if pinned or jump or inputs:
        notes = (
            f'pinned="{" ".join(pinned)}" inputs="{" ".join(inputs)}" jump="{str(jump).lower()}"'
        )
        lines.append(f'<annotation><dynalg xmlns="urn:dynalg" {notes}/></annotation>')
    lines.append(
        f'<listOfCompartments><compartment id="{_CELL}" constant="true"/></listOfCompartments>'
    )
    species = [
        f'<qual:qualitativeSpecies qual:id="{key}" qual:name="{escaped(gene.name)}" '
        f'qual:compartment="{_CELL}" qual:constant="false" qual:maxLevel="{gene.levels - 1}"/>'
        for key, gene in zip(ids, model.genes, strict=True)
    ]
    transitions = []
    for place, gates in enumerate(rules):
        # With no transition, bioLQM would send an input to 0, and AEON would make it a parameter.
        gates = gates or list(level_tests(circuit, place, model.genes[place]))
        transitions += _element("transition", _transition(circuit, gates, place, ids, model.genes))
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


def _transition(
    circuit: Circuit, gates: list[int], place: int, ids: list[str], genes: tuple[Gene, ...]
) -> list[str]:
    key = ids[place]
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
            math = _math(circuit, gate, ids, genes)
            terms.append(
                f'<qual:functionTerm qual:resultLevel="{level}">'
                "<math "
                f'xmlns="http://www.w3.org/1998/Math/MathML">{math}</math>'
                "</qual:functionTerm>"
            )
    return [
        *_element("listOfInputs", inputs),
        *_element("listOfOutputs", [output]),
        *_element("listOfFunctionTerms", terms),
    ]


def _math(circuit: Circuit, gate: int, ids: list[str], genes: tuple[Gene, ...]) -> str:
    """Push negations into the comparisons, since bioLQM's swaps only the levels 0 and 1."""

    def pieces(signed: int) -> list[str | int]:
        sign = 1 if signed > 0 else -1  # A negative number stands for a gate's negation.
        operator, left, right = circuit.gates[abs(signed)]
        if left == TRUE and operator == "^":
            return [-sign * right]
        terms: list[str | int]
        if operator == "is":
            terms = [
                f'<apply><eq/><ci>{ids[left]}</ci><cn type="integer">{level}</cn></apply>'
                for level in range(max(genes[left].levels, 2))
                if (level == right) == (sign > 0)
            ]
        else:
            terms = [sign * inner for inner in operands(circuit, abs(signed))]
        name = "and" if (operator, sign) in (("&", 1), ("|", -1)) else "or"
        return terms if len(terms) == 1 else [f"<apply><{name}/>", *terms, "</apply>"]

    text = written(circuit, gate, pieces)
    depths = accumulate(-1 if closing else 1 for closing in re.findall("<(/?)apply>", text))
    require("nesting", max(depths) + _AROUND_MATH, "a rule in SBML, to be read back,")
    return text
