"""Data loss, levels, intervals and verdicts."""
