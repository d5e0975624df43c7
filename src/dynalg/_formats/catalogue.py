"""Every format: its name, its extensions, and where its reader and writer are."""

import os
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from dynalg._algebra.system import System, as_system
from dynalg._networks.model.genes import model_of_table
from dynalg._networks.network import Network, from_model
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._tables.states import Space, Variable
from dynalg._tables.table import Table, as_table, space_of, table_on

Subject: TypeAlias = System | Table | Network  # What a file can hold.


def as_subject(value: object) -> Subject:
    """Check a user's argument, keeping its names and rules."""
    return value if isinstance(value, Table | Network) else as_system(value)


def as_network(subject: Subject) -> Network:
    """Return a network, or find rules for a table that has genes."""
    if isinstance(subject, Network):
        return subject
    if isinstance(subject, Table) and subject.genes:
        return from_model(model_of_table(space_of(subject), subject.successors))
    raise InputError("this is a system without genes, and not a network with rules")


def require_bits(subject: Subject) -> None:
    """Refuse a system that has no genes, unless its states can be numbered by some bits."""
    has_genes = not isinstance(subject, System) and subject.genes
    if not has_genes and (subject.size < 2 or subject.size.bit_count() != 1):
        raise InputError(
            f"a system with no genes is written as rules only if it has 2, 4, 8, ... states, and "
            f"this has {brief(subject.size)}; save it as .json, or as a table such as .csv"
        )


def as_rules(subject: Subject) -> Network:
    """Do as `as_network`. Any other system gets the genes z0, z1, ...: its states' bits."""
    require_bits(subject)
    if isinstance(subject, System) or not subject.genes:
        bits = [Variable(f"z{bit}", (0, 1)) for bit in range(subject.size.bit_length() - 1)]
        subject = table_on(Space(bits), as_table(subject).successors)
    return as_network(subject)


class Format(NamedTuple):
    """A reader takes a `Source`. A writer takes what `form` makes, and a binary stream."""

    extensions: tuple[str, ...]
    reader: str
    writer: str = ""
    form: Callable[[Subject], Subject] = as_table
    many: bool = False  # Whether the reader yields any number of systems, or returns one.
    streamed: bool = False  # Whether written systems may simply follow each other.


FORMATS = {
    "npy": Format((".npy",), "tables.npy.read", "tables.npy.write"),
    "csv": Format((".csv",), "tables.text.read", "tables.text.write_csv"),
    "tsv": Format((".tsv", ".tab"), "tables.text.read", "tables.text.write_tsv"),
    "text": Format((".txt",), "tables.text.read", "tables.text.write_text"),
    "json": Format((".json",), "jsonfile.read", "document.write", as_subject, many=True),
    "successors": Format(
        (".jsonl",), "jsonfile.read", "jsonfile.write_list", many=True, streamed=True
    ),
    "notation": Format(
        (".dyn",), "formulas.read", "formulas.write", as_system, many=True, streamed=True
    ),
    "digraph6": Format(
        (".d6", ".digraph6"),
        "graphs.digraph6.read",
        "graphs.digraph6.write",
        many=True,
        streamed=True,
    ),
    "funkdigen": Format(
        (".funkdigen",),
        "graphs.funkdigen.read",
        "graphs.funkdigen.write",
        as_system,
        many=True,
        streamed=True,
    ),
    "dot": Format((".dot", ".gv"), "graphs.dot.read", "graphs.dot.write", many=True, streamed=True),
    "graphml": Format((".graphml",), "graphs.graphml.read", "graphs.graphml.write", many=True),
    "pajek": Format((".paj", ".pajek"), "graphs.pajek.read"),
    "gap": Format((".g", ".gap"), "tables.gap.read", "tables.gap.write", many=True, streamed=True),
    "cycles": Format(
        (".cycles",), "tables.gap.read", "tables.gap.write_cycles", many=True, streamed=True
    ),
    "bnet": Format((".bnet",), "networks.bnet.read", "networks.bnet.write", as_rules),
    "aeon": Format((".aeon",), "networks.aeon.read", "networks.aeon.write", as_rules),
    "booleannet": Format((".booleannet",), "networks.assignments.read_booleannet"),
    "rules": Format((".boolfunctions",), "networks.assignments.read"),
    "wiring": Format((".topo", ".sif"), "networks.wiring_rows.read"),
    "cnet": Format((".cnet",), "networks.cnet.read"),
    "cana": Format((), "networks.cnet.read_cana"),
    "ginsim": Format((".ginml", ".zginml"), "networks.ginsim.read"),
    "bma": Format((), "jsonfile.read_bma"),
    "maboss": Format((".bnd", ".pbnd"), "networks.maboss.read"),
    "sbml": Format((".sbml",), "networks.sbml.read", "networks.sbml_writer.write", as_rules),
    "network": Format((), "jsonfile.read", "document.write", as_rules, many=True),
}
READ_FORMATS = tuple(FORMATS)
WRITE_FORMATS = tuple(name for name, entry in FORMATS.items() if entry.writer)
STREAMED = tuple(name for name, entry in FORMATS.items() if entry.streamed)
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
