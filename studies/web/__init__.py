"""The page of `ptsopt app`. Like the command line, it calls only the public functions."""
