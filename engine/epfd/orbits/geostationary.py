"""Points of the geostationary arc, and satellites that stay at them."""

from math import atan2, cos, degrees, hypot, radians, sin, sqrt

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.constants import EARTH_RADIUS_M, EARTH_RATE_RAD_S, GEOSTATIONARY_RADIUS_M
from epfd.orbits.elements import Elements
from epfd.orbits.propagator import Propagator

_FLATTENING = 1 / 298.257223563  # WGS84


def toward_arc(latitude_deg: float, east_deg: float, height_m: float) -> tuple[float, float]:
    """The azimuth and elevation, at a station on WGS84, of the point of the arc that lies ``east_deg`` to its east."""
    sine, cosine, east_rad = sin(radians(latitude_deg)), cos(radians(latitude_deg)), radians(east_deg)
    squashed = (1 - _FLATTENING) ** 2
    normal_m = EARTH_RADIUS_M / sqrt(cosine**2 + squashed * sine**2)
    outward = GEOSTATIONARY_RADIUS_M * cos(east_rad) - (normal_m + height_m) * cosine
    polar = -(squashed * normal_m + height_m) * sine
    east = GEOSTATIONARY_RADIUS_M * sin(east_rad)
    north, up = polar * cosine - outward * sine, polar * sine + outward * cosine
    return degrees(atan2(east, north)) % 360, degrees(atan2(up, hypot(east, north)))


class StationKeeping:
    """A ``Propagator`` in which some satellites turn with the Earth, and the others follow another propagator."""

    def __init__(self, others: Propagator, elements: Elements, kept: tuple[int, ...]) -> None:
        self._others, self._kept = others, np.isin(np.arange(len(elements)), kept)
        self._start_rad = np.radians(elements.mean_anomaly_deg)  # their epoch is the start, and their node is at 0°

    def states(self, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
        position, velocity = self._others.states(satellites, times_s)
        kept = self._kept[satellites]
        position[kept], velocity[kept] = self._on_arc(satellites[kept, None], times_s)
        return position, velocity

    def quick_positions(self, satellites: Ints, times_s: Floats) -> Floats:
        position, kept = self._others.quick_positions(satellites, times_s), self._kept[satellites]
        position[kept] = self._on_arc(satellites[kept, None], times_s)[0]
        return position

    def rough_states(self, time_s: float) -> tuple[Floats, Floats]:
        position, velocity = self._others.rough_states(time_s)
        position[self._kept], velocity[self._kept] = self._on_arc(np.flatnonzero(self._kept), np.array(time_s))
        return position, velocity

    def positions(self, satellites: Ints, times_s: Floats) -> Floats:
        position, kept = self._others.positions(satellites, times_s), self._kept[satellites]
        position[kept] = self._on_arc(satellites[kept], times_s[kept])[0]
        return position

    def _on_arc(self, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
        angle = self._start_rad[satellites] + EARTH_RATE_RAD_S * times_s
        x, y, z = GEOSTATIONARY_RADIUS_M * np.cos(angle), GEOSTATIONARY_RADIUS_M * np.sin(angle), np.zeros_like(angle)
        return np.stack([x, y, z], axis=-1), EARTH_RATE_RAD_S * np.stack([-y, x, z], axis=-1)
