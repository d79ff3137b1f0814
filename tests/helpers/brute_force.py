"""The epfd of circular orbits by brute force. It imports nothing from the engine, and works in Earth-fixed axes.

Stations, orbits, emission and antennas are dicts with the scenario's own keys. Times are seconds after
2026-01-01T00:00:00 UT1, so give the engine ``CLOCK``. An antenna that is not written out here can be given as a
function of the off-axis angle, or of azimuth and elevation. Vectors are (time, xyz).
"""

import inspect

import numpy as np
from scipy.interpolate import RegularGridInterpolator
from scipy.spatial.transform import Rotation

CLOCK = {"simulation.start": "2026-01-01T00:00:00Z", "simulation.dut1_s": 0}
RE, FLATTENING, MU, J2 = 6_378_137.0, 1 / 298.257223563, 398_600.4418e9, 1.08263e-3


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def dot(a, b):
    return np.sum(a * b, axis=-1)


def between_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), dot(a, b)))


def place(latitude_deg, longitude_deg, height_m=0.0, **_):
    """A point on WGS84, and its axes east, north and up."""
    lat, lon, e2 = np.radians(latitude_deg), np.radians(longitude_deg), FLATTENING * (2 - FLATTENING)
    up = np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    east, normal_m = np.array([-np.sin(lon), np.cos(lon), 0.0]), RE / np.sqrt(1 - e2 * np.sin(lat) ** 2)
    return (normal_m + height_m) * up - [0, 0, e2 * normal_m * np.sin(lat)], east, np.cross(up, east), up


def satellite(time_s, altitude_km, inclination_deg, raan_deg=0.0, mean_anomaly_deg=0.0):
    """The position, and the direction of the inertial velocity, with the secular drift of J2."""
    radius, i = RE + 1e3 * altitude_km, np.radians(inclination_deg)
    drift = 1.5 * J2 * (RE / radius) ** 2
    motion = np.sqrt(MU / radius**3) * (1 + drift * (1 - 1.5 * np.sin(i) ** 2))
    rate, node_rate = motion * (1 + drift * (2 - 2.5 * np.sin(i) ** 2)), -drift * motion * np.cos(i)
    centuries = (9496.5 + time_s / 86_400) / 36_525  # from J2000
    sidereal_s = 24_110.54841 + time_s + centuries * (8_640_184.812866 + centuries * (0.093104 - 6.2e-6 * centuries))
    node = np.radians(raan_deg - sidereal_s % 86_400 / 240) + node_rate * time_s
    along = (np.radians(mean_anomaly_deg) + rate * time_s)[:, None]
    first = np.column_stack([np.cos(node), np.sin(node), 0 * node])
    second = np.column_stack([-np.sin(node) * np.cos(i), np.cos(node) * np.cos(i), np.sin(i) + 0 * node])
    outward = np.cos(along) * first + np.sin(along) * second
    velocity = rate * (np.cos(along) * second - np.sin(along) * first) + node_rate * np.cross([0, 0, 1], outward)
    return radius * outward, unit(velocity)


def walker(altitude_km, inclination_deg, planes, satellites_per_plane, phasing=0):
    """The orbits of a Walker delta shell."""
    return [
        {
            "altitude_km": altitude_km,
            "inclination_deg": inclination_deg,
            "raan_deg": 360 * plane / planes,
            "mean_anomaly_deg": 360 * (slot + phasing * plane / planes) / satellites_per_plane,
        }
        for plane in range(planes)
        for slot in range(satellites_per_plane)
    ]


def angles_deg(vector, ahead, right, up):
    """Azimuth and elevation in a frame."""
    x, y, z = dot(vector, ahead), dot(vector, right), dot(vector, up)
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.hypot(x, y)))


def off_axis_deg(azimuth_deg, elevation_deg):
    azimuth, elevation = np.radians(azimuth_deg), np.radians(elevation_deg)
    aside = np.hypot(np.cos(elevation) * np.sin(azimuth), np.sin(elevation))
    return np.degrees(np.arctan2(aside, np.cos(elevation) * np.cos(azimuth)))


def gain_dbi(antenna, azimuth_deg, elevation_deg):
    if callable(antenna):
        two = len(inspect.signature(antenna).parameters) == 2
        return antenna(azimuth_deg, elevation_deg) if two else antenna(off_axis_deg(azimuth_deg, elevation_deg))
    if antenna["model"] == "isotropic":
        return np.zeros_like(azimuth_deg)
    table = antenna["data"]
    if "angle_deg" in table:
        return np.interp(off_axis_deg(azimuth_deg, elevation_deg), table["angle_deg"], table["gain_dbi"])
    first = table["azimuth_deg"][0]  # the table must go all the way round
    lookup = RegularGridInterpolator((table["azimuth_deg"], table["elevation_deg"]), np.array(table["gain_dbi"]))
    return lookup(np.column_stack([first + (azimuth_deg - first) % 360, elevation_deg]))


