"""The SAT engine: attractors, fixed points, trap spaces and controls."""
