"""One trial, the run loop, workers and sweeps."""
