"""Measured patterns, and the files that hold them."""
