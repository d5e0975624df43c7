"""Results on standard output, remarks on standard error, and systems in files."""

import os
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from typing import Any, BinaryIO

from dynalg._algebra.monomial import name_latex
from dynalg._algebra.polynomial import is_readable
from dynalg._algebra.system import System, from_parts
from dynalg._cli.overwriting import output_paths
from dynalg._formats import files
from dynalg._formats.catalogue import FORMATS, STREAMED, WRITE_FORMATS, Subject, as_network
from dynalg._formats.tables import mapfile
from dynalg._notation.parser import Expression
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import printable
from dynalg._trees.word import BARE


def remark(text: str) -> None:
    """Write a line to standard error, in its place among the results."""
    try:
        sys.stdout.flush()
    finally:
        print(printable(text), file=sys.stderr, flush=True)


def print_json(report: dict[str, Any]) -> None:
    """Print a report, whose integers may be of any length."""
    import json

    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        print(json.dumps(report))
    finally:
        sys.set_int_max_str_digits(limit)


def add_output(parser: ArgumentParser, what: str) -> None:
    """Add the options for writing systems."""
    purpose = f"write {what}; may be repeated"
    parser.add_argument("-o", "--output", action="append", metavar="FILE", help=purpose)
    parser.add_argument(
        "--to",
        metavar="NAME",
        help="the format to write, to standard output if there is no -o: "
        + ", ".join(WRITE_FORMATS),
    )


def add_printing(parser: ArgumentParser) -> None:
    """Add the options for printing values."""
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    parser.add_argument("--cycles", action="store_true", help="print only the cycles of a result")


def writes_files(options: Namespace) -> bool:
    """Tell whether some result goes elsewhere than to standard output."""
    return any(path != "-" for path in output_paths(options))


def check_folder(path: str | None) -> None:
    """Refuse an output path that cannot work, before any long work is done."""
    if path is not None and path != "-":
        folder = os.path.dirname(path)
        if os.path.isdir(path) or not path:
            raise InputError(f"cannot write {path or repr(path)}: it names no file")
        if folder and "{}" not in folder and "{name}" not in folder and not os.path.isdir(folder):
            raise InputError(f"cannot write {path}: there is no folder {folder}")


def check_outputs(options: Namespace) -> bool:
    """Check -o, --map and --json together. Tell whether one of the paths is ``-``."""
    paths = output_paths(options)
    for name in paths:
        check_folder(name)
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise InputError("two outputs would be written to the same place")
    if options.json and "-" in paths:
        raise InputError("--json needs standard output to itself; give the other output a file")
    return "-" in paths


class Results:
    """Prints values, and saves them where the options say."""

    def __init__(self, options: Namespace, several: str = "") -> None:
        """`several` names what `{}` in the path numbers, if there may be more than one."""
        if options.output is None and options.to is not None:
            options.output = ["-"]
        self.formats = {
            path: files.output_format(path, options.to) for path in options.output or ()
        }
        self._latex: bool = getattr(options, "latex", False)
        self._cycles: bool = getattr(options, "cycles", False)
        self._json: bool = options.json
        self._taken = check_outputs(options)
        self._hinted = bool(self.formats)
        self._saved = 0
        for path, format in self.formats.items():
            if several and path == "-" and format not in STREAMED:
                raise InputError(f"the format {format} holds one system; use -o with a {{}}")
            if several and path != "-" and "{}" not in path:
                example = "{}".join(os.path.splitext(path))
                raise InputError(f"-o needs a {{}} for the {several}'s number, as in {example}")

    def require_plain(self) -> None:
        """Refuse a network's format for results that will have no genes, before any long work."""
        for format in self.formats.values():
            if FORMATS[format].form is as_network:
                raise InputError(
                    f"the result is a system with no genes, so it has no rules to write as "
                    f"{format}; save it as .json, or as a table such as .csv"
                )

    def _shown(self, value: Expression) -> Expression:
        if not self._cycles:
            return value
        if not isinstance(value, System):
            raise InputError(f"--cycles is for systems, not for a {type(value).__name__.lower()}")
        return from_parts({(BARE, length): n for length, n in value.cycles().items()})

    def text(self, value: Expression) -> str:
        """Return a value in full."""
        value = self._shown(value)
        return value.latex() if self._latex else str(value)

    def readable(self, value: Expression) -> str:
        """Return a value in full, or a summary if that is too long to read."""
        if is_readable(value := self._shown(value)):
            return self.text(value)
        if not self._hinted:
            self._hinted = True
            way = "-o FILE saves it, --to notation pipes it, and " * isinstance(value, System)
            remark(f"Too large to show in full: {way}--json prints it.")
        return repr(value)

    def save(self, value: Expression | Subject) -> None:
        """Write the next value to each path."""
        self._saved += 1
        self._store(value)

    def _store(self, value: Expression | Subject, name: str = "{name}") -> None:
        for path, format in self.formats.items():
            with files.opened(path.replace("{name}", name).replace("{}", str(self._saved))) as file:
                write_value(value, file, format)

    def require_names(self) -> None:
        """Refuse a path that could not keep several unknowns apart."""
        for path, format in self.formats.items():
            if path == "-" and format not in STREAMED:
                raise InputError(f"the format {format} holds one system; use -o with a {{name}}")
            if path != "-" and "{name}" not in path:
                example = "-{name}".join(os.path.splitext(path))
                raise InputError(f"-o needs a {{name}} for each unknown's name, as in {example}")

    def add_named(self, values: Mapping[str, Expression]) -> None:
        """Save and print the values of one solution's unknowns."""
        self._saved += 1
        for name, value in values.items():
            self._store(value, name)
        if not self._json and "-" not in self.formats:
            texts = {
                name_latex(n) if self._latex else n: self.readable(x) for n, x in values.items()
            }
            self.line("; ".join([f"{n} = {x}" if len(texts) > 1 else x for n, x in texts.items()]))

    def line(self, text: str) -> None:
        """Print results of our own, on standard error if a file takes standard output."""
        if not self._json:
            print(text, file=sys.stderr if self._taken else sys.stdout)

    def add(self, value: Expression) -> None:
        """Save and print a value."""
        self.save(value)
        if not self._json and "-" not in self.formats:
            self.line(self.readable(value))


def write_value(value: Expression | Subject, stream: BinaryIO, format: str) -> None:
    """Write a value to an open file."""
    if not isinstance(value, Subject):
        raise InputError(f"only systems can be saved, not a {type(value).__name__.lower()}")
    files.write(value, stream, format)


def write_map(path: str, found: mapfile.StateMap) -> None:
    """Save which state is which."""
    with files.opened(path) as stream:
        mapfile.write(found, stream)
