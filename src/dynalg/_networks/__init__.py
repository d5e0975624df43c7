"""Networks: their rules, and the routes from rules to attractors and systems."""
