"""The station's local frame (east, north, up) on the turning Earth. There is no polar motion."""

from functools import cache
from typing import Any

import numpy as np
from skyfield.api import load, wgs84
from skyfield.sgp4lib import TEME, theta_GMST1982

from epfd.arrays import Floats
from epfd.constants import DAY_S
from epfd.orbits.elements import julian_date


class Site:
    """A place on WGS84, and the clock of a study: times are seconds after its start."""

    def __init__(
        self, latitude_deg: float, longitude_deg: float, height_m: float, start_us: int, dut1_s: float
    ) -> None:
        latitude = np.radians(latitude_deg)
        self._longitude = np.radians(longitude_deg)
        self._day, fraction = julian_date(start_us)
        self._ut1_fraction = fraction + dut1_s / DAY_S
        self._sin, self._cos = np.sin(latitude), np.cos(latitude)
        outward, _, northward = wgs84.latlon(latitude_deg, 0.0, height_m).itrs_xyz.m
        self.pole: Floats = np.array([0.0, self._cos, self._sin])  # the Earth's axis, in the local frame
        self.centre_m: Floats = -outward * np.array([0.0, -self._sin, self._cos]) - northward * self.pole
        self.radius_m = float(np.hypot(outward, northward))

    def rotation(self, times_s: Floats) -> Floats:
        """Matrices (time, 3, 3) from TEME axes to local ones, by the 1982 sidereal angle."""
        angle = theta_GMST1982(self._day, self._ut1_fraction + times_s / DAY_S)[0] + self._longitude
        cos, sin = np.cos(angle), np.sin(angle)
        matrix = np.zeros((len(times_s), 3, 3))
        matrix[:, 0, 0], matrix[:, 0, 1] = -sin, cos
        matrix[:, 1, 0], matrix[:, 1, 1], matrix[:, 1, 2] = -self._sin * cos, -self._sin * sin, self._cos
        matrix[:, 2, 0], matrix[:, 2, 1], matrix[:, 2, 2] = self._cos * cos, self._cos * sin, self._sin
        return matrix

    def turn_to_local(self, vectors: Floats, times_s: Floats) -> Floats:
        """TEME vectors (..., time, xyz) along the local axes. Add ``centre_m`` to a position."""
        return np.asarray(np.einsum("tij,...tj->...ti", self.rotation(times_s), vectors))

    def from_icrs(self, directions: Floats, time_s: float) -> Floats:
        """ICRS unit vectors (n, xyz) along the local axes: precession and nutation, but no aberration."""
        time = _timescale().ut1_jd(self._day + self._ut1_fraction + time_s / DAY_S)
        matrix = np.einsum("ij,jk", self.rotation(np.array([time_s]))[0], TEME.rotation_at(time))
        return np.asarray(np.einsum("ij,nj->ni", matrix, directions))


@cache
def _timescale() -> Any:
    return load.timescale(builtin=True)
