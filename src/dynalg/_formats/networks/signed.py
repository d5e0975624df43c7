"""From a file's arrows, with their signs or weights as written, to a threshold network."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from dynalg._formats import wiring
from dynalg._formats.source import Source
from dynalg._networks.model.sums import decimal
from dynalg._networks.network import Network
from dynalg._networks.thresholds import threshold_network
from dynalg._runtime.errors import InputError, located
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint


class Arrow(NamedTuple):
    """One regulation. Its sign or its weight may be empty."""

    line: int
    source: str
    target: str
    sign: str = ""
    weight: str = ""

    def __str__(self) -> str:
        return f"the arrow from {shown(self.source)} to {shown(self.target)}"


def tie_for(source: Source) -> str:
    """Return what the user says that a tie does, without which wiring has no dynamics."""
    tie: str | None = source.option("tie")
    if tie is None:
        raise InputError(f"the file is {wiring.WIRING}")
    return tie


def network_of(arrows: list[Arrow], source: Source, genes: Iterable[str] = ()) -> Network:
    """Build the network, with any further `genes` as inputs."""
    has_codes = _has_codes(arrows)
    weights: dict[tuple[str, str], Fraction] = {}
    lines: dict[tuple[str, str], int] = {}
    for arrow in arrows:
        checkpoint()
        pair = arrow.source, arrow.target
        with located(f"line {arrow.line}: "):
            weight = _weight(arrow, has_codes)
        if pair in weights:
            fault = "repeats" if weights[pair] == weight else "contradicts"
            raise at_line(
                arrow.line,
                f"{arrow} {fault} the one on line {lines[pair]}; keep one, with the whole weight",
            )
        weights[pair], lines[pair] = weight, arrow.line
    for gene in genes:
        weights.setdefault((gene, gene), Fraction())
    network = threshold_network(weights, tie=tie_for(source))
    spellings: dict[str, str] = {}
    for name in network.genes:
        if (other := spellings.setdefault(name.casefold(), name)) != name:
            source.remark(f"{shown(other)} and {shown(name)} are read as two genes")
    return network


def _has_codes(arrows: list[Arrow]) -> bool:
    """Tell whether the signs are those of .topo, in which 2 inhibits."""
    return not any(arrow.sign.startswith(("-1", "−1")) for arrow in arrows)


def _weight(arrow: Arrow, has_codes: bool) -> Fraction:
    if not arrow.source or not arrow.target:
        raise InputError("this arrow has no " + ("target" if arrow.source else "source"))
    if not arrow.sign and not arrow.weight:
        raise InputError(f"{arrow} has no sign and no weight")
    if not arrow.sign:
        return Fraction(wiring.sign_of(arrow.weight) or number(arrow.weight))
    sign, size = _sign(arrow.sign, has_codes), number(arrow.weight or "1")
    if size < 0 < sign:
        raise InputError(f"{arrow} activates, but has the weight {shown(arrow.weight)}")
    return sign * abs(size)


def _sign(text: str, has_codes: bool) -> int:
    if sign := wiring.sign_of(text):
        return sign
    if not wiring.is_number(text):
        raise InputError(
            f"expected a sign such as +, -, activates or inhibits, not '{shown(text)}'"
        )
    if abs(value := number(text)) == 1:
        return int(value)
    if value == 2 and has_codes:
        return -1
    raise InputError(
        f"{shown(text)} is no sign: 1 activates, and either -1 or 2 inhibits. For weights, head "
        "the column Weight, in a file that is not named .topo"
    )


def number(text: str) -> Fraction:
    """Read a number as a spreadsheet may have written it."""
    if re.fullmatch(r"[-+−]?[1-9][0-9]{0,2},[0-9]{3}", text):
        raise InputError(f"the comma in {text} could mark decimals or thousands; write a point")
    if not wiring.is_number(text):
        raise InputError(f"expected a sign or a weight such as -0.5, not '{shown(text)}'")
    return decimal(text.replace(",", ".").replace("−", "-"))


def is_wiring(edges: Iterable[Mapping[str, str]], source: Source) -> bool:
    """Tell whether a graph whose edges have these attributes is to be read as a network."""
    return source.is_given("tie") and any(
        wiring.is_signed(name, value) for attributes in edges for name, value in attributes.items()
    )


def graph_arrows(edges: list[tuple[int, str, str, Mapping[str, str]]]) -> list[Arrow]:
    """Take each edge's sign and weight from its attributes. Beside bars, an arrowhead activates."""
    has_bars = any(attributes.get("arrowhead") == "tee" for *_, attributes in edges)
    arrows = []
    for line, tail, head, attributes in edges:
        arrow = Arrow(line, tail, head, "", attributes.get("weight", ""))
        signs = [
            value
            for name, value in attributes.items()
            if name not in ("weight", "arrowhead") and wiring.is_signed(name, value)
        ]
        if attributes.get("arrowhead") == "tee":
            signs.append("-")
        elif has_bars and not signs and attributes.get("arrowhead", "normal") in ("normal", "vee"):
            signs.append("+")
        with located(f"line {line}: "):
            if len({_sign(sign, True) for sign in signs}) > 1:
                raise InputError(f"{arrow} both activates and inhibits")
        arrows.append(arrow._replace(sign=signs[0]) if signs else arrow)
    return arrows
