"""Tell whether a polynomial is injective and, in one unknown, whether it is pseudo-injective."""

from argparse import ArgumentParser
from collections.abc import Iterator
from typing import Any

from dynalg._algebra.injectivity.collisions import Point
from dynalg._algebra.printing import describe
from dynalg._algebra.system import System, parts_of
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.report import Piece, Report
from dynalg._cli.unknowns import add_for
from dynalg._reports.classify import Classification, classify
from dynalg._runtime.digits import to_digits


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("polynomial", metavar="POLYNOMIAL", help='for example "(C2+C3)*X^2"')
    add_for(parser)
    add_inputs(parser)


class Command(Report):
    _found: Classification | None = None

    def work(self) -> Iterator[Piece]:
        (p,) = Inputs(self.options).values(self.options.polynomial)
        self._found = name, kind, deciding, pair = classify(p)
        yield kind
        for seed, i, a in deciding:
            cycle = "a fixed point" if seed == 1 else f"a cycle of length {to_digits(seed)}"
            term = name if i == 1 else f"{name}^{to_digits(i)}"
            coefficient = describe(parts_of(a))
            yield f"seed {to_digits(seed)}: the coefficient of {term}, {coefficient}, has {cycle}"
        if pair:
            yield f"collision: P({_as_text(pair[0])}) = P({_as_text(pair[1])})"

    def data(self) -> dict[str, Any]:
        _, kind, deciding, pair = self._found or (None, None, [], None)
        return {
            "class": kind,
            "seeds": [seed for seed, _, _ in deciding],
            "deciding": [{"seed": s, "degree": i, "coefficient": str(a)} for s, i, a in deciding],
            "collision": pair and list(map(_as_json, pair)),
        }


def _as_json(point: System | Point) -> object:
    return {name: str(x) for name, x in point.items()} if isinstance(point, dict) else str(point)


def _as_text(point: System | Point) -> str:
    if isinstance(point, dict):
        return ", ".join([f"{name} = {x!r}" for name, x in point.items()])
    return repr(point)
