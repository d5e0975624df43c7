"""The nodes and arcs of DOT text, by Graphviz's grammar. Subgraphs cost no recursion."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice, pairwise

from dynalg._formats.wiring import WIRING, is_signed
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

_TOKEN = re.compile(
    r"(?:[ \t\r\n\f\v]++|(?://|\#)[^\n]*+|/\*.*?\*/)*+"
    r'(?:(-?[0-9.][\w.]*+|[\w\x80-\U0010ffff][\w.\x80-\U0010ffff]*+)|"((?:[^"\\]|\\.)*+)"|(->|--|.|\Z))',
    re.DOTALL,
)
_ESCAPE = re.compile(r'(\\\\)|\\(")|\\\r?\n')
_ANGLE = re.compile("[<>]")
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_UNDIRECTED = "the graph is undirected; a system needs a digraph, with arrows written ->"

_Nodes = dict[str, None]  # A set that keeps its order.


@dataclass
class Digraph:
    """The nodes in the order of their first mention, and each arc with its line."""

    nodes: _Nodes = field(default_factory=dict)
    tails: list[str] = field(default_factory=list)
    heads: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    attributes: list[dict[str, str]] = field(default_factory=list)  # Only if it may be wiring.


@dataclass
class _Scope:
    """A graph or a subgraph. One that is opened again by its name keeps its nodes."""

    nodes: _Nodes = field(default_factory=dict)
    fresh: _Nodes = field(default_factory=dict)  # Those met since it was last opened.
    inner: dict[str, "_Scope"] = field(default_factory=dict)
    ends: list[_Nodes] = field(default_factory=list)  # Of the statement that is being read.
    defaults: dict[str, str] = field(default_factory=dict)  # The attributes of its edges.


class _Tokens:
    """`kind` is "id", a keyword, a sign, or empty at the end."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._start = self._end = self._counted = 0
        self._line = 1
        self.kind = self.value = ""
        self._is_quoted = False
        self.advance()

    def advance(self) -> None:
        found = _TOKEN.match(self._text, self._end)
        if found is None:
            raise self.fault("a token")
        word, quoted, sign = found.groups()
        self._start, self._end = found.span(found.lastindex or 0)[0], found.end()
        self._is_quoted = quoted is not None or sign == "<"
        if word is not None:
            self.kind, self.value = word.lower() if word.lower() in _KEYWORDS else "id", word
        elif quoted is not None:
            self.kind, self.value = "id", _ESCAPE.sub(r"\1\2", quoted) if "\\" in quoted else quoted
        elif sign == "<":
            self._html()
        elif sign == "--":
            raise at_line(self.line(), _UNDIRECTED)
        else:
            self.kind = sign

    def _html(self) -> None:
        depth = 0
        for angle in _ANGLE.finditer(self._text, self._start):
            depth += 1 if angle[0] == "<" else -1
            if not depth:
                self.kind, self.value = "id", self._text[self._start + 1 : angle.start()]
                self._end = angle.end()
                return
        raise self.fault("a > for this <")

    def line(self) -> int:
        self._line += self._text.count("\n", self._counted, self._start)
        self._counted = self._start
        return self._line

    def fault(self, expected: str) -> InputError:
        rest = self._text[self._start : self._start + 100].split("\n")[0].strip()
        found = f"'{shown(rest)}'" if rest else "the end"
        return at_line(self.line(), f"bad DOT: expected {expected} but found {found}")

    def skip(self, kind: str) -> bool:
        if self.kind != kind:
            return False
        self.advance()
        return True

    def take(self, kind: str) -> None:
        if not self.skip(kind):
            raise self.fault(kind)

    def name(self) -> str:
        """Take an id. Quoted ones may be joined by +."""
        if self.kind != "id":
            raise self.fault("a name")
        pieces, is_quoted = [self.value], self._is_quoted
        self.advance()
        while is_quoted and self.skip("+"):
            if not self._is_quoted:
                raise self.fault("a name in quotes")
            pieces.append(self.value)
            self.advance()
        return "".join(pieces)

    def attributes(self) -> list[tuple[int, str, str]]:
        """Take any lists of attributes, and return each one's line, name and value."""
        found = []
        while self.skip("["):
            while not self.skip("]"):
                checkpoint()
                line, name = self.line(), self.name()
                if self.skip("="):
                    found.append((line, name, self.name()))
                if not self.skip(","):
                    self.skip(";")
        return found


