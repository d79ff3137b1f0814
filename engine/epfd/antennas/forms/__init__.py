"""The parts from which patterns are built."""
