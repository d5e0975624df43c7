"""Test on small cases whether pseudo-injective polynomials have the largest fibres.

Porreca and Rolland (arXiv:2604.04065) close by conjecturing "that the polynomials which admit the
maximum number of points having the same image are among the pseudo-injective ones". A fibre of P
is the set of all X with one value of P(X). Fibres grow without bound, so sizes must be fixed: this
compares all P whose coefficients have k states in all, on all X of m states. A constant term
cancels, so P has none.

It also checks the inclusion of Theorem C in docs/several-seeds.md: for each seed a of P,
every fibre of P lies inside a fibre of the pseudo-injective C_a·X.

python examples/largest_fibres.py --coefficients 5 6 --unknown 4 6
python examples/largest_fibres.py --coefficients 5 6 --unknown 12 --permutations
"""

import argparse
import sys
from collections import defaultdict
from functools import partial
from itertools import combinations_with_replacement, product

import dynalg
from dynalg import C, X


def polynomials(total, degree):
    """Yield each polynomial with no constant term whose coefficients add up to `total`."""
    choices = [
        [
            sum(component * X**i for i in degrees)
            for degrees in combinations_with_replacement(range(1, degree + 1), copies)
        ]
        for component, copies in total.components().items()
    ]
    return map(sum, product(*choices))


def examine(total, unknown, degree, permutations):
    """Return the largest fibre, whether there is one seed, and whether the inclusion holds.

    Seeds depend only on the sum of the coefficients, so all these polynomials have the same ones.
    """
    seeds = (total * X).seeds
    points = list(dynalg.generate(unknown, permutations=permutations))
    largest, included = 0, True
    for polynomial in polynomials(total, degree):
        fibres = defaultdict(list)
        for x in points:
            fibres[polynomial(x)].append(x)
        for first, *others in fibres.values():
            largest = max(largest, 1 + len(others))
            included &= all(C(a) * first == C(a) * x for a in seeds for x in others)
    return largest, len(seeds) == 1, included


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--coefficients", type=int, nargs="+", default=[5, 6], metavar="K")
    parser.add_argument("--unknown", type=int, nargs="+", default=[4, 6], metavar="M")
    parser.add_argument("--degree", type=int, default=2, help="the highest degree")
    parser.add_argument("--permutations", action="store_true", help="X has no transient states")
    options = parser.parse_args()
    if min(*options.coefficients, *options.unknown, options.degree) < 1:
        parser.error("sizes and the degree must be at least 1")

    print("Largest fibre, for coefficients of k states in all and X of m states")
    print(" k  m  one seed  several seeds  largest when the coefficients add up to")
    beaten, refuted = [], []
    for k, m in product(options.coefficients, options.unknown):
        test = partial(examine, unknown=m, degree=options.degree, permutations=options.permutations)
        try:
            with dynalg.show_progress(sys.stderr.isatty()):
                found = dynalg.sweep(test, k)
        except dynalg.DynalgError as error:
            parser.error(str(error))
        one = max(size for size, one_seed, _ in found.counts if one_seed)
        several = max((size for size, one_seed, _ in found.counts if not one_seed), default=0)
        best = found.examples[max(found.counts)]
        print(f"{k:2} {m:2} {one:9} {several or '-':>14}  {best}", flush=True)
        if several > one:
            beaten.append(f"k = {k}, m = {m}")
        refuted += [f"{total}, m = {m}" for (*_, ok), total in found.examples.items() if not ok]
    for claim, failures in ("The conjecture", beaten), ("The inclusion", refuted):
        print(claim, f"fails for {'; '.join(failures)}." if failures else "holds in these cases.")


if __name__ == "__main__":
    main()
