"""Reading and writing: the notation, and one module for each file format."""
