"""Scenes, and their writers. Nothing here knows what is drawn."""
