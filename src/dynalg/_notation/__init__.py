"""The parser of the notation."""
