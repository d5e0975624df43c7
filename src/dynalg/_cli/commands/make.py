"""Make a system from a formula, in a form that pipes into the other commands."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from typing import Any

from dynalg._algebra.polynomial import as_constant
from dynalg._algebra.system import System
from dynalg._cli.arguments import YesOrNo, add_saving, integers, natural, natural_or_power
from dynalg._cli.overwriting import output_paths, refuse_overwriting
from dynalg._cli.printing import Printer, add_printing
from dynalg._cli.report import Item, Piece, Report, Saving, Writes, one
from dynalg._families.automata import cellular_automaton
from dynalg._families.fields import rational_map
from dynalg._families.linear import linear_map
from dynalg._families.modular import polynomial_map
from dynalg._formats.files import read_matrix, write
from dynalg._networks.network import Network
from dynalg._runtime.errors import InputError

_USAGE = {
    "automaton": "RULE CELLS",
    "map": "FORMULA, with --mod N or --field Q",
    "linear": "MATRIX-FILE --mod N",
}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("family", choices=_USAGE, help="; ".join(map(" ".join, _USAGE.items())))
    add("values", nargs="*", metavar="ARGUMENT", help='for example 110 20, or "x^2+1"')
    add("--mod", type=natural_or_power, metavar="N", help="a modulus, such as 10 or 2^31-1")
    add("--shift", type=integers, metavar="A,B", help="what a linear map adds; or --shift=-1,0")
    add("--field", type=natural_or_power, metavar="Q", help="a map's field, such as 256 or 2^8")
    add("--projective", action="store_true", help="add infinity to the field, for the poles")
    add("--encoding", metavar="NAME", help="that of a matrix's file, such as cp1251")
    add(
        "--periodic",
        action=YesOrNo,
        help="whether the cells form a ring, as by default",
    )
    add_printing(parser)
    add_saving(parser, "the system, or an automaton's rules")


class Command(Report):
    writes = Writes.SYSTEMS

    def work(self) -> Iterator[Piece]:
        options, printer = self.options, Printer(self.options)
        yield Saving(in_place_of_text=True)
        made = _made(options)
        if isinstance(made, Network) and not (options.cycles or options.latex):
            yield Item(partial(_rule_lines, made), lambda: {"rules": made.rules}, {"": made})
        else:
            system = as_constant(made)
            yield Item(
                one(printer.text, system), lambda: {"value": printer.text(system)}, {"": made}
            )

    def data(self) -> dict[str, Any]:
        return self.entries[0] if self.entries else {"value": None}


def _rule_lines(network: Network) -> list[str]:
    write(network, file := BytesIO(), "bnet")
    return file.getvalue().decode().splitlines()


def _made(options: Namespace) -> System | Network:
    family, values = options.family, options.values
    is_automaton = family == "automaton"
    if options.field is not None and family != "map":
        raise InputError("--field is for a map")
    if options.encoding is not None and family != "linear":
        raise InputError("--encoding is for a matrix's file")
    if options.shift is not None and family != "linear":
        raise InputError("--shift is for a linear map")
    if options.projective and options.field is None:
        raise InputError("--projective needs a map with --field")
    if options.mod is not None and is_automaton:
        raise InputError("--mod is for a map, or a linear map")
    if family == "linear" and values and values[0].startswith("[["):
        raise InputError("the matrix must be in a file, or piped in with - as the file's name")
    moduli = [n for n in (options.mod, options.field) if n is not None]
    if len(values) != 1 + is_automaton or len(moduli) != 1 - is_automaton:
        raise InputError(f"expected dynalg make {family} {_USAGE[family]}")
    if is_automaton:
        try:
            rule, cells = map(natural, values)
        except ArgumentTypeError as error:
            raise InputError(str(error)) from None
        return cellular_automaton(rule, cells, options.periodic is not False)
    if options.periodic is not None:
        raise InputError("--periodic and --no-periodic are for an automaton")
    if options.field is not None:
        return rational_map(values[0], field=options.field, projective=options.projective)
    if family == "map":
        return polynomial_map(values[0], options.mod)
    refuse_overwriting(values[0], output_paths(options))
    return linear_map(read_matrix(values[0], options.encoding), options.mod, shift=options.shift)
