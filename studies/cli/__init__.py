"""The command line. Nothing here imports Optuna, pandas or matplotlib until a job runs."""
