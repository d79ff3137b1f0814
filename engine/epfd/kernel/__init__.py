"""Equation (2) of S.1586, compiled, on plain arrays."""
