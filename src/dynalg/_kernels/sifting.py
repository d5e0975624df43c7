"""Sifting (Rudell, 1993): move a block of BDD variables through the order, to where it is best.

Nodes are as in `bdd`, except that a node names its variable, not its level, and links to the next
node of that variable. `firsts` has each variable's first node, or 0, and `uses` counts each node's
parents and handles. Free nodes are linked too.
"""

from dynalg._kernels.bdd import BOTTOM
from dynalg._kernels.runner import Buffer, Kernel

LIVE, USED, FREE = range(3)  # The registers: nodes that live, that were ever used, and a free one.


@Kernel
def link(nodes: Buffer, uses: Buffer, firsts: Buffer, counts: Buffer, stop: int) -> None:
    """Put each node in its variable's list, and count it as a parent."""
    for node in range(stop):
        variable = nodes[4 * node]
        if variable < BOTTOM:
            nodes[4 * node + 3], firsts[variable] = firsts[variable], node
            counts[variable] += 1
            uses[nodes[4 * node + 1]] += 1
            uses[nodes[4 * node + 2]] += 1


@Kernel
def sift(
    nodes: Buffer,
    uses: Buffer,
    firsts: Buffer,
    counts: Buffer,
    order: Buffer,
    table: Buffer,
    registers: Buffer,
    span: int,
    place: int,
) -> int:
    """Sift one block of `span` variables, by swaps with its neighbours. Return the nodes visited.

    A swap rewrites nodes in place, so each keeps its number and its function. A new order is tried
    only if there is sure to be room for it, and the way back goes through the same orders.
    """
    live, used, free = registers[LIVE], registers[USED], registers[FREE]
    least, best, visited, last = live, place, 0, len(order) // span - 1
    way = 1 if 2 * place > last else -1  # To the nearer end, to the other, and back to the best.
    for leg in range(3):
        if leg == 2:
            way = 1 if best > place else -1
        goal = best if leg == 2 else last if way > 0 else 0
        while place != goal:
            top, needed = span * min(place, place + way), live
            for level in range(top, top + span):
                needed += counts[order[level]] << 2 * span + 1
            if leg < 2 and needed > len(uses):
                break
            place += way
            for swap in range(span * span):
                turn = swap if way > 0 else span * span - 1 - swap
                upper = top + span - 1 - turn % span + turn // span
                x, y = order[upper], order[upper + 1]
                order[upper], order[upper + 1] = y, x
                if counts[x] == 0 or counts[y] == 0:
                    continue
                visited += counts[x] + counts[y]
                # The nodes of x that do not reach y stay, and start a unique table of x's own.
                mask = 7
                while mask < 4 * counts[x]:
                    mask = 2 * mask + 1
                node, moving, firsts[x] = firsts[x], 0, 0
                for slot in range(mask + 1):
                    table[slot] = 0
                while node:
                    following, low, high = (
                        nodes[4 * node + 3],
                        nodes[4 * node + 1],
                        nodes[4 * node + 2],
                    )
                    if nodes[4 * low] == y or nodes[4 * high] == y:
                        nodes[4 * node + 3], moving = moving, node
                    else:
                        nodes[4 * node + 3], firsts[x] = firsts[x], node
                        slot = (low * 0x9E3779B1 + high * 0x85EBCA77) >> 15 & mask
                        while table[slot]:
                            slot = (slot + 1) & mask
                        table[slot] = node
                    node = following
                has_moved = moving != 0
                while (
                    moving
                ):  # x ? (y ? d : c) : (y ? b : a) becomes y ? (x ? d : b) : (x ? c : a).
                    node, moving = moving, nodes[4 * moving + 3]
                    old_low, old_high = nodes[4 * node + 1], nodes[4 * node + 2]
                    for side in range(1, 3):
                        low = nodes[4 * old_low + side] if nodes[4 * old_low] == y else old_low
                        high = nodes[4 * old_high + side] if nodes[4 * old_high] == y else old_high
                        child = low
                        if low != high:
                            slot = (low * 0x9E3779B1 + high * 0x85EBCA77) >> 15 & mask
                            while True:
                                child, slot = table[slot], (slot + 1) & mask
                                if not child or (
                                    nodes[4 * child + 1] == low and nodes[4 * child + 2] == high
                                ):
                                    break
                            if child == 0:
                                if free:
                                    child, free = free, nodes[4 * free + 3]
                                else:
                                    child, used = used, used + 1
                                nodes[4 * child], nodes[4 * child + 1] = x, low
                                nodes[4 * child + 2], nodes[4 * child + 3] = high, firsts[x]
                                table[(slot - 1) & mask], firsts[x], uses[child] = child, child, 0
                                uses[low] += 1
                                uses[high] += 1
                                counts[x] += 1
                                live += 1
                        nodes[4 * node + side] = child
                        uses[child] += 1
                    uses[old_low] -= 1
                    uses[old_high] -= 1
                    nodes[4 * node], nodes[4 * node + 3], firsts[y] = y, firsts[y], node
                    counts[x] -= 1
                    counts[y] += 1
                if has_moved:  # Only nodes of y can have died: their children have new parents.
                    node, firsts[y] = firsts[y], 0
                    while node:
                        following = nodes[4 * node + 3]
                        if uses[node]:
                            nodes[4 * node + 3], firsts[y] = firsts[y], node
                        else:
                            uses[nodes[4 * node + 1]] -= 1
                            uses[nodes[4 * node + 2]] -= 1
                            nodes[4 * node + 3], free = free, node
                            counts[y] -= 1
                            live -= 1
                        node = following
            if live < least:
                least, best = live, place
            if leg < 2 and 5 * live > 6 * least and (best - place) * way < 0:
                break
        way = -way
    registers[LIVE], registers[USED], registers[FREE] = live, used, free
    return visited
