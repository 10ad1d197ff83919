"""Which plans are best. Internal: the public API is ptsopt.studies."""
