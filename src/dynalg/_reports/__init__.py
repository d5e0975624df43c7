"""Each command's result as plain data."""
