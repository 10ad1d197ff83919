"""The optimize, score and init jobs, and the records that they return."""
