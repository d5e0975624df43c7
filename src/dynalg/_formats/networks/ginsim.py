"""GINsim's regulatory graphs: .ginml, and .zginml, which is a zip archive that holds one."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterable
from dataclasses import dataclass, field

from dynalg._formats.building import number_on
from dynalg._formats.markup import walk, xml_text
from dynalg._formats.networks.mathml import MOST_LEVELS
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import FALSE, Circuit
from dynalg._networks.model.genes import Gene, Model, level_tests
from dynalg._networks.network import Network, from_model
from dynalg._notation.expressions import evaluated
from dynalg._runtime.errors import InputError, LimitError, located
from dynalg._runtime.messages import at_line, shown
from dynalg._runtime.watch import checkpoint

_ENTRIES = ("ginml", "GINsim-data/regulatoryGraph.ginml")
_MOST_BYTES = 1 << 27  # Of the graph in an archive.
_TOKEN = re.compile(r"[!&|()]|[^\s!&|()]+")


@dataclass
class _Node:
    levels: int
    is_input: bool
    # Each has a line, a target level, and the text of a context or of a formula.
    parameters: list[tuple[int, int, str]] = field(default_factory=list)
    formulas: list[tuple[int, int, str]] = field(default_factory=list)


@dataclass
class _Edges:
    """Those into one node. An interaction is a regulator with a threshold."""

    thresholds: dict[str, set[int]] = field(default_factory=dict)
    by_id: dict[str, tuple[str, int]] = field(default_factory=dict)
    tops: dict[tuple[str, int], int] = field(default_factory=dict)  # Older files' maxvalue.


class _Graph:
    """Collects the elements that bear on the dynamics."""

    def __init__(self) -> None:
        self.order: list[str] | None = None
        self.nodes: dict[str, _Node] = {}
        self.edges: dict[str, _Edges] = {}
        self.ends: dict[str, int] = {}  # Where each is first named.
        self._node: _Node | None = None
        self._value: int | None = None

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        def given(key: str, default: str = "") -> str:
            if not (text := attributes.get(key, "").strip() or default):
                raise at_line(line, f"this {name} has no {key}")
            return text

        def level(text: str, levels: int = MOST_LEVELS) -> int:
            return number_on(line, text, levels - 1, 0)

        node = self._node
        if name == "graph":
            if (kind := given("class")) != "regulatory" or self.order is not None:
                raise at_line(line, f"only one regulatory graph is read, and this is {shown(kind)}")
            self.order = attributes.get("nodeorder", "").split()
        elif name == "node":
            is_input = attributes.get("input", "").lower() in ("true", "1")
            self._node = node = _Node(level(given("maxvalue")) + 1, is_input)
            if self.nodes.setdefault(given("id"), node) is not node:
                raise at_line(line, f"there is already a node {shown(given('id'))}")
            if base := level(given("basevalue", "0"), node.levels):
                node.parameters.append((line, base, ""))
        elif name == "parameter" and node:
            context = attributes.get("idActiveInteractions", "")
            node.parameters.append((line, level(given("val"), node.levels), context))
        elif name == "value" and node:
            self._value = level(given("val"), node.levels)
        elif name == "exp" and node and self._value is not None:
            node.formulas.append((line, self._value, attributes.get("str", "")))
        elif name == "edge":
            regulator, key = given("from"), attributes.get("id", "")
            for end in (regulator, given("to")):
                self.ends.setdefault(end, line)
            effects = [level(e.partition(":")[0]) for e in attributes.get("effects", "").split()]
            found = {f"{key}:{t}": t for t in effects} or {key: level(given("minvalue", "1"))}
            edges = self.edges.setdefault(given("to"), _Edges())
            edges.thresholds.setdefault(regulator, set()).update(found.values())
            edges.by_id |= {key: (regulator, t) for key, t in found.items()}
            if not effects and given("maxvalue", "max").isdigit():
                edges.tops[regulator, found[key]] = level(given("maxvalue"))

    def end(self, name: str) -> None:
        if name in ("node", "value"):
            self._node, self._value = self._node if name == "value" else None, None


def read(source: Source) -> Network:
    """Read the rules. Saved states and mutants are no part of them."""
    graph, inner = _Graph(), _unzipped(source) if source.start.startswith(b"PK") else source
    walk(xml_text(inner), graph.start, graph.end)
    if graph.order is None or not graph.nodes:
        raise InputError("the file holds no regulatory graph with nodes")
    for name, line in graph.ends.items():
        if name not in graph.nodes:
            raise at_line(line, f"this edge names {shown(name)}, which is not a node")
    order = graph.order if sorted(graph.order) == sorted(graph.nodes) else list(graph.nodes)
    circuit, genes = Circuit(), [Gene(name, None, graph.nodes[name].levels) for name in order]
    tests = {gene.name: level_tests(circuit, place, gene) for place, gene in enumerate(genes)}
    unruled = Model(circuit, tuple(genes))
    for place, name in enumerate(order):
        if not (node := graph.nodes[name]).is_input:
            edges = graph.edges.get(name, _Edges())
            targets, overlap = _Rule(circuit, tests, edges, name).targets(node)
            constant = None if edges.thresholds else targets.index(max(targets))
            genes[place] = genes[place]._replace(targets=targets, constant=constant)
            _remark_on_overlap(unruled, overlap, name, source)
            _remark_on_unused(graph, edges, name, source)
    return from_model(Model(circuit, tuple(genes), source.option("jump")))


def _remark_on_overlap(model: Model, overlap: int, name: str, source: Source) -> None:
    """Say so if some state turns the gate `overlap` on. The search is that for a rule's faults."""
    if overlap == FALSE:
        return
    what = f"formulas for different levels of {shown(name)} hold together"
    try:
        from_model(model._replace(faults={overlap: what})).fix({})
    except InputError as found:
        source.remark(f"{found}; wherever they do, its target is 0, as in GINsim")


