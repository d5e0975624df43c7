"""Injectivity of polynomials in several unknowns. docs/injectivity.md has the proofs."""
