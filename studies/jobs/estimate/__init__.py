"""The specimens for a precision."""
