"""Judging a finished test."""
