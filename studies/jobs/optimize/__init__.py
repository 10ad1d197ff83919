"""The best tests for a study."""
