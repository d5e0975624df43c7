"""Integers, multisets and integer programs. Nothing here knows of trees or systems."""
