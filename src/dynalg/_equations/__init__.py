"""`solve`: its choice of solver, and the set of solutions that it returns."""
