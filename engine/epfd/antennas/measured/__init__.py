"""Measured patterns, and the files that contain them."""
