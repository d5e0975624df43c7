"""CNET, the truth tables of the tools bns and CANA."""

import re
from dataclasses import dataclass, field

from dynalg._formats.building import number_on
from dynalg._formats.catalogue import by_extension
from dynalg._formats.networks.labels import distinct_names
from dynalg._formats.source import Source
from dynalg._networks.model.circuit import FALSE, Circuit
from dynalg._networks.model.genes import Gene, Model
from dynalg._networks.network import Network, from_model
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.messages import at_line, shown, spelled


@dataclass
class _Table:
    line: int
    regulators: list[int]
    rows: tuple[list[str], list[str]] = field(default_factory=lambda: ([], []))  # For 0, and for 1.


def read_cana(source: Source) -> Network:
    """Read CANA's dialect, in which a gene with no regulator and no row is an input."""
    return read(source, True)


def read(source: Source, is_cana: bool = False) -> Network:
    """Read a network. An unlisted pattern gives 0, and a gene with no table is an input.

    Only CANA writes labels, so they tell its dialect, unless the format was named.
    """
    count, table = None, None
    names: dict[int, str] = {}
    tables: dict[int, _Table] = {}
    for number, line in source.lines():
        first, *words = line.partition("#")[0].rstrip(",; \t").split() or [""]
        if first == ".v" and count is None and len(words) == 1:
            count = number_on(number, words[0], 10**9)
            require("digits", count * 3 // 10, "the number of states")
        elif first in ("", ".e", ".end"):
            continue
        elif count is None:
            raise at_line(number, f"expected '.v' and the number of genes, not '{shown(line)}'")
        elif first == ".l" and len(words) > 1:
            if names.setdefault(
                number_on(number, words[0], count), " ".join(words[1:])
            ) != " ".join(words[1:]):
                raise at_line(number, f"gene {words[0]} already has a name")
        elif first == ".n" and len(words) > 1:
            if number_on(number, words[1], 10**9, 0) != len(words) - 2:
                raise at_line(
                    number, f"this line counts {words[1]} regulators, and lists {len(words) - 2}"
                )
            gene, *regulators = (number_on(number, word, count) for word in (words[0], *words[2:]))
            if tables.setdefault(gene, table := _Table(number, regulators)) is not table:
                raise at_line(
                    number, f"gene {gene} already has a table, on line {tables[gene].line}"
                )
        else:
            row = "".join([first, *words])
            pattern, value = row[:-1], row[-1]
            if (
                table is None
                or not re.fullmatch(r"[01-]*[01]", row)
                or len(pattern) != len(table.regulators)
            ):
                raise at_line(
                    number,
                    f"expected '.l', '.n', or a 0, 1 or - for each regulator and then the value, "
                    f"but found '{shown(line)}'",
                )
            table.rows[int(value)].append(pattern)
    if count is None:
        raise InputError("the file holds no network")
    labels = distinct_names({gene: names.get(gene, "") for gene in range(1, count + 1)}, source)
    is_cana |= bool(names) and source.option("format") is None
    is_named = source.option("format") is not None or by_extension(source.path) == "cnet"
    for gene, table in [pair for pair in tables.items() if not any(pair[1].rows)]:
        reading = "goes to 0"
        if is_cana and not table.regulators:
            del tables[gene]
            reading = (
                "is an input, as in CANA; in bns it goes to 0, and for that reading give "
                + spelled("format", "cnet")
            )
        elif not table.regulators and not is_named:
            raise at_line(
                table.line,
                f"{shown(labels[gene - 1])} has no rows, so it goes to 0 in bns and is an input in "
                f"CANA; set {spelled('format')} to cnet or cana",
            )
        elif not table.regulators:
            reading += (
                f", as in bns; in CANA it is an input, and for that reading give "
                f"{spelled('format', 'cana')}"
            )
        source.remark(f"line {table.line}: {shown(labels[gene - 1])} has no rows, so it {reading}")
    return from_model(_model(labels, tables))


def _model(labels: list[str], tables: dict[int, _Table]) -> Model:
    circuit, genes = Circuit(), [Gene(label, None) for label in labels]
    faults = {}

    def matches(pattern: str, regulators: list[int]) -> int:
        tests = [(circuit.has_level(r - 1, 1), c) for r, c in zip(regulators, pattern, strict=True)]
        return circuit.all_of([on if c == "1" else circuit.not_(on) for on, c in tests if c != "-"])

    for gene, table in tables.items():
        off, on = (
            circuit.any_of([matches(p, table.regulators) for p in rows]) for rows in table.rows
        )
        name = labels[gene - 1]
        # Whole patterns clash only if they are equal.
        if set(table.rows[0]) & set(table.rows[1]) or "-" in "".join(table.rows[0] + table.rows[1]):
            faults[circuit.and_(off, on)] = (
                f"line {table.line}: the rows of {shown(name)} give both 0 and 1"
            )
        constant = None if table.regulators else on
        genes[gene - 1] = Gene(name, (circuit.not_(on), on), constant=constant)
    faults.pop(FALSE, None)
    return Model(circuit, tuple(genes), faults=faults)
