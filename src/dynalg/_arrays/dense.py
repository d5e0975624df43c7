"""Products through explicit tables, for factors in which few subtrees repeat."""

from collections.abc import Mapping

from dynalg._arrays.outline import (
    Outline,
    components_of,
    outline_of_parts,
    outline_of_table,
    table_of,
)
from dynalg._kernels.peel import peel
from dynalg._kernels.runner import COMPILE_FROM, Ints, index_type
from dynalg._runtime.limits import limits
from dynalg._trees.components import Component, cyclic_states, size_of
from dynalg._trees.growth import distinct_terms
from dynalg._trees.product import Multiplier
from dynalg._trees.word import BARE, Word

# Only compiled kernels beat the product of trees.
LEAST_STATES = 2 * COMPILE_FROM
# A product of two trees takes as long as peeling about 40 states, and as much memory as 15.
_STATES_PER_PAIR = 20
# Positions of words repeat their work, which the product of trees looks up and a table does not.
_CYCLIC_SHARE = 20


def table_product(f: Ints, g: Ints) -> Ints:
    """Return the table in which state ``i * len(g) + j`` is the pair (i, j)."""
    kind = index_type(len(f) * len(g))
    pairs: Ints = f.astype(kind)[:, None] * len(g) + g.astype(kind)
    return pairs.ravel()


def product(left: Mapping[Component, int], right: Mapping[Component, int]) -> Outline | None:
    """Multiply state by state, or return `None` if that is not the quicker way."""
    size = size_of(left) * size_of(right)
    if size > limits.states or cyclic_states(left) * cyclic_states(right) > size // _CYCLIC_SHARE:
        return None
    if any(all(u is BARE for u, _ in parts) for parts in (left, right)):
        return None
    if size > _STATES_PER_PAIR * distinct_terms(left) * distinct_terms(right):
        return None
    f, g = (table_of(outline_of_parts(parts)) for parts in (left, right))
    return outline_of_table(peel(table_product(f, g)))


class DenseMultiplier(Multiplier):
    """Multiplies two words through their tables where that is quicker."""

    def alignments(self, u: Word, v: Word) -> list[Word]:
        if (u, v) not in self._word_products and u.size * v.size >= LEAST_STATES:
            outline = product({(u, u.period): 1}, {(v, v.period): 1})
            if outline is not None:
                return [w for (w, _), n in components_of(outline).items() for _ in range(n)]
        return super().alignments(u, v)
