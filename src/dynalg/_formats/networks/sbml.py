"""SBML-qual, read with libSBML."""

import re
from collections import Counter
from typing import Any

from dynalg._formats.markup import walk, xml_text
from dynalg._formats.networks.mathml import IMPLIES, MOST_LEVELS, Translator
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import FALSE, TRUE, Circuit
from dynalg._networks.model.genes import Gene, Model
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError
from dynalg._runtime.extras import need
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown

_EMPTY = "dynalg_empty_apply"
# Missing attributes that do not bear on the dynamics are common in published models.
_HARMLESS = re.compile(r"Qual(\w+Attributes|AttributeRequired\w+|\w*Empty\w+|InputSign\w+)")


def read(source: Source) -> Network:
    """Read a network whose genes may have several levels."""
    libsbml = need("libsbml", "sbml", "reading SBML")
    notes: dict[str, str] = {}  # Those of our own writer.
    document = _parse(libsbml, xml_text(source), notes)  # It owns the memory of all that follows.
    model = document.getModel() and document.getModel().getPlugin("qual")
    if not model or not model.getNumQualitativeSpecies():
        raise InputError("the model has no qualitative species; only SBML-qual is read")
    species: dict[str, Any] = {}
    for one in model.getListOfQualitativeSpecies():
        if not one.getId() or species.setdefault(one.getId(), one) is not one:
            raise at_line(one.getLine(), "this species needs an id of its own")
    transitions = _transitions(libsbml, model, species)
    lowest = dict(re.findall(r"(\w+)=([0-9]{1,3})\b", notes.get("lowest", "")))
    levels = {
        key: _levels(one, transitions.get(key), int(lowest.get(key, 0)))
        for key, one in species.items()
    }
    guessed = {key for key, one in species.items() if not one.isSetMaxLevel()} - set(transitions)
    circuit = Circuit()
    translator = Translator(libsbml, circuit, levels, guessed)
    genes: list[Gene] = []
    pinned, inputs = (set(notes.get(kind, "").split()) for kind in ("pinned", "inputs"))
    forbidden: dict[int, str] = {}
    overruled: list[str] = []
    for (key, one), name in zip(species.items(), _names(species), strict=True):
        gene = Gene(name, None, len(levels[key]), alias=key, lowest=levels[key].start)
        if (transition := transitions.get(key)) is not None and not one.getConstant():
            ruled = _with_rule(gene, transition, circuit, translator, forbidden)
            copying = [circuit.has_level(len(genes), level) for level in range(1, gene.levels)]
            if key not in inputs or list(ruled.targets or ())[1:] != copying:
                gene = ruled
        elif one.getConstant():
            if transition is not None and transition.getNumFunctionTerms():
                overruled.append(name)
            if one.isSetInitialLevel() and one.getInitialLevel() in gene.numbers:
                # BoolNet writes a fixed gene so.
                gene = gene._replace(constant=one.getInitialLevel() - gene.lowest)
        genes.append(gene._replace(pinned=gene.constant) if key in pinned else gene)
    if overruled:
        source.remark(
            "a species that is marked constant keeps its level, so no transition applies to "
            + shown(", ".join(overruled))
        )
    jump = source.option("jump") or notes.get("jump") == "true"
    return from_model(Model(circuit, tuple(genes), jump, forbidden))


def _parse(libsbml: Any, text: str, notes: dict[str, str]) -> Any:
    depth = 0

    def start(name: str, attributes: dict[str, str], line: int) -> None:
        nonlocal depth
        depth += 1
        if name == "dynalg":
            notes.update(attributes)
        require("nesting", depth, f"line {line}")  # libSBML recurses.

    def end(_name: str) -> None:
        nonlocal depth
        depth -= 1

    walk(text, start, end)
    # The text is decoded by now, whatever its own declaration says.
    body = re.sub(r"\A(\s*)<\?xml\s[^>]*>", r"\1", text)
    # libSBML refuses these two, which other tools write.
    body = re.sub(
        r"<((?:\w+:)?)implies(\s*)(?:/>|>\s*</\1implies>)", rf"<\1ci\2>{IMPLIES}</\1ci>", body
    )
    body = re.sub(
        r"<((?:\w+:)?)apply(\s*)(?:/>|>(\s*)</\1apply>)", rf"<\1ci\2>{_EMPTY}</\1ci>\3", body
    )
    document = libsbml.readSBMLFromString('<?xml version="1.0" encoding="UTF-8"?>' + body)
    harmless = {getattr(libsbml, name) for name in dir(libsbml) if _HARMLESS.fullmatch(name)}
    kinds = (libsbml.LIBSBML_CAT_XML, libsbml.LIBSBML_CAT_MATHML_CONSISTENCY)
    for error in map(document.getError, range(document.getNumErrors())):
        relevant = error.getPackage() == "qual" or error.getCategory() in kinds
        if error.isFatal() or (error.isError() and relevant and error.getErrorId() not in harmless):
            raise at_line(error.getLine(), f"bad SBML: {error.getShortMessage().strip()}")
    return document


