"""The angles between which a few parabolas can follow a round pattern."""

import numpy as np

from epfd.antennas.base import RoundPattern

_MOST_CHANGE_DB = 0.4
_SHORT = 0.1  # of its angle from the axis


def fine_breaks_deg(pattern: RoundPattern) -> list[float]:
    """The pattern's own breaks, and more wherever the gain changes steeply between two that are close together."""
    ends_deg = np.array([0.0, *pattern.breaks_deg, 180.0])
    low_deg, high_deg, width_deg = ends_deg[:-1], ends_deg[1:], np.diff(ends_deg)
    change_db = pattern.gain_dbi(high_deg - width_deg / 100) - pattern.gain_dbi(low_deg + width_deg / 100)
    parts = np.ceil(np.abs(change_db) / _MOST_CHANGE_DB).astype(np.int64)
    steep = np.flatnonzero((width_deg < _SHORT * high_deg) & (parts > 1))
    more = [np.linspace(low_deg[k], high_deg[k], parts[k] + 1)[1:-1] for k in steep]
    breaks_deg: list[float] = np.sort(np.concatenate([ends_deg[1:-1], *more])).tolist()
    return breaks_deg
