"""The options that settle how a file is read."""

import operator
import os
import re
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, fields
from functools import wraps
from inspect import signature
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from dynalg._networks.model.modifiers import blocks_in, refuse_asynchronous
from dynalg._networks.thresholds import check_tie
from dynalg._numbers.integers import whole
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.messages import nearest, shown, spelled

P = ParamSpec("P")
R = TypeVar("R", covariant=True)

FILE = "file:"  # `used` has this before the real path of each further file that a reader opened.
GENE = "gene:"  # Beside the options that applied, `used` has this before each gene that was read.
_APPLIES_TO = {
    "base": "one column of successors, a JSON list, a .npy array and cycle notation",
    "drop_constants": "networks",
    "schedule": "networks",
    "jump": "SBML-qual, GINsim and BMA networks",
    "tie": "wiring, whose arrows have signs or weights, and whose genes have no rules",
    "config": "MaBoSS's networks",
    "encoding": "text files",
    "size": "GAP transformations and cycle notation",
    "index": "formats that can hold many systems",
    "header": "CSV, TSV and text tables, and sheets of rules or of wiring",
}


@dataclass(frozen=True, kw_only=True)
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
    schedule: Iterable[Iterable[str]] | str | None = None
    time_limit: float | None = None
    encoding: str | None = None
    config: Iterable[str | os.PathLike[str]] | str | os.PathLike[str] | None = None
    tie: str | None = None

    def __post_init__(self) -> None:
        for name, least in (("base", 0), ("size", 0), ("index", 1)):
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, whole(value, spelled(name), least))
        if self.base is not None and self.base > 1:
            raise InputError(f"{spelled('base')} is 0 or 1, not {brief(self.base)}")
        if self.header not in (None, True, False):
            raise InputError(f"{spelled('header')} is True or False, not {self.header!r:.40}")
        if self.tie is not None:
            check_tie(self.tie)
        if not isinstance(self.encoding, str | None):
            raise TypeError(f'encoding is a name, such as "cp1251", not {self.encoding!r:.40}')
        if self.schedule is not None and not isinstance(self.schedule, str):
            object.__setattr__(self, "schedule", blocks_in(self.schedule))
        if self.config is not None:
            paths = [self.config] if isinstance(self.config, str | os.PathLike) else self.config
            object.__setattr__(self, "config", tuple(map(os.fspath, paths)))
        if self.fix is not None:
            if not isinstance(self.fix, Mapping) or not all(isinstance(g, str) for g in self.fix):
                raise TypeError("fix must be a dict from gene names to levels")
            levels = {gene: operator.index(level) for gene, level in self.fix.items()}
            object.__setattr__(self, "fix", levels)


class Loader(Protocol[P, R]):
    """A function of a path and of the options' keywords."""

    def __call__(self, path: str | os.PathLike[str], *_: P.args, **options: P.kwargs) -> R: ...


def keywords(make: Callable[P, Options]) -> Callable[[Callable[[Any, Options], R]], Loader[P, R]]:
    """Give a function of a path and `Options` a keyword for each option in their place."""

    def decorate(function: Callable[[Any, Options], R]) -> Loader[P, R]:
        @wraps(function)
        def loader(path: str | os.PathLike[str], **options: Any) -> R:
            return function(path, Options(**options))

        own = signature(function)
        parameters = [own.parameters["path"], *signature(make).parameters.values()]
        vars(loader)["__signature__"] = own.replace(parameters=parameters)
        return cast(Loader[P, R], loader)

    return decorate


def refuse_unused(options: Options, used: set[str]) -> None:
    """Raise `InputError` for an option that was given and applied to nothing."""
    for field in fields(options):
        name = field.name
        if name in _APPLIES_TO and name not in used and getattr(options, name) is not field.default:
            raise InputError(f"{spelled(name)} applies only to {_APPLIES_TO[name]}")
    if options.fix and "fix" not in used:
        raise InputError(f"{spelled('fix')} applies only to networks")
    genes = {name.removeprefix(GENE) for name in used if name.startswith(GENE)}
    scheduled = []
    if options.schedule:
        blocks = blocks_in(options.schedule, genes)
        refuse_asynchronous(blocks, genes)
        scheduled = [gene for block in blocks or () for gene in block]
    for name, named in (("fix", split_pins(options.fix or {}, genes)), ("schedule", scheduled)):
        for gene in named:
            if gene not in genes:
                raise InputError(
                    f"{spelled(name)} names {shown(str(gene))}, which is not a gene here"
                    + nearest(str(gene), genes)
                )


def split_pins(pins: Mapping[str, int], genes: Container[str]) -> dict[str, int]:
    """Take apart ``A=1,B=0``, which comes as the level 0 of ``A=1,B``, unless that is a gene."""
    found: dict[str, int] = {}
    for text, last in pins.items():
        pieces = [text] if text in genes else re.split(r"\s*=\s*(-?[0-9]{1,9})[\s,]+", text)
        for gene, level in zip(pieces[::2], [*map(int, pieces[1::2]), last], strict=True):
            if found.setdefault(gene, level) != level:
                raise InputError(f"{shown(gene)} is pinned at two levels")
    return found
