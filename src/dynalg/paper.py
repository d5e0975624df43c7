"""The tools of Porreca and Rolland's proofs, for readers of the paper (arXiv:2604.04065).

Results are cited by their numbers there. `functools.cmp_to_key` makes a comparison a sorting key.
"""

from collections.abc import Callable, Iterable
from functools import cmp_to_key
from math import lcm, prod
from typing import Any, SupportsIndex

from dynalg._algebra.forest import Forest, as_forest, roots_of
from dynalg._algebra.polynomial import Polynomial
from dynalg._algebra.system import C, System, SystemLike, as_system, from_parts, parts_of
from dynalg._numbers.integers import whole
from dynalg._runtime.errors import InputError
from dynalg._solving.words import WordDivider
from dynalg._trees import order
from dynalg._trees.components import Component, Components, cyclic_states
from dynalg._trees.product import Multiplier
from dynalg._trees.tree import INFINITE, Tree, height_of, tree
from dynalg._trees.word import word

__all__ = [
    "alpha",
    "beta",
    "colliding_pair",
    "compare_components",
    "compare_trees",
    "compare_under",
    "cut_depth",
    "delta",
    "lengths_dividing",
    "prefix",
    "rebuild",
    "super_prefix",
]


def lengths_dividing(S: SystemLike, p: SupportsIndex) -> System:
    """Apply Λ_p, an endomorphism of the semiring of systems (Lemma 1).

    Args:
        S: A system.
        p: A cycle length.

    Returns:
        The components of S whose cycle lengths divide p.

    Raises:
        InputError: p is less than 1.

    Example:
        >>> lengths_dividing(1 + C(2) + C(3) + C(4), 6)
        1 + C2 + C3
    """
    p = whole(p, "p", 1)
    return from_parts({key: n for key, n in parts_of(as_system(S)).items() if p % key[1] == 0})


def compare_trees(s: Forest, t: Forest) -> int:
    """Compare trees in the breadth-first order, which is compatible with the product (Lemma 46).

    Args:
        s: A forest of one tree.
        t: Another.

    Returns:
        -1, 0 or 1, as the first is less than, equal to or greater than the second.

    Raises:
        InputError: A forest is not one tree.

    Example:
        >>> compare_trees(Forest.from_parents([None, 0, 1]), Forest.from_parents([None, 0, 0]))
        -1
    """
    sign = order.compare(_single_tree(s), _single_tree(t))
    return (sign > 0) - (sign < 0)


def compare_components(A: SystemLike, B: SystemLike) -> int:
    """Compare by ≤ct: by cycle length, then by least unroll tree (Definitions 2 and 53).

    Args:
        A: A connected system, or 0, which is least.
        B: Another.

    Returns:
        -1, 0 or 1, as the first is less than, equal to or greater than the second.

    Raises:
        InputError: A system has several components.

    Example:
        >>> compare_components(C(3), C(4))
        -1
    """
    a, b = _single_component(A), _single_component(B)
    return bool(a) - bool(b) if a is None or b is None else _compare(a, b)


def compare_under(P: Polynomial, A: SystemLike, B: SystemLike) -> int:
    """Compare by ⪯_P: by the least components of P(A) and P(B), then by ≤ct (Definition 30).

    Args:
        P: A polynomial in one unknown. Its constant term is left out.
        A: A connected system, or 0.
        B: Another.

    Returns:
        -1, 0 or 1, as the first is less than, equal to or greater than the second.

    Raises:
        InputError: P is constant, or a system has several components.

    Example:
        >>> from dynalg import X
        >>> compare_under(C(2) * X, C(3), C(4))
        1
    """
    if not isinstance(P, Polynomial) or not P.seeds:
        raise InputError("the order needs a polynomial that is not constant")
    A, B = as_system(A), as_system(B)
    plain = compare_components(A, B)
    if not A or not B:
        return plain
    a, b = (min(parts_of(P(x) - P(0)), key=_component_key()) for x in (A, B))
    return _compare(a, b) or plain


def prefix(S: SystemLike, i: SupportsIndex) -> System:
    """Take the first components of a system in the order ≤ct (Definition 4).

    Args:
        S: A system.
        i: How many to take, counting each copy.

    Returns:
        Their sum, which is S if it has no more than i.

    Raises:
        InputError: i is negative.

    Example:
        >>> prefix(2 * C(2) + 3 * C(3) + C(4), 3)
        2C2 + C3
    """
    left, parts = whole(i, "a prefix's length"), {}
    for component, copies in _ascending(S):
        if left:
            parts[component] = min(copies, left)
            left -= parts[component]
    return from_parts(parts)


def super_prefix(S: SystemLike, i: SupportsIndex) -> System:
    """Take the first distinct components of a system in the order ≤ct (Definition 4).

    Args:
        S: A system.
        i: How many distinct components to take.

    Returns:
        Their sum, with all the copies that S has of each.

    Raises:
        InputError: i is negative.

    Example:
        >>> super_prefix(2 * C(2) + 3 * C(3) + C(4), 2)
        2C2 + 3C3
    """
    return from_parts(dict(_ascending(S)[: whole(i, "a prefix's length")]))


def delta(J: Iterable[SupportsIndex]) -> int:
    """Compute δ_J, which the paper defines by a recurrence before Lemma 11.

    Args:
        J: A set of cycle lengths.

    Returns:
        The product of J over the lcm of J.

    Raises:
        InputError: A length is less than 2.

    Example:
        >>> delta({2, 3, 6})
        6
    """
    lengths = _lengths(J)
    return prod(lengths) // lcm(*lengths)


