"""The operations on multi-terminal BDDs: the usual recursion, as one loop that can be paused.

Node n is ``nodes[4n:4n + 4]``: its level, its low and high children, and the next node in its
bucket of the unique table. A terminal has the level `BOTTOM`, a digest, and a place in `pool`.
There stand the number of words that follow, and then entries by rising label: each a label and its
count in digits of `LIMB` bits, from the lowest. Node 0 is the empty multiset, which also serves as
false, and node 1 is one copy of label 0, which serves as true.
"""

from dynalg._kernels.runner import Buffer, Kernel

BOTTOM = 1 << 24
LIMB = 62
MOST_NODES = 1 << 28  # A node's number and an operation share 31 bits.

ITE = 1  # g where the set f holds, and h elsewhere.
ADD = 2  # f + g.
OR = 3  # The union of the sets f and g.
SUM = 4  # f on the set g, summed over the variables of the cube h.
EXISTS = 5  # The same for a set f, with unions for sums.
COMPOSE = 6  # f with `substitutes[level]` for variables and `images[node]` for terminals.
MAKE = 7  # The node of level f with the children g and h, or the terminal at the end of the pool.

# The places in `registers`. The first five hold the call that is under way, or its result.
OPERATION, RESULT, DEPTH, NODES, POOL, STEPS = 0, 4, 5, 6, 7, 8
FRAME = 7  # A call on the stack: the operation, f, g, h, its level, its phase, and its low result.
DONE, PAUSED, NO_NODES, NO_POOL = range(4)


