"""The value of a key at which the margin is 0: a sweep that chooses its own points, by the rules in ``search``."""

from epfd.workflows.solve.work import solve

__all__ = ["solve"]
