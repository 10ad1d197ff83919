"""What a sample tells: the likelihood, fits, the profile, information, and checks of a fit."""
