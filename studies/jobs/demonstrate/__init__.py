"""A test that is passed with at most so many failures."""