def _check_arrows(attributes: list[tuple[int, str, str]], may_be_wiring: bool) -> None:
    """Refuse the attributes that make an edge something other than a step from tail to head."""
    for line, name, value in attributes:
        if is_signed(name, value) and not may_be_wiring:
            raise at_line(line, f"with {shown(name)}={shown(value)}, this is {WIRING}")
        if name == "dir" and value in ("back", "both"):
            raise at_line(
                line, f"dir={value} turns the arrow round; write each as state -> successor"
            )


def digraphs(text: str, may_be_wiring: bool = False) -> Iterator[Digraph]:
    """Yield each graph."""
    tokens = _Tokens(text)
    while True:
        tokens.skip("strict")
        if tokens.kind == "graph":
            raise at_line(tokens.line(), _UNDIRECTED)
        tokens.take("digraph")
        if tokens.kind == "id":
            tokens.name()
        tokens.take("{")
        graph = _body(tokens, may_be_wiring)
        tokens.skip(";")
        if tokens.kind not in ("", "strict", "graph", "digraph"):
            raise tokens.fault("nothing more, or another digraph,")
        yield graph
        if not tokens.kind:
            return


def _body(tokens: _Tokens, may_be_wiring: bool) -> Digraph:
    graph = Digraph()
    scopes = [_Scope(graph.nodes)]
    while True:
        checkpoint()
        scope, line = scopes[-1], tokens.line()
        sets_defaults = tokens.kind == "edge"
        is_of_edges = bool(scope.ends) or sets_defaults
        if tokens.kind in ("{", "subgraph"):
            is_named = tokens.skip("subgraph") and tokens.kind == "id"
            scopes.append(scope.inner.setdefault(tokens.name(), _Scope()) if is_named else _Scope())
            scopes[-1].defaults = scope.defaults | scopes[-1].defaults
            require("nesting", len(scopes), f"line {line}")
            tokens.take("{")
            continue
        if scope.ends or tokens.kind == "id":
            end = fresh = _node_list(tokens, may_assign=not scope.ends)
        elif tokens.skip("}"):
            scopes.pop()
            end, fresh, scope.fresh = scope.nodes, scope.fresh, {}
            if not scopes:
                return graph
            scope = scopes[-1]
        elif tokens.skip(";"):
            continue
        elif tokens.skip("node") or tokens.skip("edge") or tokens.skip("graph"):
            if tokens.kind != "[":
                raise tokens.fault("[")
            end = fresh = {}
        else:
            raise tokens.fault("a statement or a }")
        scope.nodes.update(fresh)
        scope.fresh.update(fresh)
        scope.ends.append(end)
        if not tokens.skip("->"):
            attributes = tokens.attributes()
            if is_of_edges or len(scope.ends) > 1:
                _check_arrows(attributes, may_be_wiring)
            _join(graph, scope.ends, line, may_be_wiring)
            if may_be_wiring:
                own = scope.defaults | {name: value for _, name, value in attributes}
                graph.attributes += [own] * (len(graph.lines) - len(graph.attributes))
                if sets_defaults:
                    scope.defaults = own
            scope.ends = []


def _node_list(tokens: _Tokens, may_assign: bool) -> _Nodes:
    """Read nodes without their ports, or else a setting of the graph, which has none."""
    nodes: _Nodes = {}
    while True:
        name = tokens.name()
        if may_assign and not nodes and tokens.skip("="):
            tokens.name()
            return nodes
        nodes[name] = None
        for _ in range(2):
            if tokens.skip(":"):
                tokens.name()
        if not tokens.skip(","):
            return nodes


def _join(graph: Digraph, ends: list[_Nodes], line: int, may_be_wiring: bool) -> None:
    for tails, heads in pairwise(ends):
        for head in heads if may_be_wiring else islice(heads, 2):  # A state has too many with two.
            checkpoint()
            graph.tails += tails
            graph.heads += [head] * len(tails)
            graph.lines += [line] * len(tails)
