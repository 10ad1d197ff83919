"""The verdict on a real test."""
