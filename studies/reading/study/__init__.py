"""The study file: reading, validating, resolving and writing it."""
