"""BooleanNet's rule files."""

import re

from dynalg._formats.source import Source
from dynalg._networks.circuit import Circuit
from dynalg._networks.network import Network, from_model
from dynalg._networks.rules import Dialect, Operator, Rules
from dynalg._runtime.messages import at_line, shown

_NAME = r"[^\W\d][\w+\-]*"
_DIALECT = Dialect(
    name=rf"{_NAME}|[01]\b",
    negation="not",
    operators={"and": Operator(2, Circuit.both), "or": Operator(1, Circuit.either)},
    random="Random",
)
# A rank orders asynchronous updates, and means nothing when all genes change at once.
_RULE = re.compile(rf"(?:\d+\s*:\s*)?({_NAME})\s*\*\s*=(.*)")
_INITIAL = re.compile(rf"((?:{_NAME}\s*=\s*)+)(?i:true|false|random|[01]|\([\d\s.,]+\))")


def read(source: Source) -> Network:
    """Read a network. Initial values only make their genes known."""
    rules = Rules(_DIALECT)
    for number, whole in source.lines():
        line = whole.split("#")[0].strip()
        if match := _RULE.fullmatch(line):
            rules.add(match[1], match[2], number)
        elif match := _INITIAL.fullmatch(line):
            for name in match[1].split("=")[:-1]:
                rules.declare(name.strip(), number)
        elif line:
            raise at_line(
                number,
                f"expected a rule such as 'A* = not B', an initial value such as 'A = True' or a "
                f"# comment, but found '{shown(line)}'",
            )
    return from_model(rules.model())
