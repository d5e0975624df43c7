"""Every functional digraph of n states, once up to isomorphism."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import filterfalse
from math import isqrt
from typing import SupportsIndex, TypeAlias

import numpy as np

from dynalg._algebra.system import System, from_parts, parts_of
from dynalg._generation.codes import MOST_STATES, Batches, enumeration
from dynalg._generation.counting import component_series, multiset_series
from dynalg._kernels.runner import Ints
from dynalg._numbers.integers import divisors, whole
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError, LimitError
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import Limited, Stage, checkpoint, within
from dynalg._trees.components import Component, Components
from dynalg._trees.tree import Tree, Trees, tree
from dynalg._trees.word import word

Part: TypeAlias = tuple[SupportsIndex, SupportsIndex]

_BLOCK_CELLS = 1 << 16  # A block and what is made from it then stay in the processor's cache.
_MOST_SIEVED = 18  # States, up to which all products are listed within a second or two.
_HELD_DIGITS = 200  # What a factor of a listed product counts against the limit on results.
_REMEMBERED = 1 << 12  # Neighbours in the order share most of their trees and components.


@public
def generate(
    n: SupportsIndex,
    connected: bool = False,
    permutations: bool = False,
    *,
    irreducible: bool = False,
    part: Part | None = None,
    time_limit: float | None = None,
) -> Iterator[System]:
    """List every system of n states once, up to isomorphism.

    Memory stays flat, since nothing is compared with what came before. Cycles of trees are
    grown as in the necklace algorithm of Fredricksen, Kessler and Maiorana.

    Args:
        n: The number of states, at most 128.
        connected: Yield only systems with exactly one component.
        permutations: Yield only systems with no transient states.
        irreducible: Yield only irreducible systems. They are picked out after `part` is taken.
        part: ``(i, k)`` yields the i-th of k consecutive stretches, counted from 1, without
            generating the others. Their lengths differ by at most 1.
        time_limit: Seconds. The caller's own time between two systems does not count.

    Yields:
        Each system, lazily, in the same order on every run.

    Raises:
        InputError: n is negative, or there is no such part.
        LimitError: n is over 128, or the time ran out.

    Example:
        >>> list(generate(4, permutations=True))
        [4, 2 + C2, 2C2, 1 + C3, C4]
        >>> list(generate(4, permutations=True, part=(2, 2)))
        [2C2, 1 + C3, C4]
    """
    systems = _systems(_batches(n, connected, permutations, part))
    if irreducible:
        systems = _irreducible(systems, checked_states(n), connected, permutations)
    return Limited(systems, time_limit)


def _irreducible(
    systems: Iterator[System], n: int, connected: bool, permutations: bool
) -> Iterator[System]:
    """Sieve out the list of all products, or past `_MOST_SIEVED` test each system."""
    if n > _MOST_SIEVED:
        from dynalg._factoring.api import is_irreducible

        yield from filter(is_irreducible, systems)
    elif n > 1:
        yield from filterfalse(_products(n, connected, permutations).__contains__, systems)


def _products(n: int, connected: bool, permutations: bool) -> set[System]:
    """Return the reducible systems. A factor is connected, or a permutation, if its product is."""
    found = set()
    sizes = divisors(n, isqrt(n))[1:] if n else []
    total = sum([count_systems(n // size, connected, permutations) for size in sizes])
    require("result", total * _HELD_DIGITS, f"listing the products of {brief(n)} states")
    with Stage("multiplying", total, "systems") as stage:
        for size in sizes:
            small = list(generate(size, connected, permutations))
            for large in generate(n // size, connected, permutations):
                stage.advance()
                found.update([a * large for a in small])
    return {s for s in found if sum(parts_of(s).values()) == 1} if connected else found


@public
def count_systems(
    n: SupportsIndex,
    connected: bool = False,
    permutations: bool = False,
    *,
    irreducible: bool = False,
    part: Part | None = None,
    time_limit: float | None = None,
) -> int:
    """Count the systems of n states up to isomorphism, from their generating function.

    It takes O(n²) operations on integers. The counts are A001372 in the OEIS, with A002861 for
    connected systems and A000041 for permutations.

    Args:
        n: The number of states. It may be far larger than `generate` allows.
        connected: Count only systems with exactly one component.
        permutations: Count only systems with no transient states.
        irreducible: Count only irreducible systems. This lists the products, to subtract them.
        part: ``(i, k)`` counts the i-th of k stretches, as in `generate`.
        time_limit: Seconds.

    Returns:
        The number of systems that `generate` yields with these arguments.

    Raises:
        InputError: n is negative, or there is no such part.
        LimitError: The work is past ``limits.result``, or the time ran out.

    Example:
        >>> count_systems(14), count_systems(12, connected=True)
        (466199, 16949)
    """
    n = whole(n, "the number of states")
    index, parts = _checked_part(part)
    with within(time_limit):
        if irreducible and parts > 1:
            return sum(1 for _ in generate(n, connected, permutations, irreducible=True, part=part))
        if irreducible:
            total = count_systems(n, connected, permutations)
            return total - len(_products(n, connected, permutations)) if n > 1 else 0
        if connected and permutations:
            total = min(n, 1)
        else:
            total = system_counts(n, connected, permutations)[n]
    return total * index // parts - total * (index - 1) // parts


def system_counts(n: int, connected: bool = False, permutations: bool = False) -> list[int]:
    """Count the systems of each size up to n."""
    # The count for m states has fewer than m/2 + 1 digits.
    require("result", n * n // 4, f"counting the systems of {brief(n)} states")
    components = component_series(n, permutations)
    return components if connected else multiset_series(components)


def successor_blocks(
    n: SupportsIndex, connected: bool = False, permutations: bool = False, part: Part | None = None
) -> Iterator[Ints]:
    """Yield the systems of `generate`, in its order, as arrays with a successor table in each row.

    The states are not numbered as in `System.successors`.
    """
    return _blocks(checked_states(n), _batches(n, connected, permutations, part))


def systems_between(
    n: int, connected: bool, permutations: bool, start: int, stop: int
) -> Iterator[System]:
    """Yield the systems of `generate` from number `start` up to `stop`, for checked arguments."""
    return _systems(enumeration(connected, permutations).batches(n, start, stop))


def checked_states(n: SupportsIndex) -> int:
    """Check a user's number of states to generate."""
    n = whole(n, "the number of states")
    if n > MOST_STATES:
        raise LimitError(
            f"systems are generated for up to {MOST_STATES} states, not {brief(n)}; "
            "larger ones can only be counted"
        )
    return n


