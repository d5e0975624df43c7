"""Affine maps of finite abelian groups, whose systems follow from the sizes of some kernels."""
