"""Antenna patterns, one module per Recommendation."""
