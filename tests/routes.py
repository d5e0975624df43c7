"""Take, at any size, the routes that are meant for large systems."""

from dynalg._arrays import dense, form, labels
from dynalg._solving import peeling, words

FORCED = [
    (form, "LAZY_FROM", 0),
    (labels, "_LAZY_SHARE", 1),
    (dense, "_LOOKED_UP_FROM", 1),
    (words, "_READ_OFF_FROM", 1),
    (words, "_CROWN_DEPTH", 2),
    (peeling, "_KEYED_FROM", 0),
]


def force(assign=setattr):
    for setting in FORCED:
        assign(*setting)
