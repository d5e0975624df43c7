"""Tell whether a polynomial is injective and, in one unknown, whether it is pseudo-injective."""

from argparse import ArgumentParser, Namespace

from dynalg._algebra.injectivity.collisions import Point
from dynalg._algebra.printing import describe
from dynalg._algebra.system import System, parts_of
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import print_json
from dynalg._cli.unknowns import add_for
from dynalg._reports.classify import classify
from dynalg._runtime.digits import to_digits
from dynalg._runtime.errors import LimitError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("polynomial", metavar="POLYNOMIAL", help='for example "(C2+C3)*X^2"')
    add_for(parser)
    add_inputs(parser)


def run(options: Namespace) -> int:
    (p,) = Inputs(options).values(options.polynomial)
    try:
        name, kind, deciding, pair = classify(p)
    except LimitError as stop:
        if options.json:
            print_json(
                {"class": None, "seeds": [], "deciding": [], "collision": None, "reason": str(stop)}
            )
        raise
    if options.json:
        print_json(
            {
                "class": kind,
                "seeds": [seed for seed, _, _ in deciding],
                "deciding": [
                    {"seed": seed, "degree": i, "coefficient": str(a)} for seed, i, a in deciding
                ],
                "collision": pair and list(map(_as_json, pair)),
            }
        )
        return 0
    print(kind)
    for seed, i, a in deciding:
        cycle = "a fixed point" if seed == 1 else f"a cycle of length {to_digits(seed)}"
        term = name if i == 1 else f"{name}^{to_digits(i)}"
        coefficient = describe(parts_of(a))
        print(f"seed {to_digits(seed)}: the coefficient of {term}, {coefficient}, has {cycle}")
    if pair:
        print(f"collision: P({_as_text(pair[0])}) = P({_as_text(pair[1])})")
    return 0


def _as_json(point: System | Point) -> object:
    return {name: str(x) for name, x in point.items()} if isinstance(point, dict) else str(point)


def _as_text(point: System | Point) -> str:
    if isinstance(point, dict):
        return ", ".join([f"{name} = {x!r}" for name, x in point.items()])
    return repr(point)