def _remark_on_unused(graph: _Graph, edges: _Edges, name: str, source: Source) -> None:
    """Tell of what a node's file states, and GINsim makes no use of."""
    if not edges.thresholds and any(text.strip() for *_, text in graph.nodes[name].formulas):
        source.remark(f"no edge leads to {shown(name)}, so its formulas do not apply, as in GINsim")
    for (regulator, threshold), top in edges.tops.items():
        above = [t for t in edges.thresholds[regulator] if t > threshold]
        last = min([*above, graph.nodes[regulator].levels]) - 1
        if top != last:
            source.remark(
                f"the edge from {shown(regulator)} to {shown(name)} is active from {threshold} to "
                f"{last}, as in GINsim, which ignores its maxvalue of {top}"
            )


def _unzipped(source: Source) -> Source:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if not (names := [name for name in _ENTRIES if name in archive.namelist()]):
                raise InputError(f"the archive holds no regulatory graph, which is {_ENTRIES[-1]}")
            entry = archive.getinfo(names[0])
            if entry.file_size > _MOST_BYTES:
                raise LimitError(
                    f"the graph unpacks to {entry.file_size} bytes, and at most {_MOST_BYTES} are "
                    "read from an archive; unpack it, and read the .ginml file"
                )
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise InputError("the archive is not packed as GINsim packs; unpack it")
            with archive.open(entry) as stream:
                return source.other(io.BytesIO(stream.read(entry.file_size)))
    except (InputError, LimitError):
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OverflowError) as e:
        raise InputError(f"the zip archive cannot be read: {shown(str(e))}") from None


