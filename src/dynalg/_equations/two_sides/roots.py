"""The roots of a polynomial over unrolls with signed copies. The proof is in docs/equations.md."""

from collections.abc import Iterator, Mapping
from functools import cache
from itertools import combinations, count, islice
from math import prod
from typing import TypeAlias

from dynalg._algebra.system import parts_of
from dynalg._generation.generate import generate
from dynalg._numbers.integers import natural_roots
from dynalg._numbers.multiset import add_to, power, without_zeros
from dynalg._runtime.limits import require
from dynalg._runtime.watch import checkpoint
from dynalg._solving.peeling import unrolled
from dynalg._solving.words import WordDivider
from dynalg._trees.components import Components, cyclic_states, is_permutation, size_of
from dynalg._trees.powers import raised
from dynalg._trees.tree import Tree
from dynalg._trees.word import BARE, Word, ascending_word, word_order

Signed: TypeAlias = dict[int, Components]  # {degree: coefficient}, with no coefficient that is 0.

_TREES_PER_STEP = 8  # Tried for a bound between two steps of peeling, which may end without one.
_TERM_DIGITS = 100  # What one product of a shift counts against the limit on results.


def unroll_within(terms: Mapping[int, Components], bound: int) -> Signed:
    """Unroll those components of each coefficient whose cycles' lengths divide `bound`."""
    found = {}
    for i, parts in terms.items():
        kept = {component: n for component, n in parts.items() if bound % component[1] == 0}
        if signed := without_zeros(unrolled(kept)):
            found[i] = signed
    return found


def value_at(terms: Signed, x: Components, divider: WordDivider) -> Components:
    """Evaluate a polynomial with signed copies at a system."""
    total: Components = {}
    for i, parts in terms.items():
        add_to(total, divider.systems(parts, raised(x, i, divider)) if i else parts)
    return without_zeros(total)


def is_root(terms: Signed, x: Components, divider: WordDivider) -> bool:
    """Test an unroll, by its size first."""
    sizes = without_zeros({i: size_of(parts) for i, parts in terms.items()})
    if sizes and size_of(x) not in natural_roots(sizes):
        return False
    return not without_zeros(unrolled(value_at(terms, x, divider)))


def whole_roots(terms: Signed) -> list[Components]:
    """Return the roots that are integers: those at which the copies of each word vanish."""
    words = {u for parts in terms.values() for u in parts}
    each = [natural_roots({i: a[u] for i, a in terms.items() if u in a}) for u in words]
    return [{(BARE, 1): n} if n else {} for n in sorted(set(each[0]).intersection(*each))]


def unroll_roots(terms: Signed, divider: WordDivider) -> list[Components]:
    """Return every unroll at which a polynomial that is not 0 vanishes."""
    if all(map(is_permutation, terms.values())):
        return whole_roots(terms)
    room, weight = (
        _greatest_root({i: measure(parts) for i, parts in terms.items()})
        for measure in (size_of, cyclic_states)
    )
    bounds = _tree_bounds(terms, divider)
    roots = []
    stack: list[tuple[Signed, Components, Word | None]] = [(terms, {}, None)]
    while stack:
        checkpoint()
        shifted, found, last = stack.pop()
        if 0 not in shifted:
            roots.append(found)
        if room is None and weight is None:
            weight = next((n for n in islice(bounds, _TREES_PER_STEP) if n is not None), None)
        spare = None if room is None else room - size_of(found)
        for y, copies in _next_terms(shifted, last, spare, divider):
            step = {(y, y.period): copies}
            grown = found | step
            over = [size_of(grown) - room] if room is not None else []
            over += [cyclic_states(grown) - weight] if weight is not None else []
            if max(over, default=-1) < 0:
                stack.append((_shifted(shifted, step, divider), grown, y))
            elif max(over) == 0 and is_root(terms, grown, divider):
                roots.append(grown)
    return roots


def _greatest_root(weights: Mapping[int, int]) -> int | None:
    """Bound a count of X, unless its polynomial vanishes. With no root, the bound is −1."""
    weights = without_zeros(weights)
    return max(natural_roots(weights), default=-1) if weights else None


def _next_terms(
    terms: Signed, last: Word | None, room: int | None, divider: WordDivider
) -> Iterator[tuple[Word, int]]:
    """Yield each word above `last`, with its copies, at which the least terms cancel."""
    leads = {i: min((u for u, _ in parts), key=ascending_word) for i, parts in terms.items()}
    tried = set()
    for i, j in combinations(sorted(leads), 2):
        checkpoint()
        y = divider.word_quotient(leads[i], leads[j])
        if y is not None and j - i > 1:
            y = divider.word_root(y, j - i)
        if y is None or y in tried or (room is not None and y.size > room) or y.shift():
            continue
        tried.add(y)
        if last is None or word_order(y, last) > 0:
            tied = _tied(leads, y, divider)
            numbers = natural_roots({k: terms[k][leads[k], leads[k].period] for k in tied})
            yield from ((y, n) for n in numbers if n)


def _tied(leads: dict[int, Word], y: Word, divider: WordDivider) -> list[int]:
    """Return the degrees k at which leads[k]·y^k is least. Common powers of y cancel."""
    first, *others = sorted(leads)
    tied = [first]
    for k in others:
        rival = divider.words(leads[k], power(y, k - tied[-1], divider.words))
        if (sign := word_order(rival, leads[tied[-1]])) <= 0:
            tied = [*tied, k] if sign == 0 else [k]
    return tied


def _shifted(terms: Signed, step: Components, divider: WordDivider) -> Signed:
    """Put X + step in place of X, by Horner's rule."""
    degree = max(terms)
    require("result", degree * degree * _TERM_DIGITS, "a step towards a root")
    dense = [dict(terms.get(i, {})) for i in range(degree + 1)]
    for done in range(degree):
        for i in range(degree, done, -1):
            gain = unrolled(divider.systems(dense[i], step))
            dense[i - 1] = without_zeros(add_to(dense[i - 1], gain))
    return {i: parts for i, parts in enumerate(dense) if parts}


def _tree_bounds(terms: Signed, divider: WordDivider) -> Iterator[int | None]:
    """For each finite tree, bound a root's cyclic states by the ways to map that tree into it."""

    @cache
    def maps(pattern: Tree, node: Tree) -> int:
        checkpoint()
        return prod(
            sum([n * maps(branch, child) for child, n in node.child_counts().items()]) ** copies
            for branch, copies in pattern.child_counts().items()
        )

    def total(pattern: Tree, parts: Components) -> int:
        return sum(
            n * maps(pattern, window)
            for (u, _), n in parts.items()
            for window in divider.windows(u, pattern.height)
        )

    for size in count(2):
        for system in generate(size, connected=True):
            ((u, length),) = parts_of(system)
            if length == 1:
                yield _greatest_root({i: total(u.trees[0], parts) for i, parts in terms.items()})
