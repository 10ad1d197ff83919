"""The one error that users are meant to see."""


class InputError(ValueError):
    """A mistake in a file, a flag or an argument. The message names the place, the cause and the remedy."""
