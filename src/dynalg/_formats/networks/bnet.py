"""BoolNet's .bnet files."""

import re
from typing import BinaryIO

from dynalg._formats.networks.boolean import spelled_in, with_notes
from dynalg._formats.source import Source
from dynalg._networks.network import Network
from dynalg._networks.rules import BOOLNET, Rules
from dynalg._networks.spelling import WithoutXor, infix
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown

# A spreadsheet may change the separator, quote the cells, and add empty ones.
_SEPARATOR = re.compile(r"[,;\t]")
_PADDING = ' \t,;"'
_HEADER = re.compile(r'(?i)targets?["\s]*+[,;\t]?["\s]*+(factors?|functions?)(\W+probabilities)?')
_PROBABILITY = re.compile(r"[0-9]*\.?[0-9]+")


def read(source: Source) -> Network:
    """Read a network."""
    everything = list(source.lines())
    lines = [(n, bare) for n, line in everything if (bare := line.split("#")[0].strip(_PADDING))]
    start = next((at + 1 for at, (_, line) in enumerate(lines) if _HEADER.fullmatch(line)), 0)
    rules = Rules(BOOLNET)
    doubtful = None
    for number, line in lines[start:]:
        if _HEADER.fullmatch(line):
            raise at_line(number, "a second header; a file holds one network")
        doubtful = _add(rules, number, line) or doubtful
    if doubtful:
        raise doubtful
    for number, line in lines[: max(start - 1, 0)]:
        if _mentions(number, line) & rules.names:
            raise at_line(
                number, "this rule is above the header; if it is a title, start it with #"
            )
    return with_notes(rules.model(), everything)


def _add(rules: Rules, number: int, line: str) -> InputError | None:
    """Add a line's rule. A probability's error is returned, since a repeated target says more."""
    if not (separator := _SEPARATOR.search(line)):
        raise at_line(number, f"expected 'target, rule' but found '{shown(line)}'")
    target, rule = line[: separator.start()], line[separator.end() :]
    *cells, last = _SEPARATOR.split(rule)
    chance = last.strip(_PADDING)
    if "".join(cells).strip(_PADDING) and _PROBABILITY.fullmatch(chance[:30]):
        rule = rule[: -len(last) - 1]
    else:
        chance = "1"
    rules.add(target.strip(_PADDING), rule.strip(_PADDING).replace(";", ","), number)
    if re.fullmatch(r"1(\.0*)?", chance):
        return None
    return at_line(number, f"the probability {shown(chance)} makes the network probabilistic")


def _mentions(number: int, line: str) -> set[str]:
    """Return the genes in a line, if it is a rule."""
    alone = Rules(BOOLNET)
    try:
        _add(alone, number, line)
    except InputError:
        return set()
    return alone.names


def write(network: Network, stream: BinaryIO) -> None:
    """Write a rule for every gene."""
    circuit = WithoutXor()
    names, gates, notes = spelled_in(network, circuit, ".bnet", ".")
    texts = [infix(circuit, gate, lambda gene, _: names[gene]) for gate in gates]
    rules = [f"{name}, {text}" for name, text in zip(names, texts, strict=True)]
    # Brackets tell a gene named "targets" from the header.
    rules = [
        f"{rule.replace(', ', ', (', 1)})" if _HEADER.fullmatch(rule) else rule for rule in rules
    ]
    stream.write("\n".join(["targets, factors", *rules, *notes, ""]).encode())
