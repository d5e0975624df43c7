"""The solver for relations with a constant side."""
