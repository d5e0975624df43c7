"""The options that settle how a file is read."""

import operator
from collections.abc import Mapping
from dataclasses import dataclass, fields

from dynalg._algebra.integers import whole
from dynalg._digits import brief, printable
from dynalg._errors import InputError

_APPLIES_TO = {
    "base": "one column of successors, a JSON list, a .npy array and cycle notation",
    "drop_constants": "networks",
    "jump": "SBML-qual networks",
    "size": "GAP transformations and cycle notation",
    "index": "formats that can hold many systems",
    "header": "CSV, TSV and text tables",
}


@dataclass(frozen=True)
class Options:
    """What the user asked for. `load` describes each field."""

    format: str | None = None
    base: int | None = None
    fix: Mapping[str, int] | None = None
    drop_constants: bool = False
    jump: bool = False
    size: int | None = None
    index: int | None = None
    header: bool | None = None

    def __post_init__(self) -> None:
        for name, least in (("base", 0), ("size", 0), ("index", 1)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole(value, spelled(name), least))
        if self.base is not None and self.base > 1:
            raise InputError(f"{spelled('base')} is 0 or 1, not {brief(self.base)}")
        if self.header not in (None, True, False):
            raise InputError(f"{spelled('header')} is True or False, not {self.header!r:.40}")
        if self.fix is not None:
            if not isinstance(self.fix, Mapping) or not all(isinstance(g, str) for g in self.fix):
                raise TypeError("fix must be a dict from gene names to levels")
            levels = {gene: operator.index(level) for gene, level in self.fix.items()}
            object.__setattr__(self, "fix", levels)


def spelled(name: str) -> str:
    """Name an option for users of the command and of Python alike."""
    return f"--{name.replace('_', '-')} ({name}=)"


def refuse_unused(options: Options, used: set[str]) -> None:
    """Raise `InputError` for an option that was given and applied to nothing."""
    for field in fields(options):
        name = field.name
        if name in _APPLIES_TO and name not in used and getattr(options, name) is not field.default:
            raise InputError(f"{spelled(name)} applies only to {_APPLIES_TO[name]}")
    for gene in options.fix or ():
        if "fix" not in used:
            raise InputError(f"{spelled('fix')} applies only to networks")
        if f"fix:{gene}" not in used:
            raise InputError(f"{spelled('fix')} names {printable(gene)}, which is not a gene here")
