"""Arguments that name a file or an expression, and the names that later arguments bind."""

import os
import re
from argparse import ArgumentParser, Namespace
from collections import ChainMap
from collections.abc import Iterable, Iterator
from dataclasses import fields
from typing import TypeAlias

from dynalg._algebra.equation import Statement
from dynalg._algebra.polynomial import as_constant, unknown
from dynalg._cli.arguments import NameList, YesOrNo, natural, positive
from dynalg._cli.overwriting import output_paths, refuse_overwriting
from dynalg._cli.streams import remark
from dynalg._formats import files
from dynalg._formats.catalogue import READ_FORMATS, Subject, as_network
from dynalg._formats.options import FILE, Options, refuse_unused
from dynalg._networks.engines.table import require_table
from dynalg._networks.network import Network, space_in
from dynalg._notation.parser import Expression, Formula, Written, checked_name
from dynalg._notation.tokens import plain_name
from dynalg._runtime.errors import InputError, ParseError, located
from dynalg._runtime.messages import spelled
from dynalg._tables.reading import is_one_state, overwritten
from dynalg._tables.table import Table

Input: TypeAlias = Expression | Subject

_LIKE_A_PATH = re.compile(r"[/.][A-Za-z_]|^[./~]")


def add_inputs(parser: ArgumentParser) -> None:
    """Add the bindings, and the options for reading files."""
    parser.add_argument(
        "bindings",
        nargs="*",
        default=[],
        metavar="NAME=VALUE",
        help="bind a name to a file or an expression",
    )
    add_reading(parser)


def add_reading(parser: ArgumentParser) -> None:
    """Add the options for reading files."""
    add = parser.add_argument_group("reading files").add_argument
    add("--format", metavar="NAME", help=f"one of {', '.join(READ_FORMATS)}")
    add(
        "--fix",
        action="append",
        metavar="GENE=LEVEL",
        help="pin genes, as in A=1,B=0; may be repeated",
    )
    add("--drop-constants", action="store_true", help="pin each gene whose rule is a constant")
    add("--schedule", metavar="BLOCKS", help='update genes in turn: "a; b, c", or sequential')
    add("--jump", action="store_true", help="let a gene jump to its target level")
    add("--tie", metavar="keep|off|on", help="read wiring as threshold rules; what a sum of 0 does")
    add("--config", action="append", metavar="FILE", help="MaBoSS's settings; may be repeated")
    add("--base", type=natural, metavar="0|1", help="the first state of a list of successors")
    add("--size", type=natural, metavar="N", help="the states, where fixed points are omitted")
    add("--index", type=positive, metavar="I", help="take the I-th system of a file")
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1251")
    add("--header", action=YesOrNo, help="whether a table has a header row")


def add_start(parser: ArgumentParser) -> None:
    """Add the option that names the starting states."""
    purpose = 'start only from the states that meet this, such as "A & !B" or A=1,B=0'
    parser.add_argument("--start", metavar="CONDITION", help=purpose)


def remark_on_pins(network: Network, state: str) -> None:
    """Say which pins overwrite a state that the user gave."""
    if pins := overwritten(space_in(network), state):
        listed = ", ".join([f"{gene}={level}" for gene, level in pins.items()])
        remark(f"A pin overwrites the state: it starts with {listed}.")


def remark_on_start(network: Network, start: str | None) -> None:
    """Say which pins overwrite a start that is one state."""
    if start is not None and is_one_state(start, space_in(network)):
        with located(f"{spelled('start')}: "):
            remark_on_pins(network, start)


def add_genes(parser: ArgumentParser) -> None:
    """Add the option that picks the genes to show."""
    parser.add_argument("--genes", action=NameList, help="show only these genes")


def is_binding(text: str) -> bool:
    """Tell whether an argument is NAME=VALUE."""
    return "=" in text and plain_name(text.partition("=")[0].strip()) is not None


def pinned(texts: list[str], flag: str) -> dict[str, int]:
    """Read the values of a flag that pins genes."""
    levels: dict[str, int] = {}
    for text in texts:
        gene, _, level = (piece.strip() for piece in text.rpartition("="))
        if not gene or not re.fullmatch(r"-?[0-9]{1,9}", level):
            raise InputError(f"{flag} takes GENE=LEVEL, as in {flag} Cln3=0, not {text!r:.40}")
        if levels.setdefault(gene, int(level)) != int(level):
            raise InputError(f"{flag} gives {gene} two levels")
    return levels


