"""Which satellites can rise during a span of time, from one state of each."""

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.constants import EARTH_MU_M3_S2, EARTH_RATE_RAD_S
from epfd.jit import compiled
from epfd.orbits.angles import sine_and_cosine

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
    (sin_slack, cos_slack), possible = sine_and_cosine(slack), np.empty(len(position_m), dtype=np.bool_)
    position, velocity = position_m.ravel(), velocity_m_s.ravel()  # a stride known at compile time vectorises
    for k in range(len(possible)):
        x, y, z = position[3 * k], position[3 * k + 1], position[3 * k + 2]
        vx, vy, vz = velocity[3 * k], velocity[3 * k + 1], velocity[3 * k + 2]
        hx, hy, hz = y * vz - z * vy, z * vx - x * vz, x * vy - y * vx
        r, h = np.sqrt(x * x + y * y + z * z), np.sqrt(hx * hx + hy * hy + hz * hz)
        parameter = h * h / EARTH_MU_M3_S2
        e = np.sqrt(max(1 - parameter * (2 / r - (vx * vx + vy * vy + vz * vz) / EARTH_MU_M3_S2), 0.0))
        sin_sweep, cos_sweep = sine_and_cosine(min(_RATE_MARGIN * reach_s * h * ((1 + e) / parameter) ** 2, np.pi))
        cos_horizon = min(radius / (parameter / (1 - e) + _HEIGHT_MARGIN_M), 1.0)
        in_plane = np.sqrt(max(1 - ((sx * hx + sy * hy + sz * hz) / h) ** 2, 1e-12))  # cosine of the station's latitude
        cos_ahead = min(max((sx * x + sy * y + sz * z) / (r * in_plane), -1.0), cos_sweep)
        cos_left = cos_ahead * cos_sweep + np.sqrt(1 - min(cos_ahead**2, 1.0)) * sin_sweep  # of ahead less the sweep
        hidden = in_plane * cos_left < cos_horizon * cos_slack - np.sqrt(1 - cos_horizon**2) * sin_slack
        possible[k] = not (hidden & (e < 0.99) & (r == r))  # a state of NaN shows nothing
    return possible
