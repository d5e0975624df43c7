"""Sets of states, and functions from states to multisets, as decision diagrams."""
