"""Tree isomorphism on a successor table: peel it from its leaves, giving equal trees equal labels.

This is the labelling of Aho, Hopcroft and Ullman, with a hash table in place of their sorting.
"""

from math import isqrt
from typing import NamedTuple

import numpy as np

from dynalg._kernels.image import BLOCK, Image
from dynalg._kernels.runner import (
    CHUNK,
    Buffer,
    Ints,
    Kernel,
    Piecework,
    chunks,
    index_type,
    side_by_side,
)
from dynalg._runtime.watch import Stage, checkpoint

# Only the states that are no leaves are labelled, and they are numbered anew, in the same order.
# Such a node's four numbers lie side by side, so that visiting it misses the cache once:
#   4s      its successor
#   4s + 1  its children that are not yet peeled; −1 once it is queued with its cycle
#   4s + 2  where those children's labels start in `slots`, which fill from the end
#   4s + 3  its children that are leaves
_WAITING, _LEAVES = 1, 3
_CACHED = 200_000  # So few nodes need no reading ahead.
_MIX, _SALT, _LOW = 0x2C1B3C6D, 0x165667B1, 0x7FFFFFFF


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
    keys: Buffer,
    cursor: Buffer,
    steps: int,
) -> None:
    """Label queued states by the multiset of their children's labels, and queue their parents.

    `cursor` holds the queue's head and tail, and the number of labels, from one call to the next.
    """
    head, tail, known = cursor[0], cursor[1], cursor[2]
    mask = len(buckets) - 1
    first_ahead = fetched = head
    while head < fetched or (head < tail and steps > 0):
        if head == fetched:
            # Loops that only read overlap their cache misses, and the rest finds its data at hand.
            first_ahead, fetched, seen = head, min(tail, head + len(keys)), 0
            read_to = fetched if len(order) > _CACHED and fetched > head + 1 else head
            for ahead in range(head, read_to):
                state = order[ahead]
                seen ^= slots[nodes[4 * nodes[4 * state] + 2]] ^ slots[nodes[4 * state + 2]]
            for ahead in range(head, fetched):
                state = order[ahead]
                key = (nodes[4 * state + 3] & _LOW) * _MIX >> 7  # A sum: children have no order.
                first = nodes[4 * state + 2] - nodes[4 * state + 1]
                for slot in range(first, nodes[4 * state + 6]):
                    mixed = (slots[slot] & _LOW) * _MIX + _SALT & _LOW
                    key += (mixed ^ mixed >> 15) * _MIX >> 24 & _LOW
                keys[ahead - head] = key & mask
            for ahead in range(head, read_to):
                seen ^= tally[slots[nodes[4 * order[ahead] + 2]]] ^ buckets[keys[ahead - head]]
            cursor[3] = seen  # Storing it keeps the compiler from dropping those loops.
        state, bucket = order[head], keys[head - first_ahead]
        head += 1
        waiting = -nodes[4 * state + 1]  # 1 on a cycle, otherwise 0.
        first, last = nodes[4 * state + 2] + waiting, nodes[4 * state + 6]
        steps -= 1 + last - first
        # Tally the children, listing the distinct ones where a new label would keep them.
        begin = starts[known]
        end = begin
        tally[0] = nodes[4 * state + 3]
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
            for at in range(begin, end):
                counts[at] = tally[children[at]]
            while True:
                label = buckets[bucket]
                if label == 0:
                    label = known
                    buckets[bucket] = label
                    known += 1
                    starts[known] = end
                    break
                # The key only finds a candidate: the children decide.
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
            nodes[4 * parent + 1] -= 1
            slots[nodes[4 * parent + 2] + nodes[4 * parent + 1]] = label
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


def peel(table: Ints, image: Image | None = None) -> Peeled:
    """Label every state of a checked table with its tree, and list the cycles.

    A caller that has found the table's image passes it on.
    """
    n, kind = len(table), index_type(len(table))
    states, labels = np.empty(n, kind), np.zeros(n, kind)
    nodes = _linked(table, image or Image(table), states)
    leaves = n + 1 - len(nodes)
    order, bounds, *rows = _labelled(nodes, np.zeros(len(nodes), kind), labels[leaves:], 1)
    del nodes
    for start, stop in chunks(len(order), "labelling trees"):
        order[start:stop] = states[leaves:][order[start:stop]]
    states[leaves:] = order
    # These copies are made once the working arrays are gone, and free the room that was not used.
    return Peeled(states, labels, bounds + leaves, *map(np.copy, rows))


