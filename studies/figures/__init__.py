"""Figures: the data of each is computed apart from its drawing."""
