"""GraphML, with any namespace or none."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import BinaryIO

from dynalg._formats.arrows import named_arrows
from dynalg._formats.building import from_arrows, on_lines
from dynalg._formats.markup import escaped, walk, xml_text
from dynalg._formats.networks import signed
from dynalg._formats.source import Source
from dynalg._formats.wiring import WIRING, is_signed
from dynalg._networks.network import Network
from dynalg._runtime.messages import at_line, shown
from dynalg._tables.table import Table


@dataclass
class _Graph:
    nodes: list[str] = field(default_factory=list)
    tails: list[str] = field(default_factory=list)
    heads: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    labels: dict[str, dict[str, str]] = field(default_factory=dict)  # By attribute, then by node.
    attributes: list[dict[str, str]] = field(default_factory=list)  # Only if it may be wiring.

    def subject(self, source: Source) -> Table | Network:
        """Name states or genes by a "name" or "label" that tells all nodes apart, or else by id."""
        ids = {*self.nodes, *self.tails, *self.heads}
        columns = [self.tails, self.heads, self.nodes]
        for attribute in ("name", "label"):
            names = self.labels.get(attribute, {})
            if len(set(names.values()) - {""}) == len(ids):
                columns = [[names[node] for node in column] for column in columns]
                break
        tails, heads, nodes = columns
        if signed.is_wiring(self.attributes, source):
            edges = zip(self.lines, tails, heads, self.attributes, strict=True)
            return signed.network_of(signed.graph_arrows(list(edges)), source, nodes)
        return from_arrows(tails, heads, on_lines(self.lines), nodes)


class _Reader:
    def __init__(self, may_be_wiring: bool) -> None:
        self._may_be_wiring = may_be_wiring
        self._edge_defaults: dict[str, str] = {}
        self.graphs: list[_Graph] = []
        self._open: list[tuple[str, dict[str, str]]] = []
        self._defaults: list[str | None] = []  # The edgedefault of each open graph.
        self._keys: dict[str, str] = {}
        self._text: list[str] = []

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        if not self._open and name != "graphml":
            raise at_line(line, f"expected <graphml>, not <{shown(name)}>")
        if self._open and self._open[-1][0] in ("data", "default", "foreign"):
            name = "foreign"  # What other programs keep there may use our elements' names.
        self._open.append((name, attributes))
        self._text.clear()
        if name == "key":
            self._keys[attributes.get("id", "")] = attributes.get("attr.name", "").lower()
        elif name == "graph":
            if not self._defaults:
                self.graphs.append(_Graph())
            self._defaults.append(attributes.get("edgedefault"))
        elif name in ("node", "edge", "hyperedge"):
            self._add(name, attributes, line)

    def _add(self, name: str, attributes: dict[str, str], line: int) -> None:
        if name == "hyperedge" or not self._defaults:
            raise at_line(line, f"a <{name}> cannot stand here")
        for required in ("id",) if name == "node" else ("source", "target"):
            if required not in attributes:
                raise at_line(line, f"this <{name}> has no {required}")
        graph = self.graphs[-1]
        if name == "node":
            graph.nodes.append(attributes["id"])
            return
        if attributes.get("directed", self._defaults[-1]) not in ("true", "1", "directed"):
            raise at_line(line, 'this edge is undirected; a system needs edgedefault="directed"')
        graph.tails.append(attributes["source"])
        graph.heads.append(attributes["target"])
        graph.lines.append(line)
        if self._may_be_wiring:
            graph.attributes.append(dict(self._edge_defaults))

    def characters(self, text: str) -> None:
        self._text.append(text)

    def end(self, _: str) -> None:
        name, attributes = self._open.pop()
        if name == "graph":
            self._defaults.pop()
        elif name == "default" and self._open[-1][1].get("for") == "edge":
            key = self._keys.get(self._open[-1][1].get("id", ""), "")
            self._edge_defaults[key] = "".join(self._text).strip()
        elif name == "data":
            self._keep(self._keys.get(attributes.get("key", ""), ""), "".join(self._text))

    def _keep(self, key: str, value: str) -> None:
        owner, attributes = self._open[-1]
        if owner == "node" and key in ("name", "label"):
            self.graphs[-1].labels.setdefault(key, {})[attributes["id"]] = value
        elif owner == "edge" and self._may_be_wiring:
            self.graphs[-1].attributes[-1][key] = value.strip()
        elif owner == "edge" and is_signed(key, value.strip()):
            line = self.graphs[-1].lines[-1]
            raise at_line(line, f"with the {shown(key)} {shown(value)}, this is {WIRING}")


def read(source: Source) -> Iterator[Table | Network]:
    """Read each graph."""
    reader = _Reader(source.is_given("tie"))
    walk(xml_text(source), reader.start, reader.end, reader.characters)
    return (graph.subject(source) for graph in reader.graphs)


def write(table: Table, stream: BinaryIO) -> None:
    """Write the nodes, with the states' names as ids, and then the edges."""
    stream.write(
        b'<?xml version="1.0" encoding="UTF-8"?>\n'
        b'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        b'<graph edgedefault="directed">\n'
    )
    for template in ('<node id="{0}"/>\n', '<edge source="{0}" target="{1}"/>\n'):
        for block in named_arrows(table, escaped):
            stream.write("".join([template.format(*arrow) for arrow in block]).encode())
    stream.write(b"</graph>\n</graphml>\n")
