"""The public values, and their printing. Saved pickles name this folder."""
