"""The options that name the unknowns, and restrict them."""

from argparse import SUPPRESS, ArgumentParser, Namespace
from typing import Any

from dynalg._cli.arguments import NameList, natural
from dynalg._runtime.errors import InputError

_RESTRICTIONS = {
    "permutations": "permutations",
    "connected": "systems with exactly one component",
    "nonzero": "systems other than 0",
}
_LISTED = "-in"


def add_for(parser: ArgumentParser) -> None:
    """Add the option that names more unknowns."""
    purpose = "unknowns other than X, Y and Z"
    parser.add_argument("--for", dest="unknowns", metavar="U,V", help=purpose)


def add_unknowns(parser: ArgumentParser) -> None:
    """Add the options of a command that solves."""
    add = parser.add_argument
    add_for(parser)
    add("--max-size", type=natural, metavar="N", help="give each unknown at most N states")
    for name, kind in _RESTRICTIONS.items():
        purpose = f"ask for {kind}; as --{name}=X,Y, in those unknowns only"
        add(f"--{name}", action="store_true", help=purpose)
        add(f"--{name}{_LISTED}", dest=f"{name}_in", action=NameList, help=SUPPRESS)


def with_listed_names(parser: ArgumentParser, arguments: list[str]) -> list[str]:
    """Send --connected=X to an option of its own, so that the bare flag takes no value."""
    flags = [f"--{name}" for name in _RESTRICTIONS if parser.get_default("nonzero") is not None]
    return [
        text.replace("=", f"{_LISTED}=", 1) if text.partition("=")[0] in flags else text
        for text in arguments
    ]


def restrictions_in(options: Namespace) -> dict[str, Any]:
    """Return the restrictions on the unknowns, as `solve` takes them."""
    found = {"max_size": options.max_size}
    for name in _RESTRICTIONS:
        if (listed := getattr(options, f"{name}_in")) is not None and not listed.strip(", "):
            raise InputError(f"--{name}= needs the names of some unknowns, as in --{name}=X,Y")
        found[name] = getattr(options, name) or listed or False
    return found
