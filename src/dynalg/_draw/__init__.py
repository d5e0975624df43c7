"""Pictures: layout and rendering."""
