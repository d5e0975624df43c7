"""Every format: its name, its extensions, and where its reader and writer are."""

import os
from typing import NamedTuple

from dynalg._errors import InputError


class Format(NamedTuple):
    """A reader takes a `Source`. A writer takes a system or a table, and a binary stream."""

    extensions: tuple[str, ...]
    reader: str
    writer: str = ""
    many: bool = False  # Whether the reader yields any number of systems, or returns one.


FORMATS = {
    "npy": Format((".npy",), "npy.read", "npy.write"),
    "csv": Format((".csv",), "tables.text.read", "tables.text.write_csv"),
    "tsv": Format((".tsv", ".tab"), "tables.text.read", "tables.text.write_tsv"),
    "text": Format((".txt",), "tables.text.read", "tables.text.write_text"),
    "json": Format((".json",), "jsonfile.read", "document.write", many=True),
    "successors": Format((".jsonl",), "jsonfile.read", "jsonfile.write_list", many=True),
    "notation": Format((".dyn",), "formulas.read", "formulas.write", many=True),
    "digraph6": Format((".d6", ".digraph6"), "digraph6.read", "digraph6.write", many=True),
    "funkdigen": Format((".funkdigen",), "funkdigen.read", "funkdigen.write", many=True),
    "dot": Format((".dot", ".gv"), "dot.read", "dot.write", many=True),
    "graphml": Format((".graphml",), "graphml.read", "graphml.write", many=True),
    "gap": Format((".g", ".gap"), "gap.read", "gap.write", many=True),
    "cycles": Format((".cycles",), "gap.read", "gap.write_cycles", many=True),
    "bnet": Format((".bnet",), "networks.bnet.read"),
    "aeon": Format((".aeon",), "networks.aeon.read"),
    "booleannet": Format((".booleannet",), "networks.booleannet.read"),
    "sbml": Format((".sbml",), "networks.sbml.read"),
}
READ_FORMATS = tuple(FORMATS)
WRITE_FORMATS = tuple(name for name, entry in FORMATS.items() if entry.writer)
_BY_EXTENSION = {end: name for name, entry in FORMATS.items() for end in entry.extensions}


def by_extension(path: str | os.PathLike[str]) -> str | None:
    """Return the format that a file's extension names, if any."""
    return _BY_EXTENSION.get(os.path.splitext(path)[1].lower())


def by_name(format: str) -> str:
    """Check a format's name. An extension will do for one."""
    name = str(format).lower().removeprefix(".")
    name = _BY_EXTENSION.get("." + name, name)
    if name not in FORMATS:
        raise InputError(f"there is no format {format!r:.40}; choose from {', '.join(FORMATS)}")
    return name
