"""The statements of MaBoSS's files, as lists of tokens."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

NUMBER = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
PREFIXES = ("!", "-", "+")
_LOOSEST_FIRST = ["^", "|", "&", "== !=", "< > <= >=", "+ -", "* /"]
BINDINGS = {sign: at for at, signs in enumerate(_LOOSEST_FIRST, 1) for sign in signs.split()}
_NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(
    r"(?m)(//.*|/\*(?s:.*?)\*/|#(?!cell\b).*|\n)|"
    rf'/\*|"(?:\\.|[^"\\\n])*+"|{NUMBER.pattern}|[$@#]?\w+|&&|\|\||[<>=!]=|\S'
)
# What stands before a setting's "=", with a space between its tokens.
_HEAD = re.compile(r"(?P<name>\$?\w+)|(?P<nodes>\w+|\[ \w+( , \w+)* \]) \. (?P<attribute>\w+)")
_SPELLINGS = {"not": "!", "and": "&", "&&": "&", "or": "|", "||": "|", "xor": "^"}
_POPULATIONS = "is PopMaBoSS's, for populations of cells, which are no finite system"


class Expression(NamedTuple):
    """The tokens of an expression, and the line on which it starts."""

    line: int
    tokens: list[str]


class Setting(NamedTuple):
    """A statement of a .cfg file. It sets a symbol, a parameter, or an attribute of some nodes."""

    line: int
    names: list[str]
    attribute: str
    tokens: list[str]


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line = 1
    for found in _TOKEN.finditer(text):
        checkpoint()
        if found[0] == "/*":
            raise at_line(line, "this comment is never closed")
        if found[0] == "#cell":
            raise at_line(line, f"#cell {_POPULATIONS}")
        if found[1] is None:
            yield line, _SPELLINGS.get(found[0].lower(), found[0])
        line += found[0].count("\n")


def settings_in(text: str) -> Iterator[Setting]:
    """Yield each statement of a .cfg file."""
    statement: list[tuple[int, str]] = []
    for line, token in [*_tokens(text), (0, ";")]:
        if token != ";":
            statement.append((line, token))
        elif statement:
            yield _setting(statement)
            statement = []


def _setting(statement: list[tuple[int, str]]) -> Setting:
    line, words = statement[0][0], [word for _, word in statement]
    signs = [at for at, word in enumerate(words) if word == "="]
    head = _HEAD.fullmatch(" ".join(words[: signs[0]])) if signs else None
    if not head:
        raise at_line(
            line,
            "expected one of MaBoSS's settings, such as '$u = 1;' or 'A.istate = 0;', but found "
            f"'{shown(' '.join(words))}'",
        )
    if len(signs) > 1:
        raise at_line(line, "this setting is not ended by a semicolon")
    names = re.findall(r"[$\w]+", head["name"] or head["nodes"])
    return Setting(line, names, head["attribute"] or "", words[signs[0] + 1 :])


class Declarations:
    """Reads the nodes of a .bnd file, each with its attributes."""

    def __init__(self, text: str) -> None:
        self._tokens = list(_tokens(text))
        self._tokens += [(self._tokens[-1][0] if self._tokens else 1, "")] * 3
        self._at = 0
        self.nodes: dict[str, dict[str, Expression]] = {}
        while self._peek():
            self._declaration()

    def _peek(self, ahead: int = 0) -> str:
        return self._tokens[self._at + ahead][1]

    def _fault(self, message: str) -> InputError:
        return at_line(self._tokens[self._at][0], message)

    def _take(self, pattern: str, wanted: str) -> str:
        if not re.fullmatch(pattern, token := self._peek()):
            found = f"'{shown(token)}'" if token else "the end of the file"
            raise self._fault(f"expected {wanted} but found {found}")
        self._at += 1
        return token

    def _declaration(self) -> None:
        first = self._peek().lower()
        if first in ("division", "death") and self._peek(1) == "{":
            raise self._fault(f"{first} {_POPULATIONS}")
        if (first, self._peek(1), self._peek(2).lower()) == ("targets", ",", "factors"):
            self._at += 3
            return
        is_block = first == "node" and self._peek(1) not in (":", ",")
        self._at += is_block
        if self._peek() in self.nodes:
            raise self._fault(f"there is already a node {shown(self._peek())}")
        attributes = self.nodes[self._take(_NAME.pattern, "a node")] = {}
        if not is_block:
            self._take("[:,]", "'node A { ... }' or 'A : rule'")
            attributes["logic"] = self._expression(is_ended=False)
        else:
            self._take("{", "'{'")
            while self._peek() != "}":
                name = self._take(_NAME.pattern, "an attribute or '}'")
                self._take("=", "'='")
                attributes[name] = self._expression(is_ended=True)  # The last one counts.
            self._at += 1
        self._at += self._peek() == ";"

    def _expression(self, is_ended: bool) -> Expression:
        """Unless it `is_ended` by a semicolon, it stops where a name follows a value."""
        found = Expression(self._tokens[self._at][0], [])
        while (token := self._peek()) not in ("", ";", "}"):
            after_value = found.tokens and re.search(r"[\w.)]$", found.tokens[-1])
            if not is_ended and after_value and _NAME.fullmatch(token):
                break
            if is_ended and token == "=":
                raise at_line(found.line, "this attribute is not ended by a semicolon")
            found.tokens.append(token)
            self._at += 1
        self._at += is_ended and token == ";"
        return found
