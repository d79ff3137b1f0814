"""Emission given as a mask, linear in dB between its points."""

from collections.abc import Sequence

import numpy as np

from epfd.arrays import Floats
from epfd.emission.detail import peaks_and_notches_deg
from epfd.emission.model import Model
from epfd.emission.sightings import Sightings, angle_deg


class _Mask(Model):
    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self._angle_deg, level_db = np.array(points, dtype=float).T
        self._log_ratio = (level_db - level_db.max()) * np.log(10) / 10
        self.detail_deg = float(peaks_and_notches_deg(self._angle_deg, level_db)[0].min(initial=np.inf))

    def _ratio(self, at_deg: Floats) -> Floats:
        return np.asarray(np.exp(np.interp(at_deg, self._angle_deg, self._log_ratio)))


class PfdMask(_Mask):
    """pfd on the ground against the elevation of the satellite."""

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        return self._ratio(seen.elevation_deg)[None]


class EirpMask(_Mask):
    """EIRP against the angle from nadir."""

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        return (self._ratio(angle_deg(seen.off_nadir_q)) * seen.spreading_per_m2)[None]
