"""Tree isomorphism on a successor table: peel it from its leaves, giving equal trees equal labels.

This is the labelling of Aho, Hopcroft and Ullman, with a hash table in place of their sorting.
"""

from functools import partial
from math import isqrt
from typing import NamedTuple

import numpy as np

from dynalg._kernels.runner import (
    CHUNK,
    Buffer,
    Ints,
    Kernel,
    chunks,
    index_type,
    lanes,
    share_among,
    share_out,
)
from dynalg._runtime.watch import Stage, checkpoint

# A state's four numbers lie side by side, so that visiting it misses the cache once:
#   4s      its successor
#   4s + 1  its predecessors that are not yet peeled; −1 once it is queued with its cycle
#   4s + 2  where the labels of its children that are not leaves start in `slots`
#   4s + 3  where the next such label goes


class Peeled(NamedTuple):
    """A table taken apart. Label 0 is the leaf, and a child's label is below its parent's."""

    order: Ints  # Transient states before their successors, then each cycle in turn.
    ordered: Ints  # For each of those, the tree of its transient ancestors.
    bounds: Ints  # Cycle c is order[bounds[c]:bounds[c + 1]], from its least state.
    starts: Ints  # Label t has the children children[starts[t]:starts[t + 1]] ...
    children: Ints
    counts: Ints  # ... with these multiplicities.

    @property
    def labels(self) -> Ints:
        """The label of each state, worked out anew."""
        labels = np.empty_like(self.ordered)
        labels[self.order] = self.ordered
        return labels


@Kernel
def _count_predecessors(table: Buffer, counts: Buffer, start: int, stop: int) -> None:
    for state in range(start, stop):
        counts[table[state]] += 1


@Kernel
def _count_inner(table: Buffer, degrees: Buffer, counts: Buffer, start: int, stop: int) -> None:
    """Count the predecessors that are not leaves. A leaf adds 0 to place 0, to save a branch."""
    for state in range(start, stop):
        is_inner = min(degrees[state], 1)
        counts[table[state] * is_inner] += is_inner


