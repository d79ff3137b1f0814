"""Trials on their way through processes and clusters into a result file."""
