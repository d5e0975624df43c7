"""BMA's older XML: the analyzer's ``<AnalysisInput>``, and the editor's ``<Model>``."""

from dynalg._formats.markup import walk, xml_text
from dynalg._formats.networks import bma
from dynalg._formats.source import Source
from dynalg._networks.network import Network
from dynalg._runtime.messages import at_line, shown

_ROOTS = ("AnalysisInput", "Model")
_LISTS = {"variable": "variables", "relationship": "relationships"}


def read(source: Source) -> Network:
    """Read a model, by way of the lists that its JSON would have."""
    entries = _Entries()
    walk(xml_text(source), entries.start, entries.end, entries.characters)
    lists = [
        (name, [tuple(fields.items()) for fields in found]) for name, found in entries.lists.items()
    ]
    return bma.read(tuple(lists), source, prefers_names=entries.root == "Model")


class _Entries:
    """Collects the fields of each variable and relationship: its attributes and its children."""

    def __init__(self) -> None:
        self.root = ""
        self.lists: dict[str, list[dict[str, str]]] = {name: [] for name in _LISTS.values()}
        self._path: list[str] = []  # The open elements, in lower case.
        self._fields: dict[str, str] = {}

    def start(self, name: str, attributes: dict[str, str], line: int) -> None:
        self.root = self.root or name
        if self.root not in _ROOTS:
            raise at_line(
                line, f"BMA's XML is an <AnalysisInput> or a <Model>, not <{shown(name)}>"
            )
        self._path.append(key := name.lower())
        if key in _LISTS:
            if self._path[1:-1] != [_LISTS[key]]:
                raise at_line(line, f"this <{name}> is not in the model's <{name}s>")
            self._fields = {field.lower(): text for field, text in attributes.items()}
            self._fields[bma.PLACE] = f"line {line}"
            self.lists[_LISTS[key]].append(self._fields)
        elif len(self._path) == 3 and self._path[1] in self.lists:
            raise at_line(line, f"<{shown(name)}> has no meaning in the list of {self._path[1]}")
        elif self._is_in_field():
            if self._fields.get(key, "").strip():
                raise at_line(line, f"this {self._path[2]} already has its {shown(name)}")
            self._fields[key] = ""

    def end(self, _name: str) -> None:
        self._path.pop()

    def characters(self, text: str) -> None:
        if self._is_in_field():
            self._fields[self._path[-1]] += text

    def _is_in_field(self) -> bool:
        return len(self._path) == 4 and self._path[2] in _LISTS
