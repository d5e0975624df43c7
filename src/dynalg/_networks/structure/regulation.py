"""The influence graph: who regulates whom, by what each rule really depends on, and its modules."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.update import Update
from dynalg._networks.structure.support import Simplifier
from dynalg._runtime.graphs import strong_components
from dynalg._runtime.watch import checkpoint

Wiring = dict[int, set[int]]  # The regulators of each gene that can change.


def regulators(update: Update, insist: bool = True) -> Wiring:
    """Return, for each gene that can change, those whose change alone can change its next level.

    Unless it is to `insist`, it takes a rule that is hard to tell about at its word.
    """
    encoding = BinaryEncoding(update)
    owners, found = encoding.owners, Wiring()
    for bit, reads in Simplifier(encoding, insist)(encoding.step).reads().items():
        found.setdefault(owners[bit], set()).update([owners[read] for read in reads])
    return found


def modules(wiring: Wiring) -> list[list[int]]:
    """Return the strongly connected sets of genes, by the longest chain of modules above each."""
    depths: dict[int, int] = {}
    found = strong_components(wiring)
    for module in found:
        above = [depths.get(other, 0) for gene in module for other in wiring[gene]]
        depths |= dict.fromkeys(module, 1 + max(above, default=0))
    return sorted(found, key=lambda module: (depths[module[0]], module))


def states_down_to(wiring: Wiring, radices: Sequence[int]) -> Iterator[int]:
    """Yield, for each module, the number of states of its genes and all upstream of them."""
    with_radix = Counter[int]()  # Sets of genes are bit masks here.
    for gene in wiring:
        with_radix[radices[gene]] |= 1 << gene
    upstream: dict[int, int] = {}
    for module in modules(wiring):
        checkpoint()
        mask = sum([1 << gene for gene in module])
        for other in {other for gene in module for other in wiring[gene]}:
            mask |= upstream.get(other, 0)
        upstream |= dict.fromkeys(module, mask)
        yield prod([radix ** (mask & some).bit_count() for radix, some in with_radix.items()])
