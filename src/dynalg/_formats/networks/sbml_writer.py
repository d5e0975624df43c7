"""Writing SBML-qual, which needs no library."""

import re
from itertools import accumulate
from typing import BinaryIO

from dynalg._formats.arrows import unwritable
from dynalg._formats.fields import EXACT
from dynalg._formats.markup import escaped
from dynalg._formats.networks.boolean import is_refused_by_boolnet, remark_on
from dynalg._formats.networks.mathml import MOST_LEVELS
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model, level_tests
from dynalg._networks.model.spelling import (
    WithoutXor,
    conditions,
    counting_gates,
    operands,
    plain_if_short,
    signed_terms,
    written,
)
from dynalg._networks.network import Network, model_in
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import shown

_HEAD = """<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1"
 xmlns:qual="http://www.sbml.org/sbml/level3/version1/qual/version1" qual:required="true">
<model>"""
_AROUND_MATH = 8  # The elements around a term's math, and the innermost one.
_CELL = "compartment_"
_SHORT_RULE = 20_000  # A count or a sum is written out up to this many gates, or about 1 MB.


def write(network: Network, stream: BinaryIO) -> None:
    """Write a term for each level above 0. An annotation holds what SBML cannot say."""
    model, circuit = model_in(network), WithoutXor()  # BoolNet reads <xor/> as "and".
    for gene in model.genes:
        if gene.name != gene.name.strip():  # Reading trims it.
            raise unwritable(gene.name, "SBML")
        if gene.lowest < 0 or gene.numbers[-1] >= MOST_LEVELS:
            raise InputError(
                f"{shown(gene.name)} has the levels {gene.lowest} to {gene.numbers[-1]}, and SBML "
                f"holds only those from 0 to {MOST_LEVELS - 1}; use .json"
            )
    remark_on([*filter(is_refused_by_boolnet, network.genes)], "BoolNet will refuse the name of")
    ids, rules = _ids(model.genes), conditions(model, circuit)
    lines = [_HEAD, *_annotation(model, ids)]
    lines.append(
        f'<listOfCompartments><compartment id="{_CELL}" constant="true"/></listOfCompartments>'
    )
    species = [
        f'<qual:qualitativeSpecies qual:id="{key}" qual:name="{escaped(gene.name)}" '
        f'qual:compartment="{_CELL}" qual:constant="false" qual:maxLevel="{gene.numbers[-1]}"/>'
        for key, gene in zip(ids, model.genes, strict=True)
    ]
    transitions, adding = [], []
    for place, gates in enumerate(rules):
        # With no transition, bioLQM would send an input to 0, and AEON would make it a parameter.
        gates = gates or list(level_tests(circuit, place, model.genes[place]))
        formulas = [plain_if_short(circuit, gate, _SHORT_RULE) for gate in gates]
        if any(counting_gates(*formula) for formula in formulas[1:]):
            adding.append(model.genes[place].name)
        transitions += _element("transition", _transition(formulas, place, ids, model.genes))
    remark_on(adding, "other tools may refuse a sum, which is too long to write out in the rule of")
    lines += _element("listOfQualitativeSpecies", species) + _element(
        "listOfTransitions", transitions
    )
    stream.write("\n".join([*lines, "</model>", "</sbml>", ""]).encode())


