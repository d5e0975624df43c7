"""Trees and words, their order and their product, and helpers on integers."""
