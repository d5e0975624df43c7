"""Boolean and multi-level networks, updated synchronously."""
