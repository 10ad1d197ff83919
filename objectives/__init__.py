"""How good one plan is. Internal: the public API is ptsopt.studies."""
