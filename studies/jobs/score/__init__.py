"""How good one plan is."""