@Kernel
def run(
    nodes: Buffer,
    buckets: Buffer,
    cache: Buffer,
    pool: Buffer,
    substitutes: Buffer,
    images: Buffer,
    stack: Buffer,
    registers: Buffer,
    width: int,
) -> int:
    """Go on with the call in `registers`, and say why it stopped. An entry has `width` words.

    Each turn enters a call (r < 0), or hands the result r to the call on top of the stack. That is
    in phase 0 while it awaits its low child, 1 for its high child, and 2 for the call that joins
    them. Phase 3 is not cached. For `COMPOSE`, h names the substitution, for the cache's sake.
    """
    op, f, g, h, r = registers[0], registers[1], registers[2], registers[3], registers[RESULT]
    top, used, filled, steps = registers[DEPTH], registers[NODES], registers[POOL], registers[STEPS]
    mask, slots = len(buckets) - 1, len(cache) // 4 - 1
    while True:
        if r >= 0 and top == 0:
            status = DONE
            break
        if steps <= 0 or used > mask:
            status = PAUSED if steps <= 0 else NO_NODES
            break
        steps -= 1
        level, low, high = -1, 0, 0  # A node to find or make.
        if r < 0:  # The base cases, then the cache, then down to the low cofactors.
            if SUM <= op <= EXISTS:
                if op == EXISTS:
                    while nodes[4 * h] < min(nodes[4 * f], nodes[4 * g]):
                        h = nodes[4 * h + 2]
                if f == 0 or g == 0:
                    r = 0
                elif h == 1:
                    op, f, g, h = ITE, g, f, 0
            if op == ITE:
                if f <= 1 or g == h:
                    r = g if f else h
                elif h == 0 and (g == 1 or g == f):
                    r = f
            elif ADD <= op <= OR:
                f, g = min(f, g), max(f, g)
                if f == 0:
                    r = g
                elif op == OR and (f == 1 or f == g):
                    r = f
            elif op == COMPOSE and nodes[4 * f] == BOTTOM:
                r = images[f]
            if r >= 0:
                continue
            if op == MAKE:
                level, low, high = f, g, h
                stack[top + 5] = 3
            else:
                mixed = f * 0x9E3779B1 + g * 0x85EBCA77 + (8 * h + op) * 0x27D4EB2F
                slot = 4 * ((mixed ^ (mixed >> 29)) & slots)
                if cache[slot] == f and cache[slot + 1] == g and cache[slot + 2] == 8 * h + op:
                    r = cache[slot + 3]
                    continue
                first = nodes[4 * f]
                if op != COMPOSE:
                    first = min(first, nodes[4 * g], nodes[4 * h])
                stack[top], stack[top + 1], stack[top + 2], stack[top + 3] = op, f, g, h
                stack[top + 4], stack[top + 5] = first, 0
                if first < BOTTOM:
                    top += FRAME
                    if nodes[4 * f] == first:
                        f = nodes[4 * f + 1]
                    if nodes[4 * g] == first:
                        g = nodes[4 * g + 1]
                    if op != COMPOSE and nodes[4 * h] == first:
                        h = nodes[4 * h + (1 if op == ITE else 2)]
                    continue
                # Two terminals are added: merge their entries at the end of the pool.
                a, b = nodes[4 * f + 2] + 1, nodes[4 * g + 2] + 1
                a_end, b_end = a + pool[a - 1], b + pool[b - 1]
                out = filled + 1
                if out + pool[a - 1] + pool[b - 1] > len(pool):
                    status = NO_POOL
                    break
                while a < a_end or b < b_end:
                    left = b == b_end or (a < a_end and pool[a] <= pool[b])
                    right = a == a_end or (b < b_end and pool[b] <= pool[a])
                    pool[out] = pool[a] if left else pool[b]
                    carry = 0
                    for at in range(1, width):
                        carry += (pool[a + at] if left else 0) + (pool[b + at] if right else 0)
                        pool[out + at] = carry & ((1 << LIMB) - 1)
                        carry >>= LIMB
                    a += width if left else 0
                    b += width if right else 0
                    out += width
                pool[filled] = out - filled - 1
                steps -= pool[filled] >> 4
                level = BOTTOM
            top += FRAME
        else:  # On to the high cofactors, or join the two results.
            frame = top - FRAME
            op, f, g, h = stack[frame], stack[frame + 1], stack[frame + 2], stack[frame + 3]
            first, phase = stack[frame + 4], stack[frame + 5]
            summed = (SUM <= op <= EXISTS) and nodes[4 * h] == first
            if phase == 0 and not (summed and op == EXISTS and r == 1):
                stack[frame + 5], stack[frame + 6], r = 1, r, -1
                if nodes[4 * f] == first:
                    f = nodes[4 * f + 2]
                if nodes[4 * g] == first:
                    g = nodes[4 * g + 2]
                if op != COMPOSE and nodes[4 * h] == first:
                    h = nodes[4 * h + 2]
                continue
            if phase == 1:
                if summed or op == COMPOSE:
                    stack[frame + 5] = 2
                    if summed:
                        op, f, g, h = (ADD if op == SUM else OR), stack[frame + 6], r, 0
                    else:
                        op, f, g, h = ITE, substitutes[first], r, stack[frame + 6]
                    r = -1
                    continue
                if stack[frame + 6] != r:
                    level, low, high = first, stack[frame + 6], r
        if level >= 0:  # Hash-consing: look in the unique table before making a node.
            if level == BOTTOM:
                low = high = 0
                for at in range(filled + 1, filled + 1 + pool[filled]):
                    mixed = (low * 0x2C1B3C6D + pool[at] % 0x7FFFFFFFFFFFFF) & 0x3FFFFFFFFFFFFFFF
                    low = (((mixed ^ (mixed >> 31)) & 0x7FFFFFFF) * 0x297A2D39 >> 20) & 0xFFFFFFF
            mixed = low * 0x9E3779B1 + high * 0x85EBCA77 + level * 0x27D4EB2F
            bucket = (mixed ^ (mixed >> 29)) & mask
            r = buckets[bucket]
            while r:
                if nodes[4 * r + 1] == low and nodes[4 * r] == level:
                    same = nodes[4 * r + 2] == high
                    if level == BOTTOM:  # The digest only finds a candidate: the entries decide.
                        at, start = 0, nodes[4 * r + 2]
                        while at <= pool[filled] and pool[start + at] == pool[filled + at]:
                            at += 1
                        same = at > pool[filled]
                    if same:
                        break
                r = nodes[4 * r + 3]
            if r == 0:
                if level == BOTTOM:
                    high = filled
                    filled += 1 + pool[filled]
                r = used
                used += 1
                nodes[4 * r], nodes[4 * r + 1], nodes[4 * r + 2] = level, low, high
                nodes[4 * r + 3], buckets[bucket] = buckets[bucket], r
        top -= FRAME  # Return r, and cache it.
        if stack[top + 5] < 3:
            f, g, h = stack[top + 1], stack[top + 2], 8 * stack[top + 3] + stack[top]
            mixed = f * 0x9E3779B1 + g * 0x85EBCA77 + h * 0x27D4EB2F
            slot = 4 * ((mixed ^ (mixed >> 29)) & slots)
            cache[slot], cache[slot + 1], cache[slot + 2], cache[slot + 3] = f, g, h, r
    registers[0], registers[1], registers[2], registers[3], registers[RESULT] = op, f, g, h, r
    registers[DEPTH], registers[NODES], registers[POOL], registers[STEPS] = top, used, filled, steps
    return status


@Kernel
def rehash(nodes: Buffer, buckets: Buffer, start: int, stop: int) -> None:
    """Put nodes in the buckets where `run` looks for them."""
    for node in range(max(start, 1), stop):
        level = nodes[4 * node]
        high = nodes[4 * node + 2] if level < BOTTOM else 0
        mixed = nodes[4 * node + 1] * 0x9E3779B1 + high * 0x85EBCA77 + level * 0x27D4EB2F
        bucket = (mixed ^ (mixed >> 29)) & (len(buckets) - 1)
        nodes[4 * node + 3], buckets[bucket] = buckets[bucket], node


@Kernel
def reach(nodes: Buffer, places: Buffer, found: Buffer, head: int, tail: int, stop: int) -> int:
    """Queue the unmarked children of the queued nodes up to `stop`, and return the new tail."""
    while head < min(tail, stop):
        node = found[head]
        head += 1
        if nodes[4 * node] < BOTTOM:
            for side in range(1, 3):
                child = nodes[4 * node + side]
                if places[child] == 0:
                    places[child] = 1
                    found[tail] = child
                    tail += 1
    return tail
