"""Pictures of networks, and of the results on them."""