class View:
    """One satellite and one station at many times."""

    def __init__(self, station, orbit, time_s):
        self.station, self.time_s = station, np.atleast_1d(np.asarray(time_s, dtype=float))
        self.home, self.east, self.north, self.up = place(**station)
        self.position, self.heading = satellite(self.time_s, **orbit)
        self.path = self.position - self.home
        self.azimuth_deg, self.elevation_deg = angles_deg(self.path, self.north, self.east, self.up)
        self.spreading = 1 / (4 * np.pi * dot(self.path, self.path))

    @property
    def visible(self):
        azimuth_deg, elevation_deg = np.array(self.station.get("horizon_mask") or [[0, 0]], dtype=float).T
        laps_deg = np.concatenate([azimuth_deg - 360, azimuth_deg, azimuth_deg + 360])
        mask_deg = np.interp(self.azimuth_deg % 360, laps_deg, np.tile(elevation_deg, 3))
        return self.elevation_deg > np.maximum(mask_deg, 0)

    def transmit_angles_deg(self, target=None):
        """Of the station, for an antenna that points at nadir, or has turned the shortest way toward a ground point."""
        nadir = -unit(self.position)
        up = unit(np.cross(self.heading, nadir))
        axes = nadir, np.cross(nadir, up), up
        if target is not None:
            beam = unit(target - self.position)
            turn = Rotation.from_rotvec(unit(np.cross(nadir, beam)) * np.radians(between_deg(nadir, beam))[:, None])
            axes = [turn.apply(axis) for axis in axes]
        return angles_deg(-self.path, *axes)

    def receive_angles_deg(self, pointing_deg):
        """Of the satellite, for an antenna at the station whose azimuth axis is horizontal."""
        azimuth, elevation = np.radians(pointing_deg)
        forward = np.cos(azimuth) * self.north + np.sin(azimuth) * self.east
        ahead, right = np.cos(elevation) * forward + np.sin(elevation) * self.up, np.cross(forward, self.up)
        return angles_deg(self.path, ahead, right, np.cross(right, ahead))

    def pfd_w_m2(self, emission, targets=(None,)):
        """``targets`` are the ground points of the satellite's beams, each (xyz) or (time, xyz)."""
        if "pfd_mask" in emission:
            return 10 ** (np.interp(self.elevation_deg, *np.array(emission["pfd_mask"]).T) / 10)
        if "eirp_mask" in emission:
            beams_dbw = [np.interp(between_deg(self.position, self.path), *np.array(emission["eirp_mask"]).T)]
        elif "eirp_dbw" in emission:
            beams_dbw = [emission["eirp_dbw"]]
        else:
            antenna, power_dbw = emission["antenna"], emission["power_dbw"]
            beams_dbw = [power_dbw + gain_dbi(antenna, *self.transmit_angles_deg(each)) for each in targets]
        return sum(10 ** (each / 10) for each in beams_dbw) * self.spreading

    def epfd_0dbi_w_m2(self, emission, pointing_deg, targets=(None,), silent_deg=0.0):
        """This satellite's term of S.1586 equation (2)."""
        angles = self.receive_angles_deg(pointing_deg)
        counts = self.visible & (off_axis_deg(*angles) >= silent_deg)
        return counts * self.pfd_w_m2(emission, targets) * 10 ** (gain_dbi(self.station["antenna"], *angles) / 10)


def epfd_0dbi_w_m2(station, orbits, emission, pointing_deg, time_s, silent_deg=0.0):
    """The sum over the orbits, at each time."""
    views = (View(station, orbit, time_s) for orbit in orbits)
    return sum(view.epfd_0dbi_w_m2(emission, pointing_deg, silent_deg=silent_deg) for view in views)


def closest_moments_s(miss, duration_s):
    """Every time at which ``miss``, a function of times that is never negative, has a local minimum."""
    time_s, found = np.linspace(0, duration_s, 1001), []
    values = np.concatenate([[np.inf], miss(time_s), [np.inf]])
    for moment_s in time_s[(values[1:-1] < values[:-2]) & (values[1:-1] <= values[2:])]:
        for reach_s in duration_s / 1000 / 50.0 ** np.arange(4):
            near_s = np.clip(moment_s + np.linspace(-reach_s, reach_s, 101), 0, duration_s)
            moment_s = near_s[np.argmin(miss(near_s))]
        found.append(moment_s)
    return found


def graded_times_s(duration_s, moments_s, finest_s, count=6000):
    """Times for the trapezoid rule: even ones throughout, and ever closer ones toward each of the moments."""
    offsets_s = np.geomspace(finest_s, duration_s, count)
    near_s = [moment_s + sign * offsets_s for moment_s in moments_s for sign in (-1, 1)]
    return np.unique(np.clip(np.concatenate([np.linspace(0, duration_s, count), *near_s]), 0, duration_s))
