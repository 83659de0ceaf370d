"""The rules of the built-in procedures."""
