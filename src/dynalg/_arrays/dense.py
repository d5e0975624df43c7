"""Direct products through explicit tables, for factors in which few subtrees repeat."""

from collections.abc import Mapping

import numpy as np

from dynalg._arrays.form import (
    ArrayForm,
    array_form_of_parts,
    array_form_of_table,
    components_of,
    table_of,
)
from dynalg._arrays.labels import LazyTrees
from dynalg._arrays.lookup import Lookup
from dynalg._kernels.peel import peel
from dynalg._kernels.runner import COMPILE_FROM, Ints, index_type
from dynalg._runtime.limits import limits
from dynalg._trees.components import Component, cyclic_states, size_of
from dynalg._trees.growth import distinct_terms
from dynalg._trees.product import Multiplier
from dynalg._trees.tree import Tree
from dynalg._trees.word import BARE, Word

# Only compiled kernels beat the product of trees.
LEAST_STATES = 2 * COMPILE_FROM
# A product of two trees takes as long as peeling about 40 states, and as much memory as 15.
_STATES_PER_PAIR = 20
# Positions of words repeat their work, which the product of trees looks up and a table does not.
_CYCLIC_SHARE = 20
# The height of a product, below which a kernel's call costs more than it saves.
_LOOKED_UP_FROM = 5


def table_product(f: Ints, g: Ints) -> Ints:
    """Return the table in which state ``i * len(g) + j`` is the pair (i, j)."""
    kind = index_type(len(f) * len(g))
    pairs: Ints = f.astype(kind)[:, None] * len(g) + g.astype(kind)
    return pairs.ravel()


def product(left: Mapping[Component, int], right: Mapping[Component, int]) -> ArrayForm | None:
    """Multiply state by state, or return `None` if that is not the quicker way."""
    size = size_of(left) * size_of(right)
    if size > limits.states or cyclic_states(left) * cyclic_states(right) > size // _CYCLIC_SHARE:
        return None
    if any(all(u is BARE for u, _ in parts) for parts in (left, right)):
        return None
    if size > _STATES_PER_PAIR * distinct_terms(left) * distinct_terms(right):
        return None
    f, g = (table_of(array_form_of_parts(parts)) for parts in (left, right))
    return array_form_of_table(peel(table_product(f, g)))


class DenseMultiplier(Multiplier):
    """Multiplies two words through their tables where that is quicker."""

    def __init__(self) -> None:
        super().__init__()
        self._lookups: dict[LazyTrees, Lookup] = {}

    def expect(self, lazy: LazyTrees | None) -> None:
        """Say that products are likely to be among these trees."""
        if lazy is not None and lazy not in self._lookups and lazy.starts.dtype == np.int32:
            self._lookups[lazy] = Lookup(lazy)
            self._shortcut_from = _LOOKED_UP_FROM

    def _shortcut(self, s: Tree, t: Tree) -> Tree | None:
        for lookup in self._lookups.values():
            if (found := lookup.product(s, t)) is not None:
                return found
        return None

    def alignments(self, u: Word, v: Word) -> list[Word]:
        if (
            not self._lookups
            and (u, v) not in self._word_products
            and u.size * v.size >= LEAST_STATES
        ):
            form = product({(u, u.period): 1}, {(v, v.period): 1})
            if form is not None:
                return [w for (w, _), n in components_of(form)[0].items() for _ in range(n)]
        return super().alignments(u, v)
