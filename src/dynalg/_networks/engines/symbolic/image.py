"""Image computation, with a partitioned transition relation and early quantification.

The relation is the conjunction of "bit′ = its rule" over all bits, and is never built whole. The
conjuncts are joined into clusters, and each present bit is quantified out with the last cluster
that reads it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from heapq import heapify, heappop, heappush

from dynalg._bdd.manager import Diagram
from dynalg._networks.engines.symbolic.context import SymbolicContext, primed
from dynalg._networks.model.encoding import Step

_CLUSTER = 2000  # Rules are joined up to this many nodes, so that a step takes few passes.
# Operations. Later, sifting costs more than it saves: what suits one image misses the next.
_SIFT_UNTIL = 1 << 20


class Image:
    """Moves a set, or a function, one step forward."""

    def __init__(self, context: SymbolicContext, step: Step, sources: Collection[int]) -> None:
        """What is moved is on the bits `sources`, and the result on those that `step` sets."""
        self._context, bdd = context, context.bdd
        kept = step.frozen()  # A bit that keeps its value keeps its variable too.
        moving = step.part(step.nexts.keys() - kept)
        rules = context.rules(moving)
        reads = {bit: set(read) - kept for bit, read in moving.reads().items()}
        cluster, spent = bdd.true, set(sources).difference(kept, *reads.values())
        self._clusters: list[tuple[Diagram, Diagram]] = []  # Each with the bits that it frees.
        for bit, freed in quantification_schedule(reads, bdd.ordered(reads)):
            conjunct = bdd.xor(bdd.complement(bdd.variable(primed(bit))), rules[bit])
            joined = bdd.mask(cluster, conjunct)
            if bdd.size(joined) > _CLUSTER:
                self._clusters.append((cluster, bdd.cube(spent)))
                joined, spent = conjunct, set()
            cluster = joined
            spent |= freed
        self._clusters.append((cluster, bdd.cube(spent)))
        self._unprimed = {primed(bit): bdd.variable(bit) for bit in moving.nexts}

    def __call__(self, f: Diagram, is_set: bool = False) -> Diagram:
        """Return a set's successors, or give each state a function's sum over its predecessors."""
        bdd = self._context.bdd
        quantify = bdd.and_exists if is_set else bdd.sum_over
        for cluster, cube in self._clusters:
            if bdd.operations < _SIFT_UNTIL:
                self._context.sift(f)
            f = quantify(f, cluster, cube)
        return bdd.compose(f, self._unprimed)


def quantification_schedule(
    reads: dict[int, set[int]], order: Sequence[int]
) -> Iterator[tuple[int, set[int]]]:
    """Yield each rule's bit, with the bits that no later rule reads.

    Next comes the rule that frees the most bits, less those that it is the first to read, and of
    those the furthest from the root.
    """
    readers: dict[int, set[int]] = defaultdict(set)
    for bit in order:
        for read in reads[bit]:
            readers[read].add(bit)
    seen, places = set[int](), {bit: place for place, bit in enumerate(order)}

    def entry(bit: int) -> tuple[int, int, int]:
        freed = sum([len(readers[read]) == 1 for read in reads[bit]])
        return len(reads[bit] - seen) - freed, -places[bit], bit

    heapify(queue := list(map(entry, order)))
    while queue:  # A rule only ever moves up the queue, so its newest entry comes out first.
        if places.pop(bit := heappop(queue)[2], None) is not None:
            for read in reads[bit]:
                readers[read].remove(bit)
            news = [read for read in reads[bit] if read not in seen or len(readers[read]) == 1]
            seen.update(reads[bit])
            for other in {other for read in news for other in readers[read]}:
                heappush(queue, entry(other))
            yield bit, {read for read in reads[bit] if not readers[read]}
