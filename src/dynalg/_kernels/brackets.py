"""A component's trees between angle brackets. `_algebra.brackets` does the same from trees."""

import numpy as np

from dynalg._kernels.runner import CHUNK, Buffer, Ints, Kernel
from dynalg._runtime.watch import checkpoint

# A tree is named past any of these.
DEEPEST = 6  # Brackets within brackets.
LONGEST = 60  # Characters.
LONGEST_REPEATED = 8  # Characters, if it stands in several places.
_TERM = LONGEST + 24  # Room for one child's text, with its copies.


@Kernel
def _reach(
    starts: Buffer,
    children: Buffer,
    uses: Buffer,
    places: Buffer,
    found: Buffer,
    cursor: Buffer,
    steps: int,
) -> None:
    """Go on listing the subtrees of those that are found, and count the rows that use each."""
    head, tail = cursor[0], cursor[1]
    for _ in range(steps):
        if head == tail:
            break
        for at in range(starts[found[head]], starts[found[head] + 1]):
            child = children[at]
            found[tail] = child
            tail += uses[child] + places[child] == 0
            uses[child] += 1
        head += 1
    cursor[0], cursor[1] = head, tail


@Kernel
def _spell(
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    uses: Buffer,
    places: Buffer,
    order: Buffer,
    depths: Buffer,
    spans: Buffer,
    pool: Buffer,
    definitions: Buffer,
    cursor: Buffer,
    steps: int,
) -> None:
    """Write each tree into the `pool`, where `spans` finds it, and then its children's forest.

    It stops early if the pool or the definitions may lack room for the next tree.
    """
    done, end, defined, names = cursor[0], cursor[1], cursor[2], cursor[3]
    while done < len(order) and steps > 0:
        tree = order[done]
        room = _TERM * (starts[tree + 1] - starts[tree] + 2)
        if end + room > len(pool) or defined + room > len(definitions):
            break
        steps -= room >> 4
        done += 1
        begin, depth = end, 1
        pool[end] = 60
        end += 1
        for at in range(starts[tree + 1] - 1, starts[tree] - 1, -1):
            child, copies, unit = children[at], counts[at], 1
            while unit * 10 <= copies:
                unit *= 10
            while unit and (copies > 1 or child == 0):
                pool[end] = 48 + copies // unit % 10
                end, unit = end + 1, unit // 10
            for place in range(spans[4 * child], spans[4 * child + 1]):
                pool[end] = pool[place]
                end += 1
            pool[end] = 43
            end += 1
            depth = max(depth, depths[child] + 1)
        pool[end - 1] = 62
        for is_tree in range(2):  # First its children may get a name, and then the tree.
            first, last = begin + 1 - is_tree, end - 1 + is_tree
            if is_tree:
                most = LONGEST_REPEATED if uses[tree] > 1 else LONGEST
                is_named = uses[tree] > 0 and (last - first > most or depth >= DEEPEST)
            else:
                is_shared = places[tree] > 0 and places[tree] + uses[tree] > 1
                is_named = is_shared and last - first > LONGEST_REPEATED
            if is_named:
                names, unit, depth = names + 1, 1, 1 - is_tree
                definitions[defined], definitions[defined + 1] = 59, 32
                definitions[defined + 2] = 117
                name, defined = defined + 2, defined + 3
                while unit * 10 <= names:
                    unit *= 10
                while unit:
                    definitions[defined] = 48 + names // unit % 10
                    defined, unit = defined + 1, unit // 10
                definitions[defined] = 61
                for place in range(first, last):
                    definitions[defined + 1 + place - first] = pool[place]
                if is_tree and places[tree]:  # Its forest must stay in the pool.
                    begin = end
                end = begin + 1 - is_tree
                for place in range(name, defined):
                    pool[end] = definitions[place]
                    end += 1
                defined += 1 + last - first
                pool[end] = 62
                end += 1 - is_tree
            spans[4 * tree + 2 - 2 * is_tree] = begin + 1 - is_tree
            spans[4 * tree + 3 - 2 * is_tree] = end - 1 + is_tree
        depths[tree] = depth
    cursor[0], cursor[1], cursor[2], cursor[3] = done, end, defined, names


class Brackets:
    """Writes words of trees that are numbered canonically, with their rows by falling number."""

    def __init__(self, starts: Ints, children: Ints, counts: Ints, work: int) -> None:
        self._rows, self._work = (starts, children, counts), work
        self._uses, self._places, self._found, self._depths = np.zeros((4, len(starts)), np.int64)
        self._spans = np.zeros(4 * len(starts), np.int64)
        self._pool, self._definitions = np.empty((2, 1 << 12), np.uint8)

    def text(self, roots: list[int]) -> str:
        """Write the children of each root, and then the definitions."""
        uses, places, distinct = self._uses, self._places, list(dict.fromkeys(roots))
        np.add.at(places, roots, 1)
        self._found[: len(distinct)] = distinct
        cursor = np.array([0, len(distinct), 0, 0], np.int64)
        while cursor[0] < cursor[1]:
            checkpoint()
            _reach(self._work, *self._rows[:2], uses, places, self._found, cursor, CHUNK)
        trees = np.sort(self._found[: cursor[1]])
        order, cursor[:] = trees[int(trees[0] == 0) :], 0
        while True:
            arrays = uses, places, order, self._depths, self._spans, self._pool, self._definitions
            before = cursor[0]
            _spell(self._work, *self._rows, *arrays, cursor, 16 * CHUNK)
            if cursor[0] == len(order):
                break
            checkpoint()
            if cursor[0] == before:
                self._pool, self._definitions = (
                    np.pad(text, (0, 2 * len(text))) for text in (self._pool, self._definitions)
                )
        uses[trees] = places[trees] = 0
        pool, spans = self._pool.data, self._spans.data
        forests = {t: str(pool[spans[4 * t + 2] : spans[4 * t + 3]], "ascii") for t in distinct}
        head = ",".join([forests[root] or "0" for root in roots])
        return f"<{head}{str(self._definitions.data[: cursor[2]], 'ascii')}>"
