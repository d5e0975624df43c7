"""Minimal controls: one solver proposes sets of pins, and a test proves or refutes each."""
