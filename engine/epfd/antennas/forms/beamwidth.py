"""The width of a beam, read off its pattern."""

from collections.abc import Callable

import numpy as np

from epfd.arrays import Floats

HALF_POWER_DB = 3.0  # as the Recommendations round it


def beamwidth_deg(cut: Callable[[Floats], Floats]) -> float:
    """The full width at half power, or 360. ``cut`` gives dB against the angle from the peak, -180° to 180°."""
    level = float(cut(np.zeros(1))[0]) - HALF_POWER_DB
    return _first_below(cut, level) + _first_below(lambda offset: cut(-offset), level)


def _first_below(cut: Callable[[Floats], Floats], level: float) -> float:
    offsets = np.append(0.0, np.geomspace(1e-7, 180.0, 4000))
    for _ in range(5):
        below = np.flatnonzero(cut(offsets) <= level)
        if not below.size:
            break
        offsets = np.linspace(offsets[max(below[0] - 1, 0)], offsets[below[0]], 200)
    return float(offsets[-1])
