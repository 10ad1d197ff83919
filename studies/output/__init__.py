"""Words, numbers and files as a person gets them."""
