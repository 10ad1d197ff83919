"""How the product fails, and what a test sees. Internal: the public API is ptsopt.studies."""
