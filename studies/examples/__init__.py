"""The example studies that ship with the package."""
