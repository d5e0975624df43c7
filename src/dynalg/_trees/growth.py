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
    trees = distinct_trees({child for u in words for t in set(u.trees) for child in t.children})
    return trees + sum([u.period for u, _ in parts])


def check_product(size: int, terms: int) -> None:
    """Check a product of `size` states that has at most `terms` distinct terms."""
    digits = digits_in(size.bit_length())
    require("digits", digits, "the size of the product")
    require("result", min(size, terms) * digits, "the product")


def power_digits(size: int, exponent: int) -> int:
    """Return the digits of a power's size, which must be within the limit."""
    # A 64th power gives the logarithm to within 2 %.
    bits = (size**64).bit_length() - 1 if size < 1 << 64 else 64 * (size.bit_length() - 1)
    digits = digits_in(max(bits, 0) * exponent // 64)
    require("digits", digits, "the size of the power")
    return digits


def multisets(kinds: int, chosen: int) -> int:
    """Count the ways to choose with repetition, or stop at a number that is past the limit."""
    bound = 1
    for step in range(1, min(chosen, kinds - 1) + 1):
        bound = bound * (chosen + kinds - step) // step
        if bound > limits.result**2:
            break
    return bound


def check_power(size: int, terms: int, exponent: int) -> None:
    """Check a power of a forest or a polynomial, of `size` nodes and `terms` distinct terms."""
    if size > 1:
        require("result", power_digits(size, exponent) * multisets(terms, exponent), "the power")
