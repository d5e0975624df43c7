"""The tables and pictures that the commands on phenotypes write."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any

from dynalg._cli.output import check_outputs, print_json
from dynalg._formats import files, results
from dynalg._formats.catalogue import by_extension
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import printable

_PICTURES = (".svg", ".png", ".pdf", ".tikz", ".tex")


def add_result(parser: ArgumentParser) -> None:
    """Add the option that writes a result."""
    purpose = "write a .csv or .tsv table, or a .svg, .png, .pdf or .tikz picture; may be repeated"
    parser.add_argument("-o", "--output", action="append", metavar="FILE", help=purpose)


class Outputs:
    """Standard output and the files, which are checked before any long work."""

    def __init__(self, options: Namespace) -> None:
        self._paths: list[str] = options.output or []
        self.is_json = options.json
        self.is_quiet = options.json or "-" in self._paths
        check_outputs(options)
        for path in self._paths:
            if _is_picture(path):
                from dynalg._draw.api import picture_format

                picture_format(path)
            elif path != "-" and by_extension(path) not in results.SEPARATORS:
                raise InputError(
                    f"cannot tell what to write from the name {printable(path)}; end it in .csv "
                    "or .tsv for a table, or in .svg, .png, .pdf or .tikz for a picture"
                )

    def lines(self, lines: Iterable[str]) -> None:
        """Print text, unless something else has standard output."""
        for line in () if self.is_quiet else lines:
            print(printable(line))

    def report(self, report: dict[str, Any]) -> None:
        """Print JSON, if that was asked for."""
        if self.is_json:
            print_json(report)

    def save(self, result: results.Result) -> None:
        """Write each file."""
        for path in self._paths:
            if _is_picture(path):
                from dynalg._draw.api import draw

                draw(result, path)
            else:
                files.save(result, path)


def _is_picture(path: str) -> bool:
    return os.path.splitext(path)[1].lower() in _PICTURES
