"""A user's function over every system of a size, in parallel."""
