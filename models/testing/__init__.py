"""What a test sees: plans, simulated lives, censored samples and real results."""