def _linked(table: Ints, image: Image, states: Ints) -> Ints:
    """Return the nodes, and one more to end them. List the leaves, then the nodes, in `states`."""
    one = states.dtype.type(1)
    nodes, leaves = np.zeros((image.size + 1, 4), states.dtype), len(table) - image.size

    def link(column: int, listed: int) -> Piecework:
        """Count the children of one kind, and list them from some place on."""

        def work(start: int, stop: int) -> None:
            nonlocal listed
            own = np.flatnonzero(image.reached[start:stop] == (column == _WAITING))
            parents = image.numbers(table[start:stop].take(own))
            np.add.at(nodes[:, column], parents, one)
            if column == _WAITING:
                nodes[listed - leaves :][: len(own), 0] = parents
            states[listed:][: len(own)] = own + start
            listed += len(own)

        return work

    side_by_side(link(_LEAVES, 0), link(_WAITING, leaves), len(table), "counting children", BLOCK)
    for start, stop in chunks(len(nodes) - 1, "counting children"):
        nodes[start + 1 : stop + 1, 2] = nodes[start, 2] + nodes[start:stop, 1].cumsum()
    return nodes


def peel_coloured(table: Ints, colours: Ints, known: int) -> Peeled:
    """Peel a table whose states have colours, from 1 to `known` - 1, which equal trees must share.

    A colour is one more child: a label with no children of its own. No state's label is below
    `known`.
    """
    n, kind = len(table), index_type(2 * len(table) + known)
    nodes, slots, labels = np.zeros((n + 1, 4), kind), np.zeros(2 * n + 1, kind), np.empty(n, kind)
    nodes[:n, 0], nodes[:n, 1] = table, np.bincount(table, minlength=n)
    nodes[1:, 2] = np.cumsum(nodes[:n, 1] + 1)
    slots[nodes[1:, 2] - 1] = colours
    order, *rest = _labelled(nodes, slots, labels, known)
    return Peeled(order, labels, *rest)


def _labelled(nodes: Ints, slots: Ints, labels: Ints, known: int) -> list[Ints]:
    """Fill in `labels`, from `known` on, and return the other fields of `Peeled`, for the nodes."""
    n, kind = len(labels), nodes.dtype
    work = n + (leaves := int(nodes[:, 3].sum()))
    order, tail = np.empty(n + 1, kind), 0
    for start, stop in chunks(n, "queueing"):
        ready = np.flatnonzero(nodes[start:stop, 1] == 0)
        order[tail:][: len(ready)] = ready + start
        tail += len(ready)
    # The nodes that are ready have only leaves, in few different numbers, or only a colour.
    most = n - tail + min(tail, isqrt(2 * leaves) + known)
    # These are sized for the worst case; pages that are never touched cost no memory.
    children, counts = (np.empty(len(slots) + min(n, leaves), kind) for _ in range(2))
    tally, starts = (np.zeros(n + known + 2, kind) for _ in range(2))
    buckets = np.zeros(1 << (most + most // 2).bit_length(), kind)
    bounds, nodes = np.empty(n + 1, kind), nodes.ravel()
    arrays = (
        nodes,
        order,
        slots,
        labels,
        buckets,
        tally,
        starts,
        children,
        counts,
        np.empty(64, np.int64),
    )
    cursor = np.array([0, tail, known, 0], np.int64)
    with Stage("labelling trees", n) as stage:

        def label_queue() -> None:
            while (head := int(cursor[0])) < cursor[1]:
                _label(work, *arrays, cursor, CHUNK)
                stage.advance(int(cursor[0]) - head)

        label_queue()
        walk = np.array([0, 0, cursor[1], 0], np.int64)
        while walk[2] < n:
            _queue_cycles(work, nodes, order, bounds, walk, CHUNK)
            checkpoint()
        cursor[1] = n
        label_queue()
    known, cycles = int(cursor[2]), int(walk[3])
    bounds[cycles] = n
    used = int(starts[known])
    return [order[:n], bounds[: cycles + 1], starts[: known + 1], children[:used], counts[:used]]
