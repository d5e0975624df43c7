"""Graphviz's DOT."""

from collections.abc import Iterator
from typing import BinaryIO

from dynalg._formats.arrows import named_arrows, unwritable
from dynalg._formats.building import from_arrows, on_lines
from dynalg._formats.graphs.dot_grammar import Digraph, digraphs
from dynalg._formats.networks import signed
from dynalg._formats.source import Source
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError
from dynalg._tables.table import Table, is_named


def read(source: Source) -> Iterator[Table | Network]:
    """Read each graph. A node's id is the state's name, whatever its label."""
    text = source.text()
    if not text.strip():
        raise InputError("the file is empty")
    # Beside line feeds, a lone carriage return is part of a name.
    for graph in digraphs(
        text if "\n" in text else text.replace("\r", "\n"), source.is_given("tie")
    ):
        if signed.is_wiring(graph.attributes, source):
            edges = zip(graph.lines, graph.tails, graph.heads, graph.attributes, strict=True)
            yield signed.network_of(signed.graph_arrows(list(edges)), source, graph.nodes)
        else:
            yield _table(graph)


def _table(graph: Digraph) -> Table:
    tails, heads, states = graph.tails, graph.heads, [*graph.tails, *graph.nodes]
    # Graphviz shows a doubled backslash as one. So do we, unless that would merge two states.
    ids = {*states, *heads}
    if len({text.replace("\\\\", "\\") for text in ids}) == len(ids):
        tails, heads, states = (
            [text.replace("\\\\", "\\") for text in texts] for texts in (tails, heads, states)
        )
    return from_arrows(tails, heads, on_lines(graph.lines), states)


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
