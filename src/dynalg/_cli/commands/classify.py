"""Tell whether a polynomial is injective, pseudo-injective or neither."""

from argparse import ArgumentParser, Namespace

from dynalg._algebra.polynomial import Polynomial
from dynalg._algebra.printing import describe
from dynalg._cli.inputs import Inputs, add_inputs
from dynalg._cli.output import print_json
from dynalg._digits import to_digits
from dynalg._errors import InputError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("polynomial", metavar="POLYNOMIAL", help='for example "(C2+C3)*X^2"')
    add_inputs(parser)


def run(options: Namespace) -> int:
    (p,) = Inputs(options).values(options.polynomial)
    if not isinstance(p, Polynomial) or not p.degree:
        raise InputError("classify needs a polynomial in X that is not constant")
    kind = (
        "injective"
        if p.is_injective
        else "pseudo-injective"
        if p.is_pseudo_injective
        else "neither"
    )
    degrees = {i: a.cycles() for i, a in p._terms.items() if i}
    sources = {seed: next(i for i in degrees if seed in degrees[i]) for seed in p.seeds}
    pair = p.collision()
    if options.json:
        deciding = [
            {"seed": seed, "degree": i, "coefficient": str(p._terms[i])}
            for seed, i in sources.items()
        ]
        collision = pair and list(map(str, pair))
        print_json({"class": kind, "seeds": p.seeds, "deciding": deciding, "collision": collision})
        return 0
    print(kind)
    for seed, i in sources.items():
        cycle = "a fixed point" if seed == 1 else f"a cycle of length {to_digits(seed)}"
        term = "X" if i == 1 else f"X^{to_digits(i)}"
        coefficient = describe(p._terms[i]._parts)
        print(f"seed {to_digits(seed)}: the coefficient of {term}, {coefficient}, has {cycle}")
    if pair:
        print(f"collision: P({pair[0]!r}) = P({pair[1]!r})")
    return 0