class Inputs:
    """Reads the arguments of one command. A file keeps its state names, or its rules."""

    def __init__(self, options: Namespace, results: Iterable[str] = ()) -> None:
        """`results` may stand for {name} in the outputs, as an equation's unknowns do."""
        given = {field.name: getattr(options, field.name) for field in fields(Options)}
        given["fix"] = options.fix and pinned(options.fix, "--fix")
        self._options = Options(**given)
        self._outputs = output_paths(options)
        self._solved_for = list(results)
        self._used: set[str] = set()
        self._texts: dict[str, str] = {}
        self._formulas: dict[str, Formula | None] = {}
        self._values: dict[str, Input] = {}
        self._files: dict[str, Subject] = {}
        self._named: dict[str, None] = {}  # The names in use, each after those that it uses.
        for binding in getattr(options, "bindings", ()):
            name, _, text = binding.partition("=")
            if not text:
                raise InputError(
                    f"expected NAME=FILE-OR-EXPRESSION, not {binding!r:.60}; "
                    "put an expression with spaces in quotes"
                    + ", and names after an equals sign, as in --connected=X"
                    * any(
                        getattr(options, x, False) for x in ("connected", "permutations", "nonzero")
                    )
                )
            if (name := checked_name(name.strip())) in self._texts:
                raise InputError(f"the name {name} is bound twice")
            self._texts[name] = text
        listed, self._takes_unknowns = getattr(options, "unknowns", None), "unknowns" in options
        names = [] if listed is None else listed.split(",")
        self.unknowns = [checked_name(name.strip(), "an unknown") for name in names]
        for name in self.unknowns:
            if name in self._texts:
                raise InputError(f"the name {name} is bound, so --for cannot make it an unknown")

    def statements(self, text: str) -> list[Statement]:
        """Return the equations of a text, or none if it is a file or an expression."""
        formula = self._formula(text)
        if formula is None or not formula.is_equation:
            return []
        self._solved_for = self.unknowns_in(text)
        self._read(text)
        self._finish()
        self._require_unknowns(text)
        self._evaluate()
        return formula.statements(self._bindings(formula))

    def unknowns_in(self, text: str) -> list[str]:
        """Return the unbound names of some equations, even if their coefficients are 0."""
        formula = self._formula(text) or Formula(text)
        return [name for name in formula.names if name not in self._texts]

    def as_written(self, text: str) -> list[tuple[Written, Written]]:
        """Return the sides of `statements`, before their outer sums and products."""
        formula = self._formula(text) or Formula(text)
        return formula.as_written(self._bindings(formula))

    def values(self, *texts: str) -> list[Input]:
        """Return the value of each file or expression."""
        for text in texts:
            self._read(text)
        self._finish()
        self._require_unknowns(*texts)
        self._evaluate()
        return [self._value(text) for text in texts]

    def systems(self, *texts: str) -> list[Subject]:
        """Like `values`, for systems only."""
        return list(map(as_subject, self.values(*texts)))

    def networks(self, *texts: str) -> list[Network]:
        """Like `values`, for networks only."""
        found = []
        for text, subject in zip(texts, self.systems(*texts), strict=True):
            with located(f"{text}: "):
                found.append(as_network(subject))
        return found

    def mutant_sheet(self, path: str, network: Network) -> dict[str, dict[str, int]]:
        """Return each mutant's pins under its name."""
        self._protect(path)
        return files.read_mutants(path, network, self._options.encoding)

    def each(self, text: str) -> Iterator[Input]:
        """Yield the value of an expression, or every system in a file."""
        if self._formula(text) is not None:
            yield from self.values(text)
            return
        self._protect(text)
        for found in files.read_all(text, self._options, self._used):
            self._finish()
            self._require_unknowns()
            yield found

    def require_tables(self, *texts: str) -> None:
        """Refuse, before any long work, a network that has too many states for a map."""
        for text in texts:
            self._read(text)
        self._finish()
        for text, subject in self._files.items():
            if isinstance(subject, Network):
                with located(f"{text}: --map has a row for each state, but "):
                    require_table(space_in(subject))

    def labelled(self) -> dict[str, Table | Network]:
        """Return the names that are bound to labelled systems."""
        return {n: value for n, value in self._values.items() if isinstance(value, Table | Network)}

    def _require_unknowns(self, *texts: str) -> None:
        formulas = filter(None, map(self._formula, [*texts, *self._texts.values()]))
        used = {name for formula in formulas for name in formula.names}
        for name in self.unknowns:
            if name not in used:
                raise InputError(f"--for names {name}, which is in no equation or expression")

    def _protect(self, path: str) -> None:
        refuse_overwriting(path, self._outputs, self._solved_for)

    def _finish(self) -> None:
        for name in self._used:
            if name.startswith(FILE):
                self._protect(name.removeprefix(FILE))
        refuse_unused(self._options, self._used)
        for name in [name for name in self._texts if name not in self._named]:
            del self._texts[name]
            remark(f"The name {name} is bound, but nothing uses it.")

    def _formula(self, text: str) -> Formula | None:
        """Return the text's formula, or `None` if it names a file. Each text is parsed once."""
        if text not in self._formulas:
            self._formulas[text] = self._parsed(text)
        return self._formulas[text]

    def _parsed(self, text: str) -> Formula | None:
        is_file = text == "-" or os.path.lexists(text)
        try:
            formula = Formula(text)
            bound = ChainMap(self._texts, dict.fromkeys(self.unknowns, ""))
            formula.require_names(bound, self.unknowns if self._takes_unknowns else None)
        except ParseError as error:
            if is_file or (_LIKE_A_PATH.search(text) and not re.search(r"[=*+^]", text)):
                return None
            if re.fullmatch(r"[\w-]{3,}", text):
                raise InputError(f"there is no file {text}; as an expression, {error}") from None
            raise
        is_bound = formula.names and formula.names.keys() <= self._texts.keys()
        return None if is_file and formula.is_like_a_name and not is_bound else formula

    def _read(self, text: str) -> None:
        """Read every file that a text leads to, so that bad options show before any long work."""
        path = {"": self._names_in(text)}  # A depth-first search: each open name, and its uses.
        while path:
            name = next(path[user := next(reversed(path))], None)
            if name is None:
                path.popitem()
                self._named |= {user: None} if user else {}
            elif name in path:
                raise InputError(
                    f"in {user}: {name} is defined by itself; for a file, write ./{name}"
                )
            elif name in self._texts and name not in self._named:
                with located(f"in {name}: "):
                    path[name] = self._names_in(self._texts[name])

    def _names_in(self, text: str) -> Iterator[str]:
        """Return the names that an expression uses. A file has none, and is read now."""
        formula = self._formula(text)
        if formula is None and text not in self._files:
            self._protect(text)
            self._files[text] = files.read(text, self._options, self._used)
        return iter(formula.names if formula else ())

    def _bindings(self, formula: Formula) -> dict[str, Expression]:
        bound = {n: unlabelled(self._values[n]) for n in formula.names if n in self._texts}
        return bound | {name: unknown(name) for name in self.unknowns}

    def _value(self, text: str) -> Input:
        formula = self._formula(text)
        if formula is None:
            return self._files[text]
        if formula.is_equation:
            raise InputError(f"expected an expression, not the equation {text!r:.60}")
        if text.strip() in self._texts:
            return self._values[text.strip()]
        return formula.sides(self._bindings(formula))[0]

    def _evaluate(self) -> None:
        for name in self._named:
            if name not in self._values:
                with located(f"in {name}: "):
                    self._values[name] = self._value(self._texts[name])


def as_subject(value: Input) -> Subject:
    """Refuse a forest or a polynomial."""
    if not isinstance(value, Subject):
        raise InputError(f"expected a system, not the {type(value).__name__.lower()} {value!r:.60}")
    return value


def unlabelled(value: Input) -> Expression:
    """Forget a table's state names. A network's trees are found only if they are needed."""
    return as_constant(value) if isinstance(value, Table | Network) else value
