"""Values in the notation, as plain text or as LaTeX."""

from collections.abc import Iterable, Mapping

from dynalg._runtime.digits import counted, to_digits
from dynalg._runtime.watch import checkpoint
from dynalg._trees.components import Component, component_size, size_of
from dynalg._trees.listing import Listing, list_components
from dynalg._trees.tree import ENDLESS, Tree
from dynalg._trees.word import BARE, Word

_LISTED_STATES = 64  # A component up to this size prints as its successor list.
READABLE = 2000  # The most characters that are worth showing unasked.


def _times(copies: int, text: str) -> str:
    return text if copies == 1 else to_digits(copies) + text


def _cycle(length: int, latex: bool) -> str:
    return f"C_{{{to_digits(length)}}}" if latex else f"C{to_digits(length)}"


def _name(number: int, latex: bool) -> str:
    return f"t_{{{number}}}" if latex else f"t{number}"


def _sum(row: Iterable[tuple[int, int]], latex: bool) -> str:
    return "+".join([_times(copies, _name(number, latex)) for number, copies in row])


def _angled(head: str, listing: Listing, latex: bool) -> str:
    pieces = [head]
    for number, row in enumerate(listing.rows[1:], 1):
        checkpoint()
        pieces.append(f"{_name(number, latex)}={_sum(row, latex)}")
    return rf"\langle {'; '.join(pieces)}\rangle" if latex else f"<{'; '.join(pieces)}>"


def _component(u: Word, length: int, latex: bool) -> str:
    if u is BARE:
        return _cycle(length, latex)
    listing = Listing(u.trees)
    numbers = listing.turned(u)[0]
    if component_size((u, length)) > _LISTED_STATES:
        head = ", ".join([_name(number, latex) for number in numbers])
        return _cycle(length, latex) + _angled(head, listing, latex)
    numbers *= length // u.period
    successors = [*range(1, length), 0]
    for state, number in enumerate(numbers):  # The list grows as the states are numbered.
        for kid, copies in listing.rows[number]:
            numbers += [kid] * copies
            successors += [state] * copies
    return f"[{','.join(map(str, successors))}]"


def system_text(parts: Mapping[Component, int], latex: bool = False) -> str:
    """Write a system in full."""
    terms = []
    for u, length in list_components(parts)[1] if len(parts) > 1 else parts:
        copies = parts[u, length]
        if u is BARE and length == 1:
            terms.append(to_digits(copies))
        else:
            terms.append(_times(copies, _component(u, length, latex)))
    return " + ".join(terms) or "0"


def forest_text(forest: Mapping[Tree, int], latex: bool = False) -> str:
    """Write a forest in full. Endless paths are the integer in front."""
    finite = {node: copies for node, copies in forest.items() if node is not ENDLESS}
    listing = Listing(finite)
    row = sorted([(listing.number[node], copies) for node, copies in finite.items()], reverse=True)
    text = _angled(_sum(row, latex), listing, latex)
    return f"{to_digits(forest[ENDLESS])} + {text}" if ENDLESS in forest else text


def _few_trees(roots: Iterable[Tree], most: int) -> bool:
    seen = set(roots)
    pending = list(seen)
    while pending and len(seen) <= most:
        new = set(pending.pop().kids) - seen
        seen |= new
        pending += new
    return len(seen) <= most


def short_text(
    parts: Mapping[Component, int], most: int = READABLE, latex: bool = False
) -> str | None:
    """Write a system in full, unless its plain text would take over `most` characters."""
    if sum([u.period for u, _ in parts]) > most or not _few_trees(
        [node for u, _ in parts for node in u.trees], most // 2
    ):
        return None
    text = system_text(parts)
    if len(text) > most:
        return None
    return system_text(parts, latex) if latex else text


def summary(parts: Mapping[Component, int]) -> str:
    """Describe a system in a few words."""
    cycles: dict[Component, int] = {}
    for (_, length), copies in parts.items():
        cycles[BARE, length] = cycles.get((BARE, length), 0) + copies
    shape = short_text(cycles, 80)
    total = sum(cycles.values())
    return f"a system of {counted(size_of(parts), 'state')} with " + (
        f"the cycles {shape}" if shape and shape != str(total) else counted(total, "cycle")
    )


def describe(parts: Mapping[Component, int], most: int = 100) -> str:
    """Name a system in a message: in the notation if that is short, else in words."""
    return short_text(parts, most) or summary(parts)


def short_forest_text(forest: Mapping[Tree, int], most: int) -> str | None:
    """Write a forest in full, unless that would take over `most` characters."""
    if _few_trees(forest, most // 2) and len(text := forest_text(forest)) <= most:
        return text
    return None


def describe_forest(forest: Mapping[Tree, int], most: int = 100) -> str:
    """Name a forest in a message."""
    if text := short_forest_text(forest, most):
        return text
    nodes = sum([node.size * copies for node, copies in forest.items()])
    return f"a forest of {counted(sum(forest.values()), 'tree')} and {counted(nodes, 'node')}"
