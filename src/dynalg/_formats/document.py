"""dynalg's own versioned JSON. docs/formats.md specifies it."""

import json
import re
from collections.abc import Iterable, Sequence
from itertools import starmap
from typing import Any, BinaryIO

from dynalg._algebra.system import (
    System,
    from_array_form,
    from_parts,
    large_form_of,
    lazy_trees_of,
    parts_of,
)
from dynalg._arrays.listing import ArrayListing, form_of_rows
from dynalg._formats.arrows import joined_numbers
from dynalg._formats.building import from_list, integers
from dynalg._formats.catalogue import Subject
from dynalg._formats.fields import (
    EXACT,
    as_level,
    as_list,
    as_text,
    as_whole,
    described,
    fields,
    write_items,
)
from dynalg._formats.networks import document as networks
from dynalg._formats.source import Source
from dynalg._kernels.json_rows import print_rows, scan_rows
from dynalg._networks.network import Network
from dynalg._runtime.digits import brief, counted, to_digits
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import shown
from dynalg._runtime.watch import checkpoint
from dynalg._tables.states import Space, Variable
from dynalg._tables.table import Table, is_named, space_of, table_on
from dynalg._trees.listing import Entry, flatten, unflatten
from dynalg._trees.word import word

FROM_BYTES = 1 << 20  # Python reads so many in the half second that loading Numba takes.
_HEAD = re.compile(
    rb'(?:\xef\xbb\xbf)?\s*\{\s*"format":\s*"dynalg",\s*"version":\s*[123],\s*"trees":\s*\['
)


def read(pairs: Any) -> Subject:
    """Check a whole document, and build what it holds."""
    keys = dict(pairs)
    version = keys.get("version")
    if type(version) is not int or version not in (1, 2, 3):
        raise InputError(
            f"the file's version is {described(version)}, and this dynalg reads versions 1 to 3"
        )
    if version > 1 and "gates" in keys:
        return networks.read(pairs, version)
    if "successors" not in keys:
        *_, trees, components = fields(pairs, "the file", "format version trees components")
        return _system(as_list(trees, "trees"), as_list(components, "components"))
    extra = "genes" if "genes" in keys else "names" if "names" in keys else ""
    fields(pairs, "the file", f"format version successors {extra}")
    successors = as_list(keys["successors"], "successors")
    if not set(map(type, successors)) <= {int}:
        successors = [as_whole(item, f"successors[{at}]") for at, item in enumerate(successors)]
    table = from_list(integers(successors), 0)
    if extra == "genes":
        return _network(table, as_list(keys["genes"], "genes"))
    if extra == "names":
        names = as_list(keys["names"], "names")
        if not set(map(type, names)) <= {str}:
            names = [as_text(name, f"names[{at}]") for at, name in enumerate(names)]
        return Table(table.successors, names)
    return table


def _tree(value: Any, where: str, known: int) -> int:
    number = as_whole(value, where)
    if number >= known:
        raise InputError(f"{where} names tree {brief(number)}, which is not listed before it")
    return number


def _system(trees: list[Any], components: list[Any]) -> System:
    rows: list[list[tuple[int, int]]] = []
    for at, row in enumerate(trees):
        checkpoint()
        where = f"trees[{at}]"
        if any(not isinstance(pair, list) or len(pair) != 2 for pair in as_list(row, where)):
            raise InputError(f"{where} must be a list of [tree, copies] pairs")
        rows.append(
            [(_tree(child, where, at), as_whole(n, f"a count in {where}", 1)) for child, n in row]
        )
    return from_parts(unflatten(rows, _entries(components, len(rows))))


def _entries(components: list[Any], known: int) -> list[tuple[int, list[int], int]]:
    entries = []
    for at, component in enumerate(components):
        checkpoint()
        where = f"components[{at}]"
        length, trees, copies = fields(component, where, "length word copies")
        length = as_whole(length, f"{where}.length", 1)
        trees = [_tree(item, f"{where}.word", known) for item in as_list(trees, f"{where}.word")]
        if not trees or length % len(trees):
            raise InputError(
                f"{where}: a word of {counted(len(trees), 'tree')} does not wind round a cycle "
                f"of length {brief(length)}"
            )
        entries.append((length, trees, as_whole(copies, f"{where}.copies", 1)))
    return entries


