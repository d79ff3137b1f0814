"""The narrow peaks and notches of a curve, which points spaced too widely along a track could step over."""

import numpy as np

from epfd.arrays import Floats

FINEST_DEG = 0.05


def peaks_and_notches_deg(angle_deg: Floats, level_db: Floats) -> tuple[Floats, Floats]:
    """The width and the far end of each: it runs from the start of one slope to the end of the next, opposite one."""
    sloping = np.flatnonzero(np.diff(level_db))
    turns = np.flatnonzero(np.diff(np.sign(np.diff(level_db)[sloping])))
    end_deg = angle_deg[sloping[turns + 1] + 1]
    return np.maximum(end_deg - angle_deg[sloping[turns]], FINEST_DEG), end_deg
