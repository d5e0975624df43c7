"""The kinds of value that options take."""

import re
from argparse import (
    Action,
    ArgumentError,
    ArgumentParser,
    ArgumentTypeError,
    BooleanOptionalAction,
    Namespace,
)
from typing import Any

from dynalg._formats.catalogue import WRITE_FORMATS
from dynalg._runtime.errors import InputError

_HOW_TO_JOIN = {
    "start": ", with & between its conditions",
    "schedule": ", with ; between its blocks",
    "unknowns": ", with commas between the names",
}


def natural(text: str) -> int:
    """Read an option's whole number."""
    if not re.fullmatch(r"[0-9]{1,1000}", text):
        raise ArgumentTypeError(f"expected a whole number, not {text!r:.40}")
    return int(text)


def natural_or_power(text: str) -> int:
    """Read a whole number, which may be written as 2^8 or 2^31-1."""
    found = re.fullmatch(r"([0-9]{1,20})\^([0-9]{1,4}) *(?:([-+]) *([0-9]{1,1000}))?", text)
    if found is None:
        if "^" in text or "*" in text:
            raise ArgumentTypeError(f"expected digits, or a form such as 2^31-1, not {text!r:.40}")
        return natural(text)
    number: int = int(found[1]) ** int(found[2]) + (int(found[3] + found[4]) if found[3] else 0)
    return number if number >= 0 else natural(text)


def integers(text: str) -> list[int]:
    """Read an option's list of integers."""
    if not re.fullmatch(r"-?[0-9]{1,1000}([ ,]+-?[0-9]{1,1000})*", text.strip()):
        raise ArgumentTypeError(f"expected integers, as in 1,0, not {text!r:.40}")
    return list(map(int, text.replace(",", " ").split()))


def positive(text: str) -> int:
    """Read an option's whole number, which is at least 1."""
    if not natural(text):
        raise ArgumentTypeError("expected a number of at least 1")
    return int(text)


class Once(Action):
    """An option that takes one value. A second would hide the first, and so is refused."""

    def __call__(self, _: object, found: Namespace, value: Any, __: object = None) -> None:
        given = vars(found).setdefault("given", set())
        if self.dest in given and self.option_strings:
            raise ArgumentError(self, f"give it only once{_HOW_TO_JOIN.get(self.dest, '')}")
        given.add(self.dest)
        setattr(found, self.dest, value)


class YesOrNo(BooleanOptionalAction):
    """A flag and its opposite, of which only one may be given."""

    def __call__(self, parser: Any, found: Namespace, values: Any, flag: Any = None) -> None:
        earlier = getattr(found, self.dest)
        super().__call__(parser, found, values, flag)
        if earlier not in (None, getattr(found, self.dest)):
            raise ArgumentError(self, "give only one of the two")


class NameList(Action):
    """An option that lists names, with commas. If it is repeated, the lists are joined."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.metavar = "A,B"

    def __call__(self, _: object, found: Namespace, text: Any, __: object = None) -> None:
        earlier = getattr(found, self.dest)
        setattr(found, self.dest, text if earlier is None else f"{earlier}, {text}")


def add_sampling(parser: ArgumentParser, purpose: str) -> None:
    """Add the options that ask for an estimate."""
    add = parser.add_argument
    add("--sample", type=positive, metavar="N", help=purpose)
    add("--seed", type=natural, metavar="S", help="the seed of those starts; by default, 0")


def check_sampling(options: Namespace) -> None:
    """Refuse an option that would do nothing."""
    if options.sample is None and options.seed is not None:
        raise InputError("--seed applies only with --sample")
    if options.sample is not None and getattr(options, "basins", None) is not None:
        raise InputError(
            "--sample estimates the basins, so it goes with no --basins or --no-basins"
        )


def add_output(parser: ArgumentParser, what: str, required: bool = False) -> None:
    """Add the option that names the files to write."""
    purpose = f"write {what}; may be repeated"
    add = parser.add_argument
    add("-o", "--output", action="append", metavar="FILE", required=required, help=purpose)


def add_saving(parser: ArgumentParser, what: str) -> None:
    """Add the options for writing systems."""
    add_output(parser, what)
    purpose = "the format to write, to standard output if there is no -o: "
    parser.add_argument("--to", metavar="NAME", help=purpose + ", ".join(WRITE_FORMATS))


def add_rows(parser: ArgumentParser) -> None:
    """Add the option that writes a table or its picture."""
    add_output(parser, "a .csv or .tsv table, or a .svg, .png, .pdf or .tikz picture")
