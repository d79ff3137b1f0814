"""How far from the station cells and satellites matter. All angles are at the Earth's centre, in radians."""

from typing import NamedTuple

import numpy as np

from epfd.constants import EARTH_MU_M3_S2, EARTH_RADIUS_M, EARTH_RATE_RAD_S
from epfd.orbits.fleet import Fleet
from epfd.orbits.shells import semi_major_axis_m

TILT_RAD = np.radians(0.2)  # the most by which a vertical misses the Earth's centre
_POLAR_RADIUS_M = 6_356_752.0
_SGP4_SPARE_M = 20e3  # J2 moves the radius by up to 15 km


class Reach(NamedTuple):
    """``in_sight`` is for a round Earth. The others are upper bounds."""

    in_sight: float  # from the station to the farthest cell that a satellite on its horizon can serve
    in_a_dwell: float  # the same for a satellite that rises before the dwell ends
    footprint: float  # from the point below a satellite to the farthest cell that it can serve
    rate: float  # at which a satellite moves over the ground, per second
    least_radius_m: float  # of the ground


def reach_of(fleet: Fleet, height_m: float, min_elevation: float, dwell_s: float) -> Reach:
    """For the highest and the fastest of the satellites."""
    axis_m, eccentricity = semi_major_axis_m(fleet.elements), fleet.elements.eccentricity
    apogee_m, perigee_m = float(np.max(axis_m * (1 + eccentricity))), axis_m * (1 - eccentricity)
    # A satellite that sinks from its listed orbit is faster, but never by a tenth.
    rate = 1.1 * float(np.max(np.sqrt(EARTH_MU_M3_S2 * (1 + eccentricity) / perigee_m**3))) + EARTH_RATE_RAD_S
    nominal = (EARTH_RADIUS_M + height_m) / apogee_m
    least_radius_m = _POLAR_RADIUS_M + height_m
    least = least_radius_m / (apogee_m + (_SGP4_SPARE_M if fleet.model == "sgp4" else 0.0))
    footprint = _cap(least, min_elevation - TILT_RAD)
    in_a_dwell = _cap(least, -TILT_RAD) + footprint + rate * dwell_s
    return Reach(_cap(nominal, 0.0) + _cap(nominal, min_elevation), in_a_dwell, footprint, rate, least_radius_m)


def _cap(radius_ratio: float, elevation: float) -> float:
    """From the point below a satellite to where it is seen at this elevation."""
    return float(np.arccos(min(radius_ratio * np.cos(elevation), 1.0)) - elevation)