def read_large(source: Source) -> System | None:
    """Read a large table's system into arrays, or leave the file to `read`, which names faults."""
    if not (head := _HEAD.match(source.start)) or len(text := source.mapped()) < FROM_BYTES:
        return None
    if (found := scan_rows(text, head.end())) is None:
        return None
    starts, children, counts, end = found
    try:
        pairs = json.loads(
            '{"trees": 0' + source.decoded(text[end:].tobytes()), object_pairs_hook=tuple
        )
        _, components = fields(pairs, "the file", "trees components")
        entries = _entries(as_list(components, "components"), len(starts) - 1)
    except (InputError, ValueError, RecursionError):
        return None
    form = form_of_rows(starts, children, counts, [(ring, n, k) for n, ring, k in entries])
    return form and from_array_form(form)


def _network(table: Table, genes: list[Any]) -> Table:
    variables: dict[str, Variable] = {}
    for at, gene in enumerate(genes):
        where = f"genes[{at}]"
        name, levels = fields(gene, where, "name levels")
        levels = [
            as_level(level, f"{where}.levels") for level in as_list(levels, f"{where}.levels")
        ]
        if not levels or levels != sorted(set(levels)) or levels[-1] >= EXACT:
            raise InputError(f"{where}.levels must be one or more small integers, in rising order")
        if not as_text(name, f"{where}.name") or name in variables:
            raise InputError(f"{where} needs a name of its own, not {shown(name)}")
        variables[name] = Variable(name, tuple(levels))
    space = Space(variables.values())
    if space.size != table.size:
        raise InputError(
            f"the genes have {counted(space.size, 'state')}, but there are "
            f"{counted(table.size, 'successor')}"
        )
    return table_on(space, table.successors)


def write(subject: Subject, stream: BinaryIO) -> None:
    """Write a system as its shared trees, a table state by state, and a network as its circuit.

    The version is the lowest that holds it, so that older releases can open what they understand.
    """
    version = 1
    if isinstance(subject, Network):
        version = networks.version_for(subject)
    elif isinstance(subject, Table) and any(v.levels[0] < 0 for v in space_of(subject).variables):
        version = 3
    stream.write(f'{{"format": "dynalg", "version": {version}'.encode())
    if isinstance(subject, Network):
        networks.write(subject, stream)
    elif isinstance(subject, System):
        write_items(stream, "components", starmap(_component, _write_trees(subject, stream)))
    else:
        if variables := space_of(subject).variables:
            write_items(stream, "genes", (json.dumps(v._asdict()) for v in variables))
        elif is_named(subject):
            write_items(stream, "names", map(json.dumps, subject.names))
        stream.write(b',\n "successors": [')
        stream.writelines(joined_numbers(subject.successors, ", "))
        stream.write(b"]")
    stream.write(b"}\n")


def _write_trees(system: System, stream: BinaryIO) -> Sequence[Entry]:
    """Return the components. Each word starts where its object does."""
    if not (form := large_form_of(system)) or not (lazy := lazy_trees_of(system)):
        rows, entries = flatten(parts_of(system))
        write_items(stream, "trees", map(_row, rows))
        return entries
    listing, found = ArrayListing(form), []
    stream.write(b',\n "trees": [')
    stream.writelines(print_rows(*listing.rows, form.size))
    stream.write(b"]")
    for length, _, numbers, labels, copies in listing.components:
        checkpoint()
        shift = word(list(map(lazy.tree, labels))).shift()
        found.append((length, numbers[shift:] + numbers[:shift], copies))
    return found


def _number(value: int) -> str:
    return str(value) if value < EXACT else f'"{to_digits(value)}"'


def _row(row: Iterable[tuple[int, int]]) -> str:
    return f"[{', '.join([f'[{child}, {_number(copies)}]' for child, copies in row])}]"


def _component(length: int, trees: tuple[int, ...], copies: int) -> str:
    return f'{{"length": {_number(length)}, "word": {list(trees)}, "copies": {_number(copies)}}}'
