"""Objects and kernels work out the same digests, and never take a digest for a proof."""

import random

import pytest

from dynalg import System
from dynalg._algebra import system
from dynalg._arrays.form import array_form_of_parts
from dynalg._arrays.labels import LazyTrees, trees_of
from dynalg._arrays.lookup import Lookup
from dynalg._kernels.digests import index
from dynalg._kernels.multiply import keys_of
from dynalg._kernels.runner import COMPILE_FROM
from dynalg._trees.product import Multiplier
from dynalg._trees.tree import LEAF, tree
from dynalg._trees.word import word


def rows_of(root):
    return array_form_of_parts({(word([root]), 1): 1})


@pytest.mark.parametrize("work", [0, COMPILE_FROM], ids=["interpreted", "compiled"])
def test_objects_and_kernels_hash_alike(work):
    """The counts take one, two and three of the 12-bit steps by which kernels multiply."""
    rng = random.Random(1)
    for count in [1, 2, 63, 64, 4095, 4096, 5000]:
        s, t = (
            tree({LEAF: count, tree({tree({LEAF: rng.randint(1, 99)}): 2, LEAF: 1}): 3})
            for _ in range(2)
        )
        product = Multiplier().times(s, t)
        rows = rows_of(product)
        lazy = LazyTrees(rows, work)
        assert lazy.measures.digests.tolist() == [node.digest for node in trees_of(rows)]
        assert Lookup(lazy).product(s, t) is product  # It is found by the hash of its children.


@pytest.mark.parametrize("leaves", [4, 5])
def test_a_product_is_not_found_by_its_hash_alone(leaves):
    s = tree({LEAF: 2})
    lazy = LazyTrees(rows_of(filed := tree({LEAF: leaves})), 0)
    wanted = rows_of(tree({LEAF: 4}))
    lazy.by_children = index(keys_of(wanted.starts, wanted.children, wanted.counts), 0)
    assert Lookup(lazy).product(s, s) is (filed if leaves == 4 else None)


def test_a_factor_with_more_copies_than_a_kernel_can_count():
    lazy = LazyTrees(rows_of(tree({LEAF: 4})), 0)
    assert Lookup(lazy).product(tree({LEAF: 2**64 + 2}), tree({LEAF: 2})) is None


def test_equal_hashes_do_not_make_tables_equal(monkeypatch):
    monkeypatch.setattr(system, "COMPILE_FROM", 0)
    monkeypatch.setattr(system.components, "digest", lambda rings: 0)
    fork, path = System.from_successors([0, 0, 0]), System.from_successors([0, 0, 1])
    assert hash(fork) == hash(path) and fork != path
