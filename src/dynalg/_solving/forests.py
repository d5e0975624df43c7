"""Polynomial equations over finite forests, and with them the roots of trees."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial

from dynalg._numbers.integers import exact_root, floor_root, whole_solution
from dynalg._numbers.multiset import power, take_from
from dynalg._runtime.watch import checkpoint
from dynalg._solving.division import Divider, in_peeling_order
from dynalg._solving.powers import Power
from dynalg._solving.terms import Cause, StuckError, least_of, next_term
from dynalg._trees.order import compare, ranked
from dynalg._trees.tree import ENDLESS, LEAF, AbsentError, Tree, Trees, height_of, tree


class ForestPeeler:
    """Solves Σ terms[i]·X^i = rest, height by height from the tallest, using `rest` up.

    With `start`, X already holds that tree, and `rest` lacks what the tree alone gives.
    """

    def __init__(
        self,
        divider: Divider,
        rooted: Callable[[Tree, int], Tree | None],
        terms: Mapping[int, Trees],
        rest: Trees,
        start: Tree | None = None,
    ) -> None:
        self.rest = rest
        self.found: Trees = {}
        self.least = LEAF  # The tree of `rest` that is being explained.
        self.divided = divider.quotient
        self.rooted = rooted
        self._divider = divider
        self._terms = terms
        self._height = 0
        self._depths = {i: max(map(height_of, forest)) for i, forest in terms.items()}
        self._powers = {i: Power(i, divider.forests) for i in terms}
        nodes = sum([node.size * copies for node, copies in rest.items()])
        self._widest = {i: floor_root(nodes, i) for i in terms if i > 1}
        counts = {i: sum(forest.values()) for i, forest in terms.items()}
        # The trees that X still lacks, or None if no number of trees gives the right count.
        self.room = whole_solution(counts, sum(rest.values()) + bool(start) * sum(counts.values()))
        if start is not None and self.room is not None:
            self.room -= 1
            self.found[start] = 1
            for raised in self._powers.values():
                raised.add({start: 1}, last=lambda *_: {})

    def order(self, s: Tree, t: Tree) -> int:
        return compare(s, t, self._height)

    def raised(self, a: Tree, x: Tree, exponent: int) -> Tree:
        if exponent > 1:
            x = power(self._divider.cut(x, a.height), exponent, self._divider.times)
        return self._divider.times(a, x)

    def fits(self, x: Tree) -> bool:
        # The widest level of x, raised to the power i, is no wider than the whole right side.
        for i, widest in self._widest.items():
            short = self._divider.cut(x, self._depths[i])
            if short.size > widest * (short.height + 1):
                return False
        return True

    def _least(self, forest: Trees) -> tuple[Tree, int] | None:
        return least_of(self, [pair for pair in forest.items() if pair[0].height >= self._height])

    def steps(self) -> Iterator[tuple[Tree, int]]:
        """Yield each tree of X with its copies, just before taking what it explains."""
        if self.room is None:
            raise StuckError(Cause.COPIES)
        self._height = -1
        for least in in_peeling_order(self.rest):
            checkpoint()
            self.least = least
            if least.height != self._height:
                self._height = least.height
                leads = {i: lead for i, a in self._terms.items() if (lead := self._least(a))}
                if not leads:
                    raise StuckError(Cause.TREES)
                known = self._least(self.found) if max(leads) > 1 else None
            node, copies = next_term(self, leads, known, least, self.rest[least])
            self.room -= copies
            if self.room < 0:
                raise StuckError(Cause.COPIES)
            yield node, copies
            self._take(node, copies)
            self.found[node] = self.found.get(node, 0) + copies
            if max(leads) > 1:
                known = least_of(self, [(node, copies), *([known] if known else [])])

    def _take(self, node: Tree, copies: int) -> None:
        """Subtract what the left side gains when X gains these trees."""
        existing = partial(self._divider.forests, create=False)
        try:
            for i, coefficient in self._terms.items():
                part = {self._divider.cut(node, self._depths[i]) if i > 1 else node: copies}
                gain = self._powers[i].add(part, existing if ENDLESS in coefficient else None)
                if not take_from(self.rest, existing(coefficient, gain)):
                    raise AbsentError
        except AbsentError:
            raise StuckError(Cause.TREES) from None


class RootFinder(Divider):
    """A divider that also takes roots: the children of x^k are those of x, to the power k."""

    def __init__(self) -> None:
        super().__init__()
        self._roots: dict[tuple[Tree, int], Tree | None] = {}

    def root(self, b: Tree, degree: int) -> Tree | None:
        """Return the one tree x with x^degree = b, if there is one."""
        if b is ENDLESS:
            return b
        # Peeling needs the root of a child only if it is the least of those as tall as itself.
        # These are found first, from the leaves up, so that nothing recurses.
        needed, pending = {b}, [b]
        while pending:
            checkpoint()
            node = pending.pop()
            if self._roots.get((node, degree), LEAF) is None:
                return None
            if (node, degree) in self._roots:
                continue
            if exact_root(node.degree, degree) is None:
                return None
            tallest = -1
            for child, _ in ranked(node):
                if child.height > tallest:
                    tallest = child.height
                    if child not in needed:
                        needed.add(child)
                        pending.append(child)
        for node in sorted(needed, key=height_of):
            if (node, degree) not in self._roots:
                found = self._roots[node, degree] = self._root_from(node, degree, self._known_root)
                if found is None:
                    return None
        return self._roots[b, degree]

    def _known_root(self, b: Tree, degree: int) -> Tree | None:
        return self._roots.get((b, degree))

    def _root_from(
        self,
        b: Tree,
        degree: int,
        rooted: Callable[[Tree, int], Tree | None],
        start: Tree | None = None,
    ) -> Tree | None:
        """Return the tree with children Y for which (start + Y)^k − start^k are b's children."""
        peeler = ForestPeeler(self, rooted, {degree: {ENDLESS: 1}}, b.child_counts(), start)
        try:
            return tree(dict(peeler.steps()))
        except StuckError:
            return None
