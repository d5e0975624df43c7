"""Questions that are asked of networks."""
