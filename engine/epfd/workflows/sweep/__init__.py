"""A scenario run for every combination of some keys' values.

``grid`` gives the combinations, ``plan`` checks them and finds what is missing, ``families`` tells which can share
their trials, and ``work`` does what is missing.
"""

from epfd.workflows.sweep.work import sweep

__all__ = ["sweep"]
