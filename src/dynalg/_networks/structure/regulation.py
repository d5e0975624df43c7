"""The influence graph: who regulates whom, by what each rule really depends on, and its modules."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import prod

from dynalg._networks.model.circuit import TRUE
from dynalg._networks.model.encoding import BinaryEncoding, Step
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
    return wiring_of(encoding, Simplifier(encoding, insist)(encoding.step))


def wiring_of(encoding: BinaryEncoding, step: Step) -> Wiring:
    """Return the genes that each gene's rules mention, in a step on an encoding's bits."""
    owners, found = encoding.owners, Wiring()
    for bit, reads in step.reads().items():
        found.setdefault(owners[bit], set()).update([owners[read] for read in reads])
    return found


def inputs(update: Update, wiring: Wiring) -> list[int]:
    """Return the genes that keep their level, whichever it is."""

    def keeps(gene: int, level: int) -> bool:
        return update.part([], [update.nexts[gene][level]], {gene: level}).start == (TRUE,)

    return [
        gene
        for gene, others in wiring.items()
        if others == {gene} and all(keeps(gene, n) for n in range(update.space.radices[gene]))
    ]


def modules(wiring: Wiring) -> list[list[int]]:
    """Return the strongly connected sets of genes, by the number of genes upstream of each."""
    found = [(mask.bit_count(), module) for module, mask in _with_upstream(wiring)]
    return [module for _, module in sorted(found)]


def states_down_to(wiring: Wiring, radices: Sequence[int]) -> list[int]:
    """Return, for each module, the number of states of its genes and all upstream of them."""
    with_radix = Counter[int]()
    for gene in wiring:
        with_radix[radices[gene]] |= 1 << gene
    states = {
        module[0]: prod([radix ** (mask & some).bit_count() for radix, some in with_radix.items()])
        for module, mask in _with_upstream(wiring)
    }
    return [states[module[0]] for module in modules(wiring)]


def _with_upstream(wiring: Wiring) -> Iterator[tuple[list[int], int]]:
    """Yield each module with the bit mask of its genes and all upstream. Spent masks are freed."""
    readers = Counter([other for others in wiring.values() for other in others])
    masks: dict[int, int] = {}
    for module in strong_components(wiring):
        checkpoint()
        mask = sum([1 << gene for gene in module])
        for other in [other for gene in module for other in wiring[gene]]:
            readers[other] -= 1
            mask |= masks.get(other, 0) if readers[other] else masks.pop(other, 0)
        masks |= {gene: mask for gene in module if readers[gene]}
        yield module, mask
