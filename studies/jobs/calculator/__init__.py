"""What the three classic calculators share."""
