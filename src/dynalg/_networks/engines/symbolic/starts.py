"""The starting states of a question, counted for each starting level of some genes."""

from collections.abc import Iterator, Sequence
from math import prod

from dynalg._bdd.manager import Diagram, Manager, Multiset
from dynalg._networks.engines.symbolic.listing import States
from dynalg._networks.model.encoding import BinaryEncoding
from dynalg._networks.model.to_bdd import to_bdds
from dynalg._networks.structure.question import Given, Question
from dynalg._networks.structure.support import by_first_use
from dynalg._runtime.digits import counted
from dynalg._runtime.errors import LimitError
from dynalg._runtime.messages import spelled
from dynalg._runtime.watch import checkpoint

_MOST_GIVENS = 1 << 20  # Their rows take about a gigabyte.


def start_set(encoding: BinaryEncoding) -> tuple[Manager, Diagram]:
    """Return the starting states, in a manager of their own."""
    circuit, n = encoding.step.circuit, len(encoding.owners)
    bdd = Manager(dict.fromkeys([*by_first_use(circuit, [encoding.start]), *range(n)]), n + 1)
    return bdd, to_bdds(bdd, circuit, [encoding.start], bdd.variable)[0]


def count_starts(encoding: BinaryEncoding, by: Sequence[int] = ()) -> dict[Given, int]:
    """Count the starting states for each `given` that has any."""
    bdd, start = start_set(encoding)
    return {given: counts[0] for given, counts in sums_by(bdd, start, encoding, by)}


def sums_by(
    bdd: Manager, f: Diagram, encoding: BinaryEncoding, by: Sequence[int]
) -> Iterator[tuple[Given, Multiset]]:
    """Sum a function of the valid states over all genes but those in `by`."""
    sums = _summed(bdd, f, encoding, by)
    fields = [
        (encoding.space.variables[gene].levels, bits.start, (1 << len(bits)) - 1)
        for gene, bits in zip(by, map(encoding.bits.__getitem__, by), strict=True)
    ]
    for code, multiset in sums.items():
        checkpoint()
        yield tuple([levels[code >> shift & mask] for levels, shift, mask in fields]), multiset


def require_givens(question: Question) -> None:
    """Refuse, before any long work, a table that would have too many rows."""
    if prod([question.model.genes[gene].levels for gene in question.by]) > _MOST_GIVENS:
        encoding, _ = question.encoded()
        if _summed(*start_set(encoding), encoding, question.by).size > _MOST_GIVENS:
            raise LimitError(
                f"the {counted(len(question.by), 'gene')} of {spelled('by')} have over "
                f"{_MOST_GIVENS} combinations of levels, each with its own rows; name fewer, or "
                "pin some"
            )


def _summed(bdd: Manager, f: Diagram, encoding: BinaryEncoding, by: Sequence[int]) -> States:
    bits = {bit for gene in by for bit in encoding.bits[gene]}
    others = bdd.cube(encoding.step.nexts.keys() - bits)
    return States(bdd, bdd.sum_over(f, bdd.true, others), bits)