def _checked_part(part: Part | None) -> tuple[int, int]:
    if part is None:
        return 1, 1
    if not isinstance(part, tuple | list) or len(part) != 2:
        raise TypeError(f"a part is a pair (i, k), such as (3, 16), not {part!r:.40}")
    parts = whole(part[1], "the number of parts", 1)
    index = whole(part[0], "a part's number", 1)
    if index > parts:
        raise InputError(f"there is no part {brief(index)} of {brief(parts)}; parts count from 1")
    return index, parts


def _batches(n: SupportsIndex, connected: bool, permutations: bool, part: Part | None) -> Batches:
    """Check the arguments now, and leave the work to the first `next`."""
    states = checked_states(n)
    index, parts = _checked_part(part)
    listed = enumeration(bool(connected), bool(permutations))

    def batches() -> Batches:
        total = listed.count(states)
        yield from listed.batches(states, total * (index - 1) // parts, total * index // parts)

    return batches()


def _blocks(n: int, batches: Batches) -> Iterator[Ints]:
    states = np.arange(n, dtype=np.int32)

    def block(codes: list[bytes]) -> Ints:
        return np.frombuffer(b"".join(codes), np.int8).reshape(len(codes), n) + states

    held: list[bytes] = []
    for codes in batches:
        checkpoint()
        held += codes
        if len(held) * n >= _BLOCK_CELLS:
            yield block(held)
            held = []
    if held:
        yield block(held)


def _systems(batches: Batches) -> Iterator[System]:
    """Read codes as systems. Each byte below 128 is a step forward, or a fixed point."""

    @lru_cache(_REMEMBERED)
    def tree_over(forest: bytes) -> Tree:
        children: Trees = {}
        end = len(forest)
        for at in reversed(range(end)):
            if at + forest[at] == 255:  # It points to place -1.
                child = tree_over(forest[at + 1 : end])
                children[child] = children.get(child, 0) + 1
                end = at
        return tree(children)

    @lru_cache(_REMEMBERED)
    def component(code: bytes) -> Component:
        trees, at = [], 0
        while 0 < (step := code[at]) < 128:
            trees.append(tree_over(code[at + 1 : at + step]))
            at += step
        trees.append(tree_over(code[at + 1 :]))
        return word(trees).least(), len(trees)

    try:
        for codes in batches:
            for code in codes:
                parts: Components = {}
                begin, n = 0, len(code)
                while begin < n:
                    end = begin
                    while 0 < code[end] < 128:
                        end += code[end]
                    end += 1
                    while end < n and code[end] >= 128:
                        end += 1
                    key = component(code[begin:end])
                    parts[key] = parts.get(key, 0) + 1
                    begin = end
                yield from_parts(parts)
    finally:
        tree_over.cache_clear()  # It refers to itself, so it would wait for the collector.
