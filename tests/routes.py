"""Take, at any size, the routes that are meant for large systems."""

from dynalg._arrays import dense, form, labels
from dynalg._factoring import array_census, guide, roots, splitting
from dynalg._formats import document
from dynalg._solving import peeling, words

FORCED = [
    (form, "LAZY_FROM", 0),
    (form, "LARGE_FROM", 0),
    (document, "FROM_BYTES", 0),
    (array_census, "_FEW_COLOURS", 1),
    (array_census, "_LOOK_AHEAD_FROM", 0),
    (labels, "_LAZY_SHARE", 1),
    (dense, "_LOOKED_UP_FROM", 1),
    (words, "_READ_OFF_FROM", 1),
    (words, "_CROWN_DEPTH", 2),
    (peeling, "_KEYED_FROM", 0),
]


def force(assign=setattr):
    for setting in FORCED:
        assign(*setting)


def force_guide(assign=setattr, at_once=True):
    """Try roots, and ask for groupings before the first move, or else at the first branch."""
    search = splitting._splits

    def asking_first(*arguments):
        yield 0
        yield from search(*arguments)

    assign(roots, "_ROOTS_FROM", 2)
    assign(splitting, "_PATIENCE", 0)
    assign(guide, "_LEAST_MOVES", 0)
    assign(guide, "_MOVES_A_NAME", 0)
    if at_once:
        assign(splitting, "_splits", asking_first)