@Kernel
def _lay_out(
    table: Buffer,
    degrees: Buffer,
    inner: Buffer,
    nodes: Buffer,
    order: Buffer,
    offsets: Buffer,
    chunk: int,
    start: int,
    stop: int,
) -> None:
    """Queue the leaves, and after them the states that have only leaves.

    For each chunk of states, `offsets` has where its slots start, and its share of each queue.
    """
    at = 3 * (start // chunk)
    slot, leaves, tail = offsets[at], offsets[at + 1], offsets[at + 2]
    for state in range(start, stop):
        degree, waiting = degrees[state], inner[state]
        nodes[4 * state] = table[state]
        nodes[4 * state + 1] = waiting
        nodes[4 * state + 2] = slot
        nodes[4 * state + 3] = slot
        slot += degree
        if not waiting:
            is_leaf = 1 - min(degree, 1)
            order[tail + is_leaf * (leaves - tail)] = state
            leaves += is_leaf
            tail += 1 - is_leaf


@Kernel
def _label(
    nodes: Buffer,
    order: Buffer,
    slots: Buffer,
    labels: Buffer,
    buckets: Buffer,
    tally: Buffer,
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    cursor: Buffer,
    steps: int,
) -> None:
    """Label queued states by the multiset of their children's labels, and queue their parents.

    `cursor` holds the queue's head and tail, and the number of labels, from one call to the next.
    """
    head, tail, known = cursor[0], cursor[1], cursor[2]
    mask = len(buckets) - 1
    fetched = head
    while head < tail and steps > 0:
        if head == fetched:
            # With no branch in this loop, its cache misses overlap, which saves a third.
            fetched, seen = min(tail, head + 64), 0
            for ahead in range(head, fetched):
                state = order[ahead]
                seen ^= slots[nodes[4 * nodes[4 * state] + 3]] ^ slots[nodes[4 * state + 2]]
            cursor[3] = seen  # Storing it keeps the compiler from dropping the loop.
        state = order[head]
        head += 1
        first, last = nodes[4 * state + 2], nodes[4 * state + 3]
        waiting = -nodes[4 * state + 1]  # 1 on a cycle, otherwise 0.
        steps -= 1 + last - first
        # Tally the children, listing the distinct ones where a new label would keep them.
        begin = starts[known]
        end = begin
        tally[0] = nodes[4 * state + 6] - last - waiting
        if tally[0]:
            children[end] = 0
            end += 1
        for slot in range(first, last):
            child = slots[slot]
            if tally[child] == 0:
                children[end] = child
                end += 1
            tally[child] += 1
        label = 0
        if end > begin:
            digest = 0  # A sum, so that the order of the children does not matter.
            for at in range(begin, end):
                counts[at] = tally[children[at]]
                mixed = ((children[at] & 0x7FFFFFFF) * 0x3D4D51CB + 0x165667B1) & 0x7FFFFFFF
                mixed = ((mixed ^ (mixed >> 15) ^ (counts[at] & 0x7FFFFFFF)) * 0x2C1B3C6D) >> 7
                mixed = ((mixed & 0x7FFFFFFF) * 0x297A2D39) >> 19
                digest = (digest + mixed) & 0xFFFFFFFFFFFF
            bucket = digest & mask
            while True:
                label = buckets[bucket]
                if label == 0:
                    label = known
                    buckets[bucket] = label
                    known += 1
                    starts[known] = end
                    break
                # The digest only finds a candidate: the children decide.
                same = starts[label + 1] - starts[label] == end - begin
                at = starts[label]
                while same and at < starts[label + 1]:
                    same = tally[children[at]] == counts[at]
                    at += 1
                if same:
                    break
                bucket = (bucket + 1) & mask
            for at in range(begin, end):
                tally[children[at]] = 0
        labels[head - 1] = label
        if waiting == 0:
            parent = nodes[4 * state]
            slots[nodes[4 * parent + 3]] = label
            nodes[4 * parent + 3] += 1
            nodes[4 * parent + 1] -= 1
            if nodes[4 * parent + 1] == 0:
                order[tail] = parent
                tail += 1
    cursor[0], cursor[1], cursor[2] = head, tail, known


@Kernel
def _queue_cycles(nodes: Buffer, order: Buffer, bounds: Buffer, cursor: Buffer, steps: int) -> None:
    scan, state, tail, cycles = cursor[0], cursor[1], cursor[2], cursor[3]
    while tail < len(order) - 1 and steps > 0:
        steps -= 1
        if nodes[4 * state + 1] > 0:
            if state == scan:
                bounds[cycles] = tail
                cycles += 1
            nodes[4 * state + 1] = -1
            order[tail] = state
            tail += 1
            state = nodes[4 * state]
        else:
            scan += 1
            state = scan
    cursor[0], cursor[1], cursor[2], cursor[3] = scan, state, tail, cycles


def peel(table: Ints) -> Peeled:
    """Label every state of a checked table with its tree, and list the cycles."""
    order, labels, *rows = _peel(table)
    # These copies are made once the working arrays are gone, and free the room that was not used.
    return Peeled(order, labels, *map(np.copy, rows))


def _counted(kernel: Kernel, table: Ints, *more: Ints) -> Ints:
    """Run a count that waits on memory. With two cores, each has a tally of its own."""
    n = len(table)
    total, *others = tallies = [np.zeros(n, index_type(n)) for _ in range(lanes(n))]
    share_among(
        [partial(kernel, n, table, *more, t) for t in tallies], n, "counting predecessors", CHUNK
    )
    for other in others:
        total += other
    return total


def _peel(table: Ints) -> Peeled:
    n, kind = len(table), index_type(len(table))
    degrees = _counted(_count_predecessors, table)
    inner = _counted(_count_inner, table, degrees)
    nodes, order = np.empty(4 * n + 4, kind), np.empty(n + 1, kind)
    nodes[4 * n :] = 0, 0, n, 0
    offsets = np.zeros((-(-n // CHUNK) + 1, 3), np.int64)
    for at, (start, stop) in enumerate(chunks(n, "finding leaves", CHUNK), 1):
        own, waiting = (np.count_nonzero(counts[start:stop]) for counts in (degrees, inner))
        offsets[at] = offsets[at - 1] + (
            degrees[start:stop].sum(),
            stop - start - own,
            own - waiting,
        )
    offsets[:, 2] += (leaves := int(offsets[-1, 1]))
    share_out(
        partial(_lay_out, n, table, degrees, inner, nodes, order, offsets.ravel(), CHUNK),
        n,
        "queueing",
        CHUNK,
    )
    del degrees, inner
    tail = int(offsets[-1, 2])
    # The states that are ready have only leaves, in at most √(2n) different numbers.
    most = n - tail + min(tail - leaves, isqrt(2 * n))
    return _finish(nodes, order, np.empty(n + 1, kind), leaves, tail, 1, most)


def peel_coloured(table: Ints, colours: Ints, known: int) -> Peeled:
    """Peel a table whose states have colours, from 1 to `known` - 1, which equal trees must share.

    A colour is one more child: a label with no children of its own. No state's label is below
    `known`.
    """
    n, kind = len(table), index_type(2 * len(table) + known)
    nodes, order, slots = (
        np.zeros((n + 1, 4), kind),
        np.empty(n + 1, kind),
        np.zeros(2 * n + 1, kind),
    )
    nodes[:n, 0], nodes[:n, 1] = table, np.bincount(table, minlength=n)
    nodes[1:, 2] = np.cumsum(nodes[:n, 1] + 1)
    nodes[:, 3] = nodes[:, 2] + 1
    slots[nodes[:n, 2]] = colours
    ready = np.flatnonzero(nodes[:n, 1] == 0)
    order[: len(ready)] = ready
    return _finish(nodes.ravel(), order, slots, 0, len(ready), known, n)


def _finish(
    nodes: Ints, order: Ints, slots: Ints, head: int, tail: int, known: int, most: int
) -> Peeled:
    """Label the states that are queued from `head` to `tail`, and all that follow from them.

    They get at `most` so many new labels.
    """
    n, kind = len(order) - 1, nodes.dtype
    # These are sized for the worst case; pages that are never touched cost no memory.
    inner = n - head
    children, counts = (np.empty(len(slots), kind) for _ in range(2))
    labels, tally, starts = (np.zeros(size, kind) for size in (n, *[inner + known + 2] * 2))
    buckets = np.zeros(1 << (most + most // 2).bit_length(), kind)
    bounds = np.empty(inner + 1, kind)
    arrays = (nodes, order, slots, labels, buckets, tally, starts, children, counts)
    cursor = np.array([head, tail, known, 0], np.int64)
    with Stage("labelling trees", inner) as stage:

        def label_queue() -> None:
            while (head := int(cursor[0])) < cursor[1]:
                _label(n, *arrays, cursor, CHUNK)
                stage.advance(int(cursor[0]) - head)

        label_queue()
        walk = np.array([0, 0, cursor[1], 0], np.int64)
        while walk[2] < n:
            _queue_cycles(n, nodes, order, bounds, walk, CHUNK)
            checkpoint()
        cursor[1] = n
        label_queue()
    known, cycles = int(cursor[2]), int(walk[3])
    bounds[cycles] = n
    used = int(starts[known])
    return Peeled(
        order[:n], labels, bounds[: cycles + 1], starts[: known + 1], children[:used], counts[:used]
    )
