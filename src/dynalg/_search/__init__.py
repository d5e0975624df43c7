"""Searches: factorisation, generation and sweeps."""
