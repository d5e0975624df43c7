"""Graphviz's DOT. pydot parses it, unless it is a plain list of nodes, arrows and attributes.

pydot takes milliseconds for each statement, and tells no line for an arrow.
"""

import re
import threading
import warnings
from collections.abc import Iterator, Mapping
from typing import Any, BinaryIO

from dynalg._formats.arrows import named_arrows, unwritable
from dynalg._formats.building import from_arrows, nowhere, on_lines
from dynalg._formats.source import Source
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.extras import need
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint, seconds_left
from dynalg._tables.table import Table, is_named

_STRING = r'"(?:[^"\\]|\\.)*+"'
_PLAIN_STRING = r'"(?:[^"\\]|\\[^\r\n])*+"'
_PLAIN_ID = (
    r"(?:(?:[0-9]++|(?!(?i:node|edge|(?:sub|di)?graph|strict)\b)[A-Za-z_]\w*+)(?![\w.])"
    rf"|{_PLAIN_STRING})"
)
_SETTING = rf"{_PLAIN_ID}\s*+=\s*+(?:-?[0-9]++(?:\.[0-9]++)?(?![\w.])|{_PLAIN_ID})"
_ATTRIBUTES = rf"\s*+\[(?:\s*+{_SETTING}\s*+,?)*+\s*+\]"
_PLAIN_OPENING = re.compile(rf"\s*+(?:strict\s++)?digraph(?:\s++{_PLAIN_ID})?\s*+\{{")
_PLAIN_STATEMENT = re.compile(
    rf"\s*+(?:(?:node|edge|graph){_ATTRIBUTES}|{_SETTING}"
    rf"|({_PLAIN_ID})(?:\s*+->\s*+({_PLAIN_ID}))?+(?:{_ATTRIBUTES})?+)(?:\s*+;)?+"
)
# What pydot does not check, with the strings and comments that could hide it. The closing quote is
# optional, or a string that is left open would be scanned again from each quote inside it.
_MARKS = re.compile(
    rf"(?s){_STRING}?|//[^\r\n]*|#[^\r\n]*|/\*.*?(?:\*/|\Z)|<(?:[^<>]|<[^<>]*+>)*+>|--|[{{}}]"
)
_DEEPEST = 8  # pydot's time doubles with each level of subgraphs.
_UNDIRECTED = "the graph is undirected; a system needs a digraph, with arrows written ->"

_parsing = threading.Lock()  # pydot's grammar is shared, and not safe in threads.


def read(source: Source) -> Iterator[Table]:
    """Read each graph. A node's id is the state's name, and attributes are ignored."""
    text = source.text()
    if "\n" not in text:  # Otherwise a lone carriage return is part of a name.
        text = text.replace("\r", "\n")
    if (table := _read_plain(text)) is not None:
        yield table
        return
    for graph in _parse(text):
        if graph.get_type() != "digraph":
            raise InputError(_UNDIRECTED)
        arrows: list[tuple[str, str]] = []
        states = _walk(graph.obj_dict, arrows)
        yield _table([tail for tail, _ in arrows], [head for _, head in arrows], states, None)


def _read_plain(text: str) -> Table | None:
    if not (match := _PLAIN_OPENING.match(text)):
        return None
    tails, heads, states, lines = [], [], [], []
    at, line = match.end(), match[0].count("\n") + 1
    while match := _PLAIN_STATEMENT.match(text, at):
        checkpoint()
        at, line = match.end(), line + match[0].count("\n")
        if match[2]:
            tails.append(_unquoted(match[1]))
            heads.append(_unquoted(match[2]))
            lines.append(line)
        elif match[1]:
            states.append(_unquoted(match[1]))
    return _table(tails, heads, [*tails, *states], lines) if text[at:].strip() == "}" else None


class _Watched(str):
    """Text that polls the time limit as a parser looks at it."""

    def __getitem__(self, index: Any) -> str:
        checkpoint()
        return super().__getitem__(index)


def _parse(text: str) -> list[Any]:
    if not text.strip():
        raise InputError("the file is empty")
    if seconds_left() is not None:
        text = _Watched(text)
    depth = 0
    for mark in _MARKS.finditer(text):
        depth += (mark[0] == "{") - (mark[0] == "}")
        if mark[0] == "--":
            raise at_line(text.count("\n", 0, mark.start()) + 1, _UNDIRECTED)
        if depth > _DEEPEST:
            raise LimitError(f"subgraphs are nested more than {_DEEPEST} deep; flatten them")
    with _parsing, warnings.catch_warnings(action="ignore"):
        grammar = need("pydot.dot_parser", "graphs", "reading DOT").graphparser
        pyparsing = need("pyparsing", "graphs", "reading DOT")
        try:
            # pydot's own entry point prints its errors, and ignores what follows a graph.
            return list(grammar.parse_string(text, parse_all=True))
        except pyparsing.ParseBaseException as error:
            found = shown(error.line.strip())
            raise at_line(error.lineno, f"bad DOT at column {error.column} of '{found}'") from None


def _walk(graph: Mapping[str, Any], arrows: list[tuple[str, str]]) -> list[str]:
    """Collect a graph's arrows, and return its nodes in the order of their first mention."""
    kinds = ("nodes", "edges", "subgraphs")
    items = [item for kind in kinds for same in graph[kind].values() for item in same]
    nodes = []
    for item in sorted(items, key=lambda item: item["sequence"]):
        checkpoint()
        if "points" in item:
            tails, heads = (
                [_node(end)] if isinstance(end, str) else _walk(end, arrows)
                for end in item["points"]
            )
            arrows += [(tail, head) for tail in tails for head in heads[:2]]  # Two are too many.
            nodes += tails + heads
        elif "nodes" in item:
            nodes += _walk(item, arrows)
        elif item["name"].lower() not in ("node", "edge", "graph"):
            nodes.append(_node(item["name"]))
    return list(dict.fromkeys(nodes))


def _node(text: str) -> str:
    """Return the id in a node's mention, without its port."""
    if text.startswith("<"):
        return text[1 : text.rfind(">")]
    match = re.match(_STRING, text, re.DOTALL)
    return _unquoted(match[0] if match else text.partition(":")[0])


def _unquoted(text: str) -> str:
    if not text.startswith('"'):
        return text
    return re.sub(r'(\\\\)|\\(")', r"\1\2", text[1:-1]) if "\\" in text else text[1:-1]


def _table(tails: list[str], heads: list[str], states: list[str], lines: list[int] | None) -> Table:
    # Graphviz shows a doubled backslash as one. So do we, unless that would merge two states.
    ids = {*states, *heads}
    if len({text.replace("\\\\", "\\") for text in ids}) == len(ids):
        tails, heads, states = (
            [text.replace("\\\\", "\\") for text in texts] for texts in (tails, heads, states)
        )
    return from_arrows(tails, heads, nowhere if lines is None else on_lines(lines), states)


def write(table: Table, stream: BinaryIO) -> None:
    """Write one arrow to a line."""
    blocks = named_arrows(table, _quoted)
    stream.write(b"digraph {\n")
    for block in blocks:
        lines = []
        for tail, head in block:
            # Graphviz would show an entity as its character, and take % for an unnamed node.
            if is_named(table) and ("&" in tail or tail.startswith('"%')):
                lines.append(f"  {tail} [label={tail.replace('&', '&amp;')}];\n")
            lines.append(f"  {tail} -> {head};\n")
        stream.write("".join(lines).encode())
    stream.write(b"}\n")


def _quoted(name: str) -> str:
    if "\0" in name:
        raise unwritable(name, "DOT")
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'
