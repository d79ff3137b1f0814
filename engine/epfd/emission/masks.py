"""Emission that is given as a mask, linear in dB between its points."""

from collections.abc import Sequence

import numpy as np

from epfd.antennas.detail.kinds import Rings
from epfd.arrays import Floats
from epfd.emission.model import Model
from epfd.emission.sightings import Sightings, angle_deg


class _Mask(Model):
    """A curve against the angle from an axis, relative to its highest point."""

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        self._angle_deg, mask_db = np.array(points, dtype=float).T
        self._log_ratio = (mask_db - mask_db.max()) * np.log(10) / 10
        self._detail = Rings.of_table(self._angle_deg, mask_db - mask_db.max())
        self.narrowest_deg = self._detail.narrowest_deg

    def _ratio(self, q: Floats, seen: Sightings) -> Floats:
        """At these squared chords from the axis."""
        ratio: Floats = np.exp(np.interp(angle_deg(q), self._angle_deg, self._log_ratio))
        seen.look_for(self._detail, q, ratio)
        return ratio


class PfdMask(_Mask):
    """The pfd on the ground against the elevation of the satellite."""

    def __init__(self, points: Sequence[tuple[float, float]]) -> None:
        super().__init__([(90 - elevation_deg, pfd) for elevation_deg, pfd in reversed(points)])

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        return self._ratio(seen.off_zenith_q, seen)[None]


class EirpMask(_Mask):
    """The EIRP against the angle from nadir."""

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        return (self._ratio(seen.off_nadir_q, seen) * seen.spreading_per_m2)[None]
