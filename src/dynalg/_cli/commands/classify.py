"""Tell whether a polynomial is injective, pseudo-injective or neither."""

from argparse import ArgumentParser, Namespace

from dynalg._algebra.printing import describe
from dynalg._algebra.system import parts_of
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import print_json
from dynalg._reports.classify import classify
from dynalg._runtime.digits import to_digits


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("polynomial", metavar="POLYNOMIAL", help='for example "(C2+C3)*X^2"')
    add_inputs(parser)


def run(options: Namespace) -> int:
    (p,) = Inputs(options).values(options.polynomial)
    name, kind, deciding, pair = classify(p)
    if options.json:
        print_json(
            {
                "class": kind,
                "seeds": [seed for seed, _, _ in deciding],
                "deciding": [
                    {"seed": seed, "degree": i, "coefficient": str(a)} for seed, i, a in deciding
                ],
                "collision": pair and list(map(str, pair)),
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
        print(f"collision: P({pair[0]!r}) = P({pair[1]!r})")
    return 0
