"""Split the notation into tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dynalg._runtime.digits import from_digits
from dynalg._runtime.errors import ParseError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import printable
from dynalg._runtime.watch import checkpoint

_TOKEN = re.compile(
    r"""
      (?P<skip>[\s$~&\ufeff]+ | \\[,;:!\ \\]
        | \\(?:left|right|[bB]igg?[lr]?|q?quad|mathbf|mathrm|forest)(?![A-Za-z]))
    | (?P<number>[0-9]+)
    | (?P<raised>[⁰¹²³⁴⁵⁶⁷⁸⁹]+)
    | (?P<cycle>C_?[0-9]+ | C[₀-₉]+)
    | (?P<cycle_of>C_?\{ | C[(\[] | \\cycle\s*\{)
    | (?P<name>[A-Za-zΑ-Ωα-ω](?:_?[0-9]+ | [₀-₉]+ | _[A-Za-z] | _\{\w+\})?)
    | (?P<list>\[[^\[\]]*\])
    | (?P<within><= | [≤⩽] | \\le(?:q|qslant)?(?![A-Za-z]))
    | (?P<holds>>= | [≥⩾] | \\ge(?:q|qslant)?(?![A-Za-z]))
    | (?P<also>;)
    | (?P<over>/)
    | (?P<trees>< | ⟨ | \\langle)
    | (?P<empty>∅ | \\(?:varnothing|emptyset)(?![A-Za-z]))
    | (?P<power>\^ | \*\*)
    | (?P<times>[*·×⋅∗] | \\(?:cdot|times)(?![A-Za-z]))
    | (?P<plus>\+)
    | (?P<minus>[-−–])
    | (?P<equals>==?)
    | (?P<open>[({])
    | (?P<close>[)}\]])
    """,
    re.VERBOSE | re.DOTALL,
)
_ANGLE = re.compile(r"(<|⟨|\\langle)|>|⟩|\\rangle")
_PLAIN_DIGITS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉", "0123456789" * 2)
_HINTS = {
    "[": "a successor list needs its ], and holds only numbers; group with ( and )",
    ">": "this bracket closes nothing; for 'has as a part', write >=",
    ".": "numbers are whole",
}


class Token(NamedTuple):
    """A piece of the notation, and the offset at which it starts."""

    kind: str
    text: str
    at: int


def place(text: str, at: int) -> str:
    """Describe an offset for a message."""
    if at >= len(text):
        return "at the end"
    line, column = text.count("\n", 0, at) + 1, at - text.rfind("\n", 0, at)
    near = printable(text[at : at + 20].partition("\n")[0])
    return f"at {f'line {line}, ' if line > 1 else ''}column {column} ('{near}')"


def fault(text: str, at: int, cause: str) -> ParseError:
    """Return the error for bad notation."""
    return ParseError(f"{place(text, at)}: {cause}", at)


def number_in(text: str) -> int:
    """Read the digits at the end of a token, within the limit on digits."""
    digits = text.translate(_PLAIN_DIGITS).lstrip("C_")
    require("digits", len(digits), "a number in the text")
    return from_digits(digits)


def plain_name(text: str) -> str | None:
    """Return the one spelling of a name, as ``A_1`` for ``A_{1}``; `None` if it is no name."""
    found = _TOKEN.fullmatch(text)
    if found is None or found.lastgroup != "name" or text == "C":
        return None
    subscript = text[1:].translate(_PLAIN_DIGITS).strip("_{}")
    return f"{text[0]}_{subscript}" if subscript else text[0]


def _end_of_trees(text: str, at: int) -> int:
    depth = 0
    for found in _ANGLE.finditer(text, at):
        depth += 1 if found[1] else -1
        if not depth:
            return found.end()
    raise fault(text, at, "the trees that begin here need their >; for 'is part of', write <=")


def tokens(text: str) -> Iterator[Token]:
    """Yield the tokens, and then one of the kind "end"."""
    at = 0
    while at < len(text):
        checkpoint()
        found = _TOKEN.match(text, at)
        if found is None:
            raise fault(text, at, _HINTS.get(text[at], "this is not part of the notation"))
        end = _end_of_trees(text, at) if found.lastgroup == "trees" else found.end()
        if found.lastgroup != "skip":
            yield Token(str(found.lastgroup), text[at:end], at)
        at = end
    yield Token("end", "", at)
