"""The solver for P(X) = B."""
