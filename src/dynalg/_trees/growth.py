"""Refuse a product or a power that would be too large, before computing any of it."""

from collections.abc import Iterable, Mapping

from dynalg._runtime.digits import digits_in
from dynalg._runtime.limits import limits, require
from dynalg._trees.components import Component
from dynalg._trees.tree import ENDLESS, LEAF, Tree, subtrees

SMALL = 10**6  # A result of up to this many states is not worth estimating.


def distinct_trees(roots: Iterable[Tree]) -> int:
    """Count the subtrees that can give new trees in a product."""
    return sum([node is not LEAF and node is not ENDLESS for node in subtrees(roots)])


def distinct_terms(parts: Mapping[Component, int]) -> int:
    """Count the transient subtrees and the positions of words that a factor brings to a product."""
    words = {u for u, _ in parts}
    trees = distinct_trees({kid for u in words for t in set(u.trees) for kid in t.kids})
    return trees + sum([u.period for u, _ in parts])


def check_product(size: int, terms: int) -> None:
    """Check a product of `size` states that has at most `terms` distinct terms."""
    digits = digits_in(size.bit_length())
    require("digits", digits, "the size of the product")
    require("result", min(size, terms) * digits, "the product")


def check_power(size: int, terms: int, exponent: int, most_terms: int | None = None) -> None:
    """Check a power of something of `size` states and `terms` distinct terms."""
    if size < 2:
        return
    # A 64th power gives the logarithm to within 2 %.
    bits = (size**64).bit_length() - 1 if size < 1 << 64 else 64 * (size.bit_length() - 1)
    digits = digits_in(bits * exponent // 64)
    require("digits", digits, "the size of the power")
    # Each term of the power is a multiset of `exponent` terms.
    bound = 1
    for chosen in range(1, min(exponent, terms - 1) + 1):
        bound = bound * (exponent + terms - chosen) // chosen
        if bound > limits.result:
            break
    require("result", min(bound, most_terms or bound) * digits, "the power")
