"""The planning curves of an unaccelerated test."""
