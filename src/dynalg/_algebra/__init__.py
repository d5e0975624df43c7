"""The values: trees, words, systems, forests, polynomials and labelled tables."""
