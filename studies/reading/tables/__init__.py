"""One reader for tables of test results and load spectra."""
