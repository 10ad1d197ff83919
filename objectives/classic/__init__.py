"""The statistics of the calculators."""