def _terms(transition: Any) -> list[Any]:
    default = [transition.getDefaultTerm()] if transition.isSetDefaultTerm() else []
    terms = list(transition.getListOfFunctionTerms())
    if len(terms) == 1 and terms[0].isSetMath() and terms[0].getMath().getName() == _EMPTY:
        return []  # CellNOptR writes an input so.
    return [*terms, *default]


def _transitions(libsbml: Any, model: Any, species: dict[str, Any]) -> dict[str, Any]:
    """Return the transition that sets each species, leaving out those with no terms."""
    found: dict[str, Any] = {}
    for transition in model.getListOfTransitions():
        line, outputs = transition.getLine(), list(transition.getListOfOutputs())
        effects = [one.getTransitionEffect() for one in transition.getListOfInputs()]
        if libsbml.INPUT_TRANSITION_EFFECT_CONSUMPTION in effects or any(
            one.getTransitionEffect() == libsbml.OUTPUT_TRANSITION_EFFECT_PRODUCTION
            for one in outputs
        ):
            raise at_line(
                line, "this transition moves tokens, as in a Petri net; it must set levels"
            )
        if not outputs:
            raise at_line(line, "this transition has no output")
        for term in _terms(transition):
            if not term.isSetResultLevel() or term.getResultLevel() < 0:
                raise at_line(term.getLine() or line, "a term needs a resultLevel of 0 or more")
        for key in [one.getQualitativeSpecies() for one in outputs]:
            if key not in species:
                raise at_line(line, f"the output {shown(key)} is not a species")
            has_no_term = not transition.getNumFunctionTerms() and not transition.isSetDefaultTerm()
            if has_no_term and transition.getNumInputs() and not species[key].getConstant():
                raise at_line(
                    line,
                    f"{shown(species[key].getName() or key)} has a regulator but no rule, so this "
                    "is a family of systems and not one; give its transition terms",
                )
            if _terms(transition) and found.setdefault(key, transition) is not transition:
                raise at_line(line, f"a second transition sets {shown(key)}; it may have only one")
    return found


def _levels(species: Any, transition: Any, lowest: int) -> range:
    results = [] if transition is None else [term.getResultLevel() for term in _terms(transition)]
    if species.isSetMaxLevel():
        top = species.getMaxLevel()
    else:
        top = max(1, species.getInitialLevel() if species.isSetInitialLevel() else 0, *results)
    name = shown(species.getId())
    if not lowest <= top < MOST_LEVELS:
        raise at_line(
            species.getLine(), f"{name} must have a maxLevel of {lowest} to {MOST_LEVELS - 1}"
        )
    if max(results, default=0) > top:
        raise at_line(
            transition.getLine(), f"{name} is sent to {max(results)}, above its maxLevel of {top}"
        )
    return range(lowest, top + 1)


def _names(species: dict[str, Any]) -> list[str]:
    """Prefer names to ids, and add the id to a name that repeats."""
    names = [one.getName().strip() or key for key, one in species.items()]
    counts = Counter(names)
    names = [n if counts[n] == 1 else f"{n}({key})" for n, key in zip(names, species, strict=True)]
    return names if len(set(names)) == len(names) else list(species)


def _with_rule(
    gene: Gene, transition: Any, circuit: Circuit, translator: Translator, forbidden: dict[int, str]
) -> Gene:
    targets = [FALSE] * gene.numbers.stop
    for term in transition.getListOfFunctionTerms():
        level = term.getResultLevel()
        targets[level] = circuit.or_(targets[level], translator.condition(term, transition))
    where = f"line {transition.getLine()}: "
    some = clash = FALSE
    for gate in targets:
        some, clash = circuit.or_(some, gate), circuit.or_(clash, circuit.and_(some, gate))
    forbidden[clash] = f"{where}terms with different levels for {shown(gene.name)} hold together"
    if transition.isSetDefaultTerm():
        default = transition.getDefaultTerm().getResultLevel()
        targets[default] = circuit.or_(targets[default], circuit.not_(some))
    else:
        message = f"{where}{shown(gene.name)} has no defaultTerm, and no other term holds"
        forbidden[circuit.not_(some)] = message
    below, targets = circuit.any_of(targets[: gene.lowest]), targets[gene.lowest :]
    forbidden[below] = (
        f"{where}{shown(gene.name)} is sent below {gene.lowest}, the lowest level in the model's "
        "annotation,"
    )
    constant = targets.index(TRUE) if TRUE in targets else None
    return gene._replace(targets=tuple(targets), constant=constant)