def alpha(N: Iterable[SupportsIndex]) -> int:
    """Compute α_I, which is the same for every subset I of N (before Lemma 11).

    Args:
        N: A set of cycle lengths.

    Returns:
        δ_N times the product of N.

    Raises:
        InputError: A length is less than 2.

    Example:
        >>> alpha({2, 3, 6})
        216
    """
    lengths = _lengths(N)
    return delta(lengths) * prod(lengths)


def beta(N: Iterable[SupportsIndex], subset: Iterable[SupportsIndex]) -> int:
    """Compute β_I (before Lemma 11).

    Args:
        N: A set of cycle lengths.
        subset: The subset I of N.

    Returns:
        α_I plus δ_I times the product of N − I, or minus that if I has an odd size.

    Raises:
        InputError: A length is less than 2, or I is not within N.

    Example:
        >>> beta({2, 3, 6}, {2}), beta({2, 3, 6}, {2, 3})
        (198, 222)
    """
    lengths, chosen = _lengths(N), _lengths(subset)
    if not chosen <= lengths:
        raise InputError("β_I is defined for the subsets I of N")
    sign = -1 if len(chosen) % 2 else 1
    return alpha(lengths) + sign * delta(chosen) * prod(lengths - chosen)


def colliding_pair(N: Iterable[SupportsIndex]) -> tuple[System, System]:
    """Build two systems that show a polynomial not to be injective (Lemmas 11 and 12).

    They have the same image under any polynomial whose non-constant coefficients have their cycle
    lengths in N. `Polynomial.collision` gives a smaller pair.

    Args:
        N: A set of cycle lengths.

    Returns:
        Σ α_I·C_lcm(I) and Σ β_I·C_lcm(I), over the subsets I of N.

    Raises:
        InputError: A length is less than 2.

    Example:
        >>> colliding_pair({2, 3, 6})
        (216 + 216C2 + 216C3 + 1080C6, 252 + 198C2 + 204C3 + 1086C6)
    """
    lengths = _lengths(N)
    subsets, even, odd = {1: 1}, System(1), System(0)
    # The sum of (−1)^|I|·δ_I·Π_{N−I} a·C_lcm(I) is the expansion of Π (a − C_a).
    for a in lengths:
        even, odd = a * even + C(a) * odd, a * odd + C(a) * even
        for length, count in list(subsets.items()):
            subsets[lcm(a, length)] = subsets.get(lcm(a, length), 0) + count
    x = alpha(lengths) * sum([count * C(length) for length, count in subsets.items()], System(0))
    return x, x + even - odd


def cut_depth(B: SystemLike) -> int:
    """Find the depth at which the paper cuts the unrolls of P(X) = B (Theorem 47).

    Args:
        B: The right side.

    Returns:
        2α² + h, where α counts B's cyclic states, and h is B's depth.

    Example:
        >>> cut_depth(System.from_successors([1, 0, 0]))
        9
    """
    b = as_system(B)
    return 2 * cyclic_states(parts_of(b)) ** 2 + b.depth


def rebuild(unroll: Forest) -> System:
    """Recover a system from a cut of its unroll (Theorem 47).

    A cut of S's unroll at ``cut_depth(S)`` or deeper gives a system with S's whole unroll. A
    shallower cut may be refused, or give another system that has the same cut.

    Args:
        unroll: A forest, as `System.unroll` returns.

    Returns:
        The system with this cut whose every cycle is as short as its trees allow.

    Raises:
        InputError: The forest is no cut of an unroll, or is cut too shallow.

    Example:
        >>> S = System.from_successors([1, 0, 0])
        >>> rebuild((S + C(2)).unroll(5))
        2 + C2<0,1>
    """
    forest = as_forest(unroll)
    depth, cutter = forest.depth, Multiplier()
    refusal = InputError("this forest is no cut of an unroll, or is cut too shallow to rebuild")
    if forest and not depth:
        raise refusal
    # A root's tallest child is the cycle's own branch: the tree before it, cut one level short.
    unseen = {cutter.cut(root, depth - 1): root for root in roots_of(forest)}
    parts: Components = {}
    while unseen:
        first, root = unseen.popitem()
        hanging = []
        while True:
            if root.height < depth:
                raise refusal
            children, behind = root.child_counts(), max(root.children, key=height_of)
            del children[behind]
            hanging.append(tree(children))
            if behind is first:
                break
            if behind not in unseen:
                raise refusal
            root = unseen.pop(behind)
        u = word(hanging[::-1]).least()
        parts[u, u.period] = roots_of(forest)[root]
    system = from_parts(parts)
    if system.unroll(depth) != forest:
        raise refusal
    return system


def _lengths(values: Iterable[SupportsIndex]) -> set[int]:
    return {whole(value, "a cycle length in the construction", 2) for value in values}


def _single_tree(value: Forest) -> Tree:
    forest = as_forest(value)
    if sum(roots_of(forest).values()) != 1:
        raise InputError(f"expected one tree, not {forest!r:.100}")
    return next(iter(roots_of(forest)))


def _single_component(value: SystemLike) -> Component | None:
    system = as_system(value)
    if sum(parts_of(system).values()) > 1:
        raise InputError(f"expected a connected system, not {system!r:.100}")
    return next(iter(parts_of(system)), None)


def _component_key() -> Callable[[Component], tuple[int, Any]]:
    """Return a key for ≤ct. Its values hold infinite trees, which last as long as it does."""
    divider, tree_key = WordDivider(), cmp_to_key(order.compare)
    return lambda part: (part[1], min(map(tree_key, divider.ranked_branch(part[0], INFINITE))))


def _compare(a: Component, b: Component) -> int:
    key = _component_key()
    left, right = key(a), key(b)
    return (left > right) - (left < right)


def _ascending(value: SystemLike) -> list[tuple[Component, int]]:
    parts = parts_of(as_system(value))
    return [(key, parts[key]) for key in sorted(parts, key=_component_key())]
