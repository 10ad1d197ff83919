"""An example study to start from."""
