"""The solver for one unknown that stands on both sides."""
