"""No system is prime: a witness for each. docs/primes.md has the constructions and their proofs."""

from itertools import count
from typing import NamedTuple

from dynalg._algebra.polynomial import X as UNKNOWN
from dynalg._algebra.system import C, System, SystemLike, as_system, from_parts, parts_of
from dynalg._numbers.integers import prime_factors
from dynalg._numbers.multiset import add_to, without_zeros
from dynalg._runtime.errors import InputError, NoSolution
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint, within
from dynalg._solving.deciding import over_systems
from dynalg._solving.words import WordDivider
from dynalg._trees.order import ranked
from dynalg._trees.product import Multiplier
from dynalg._trees.tree import LEAF, Tree, tree, with_child
from dynalg._trees.word import word


@public
class Witness(NamedTuple):
    """Three systems with A·B = X·Y, where X divides neither A nor B. `nonprime_witness` finds one.

    Example:
        >>> nonprime_witness(2)
        Witness(A=C2, B=2 + C2, Y=2C2)
    """

    A: System
    B: System
    Y: System


@public
def nonprime_witness(X: SystemLike, *, time_limit: float | None = None) -> Witness:
    """Show that a system is not prime: it divides a product, and neither of its two factors.

    That every system has such a witness is Seifert's theorem (see Richard, arXiv:2509.19940). Each
    is confirmed by a product and two divisions.

    Args:
        X: A system of two or more states, a table, a network or an integer.
        time_limit: The most seconds to spend, or `None` for no limit.

    Returns:
        A named tuple (A, B, Y) with A·B = X·Y, where X divides neither A nor B.

    Raises:
        InputError: X is 0 or 1, which are not called prime.
        LimitError: Time or room ran out.

    Example:
        >>> A, B, Y = nonprime_witness(C(3))
        >>> (A, B, Y), A * B == C(3) * Y
        ((3, C9, C9), True)
    """
    with within(time_limit):
        x = as_system(X)
        if x.size < 2:
            raise InputError(f"a witness needs a system of two or more states, not {x.size}")
        cycles = x.cycles()
        if sum(cycles.values()) > 1:
            found = _of_several_components(x)
        elif 1 not in cycles:
            found = _of_a_cycle(x)
        else:
            found = _of_a_fixed_point(x)
        if x * found.Y != found.A * found.B or _divides(x, found.A) or _divides(x, found.B):
            raise AssertionError(f"the witness for {x!r} does not hold")
    return found


def _divides(x: System, b: System) -> bool:
    try:
        over_systems(x * UNKNOWN, b, WordDivider())
    except NoSolution:
        return False
    return True


def _of_several_components(x: System) -> Witness:
    """Only the cycle Cp can lengthen a cycle p times, and it would lengthen them all."""
    primes = (n for n in count(2) if prime_factors(n) == {n: 1})
    p = next(p for p in primes if all(length % p for length in x.cycles()))
    *_, last = x.components()
    return Witness(C(p), C(p) * last + p * (x - last), p * C(p))


def _of_a_cycle(x: System) -> Witness:
    """X·C(ℓ²) falls into ℓ equal components, and no multiple of X is just one of them."""
    ((u, length),) = parts_of(x)
    return Witness(System(length), from_parts({(u, length**2): 1}), C(length**2))


def _of_a_fixed_point(x: System) -> Witness:
    """B = X·Q and Y = A·Q, where Q is R with a tree c⁺ put in, and with −1 copies of c."""
    ((u, _),), multiplier = parts_of(x), Multiplier()
    own, with_leaf = u.trees[0], with_child(u.trees[0], LEAF)
    h, c = own.height - 1, _tallest_child(own)
    c_plus = _deepened(c)
    unrolls = [multiplier.window(word([root]), 0, h + 1) for root in (own, with_leaf)]
    r = _rooted(tree(dict.fromkeys(unrolls, 1)))

    def times_q(root: Tree, unroll: Tree) -> System:
        ((product, _),) = parts_of(_rooted(root) * r)
        change = {multiplier.times(c_plus, unroll): 1, multiplier.times(c, unroll): -1}
        return _rooted(tree(without_zeros(add_to(product.trees[0].child_counts(), change))))

    return Witness(_rooted(with_leaf), times_q(own, unrolls[0]), times_q(with_leaf, unrolls[1]))


def _rooted(root: Tree) -> System:
    """Return the system in which a tree's root is a fixed point."""
    return from_parts({(word([root]), 1): 1})


def _tallest_child(parent: Tree) -> Tree:
    """Of several, take the same one on every run."""
    return next(child for child, _ in ranked(parent) if child.height == parent.height - 1)


def _deepened(root: Tree) -> Tree:
    """Add a leaf under one deepest state."""
    path = [root]
    while path[-1].height:
        path.append(_tallest_child(path[-1]))
    new = with_child(LEAF, LEAF)
    for parent, old in zip(reversed(path[:-1]), reversed(path[1:]), strict=True):
        checkpoint()
        new = tree(without_zeros(add_to(parent.child_counts(), {old: -1, new: 1})))
    return new
