"""Products of labelled trees, each of which must be a label of one known table."""

import numpy as np

from dynalg._kernels.runner import Buffer, Ints, Kernel, chunks

DONE, PAUSED, FULL = range(3)
_MIX, _SALT, _LOW = 0x3D4D51CB, 0x297A2D39, 0x7FFFFFFF


def keys_of(starts: Ints, children: Ints, counts: Ints) -> Ints:
    """Hash the children of each label, as `multiply` does: a sum, since they have no order."""
    keys = np.empty(len(starts) - 1, np.int64)
    for start, stop in chunks(len(keys), "filing trees", 1 << 15):
        edges = starts[start : stop + 1]
        mixed = children[edges[0] : edges[-1]].astype(np.int64) * _MIX + _SALT & _LOW
        mixed = (mixed ^ mixed >> 15) * _MIX >> 16 & _LOW
        sums = np.append(0, mixed * counts[edges[0] : edges[-1]] & _LOW).cumsum()
        keys[start:stop] = np.diff(sums[edges - edges[0]]) & _LOW
    return keys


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
    stack is only unwound, and the pairs that needed it are marked as lacking too. `buckets` files
    the table's labels by `keys_of`.
    """
    depth, mask, status = cursor[0], len(memo) - 2, DONE
    while depth:
        if steps < 0 or 4 * cursor[1] > mask:
            status = PAUSED if steps < 0 else FULL
            break
        pair = stack[depth - 1]
        s, t = pair >> 31, pair & _LOW
        # Siblings have numbers in a row, so that their pairs share a line of the cache.
        place = (s * _MIX + (t >> 3) * _SALT >> 9) + 2 * t & mask
        while memo[place] and memo[place] != pair:
            place = (place + 2) & mask
        if memo[place]:
            cursor[2] = memo[place + 1]
            depth -= 1
            continue
        steps -= (firsts[s + 1] - firsts[s]) * (firsts[t + 1] - firsts[t])
        distinct, key, before, is_short, is_lacking = 0, 0, depth, False, False
        for i in range(firsts[s], firsts[s + 1]):
            for j in range(firsts[t], firsts[t + 1]):
                a, b, label = min(factors[i], factors[j]), max(factors[i], factors[j]), 0
                if a:
                    wanted = a << 31 | b
                    at = (a * _MIX + (b >> 3) * _SALT >> 9) + 2 * b & mask
                    while memo[at] and memo[at] != wanted:
                        at = (at + 2) & mask
                    if not memo[at]:
                        is_short = True
                        if depth < len(stack) and not cursor[3]:
                            stack[depth] = wanted
                            depth += 1
                        continue
                    label = memo[at + 1]
                    if label < 0:
                        is_lacking = True
                        continue
                mixed = label * _MIX + _SALT & _LOW
                mixed = (mixed ^ mixed >> 15) * _MIX >> 16 & _LOW
                key = key + mixed * (copies[i] * copies[j] & _LOW) & _LOW
                if tally[label] == 0:
                    listed[distinct] = label
                    distinct += 1
                tally[label] = min(tally[label] + copies[i] * copies[j], 1 << 40)
        found = -1
        if not is_short and not is_lacking:
            bucket = key & (len(buckets) - 1)
            while found < 0 <= buckets[bucket]:
                label = buckets[bucket]
                # The key only finds a candidate: the children decide.
                same = starts[label + 1] - starts[label] == distinct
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
            s, t = pair >> 31, pair & _LOW
            at = (s * _MIX + (t >> 3) * _SALT >> 9) + 2 * t & mask
            while memo[at]:
                at = (at + 2) & mask
            memo[at], memo[at + 1] = pair, old[place + 1]
