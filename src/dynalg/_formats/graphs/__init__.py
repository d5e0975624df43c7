"""Formats that hold a system as its functional digraph."""
