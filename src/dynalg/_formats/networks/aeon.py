"""AEON's .aeon files."""

import re
from typing import BinaryIO

from dynalg._formats.networks.boolean import remark_on, spelled_in, with_notes
from dynalg._formats.source import Source
from dynalg._formats.wiring import WIRING
from dynalg._networks.model.circuit import Circuit
from dynalg._networks.model.grammar import Dialect, Operator, Rules
from dynalg._networks.model.spelling import WithoutVotes, infix
from dynalg._networks.network import Network
from dynalg._runtime.errors import located
from dynalg._runtime.messages import at_line, shown

_NAME = r"[\w{}]+"
_DIALECT = Dialect(
    name=_NAME,
    negations=("!",),
    operators={
        "^": Operator(5, Circuit.xor),
        "&": Operator(4, Circuit.and_),
        "|": Operator(3, Circuit.or_),
        "=>": Operator(2, Circuit.implies, groups_right=True),
        "<=>": Operator(1, Circuit.iff),
    },
)
_CONSTANTS = ("false", "true")
_REGULATION = re.compile(rf"({_NAME})\s*-[>|?]\??\s*({_NAME})")
_RULE = re.compile(rf"\$\s*({_NAME})\s*:(.*)")


def read(source: Source) -> Network:
    """Read a network in which every regulated variable has a rule."""
    rules = Rules(_DIALECT)
    regulated: dict[str, int] = {}
    declared: set[str] = set()
    lines = list(source.lines())
    for number, line in lines:
        if match := _RULE.fullmatch(line):
            rules.add(match[1], match[2], number)
        elif match := _REGULATION.fullmatch(line):
            rules.declare(match[1], number)
            rules.declare(match[2], number)
            regulated.setdefault(match[2], number)
            declared.add(match[1])
        elif not line.startswith("#"):
            raise at_line(
                number,
                f"expected a regulation such as 'a -> b', a rule such as '$b: a' or a # comment, "
                f"but found '{shown(line)}'",
            )
    for name, number in regulated.items():
        if not rules.lines:
            raise at_line(number, f"with regulations and no rule, this is {WIRING}")
        if name not in rules.lines:
            raise at_line(
                number,
                f"the variable {shown(name)} has a regulator but no rule, so this is a family of "
                f"systems and not one; add a line '${shown(name)}: ...'",
            )
    model = rules.model()
    if undeclared := sorted(rules.names - declared - set(rules.lines)):
        source.remark(
            f"no regulation declares {shown(', '.join(undeclared))}, so AEON would take that for "
            "an unknown parameter; here it is an input, which keeps its value"
        )
    return with_notes(model, lines)


def write(network: Network, stream: BinaryIO) -> None:
    """Write a rule for every gene, and regulations that claim no sign and no effect."""
    circuit = WithoutVotes()
    names, gates, lines = spelled_in(network, circuit, ".aeon", "{}")
    remark_on([name for name in names if not name.isascii()], "AEON will refuse the name of")
    for name, gate in zip(names, gates, strict=True):
        lines += [f"{names[gene]} -?? {name}" for gene in circuit.mentions([gate])]
        with located(f"for {shown(name)} in .aeon, which unlike .bnet and .json has no sums, "):
            rule = infix(circuit, gate, lambda gene, _: names[gene], _CONSTANTS)
        lines.append(f"${name}: {rule}")
    stream.write("\n".join([*lines, ""]).encode())