def _annotation(model: Model, ids: list[str]) -> list[str]:
    genes = dict(zip(ids, model.genes, strict=True))
    notes = {
        "pinned": [key for key, gene in genes.items() if gene.pinned is not None],
        "inputs": [key for key, gene in genes.items() if gene.pinned is None and not gene.targets],
        "lowest": [f"{key}={gene.lowest}" for key, gene in genes.items() if gene.lowest],
    }
    if model.jump and any(gene.levels > 2 for gene in model.genes):
        notes["jump"] = ["true"]
    attributes = [f'{name}="{" ".join(words)}"' for name, words in notes.items() if words]
    if not attributes:
        return []
    return [f'<annotation><dynalg xmlns="urn:dynalg" {" ".join(attributes)}/></annotation>']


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
    formulas: list[tuple[Circuit, int]], place: int, ids: list[str], genes: tuple[Gene, ...]
) -> list[str]:
    key = ids[place]
    by_number = dict(zip(genes[place].numbers, formulas, strict=True))
    # MaBoSS makes a node only for a level that has a term, so even one that is never due has one.
    never = Circuit(), FALSE
    due = {number: by_number.get(number, never) for number in range(1, max(by_number) + 1)}
    regulators = {gene for circuit, gate in due.values() for gene in circuit.mentions([gate])}
    inputs = [
        f'<qual:input qual:qualitativeSpecies="{ids[gene]}" qual:transitionEffect="none"/>'
        for gene in sorted(regulators)
    ]
    output = (
        f'<qual:output qual:qualitativeSpecies="{key}" qual:transitionEffect="assignmentLevel"/>'
    )
    terms = ['<qual:defaultTerm qual:resultLevel="0"/>']
    for number, (circuit, gate) in due.items():
        terms.append(
            f'<qual:functionTerm qual:resultLevel="{number}">'
            f'<math xmlns="http://www.w3.org/1998/Math/MathML">{_math(circuit, gate, ids, genes)}'
            "</math></qual:functionTerm>"
        )
    return [
        *_element("listOfInputs", inputs),
        *_element("listOfOutputs", [output]),
        *_element("listOfFunctionTerms", terms),
    ]


def _math(circuit: Circuit, gate: int, ids: list[str], genes: tuple[Gene, ...]) -> str:
    """Push negations into the comparisons, since bioLQM's swaps only the levels 0 and 1."""
    if gate in (FALSE, TRUE):
        return "<true/>" if gate == TRUE else "<false/>"

    def comparison(number: int, relation: str) -> list[str | int]:
        terms, bound = signed_terms(circuit, number)
        if sum([abs(weight) for _, weight in terms]) >= EXACT:
            raise InputError("a sum's weights have too many digits for SBML; use .bnet or .json")
        found: list[str | int] = [f"<apply><{relation}/><apply><plus/>"]
        for inner, weight in terms:
            operator, gene, level = circuit.gates[inner]
            is_gene = operator == "is" and level == 1 and genes[gene].is_boolean
            factor = f"<ci>{ids[gene]}</ci>" if is_gene else inner
            found += [f"<apply><times/><cn>{weight}</cn>", factor, "</apply>"]
        return [*found, f"</apply><cn>{bound}</cn></apply>"]

    def pieces(signed: int) -> list[str | int]:
        sign = 1 if signed > 0 else -1  # A negative number stands for a gate's negation.
        operator, left, right = circuit.gates[abs(signed)]
        if left == TRUE and operator == "^":
            return [-sign * right]
        if operator in ("vote", "sum"):
            return comparison(abs(signed), "gt" if sign > 0 else "leq")
        terms: list[str | int]
        if operator == "is":
            # Other tools give a gene the levels below its lowest too. Those count as its lowest.
            lowest = genes[left].lowest
            terms = [
                f'<apply><eq/><ci>{ids[left]}</ci><cn type="integer">{number}</cn></apply>'
                for number in range(lowest + max(genes[left].levels, 2))
                if (max(number - lowest, 0) == right) == (sign > 0)
            ]
        else:
            terms = [sign * inner for inner in operands(circuit, abs(signed))]
        name = "and" if (operator, sign) in (("&", 1), ("|", -1)) else "or"
        return _in_pairs(name, terms)

    text = written(circuit, gate, pieces)
    depths = accumulate(-1 if closing else 1 for closing in re.findall("<(/?)apply>", text))
    require("nesting", max(depths) + _AROUND_MATH, "a rule in SBML, to be read back,")
    return text


def _in_pairs(name: str, terms: list[str | int]) -> list[str | int]:
    """Nest operands in a balanced tree. In bioLQM, an "or" of three gives 1 in place of a level."""
    if len(terms) == 1:
        return terms
    half = len(terms) // 2
    halves = [*_in_pairs(name, terms[:half]), *_in_pairs(name, terms[half:])]
    return [f"<apply><{name}/>", *halves, "</apply>"]
