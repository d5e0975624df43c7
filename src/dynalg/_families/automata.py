"""Elementary cellular automata, as networks."""

from typing import SupportsIndex

from dynalg._networks.network import Network
from dynalg._numbers.integers import whole
from dynalg._runtime.digits import brief
from dynalg._runtime.errors import InputError
from dynalg._runtime.limits import require
from dynalg._runtime.naming import public
from dynalg._runtime.watch import checkpoint


@public
def cellular_automaton(rule: SupportsIndex, cells: SupportsIndex, periodic: bool = True) -> Network:
    """Make an elementary cellular automaton: bits in a row, each read with its two neighbours.

    Args:
        rule: Wolfram's number. A cell's next value is its bit 4·left + 2·own + right.
        cells: The number of cells.
        periodic: Whether the cells form a ring. Otherwise there are zeros beyond both ends.

    Returns:
        A network with the genes x0, x1, ..., from left to right.

    Raises:
        InputError: The rule is not from 0 to 255, or there is no cell.
        LimitError: The number of states is past ``limits.digits``.

    Example:
        >>> cellular_automaton(90, 11).to_system()
        C1<1> + 33C31<1>
    """
    number, n = whole(rule, "a rule's number"), whole(cells, "the number of cells", 1)
    if number > 255:
        raise InputError(f"Wolfram's rules are numbered 0 to 255, not {brief(number)}")
    require("digits", n * 3 // 10, "the number of states")
    outputs, rules = [number >> row & 1 for row in range(8)], {}
    for cell in range(n):
        checkpoint()
        near = [cell - 1, cell, cell + 1]
        rules[f"x{cell}"] = _rule(outputs, [f"x{k % n}" * (periodic or 0 <= k < n) for k in near])
    return Network(rules)


def _rule(outputs: list[int], genes: list[str]) -> str:
    """Write a truth table by Shannon expansion on its first gene. A gene with no name is off."""
    if not genes:
        return str(outputs[0])
    gene, half = genes[0], len(outputs) // 2
    off, on = _rule(outputs[:half], genes[1:]), _rule(outputs[half:], genes[1:])
    if not gene or off == on:
        return off
    terms = []
    for test, then, otherwise in ((f"!{gene}", off, on), (gene, on, off)):
        if then == "1":
            terms.append(test)
        elif then != "0":
            terms.append(
                then if otherwise == "1" else f"{test} & {f'({then})' if '|' in then else then}"
            )
    return " | ".join(terms)
