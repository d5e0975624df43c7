"""Why a cycle has a bad state: the few values that force it, and force each other round the cycle.

Planes and gates are as in `simulate`, with one word to a plane. `course` has them for each step.
"""

from dynalg._kernels.runner import Buffer, Kernel
from dynalg._kernels.simulate import AND, OR, XOR


@Kernel
def shortest_cycle(course: Buffer, gates: Buffer, nexts: Buffer, first: int, lanes: Buffer) -> int:
    """Step cyclic states until one of ``lanes[0]`` is back. Leave those there, and return the time.

    The first step's planes before `first`, which is that of the first gate, must be filled in.
    """
    width, now = first + len(gates) // 3, 0
    while True:
        for gate in range(len(gates) // 3):
            a, b = course[now + gates[3 * gate + 1]], course[now + gates[3 * gate + 2]]
            operator = gates[3 * gate]
            course[now + first + gate] = (
                a & b if operator == AND else a | b if operator == OR else a ^ b
            )
        back = lanes[0]
        for bit in range(first):
            course[now + width + bit] = course[now + (nexts[bit] if bit < len(nexts) else bit)]
            back &= ~(course[now + width + bit] ^ course[bit])
        now += width
        if back:
            lanes[0] = back
            return now // width


@Kernel
def justify(
    course: Buffer,
    gates: Buffer,
    roots: Buffer,
    cones: Buffer,
    starts: Buffer,
    kept: Buffer,
    costs: Buffer,
    queue: Buffer,
    first: int,
    lane: int,
    length: int,
) -> None:
    """Mark in `kept`, for each step and each plane before `first`, the values that matter.

    `roots` has each changing bit's rule, and last the condition. Root r reads the planes
    ``cones[starts[r]:starts[r + 1]]``, in rising order. Where either operand would do, the one with
    fewer new values is taken. A value that `kept` has at −1 costs nothing, even before it is kept.
    """
    width, moving, bad = first + len(gates) // 3, len(roots) - 1, 0
    while course[bad * width + roots[moving]] >> lane & 1:
        bad += 1
    queue[0], head, tail = bad * first + moving, 0, 1
    while head < tail:
        time, root = queue[head] // first, queue[head] % first
        head, values = head + 1, course[time * width :]
        for at in range(starts[root], starts[root + 1]):
            plane = cones[at]
            if plane < first:
                costs[plane] = 0 if kept[(time if plane < moving else 0) * first + plane] else 1
                continue
            gate = 3 * (plane - first)
            operator, left, right = gates[gate], gates[gate + 1], gates[gate + 2]
            value = values[plane] >> lane & 1
            if operator == XOR or value == (1 if operator == AND else 0):  # It takes both.
                costs[plane], costs[width + plane] = min(first, costs[left] + costs[right]), -1
                continue
            is_left = values[left] >> lane & 1 == value
            if is_left and values[right] >> lane & 1 == value:
                is_left = costs[left] <= costs[right]
            costs[width + plane] = left if is_left else right
            costs[plane] = costs[costs[width + plane]]
        costs[roots[root]] = -1  # From here on, this marks a value that matters.
        for at in range(starts[root + 1] - 1, starts[root] - 1, -1):
            plane = cones[at]
            if costs[plane] >= 0:
                continue
            if plane >= first:
                if costs[width + plane] >= 0:
                    costs[costs[width + plane]] = -1
                else:
                    costs[gates[3 * (plane - first) + 1]] = -1
                    costs[gates[3 * (plane - first) + 2]] = -1
            elif plane >= moving:  # It has one value, all the way round.
                kept[plane] = 1
            elif kept[time * first + plane] != 1:
                kept[time * first + plane] = 1
                queue[tail], tail = (time + length - 1) % length * first + plane, tail + 1
