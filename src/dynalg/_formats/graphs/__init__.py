"""Formats that hold a system as a graph."""
