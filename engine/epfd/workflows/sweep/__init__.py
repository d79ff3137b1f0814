"""A scenario run for every combination of some keys' values.

``grid`` gives the combinations, and ``points`` loads their scenarios. ``plan`` finds what the folder lacks, and
``families`` tells which points can use the same trials. ``rounds`` computes them, and ``work`` joins these steps.
"""

from epfd.workflows.sweep.work import sweep

__all__ = ["sweep"]
