"""Number the states of a decision diagram, and go between numbers and planes of bits.

Node n tests the variable `places[n]`, a terminal has the place `variables`, and `ways[n]` counts
its states over the variables from that place on. A plane has 32 states to a word.
"""

from dynalg._kernels.runner import Buffer, Kernel


@Kernel
def unrank(
    places: Buffer,
    lows: Buffer,
    highs: Buffer,
    ways: Buffer,
    numbers: Buffer,
    planes: Buffer,
    terminals: Buffer,
    variables: int,
) -> None:
    """Set the bits of the states that have these numbers, and note their terminals."""
    words = len(planes) // max(variables, 1)
    for at in range(len(numbers)):
        node, rest = len(places) - 1, numbers[at]
        for place in range(variables):
            low, high = (lows[node], highs[node]) if places[node] == place else (node, node)
            below = ways[low] << min(places[low] - place - 1, 62)
            on = int(rest >= below)
            planes[place * words + (at >> 5)] |= on << (at & 31)
            rest -= on * below
            node = high if on else low
        terminals[at] = node


@Kernel
def rank(
    places: Buffer,
    lows: Buffer,
    highs: Buffer,
    ways: Buffer,
    numbers: Buffer,
    planes: Buffer,
    variables: int,
) -> None:
    """Find the numbers of states, all of which the diagram must hold."""
    words = len(planes) // max(variables, 1)
    for at in range(len(numbers)):
        node, number = len(places) - 1, 0
        for place in range(variables):
            low, high = (lows[node], highs[node]) if places[node] == place else (node, node)
            on = planes[place * words + (at >> 5)] >> (at & 31) & 1
            number += on * (ways[low] << min(places[low] - place - 1, 62))
            node = high if on else low
        numbers[at] = number
