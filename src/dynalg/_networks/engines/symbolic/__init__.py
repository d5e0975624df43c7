"""The symbolic engine: sets of states, and functions from states to multisets, as BDDs."""
