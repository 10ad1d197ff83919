"""Allocation and sizing for the calculators and the planning curves."""
