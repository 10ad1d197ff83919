"""The plans that may be tried."""
