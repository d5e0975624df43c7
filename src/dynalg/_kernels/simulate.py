"""Bit-parallel simulation of many states at once, until each is known to be on its cycle."""

from dynalg._kernels.runner import Buffer, Kernel

AND, OR, XOR = range(3)
FIRST_WINDOW = 8


@Kernel
def settle(
    planes: Buffer,
    gates: Buffer,
    nexts: Buffer,
    watched: Buffer,
    history: Buffer,
    words: int,
    time: int,
    stop: int,
) -> int:
    """Take the steps from `time` up to `stop`. Return `stop`, or −1 if every state has come back.

    A plane has a bit for each state, in `words` words. `planes` starts with the bits that can
    change, whose rules' planes are `nexts`, and ends with one for each of `gates`: an operator and
    its two planes. Time is cut into windows that double (Brent, 1980). `history` has the bits at
    the window's start, room for the next ones, and then these planes: whether each state has come
    back to that start, whether it differs from it now, and for each `watched` plane whether it has
    been on, and been off, since. A state that has come back has shown its whole cycle.
    """
    n, first = len(nexts), len(planes) // words - len(gates) // 3
    back = history[2 * n * words : (2 * n + 1) * words]
    apart = history[(2 * n + 1) * words : (2 * n + 2) * words]
    for now in range(time, stop):
        if (now + FIRST_WINDOW) & (now + FIRST_WINDOW - 1) == 0:
            for at in range(n * words):
                history[at] = planes[at]
            for at in range(2 * n * words, len(history)):
                history[at] = 0
        for gate in range(len(gates) // 3):
            operator, left, right = gates[3 * gate], gates[3 * gate + 1], gates[3 * gate + 2]
            a, b = planes[left * words :], planes[right * words :]
            out = planes[(first + gate) * words :]
            if operator == AND:
                for word in range(words):
                    out[word] = a[word] & b[word]
            elif operator == OR:
                for word in range(words):
                    out[word] = a[word] | b[word]
            else:
                for word in range(words):
                    out[word] = a[word] ^ b[word]
        for at in range(len(watched)):
            a, out = planes[watched[at] * words :], history[(2 * n + 2 + 2 * at) * words :]
            for word in range(words):
                out[word] |= a[word]
                out[words + word] |= ~a[word]
        for bit in range(n):
            a, b, out = (
                planes[nexts[bit] * words :],
                history[bit * words :],
                history[(n + bit) * words :],
            )
            for word in range(words):
                out[word] = a[word]
                apart[word] |= a[word] ^ b[word]
        a = history[n * words :]
        for at in range(n * words):
            planes[at] = a[at]
        every = -1
        for word in range(words):
            back[word] |= ~apart[word]
            apart[word] = 0
            every &= back[word]
        if every == -1:
            return -1
    return stop
