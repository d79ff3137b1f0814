"""What a user asks for: a run, a sweep, a check or a trace."""
