"""Charts as plain data, and their painter."""
