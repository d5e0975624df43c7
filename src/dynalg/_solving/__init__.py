"""Solving P(X) = B: division, roots, peeling and solution sets."""
