"""The constants of a tree's digest, a hash of its shape that objects and arrays must share.

Let x be the sum of the children's digests, and y = x xor (x >> 23). The digest is y² + SALT + the
greatest height of a child, all modulo a prime. The xor keeps sums of squares from agreeing, and the
height keeps a long path from running into a cycle of digests. Kernels multiply 12 bits at a time,
to stay within 63.

`_trees.tree` and `_kernels.digests` each spell this out, since Numba's cache does not notice a
change to a helper in another file. `test_objects_and_kernels_hash_alike` holds them together.
"""

MODULUS = 2**50 - 27
SALT = 0x2545F4914F6CD
