"""Products of labelled trees, each of which must be a label of one known table."""

from dynalg._kernels.runner import Buffer, Kernel
from dynalg._runtime.digesting import MODULUS, SALT

DONE, PAUSED, FULL = range(3)


@Kernel
def multiply(
    firsts: Buffer,
    factors: Buffer,
    copies: Buffer,
    memo: Buffer,
    stack: Buffer,
    starts: Buffer,
    children: Buffer,
    counts: Buffer,
    digests: Buffer,
    heights: Buffer,
    buckets: Buffer,
    tally: Buffer,
    listed: Buffer,
    cursor: Buffer,
    steps: int,
) -> int:
    """Work through a stack of pairs of factors, children first. Label 0 is the leaf on both sides.

    Factor s has the children ``factors[firsts[s]:firsts[s + 1]]``. `memo` hashes each pair,
    as one number, beside its product, or −1 if the table lacks that. `cursor` has the stack's
    depth, the pairs in the memo, the last product, and whether one was lacking. After that, the
    stack is only unwound, and the pairs that needed it are marked as lacking too.
    """
    depth, mask, status = cursor[0], len(memo) - 2, DONE
    while depth:
        if steps < 0 or 4 * cursor[1] > mask:
            status = PAUSED if steps < 0 else FULL
            break
        pair = stack[depth - 1]
        s, t = pair >> 31, pair & 0x7FFFFFFF
        place = (s * 0x3D4D51CB + t * 0x297A2D39) >> 9 & mask
        while memo[place] and memo[place] != pair:
            place = (place + 2) & mask
        if memo[place]:
            cursor[2] = memo[place + 1]
            depth -= 1
            continue
        steps -= (firsts[s + 1] - firsts[s]) * (firsts[t + 1] - firsts[t])
        distinct, before, is_short, is_lacking = 0, depth, False, False
        for i in range(firsts[s], firsts[s + 1]):
            for j in range(firsts[t], firsts[t + 1]):
                a, b, label = min(factors[i], factors[j]), max(factors[i], factors[j]), 0
                if a:
                    key = a << 31 | b
                    at = (a * 0x3D4D51CB + b * 0x297A2D39) >> 9 & mask
                    while memo[at] and memo[at] != key:
                        at = (at + 2) & mask
                    if not memo[at]:
                        is_short = True
                        if depth < len(stack) and not cursor[3]:
                            stack[depth] = key
                            depth += 1
                        continue
                    label = memo[at + 1]
                    if label < 0:
                        is_lacking = True
                        continue
                if tally[label] == 0:
                    listed[distinct] = label
                    distinct += 1
                tally[label] = min(tally[label] + copies[i] * copies[j], 1 << 40)
        found = -1
        if not is_short and not is_lacking:
            height, total = -1, 0
            for at in range(distinct):
                height = max(height, heights[listed[at]])
                digest, count = digests[listed[at]], tally[listed[at]]
                while count:
                    total = (total + digest * (count & 4095)) % MODULUS
                    digest, count = (digest << 12) % MODULUS, count >> 12
            total ^= total >> 23
            digest = 0
            for shift in range(48, -1, -12):
                digest = ((digest << 12) + total * (total >> shift & 4095)) % MODULUS
            digest = (digest + height + SALT) % MODULUS
            bucket = digest & (len(buckets) - 1)
            while found < 0 <= buckets[bucket]:
                label = buckets[bucket]
                # The digest only finds a candidate: the children decide.
                same = digests[label] == digest and starts[label + 1] - starts[label] == distinct
                at = starts[label]
                while same and at < starts[label + 1]:
                    same = tally[children[at]] == counts[at]
                    at += 1
                found = label if same else -1
                bucket = (bucket + 1) & (len(buckets) - 1)
        for at in range(distinct):
            tally[listed[at]] = 0
        if is_lacking or not is_short:
            memo[place], memo[place + 1], cursor[2] = pair, found, found
            cursor[1] += 1
            cursor[3] |= found < 0
            depth = before - 1
        elif cursor[3]:
            depth -= 1
        elif depth == before:
            status = FULL
            break
    cursor[0] = depth
    return status


@Kernel
def rehash(old: Buffer, memo: Buffer) -> None:
    """Copy a memo into a larger one."""
    mask = len(memo) - 2
    for place in range(0, len(old), 2):
        pair = old[place]
        if pair:
            at = ((pair >> 31) * 0x3D4D51CB + (pair & 0x7FFFFFFF) * 0x297A2D39) >> 9 & mask
            while memo[at]:
                at = (at + 2) & mask
            memo[at], memo[at + 1] = pair, old[place + 1]
