"""What the rules settle with no dynamics: regulators, modules, percolation and equivalence."""
