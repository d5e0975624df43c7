"""Values as text, in the style that --latex and --cycles ask for."""

from argparse import ArgumentParser, Namespace
from collections.abc import Mapping
from functools import partial

from dynalg._algebra.monomial import name_latex
from dynalg._algebra.polynomial import is_readable
from dynalg._algebra.printing import READABLE, headline
from dynalg._algebra.system import System, cycles_of, parts_of
from dynalg._cli.report import Item, one
from dynalg._cli.streams import remark
from dynalg._notation.parser import Expression
from dynalg._runtime.errors import InputError


def add_printing(parser: ArgumentParser) -> None:
    """Add the options for printing values."""
    parser.add_argument("--latex", action="store_true", help="print LaTeX")
    parser.add_argument("--cycles", action="store_true", help="print only the cycles of a result")


class Printer:
    """Spells the values of one command."""

    def __init__(self, options: Namespace) -> None:
        self._latex, self._cycles = options.latex, options.cycles
        self._has_hinted = bool(options.output or options.to)
        self.may_save = True  # Whether the command, as it was given, takes -o.

    def _shown(self, value: Expression) -> Expression:
        if not self._cycles:
            return value
        if not isinstance(value, System):
            raise InputError(f"--cycles is for systems, not for a {type(value).__name__.lower()}")
        return cycles_of(value)

    def text(self, value: Expression) -> str:
        """Return a value in full."""
        value = self._shown(value)
        return value.latex() if self._latex else str(value)

    def readable(self, value: Expression, most: int = READABLE) -> str:
        """Return a value in full, or a summary if that takes over so many characters."""
        value = self._shown(value)
        if is_readable(value, READABLE if self._latex else most):
            return self.text(value)
        if not self._has_hinted:
            self._has_hinted = True
            may_save = isinstance(value, System) and self.may_save
            ways = "-o FILE saves it, --to notation pipes it, and " if may_save else ""
            remark(f"Too large to show in full: {ways}--json prints it.")
        return f"<{headline(parts_of(value))}>" if isinstance(value, System) else repr(value)

    def named(self, values: Mapping[str, Expression]) -> str:
        """Return several values on one line, each with its name."""
        names = map(name_latex, values) if self._latex else values
        texts = map(self.readable, values.values())
        return "; ".join([f"{name} = {text}" for name, text in zip(names, texts, strict=True)])

    def texts(self, values: Mapping[str, Expression]) -> dict[str, str]:
        """Return several values in full."""
        return {name: self.text(value) for name, value in values.items()}

    def item(self, value: Expression, name: str = "") -> Item:
        """Return a value as an item of a listing."""
        return Item(one(self.readable, value), partial(self.text, value), {name: value})
