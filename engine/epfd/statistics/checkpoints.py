"""Checkpoints: the fixed numbers of trials after which convergence is judged."""

from collections.abc import Iterator
from itertools import count

_STEPS = (10, 12, 15, 20, 25, 30, 40, 50, 60, 80)  # tenths: about a quarter more each time


def checkpoints(first: int, last: int) -> Iterator[int]:
    """Of the counts ... 30, 40, 50, 60, 80, 100, 120 ..., those from ``first`` to below ``last``; then ``last``."""
    for decade in count():
        for trials in sorted({step * 10**decade // 10 for step in _STEPS}):
            if trials >= last:
                yield last
                return
            if trials >= first:
                yield trials
