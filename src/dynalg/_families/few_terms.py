"""The maps of a field that are affine in disguise: ax + b on its sums, and a·xᵏ on its products."""

from dynalg._affine.maps import AffineMap, affine_system
from dynalg._affine.orders import orders_of_roots
from dynalg._algebra.system import C, System, from_parts
from dynalg._families.arithmetic import Terms
from dynalg._trees.tree import LEAF, tree
from dynalg._trees.word import word

TABULATED = 1 << 16  # Up to so many states, a table is quicker than importing FLINT.


def without_table(terms: Terms, p: int, degree: int, projective: bool = False) -> System | None:
    """Return the system on the field of p^degree elements, if the terms are of those kinds.

    Only a `projective` map may have a negative exponent.
    """
    q, infinity = p**degree, int(projective)
    if terms.keys() <= {0}:
        return from_parts({(word([tree({LEAF: q + infinity - 1})]), 1): 1})
    if terms.keys() <= {0, 1}:  # Each coordinate is multiplied by a, and one has b added.
        shifted, plain = (AffineMap([[terms[1]]], [b], p, 1) for b in (terms.get(0, 0), 0))
        return shifted.permutation * plain.permutation ** (degree - 1) + infinity
    if len(terms) > 1:
        return None
    # On the logarithms it is y ↦ ky + log a, and all elements of a's order give the same system.
    ((k, a),) = terms.items()
    (order,) = orders_of_roots([[p - a, 1]], p)
    units = affine_system([[k]], [(q - 1) // order], q - 1)
    return units + (C(2) if k < 0 else 1 + infinity)  # Beside those are 0 and infinity.
