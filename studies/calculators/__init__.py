"""The classic calculators."""
