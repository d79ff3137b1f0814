"""Which satellites can rise during a span of time, from one state of each."""

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.constants import EARTH_MU_M3_S2, EARTH_RATE_RAD_S
from epfd.jit import compiled

# Room for what an osculating ellipse leaves out, over at most 1000 s either way.
_HEIGHT_MARGIN_M = 40e3  # J2 moves the radius by up to 15 km
_RATE_MARGIN = 1.02
_ANGLE_MARGIN_RAD = np.radians(0.7)  # the vertical is 0.2° from geocentric, a plane drifts 0.2°, 30 km is 0.27°


def apsides_m(position_m: Floats, velocity_m_s: Floats) -> tuple[Floats, Floats]:
    """The least and greatest radius of the osculating ellipse through states (..., xyz)."""
    energy = np.sum(velocity_m_s**2, axis=-1) / 2 - EARTH_MU_M3_S2 / np.linalg.norm(position_m, axis=-1)
    axis_m = -EARTH_MU_M3_S2 / (2 * energy)
    parameter_m = np.sum(np.cross(position_m, velocity_m_s) ** 2, axis=-1) / EARTH_MU_M3_S2
    eccentricity = np.sqrt(np.maximum(1 - parameter_m / axis_m, 0.0))
    return axis_m * (1 - eccentricity), axis_m * (1 + eccentricity)


@compiled
def may_rise(position_m: Floats, velocity_m_s: Floats, station_m: Floats, reach_s: float) -> Bools:
    """False for the satellites that stay below the horizon from ``reach_s`` before these TEME states to as long after.

    Seen from the Earth's centre, a satellite keeps to its plane and moves no faster than at perigee, and the station
    moves no faster than the Earth turns. It can be seen only within the angle that its horizon has at apogee.
    """
    radius = np.sqrt(station_m[0] ** 2 + station_m[1] ** 2 + station_m[2] ** 2)
    sx, sy, sz = station_m[0] / radius, station_m[1] / radius, station_m[2] / radius
    slack = EARTH_RATE_RAD_S * reach_s * np.sqrt(sx * sx + sy * sy) + _ANGLE_MARGIN_RAD
    possible = np.ones(len(position_m), dtype=np.bool_)
    for k in range(len(position_m)):
        x, y, z = position_m[k, 0], position_m[k, 1], position_m[k, 2]
        vx, vy, vz = velocity_m_s[k, 0], velocity_m_s[k, 1], velocity_m_s[k, 2]
        hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
        r, h = np.sqrt(x * x + y * y + z * z), np.sqrt(hx * hx + hy * hy + hz * hz)
        parameter = h * h / EARTH_MU_M3_S2
        e = np.sqrt(max(1 - parameter * (2 / r - (vx * vx + vy * vy + vz * vz) / EARTH_MU_M3_S2), 0.0))
        if not e < 0.99:  # also where the state is NaN
            continue
        sweep = _RATE_MARGIN * reach_s * h * ((1 + e) / parameter) ** 2
        horizon = np.arccos(min(radius / (parameter / (1 - e) + _HEIGHT_MARGIN_M), 1.0))
        in_plane = np.sqrt(max(1 - ((sx * hx + sy * hy + sz * hz) / h) ** 2, 1e-12))  # cosine of the station's latitude
        ahead = np.arccos(min(max((sx * x + sy * y + sz * z) / (r * in_plane), -1.0), 1.0))
        possible[k] = in_plane * np.cos(max(ahead - sweep, 0.0)) >= np.cos(horizon + slack)
    return possible
