"""What a plan takes: the rig schedule, cost and duration."""
