"""Values in the notation, as plain text or as LaTeX."""

from collections.abc import Iterable, Mapping

from dynalg._algebra.brackets import bracketed, in_latex, multiple
from dynalg._arrays.form import ArrayForm
from dynalg._arrays.listing import ArrayListing
from dynalg._kernels.brackets import Brackets
from dynalg._runtime.digits import brief, counted, to_digits
from dynalg._trees.components import Component, Components, size_of
from dynalg._trees.listing import Listing, list_components
from dynalg._trees.tree import ENDLESS, Tree
from dynalg._trees.word import BARE, Word

READABLE = 2000  # The most characters that are worth showing unasked.
_LONGEST_CYCLES = 80  # The characters that a summary spends on the cycles.


def _cycle(length: int, latex: bool) -> str:
    return f"C_{{{to_digits(length)}}}" if latex else f"C{to_digits(length)}"


def _sum(terms: Iterable[tuple[int, str, int]], latex: bool) -> str:
    """Write components, from each one's length, its trees in brackets, and its copies."""
    texts = [
        multiple(copies, _cycle(length, latex) + trees)
        if trees or length > 1
        else to_digits(copies)
        for length, trees, copies in terms
    ]
    return " + ".join(texts) or "0"


def system_text(parts: Mapping[Component, int], latex: bool = False) -> str:
    """Write a system in full."""

    def trees(u: Word) -> str:
        listing = Listing(u.trees)
        return bracketed(listing.rows, listing.turned(u)[0], latex)

    order = list_components(parts)[1] if len(parts) > 1 else parts
    return _sum([(n, "" if u is BARE else trees(u), parts[u, n]) for u, n in order], latex)


def array_text(form: ArrayForm, latex: bool = False) -> str:
    """Write a system in full, from its arrays."""
    listing = ArrayListing(form)
    brackets = Brackets(*listing.rows, form.size)

    def trees(numbers: tuple[int, ...]) -> str:
        text = "" if numbers == (0,) else brackets.text(list(numbers))
        return in_latex(text) if latex else text

    return _sum([(c.length, trees(c.numbers), c.copies) for c in listing.components], latex)


def forest_text(forest: Mapping[Tree, int], latex: bool = False) -> str:
    """Write a forest in full. Endless paths are the integer in front."""
    finite = {node: copies for node, copies in forest.items() if node is not ENDLESS}
    listing = Listing(finite)
    row = sorted([(listing.number[node], copies) for node, copies in finite.items()], reverse=True)
    text = bracketed([*listing.rows, tuple(row)], [len(listing.rows)], latex)
    return f"{to_digits(forest[ENDLESS])} + {text}" if ENDLESS in forest else text


def _few_trees(roots: Iterable[Tree], most: int) -> bool:
    seen = set(roots)
    pending = list(seen)
    while pending and len(seen) <= most:
        new = set(pending.pop().children) - seen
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


def _cycles_only(parts: Mapping[Component, int]) -> Components:
    cycles: Components = {}
    for (_, length), copies in parts.items():
        cycles[BARE, length] = cycles.get((BARE, length), 0) + copies
    return cycles


def _cycles_in_brief(parts: Mapping[Component, int]) -> str:
    terms: list[str] = []
    for (_, length), copies in sorted(_cycles_only(parts).items(), key=lambda item: item[0][1]):
        number, cycle = brief(copies), f"C{brief(length)}"
        number = f"({number})" if " " in number else number
        cycle = f"C({cycle[1:]})" if " " in cycle else cycle
        terms.append(number if length == 1 else number * (copies > 1) + cycle)
        if len(terms) > 1 and len(" + ".join(terms)) > _LONGEST_CYCLES:
            return " + ".join([*terms[:-1], "..."])
    return " + ".join(terms)


def headline(parts: Mapping[Component, int]) -> str:
    """Sum up a result that is too long to show, cycles first."""
    trees = " with transients" * any(u is not BARE for u, _ in parts)
    size, total = counted(size_of(parts), "state"), counted(sum(parts.values()), "cycle")
    return f"{_cycles_in_brief(parts)}{trees}: {total}, {size}"


def summary(parts: Mapping[Component, int]) -> str:
    """Describe a system in a few words, as part of a sentence."""
    shape, total = short_text(_cycles_only(parts), _LONGEST_CYCLES), sum(parts.values())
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
