"""The search on the quick formulas: good starts, Optuna and the polish."""