class _Rule:
    """Translates one node's parameters and formulas."""

    def __init__(
        self, circuit: Circuit, tests: dict[str, tuple[int, ...]], edges: _Edges, name: str
    ) -> None:
        self._circuit, self._tests, self._edges, self._name = circuit, tests, edges, shown(name)
        # GINsim repairs an id that is no identifier, and formulas then use the new one.
        repaired = {re.sub(r"^(?=[0-9])|\W", "_", key): key for key in edges.thresholds}
        self._regulators = repaired | {key: key for key in edges.thresholds}

    def targets(self, node: _Node) -> tuple[tuple[int, ...], int]:
        """Return the targets, and the gate that says that formulas of different levels give 0.

        Parameters come first.
        """
        circuit, decided = self._circuit, FALSE
        found, holding, contexts = [FALSE] * node.levels, [FALSE] * node.levels, set()
        for line, level, text in node.parameters:
            checkpoint()
            with located(f"line {line}: in a parameter of {self._name}, "):
                active = frozenset(map(self._interaction, text.split()))
            if active not in contexts:  # Different contexts never hold together.
                contexts.add(active)
                found[level] = circuit.or_(found[level], gate := self._context(active))
                decided = circuit.or_(decided, gate)
        for line, level, text in node.formulas if self._edges.thresholds else ():
            with located(f"line {line}: in a formula of {self._name}, "):
                if tokens := _TOKEN.findall(text):
                    gate = evaluated(tokens, ["!"], {"|": 1, "&": 2}, self._apply)
                    holding[level] = circuit.or_(holding[level], gate)
        overlap = FALSE
        for level, gate in enumerate(holding):
            overlap = circuit.or_(overlap, circuit.and_(gate, circuit.any_of(holding[:level])))
            others = circuit.any_of([decided, *holding[:level], *holding[level + 1 :]])
            found[level] = circuit.or_(found[level], circuit.and_(gate, circuit.not_(others)))
        targets = (circuit.not_(circuit.any_of(found[1:])), *found[1:])
        return targets, circuit.and_(overlap, circuit.not_(decided))

    def _interaction(self, word: str) -> tuple[str, int]:
        for key in (word, word.rpartition(":")[0], word.rpartition("#")[0]):
            if key and key in self._edges.by_id:
                return self._edges.by_id[key]
        raise InputError(f"{shown(word)} is not an edge into that node")

    def _active(self, regulator: str, threshold: int) -> int:
        """An interaction is active from its threshold up to the regulator's next one."""
        above = [t for t in self._edges.thresholds[regulator] if t > threshold]
        return self._circuit.any_of(self._tests[regulator][threshold : min(above, default=None)])

    def _any_active(self, regulator: str) -> int:
        lowest = min(self._edges.thresholds[regulator])
        return self._circuit.any_of(self._tests[regulator][lowest:])

    def _context(self, active: Iterable[tuple[str, int]]) -> int:
        """Say that exactly these interactions are active."""
        circuit, listed = self._circuit, dict(active)
        idle = [
            circuit.not_(self._any_active(x)) for x in self._edges.thresholds if x not in listed
        ]
        return circuit.all_of([*[self._active(*pair) for pair in sorted(active)], *idle])

    def _apply(self, symbol: str, gates: list[int]) -> int:
        circuit = self._circuit
        if symbol in ("!", "&", "|"):
            join = circuit.all_of if symbol == "&" else circuit.any_of
            return circuit.not_(gates[0]) if symbol == "!" else join(gates)
        if symbol in self._regulators:
            return self._any_active(self._regulators[symbol])
        found = re.fullmatch(r"(.+)([:#])([0-9]{1,9})", symbol)
        if not found or found[1] not in self._regulators:
            raise InputError(f"{shown(symbol)} is not a regulator with an edge to that node")
        thresholds = sorted(self._edges.thresholds[regulator := self._regulators[found[1]]])
        named = {t if found[2] == ":" else at: t for at, t in enumerate(thresholds, 1)}
        if int(found[3]) not in named:
            raise InputError(f"{shown(symbol)} names no threshold of that edge")
        return self._active(regulator, named[int(found[3])])
