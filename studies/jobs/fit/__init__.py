"""Planning values from earlier test results."""
