"""From candidates to simulated figures: the front, the picks and the remedies."""
