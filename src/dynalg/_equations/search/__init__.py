"""The search by size, and the proofs that shorten or end it."""
