"""Random studies of one satellite, whose track goes through a narrow peak or notch in one mask, table or horizon."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import fsolve

import brute_force as brute
from studies import scenario

DURATION_S, STEP_S = 24.0, 0.004
CURVES = ["pfd mask", "eirp mask", "nadir table", "station table"]
KINDS = [*CURVES, "nadir grid", "station grid", "horizon"]
PLACES = ["anywhere", "grazed", "on the axis", "at the edge"]


class Case(NamedTuple):
    station: dict
    orbit: dict
    emission: dict
    pointing_deg: list
    moments_s: list  # at which the satellite is nearest to the feature
    width_deg: float

    def scenario(self, *changes):
        keys = {f"station.{key}": value for key, value in self.station.items()}
        keys |= {"systems.a.shells": [], "systems.a.orbits": [self.orbit], "systems.a.emission": self.emission}
        keys |= {"sky.directions": [self.pointing_deg], "simulation.integration_s": DURATION_S}
        keys |= {"simulation.window_days": 0, "simulation.trials": 1, "simulation.time_step_s": "continuous"}
        return scenario(brute.CLOCK, keys, *changes)

    def expected_w_m2(self, step_s=None, **more):
        finest_s = self.width_deg / 100
        time_s = np.arange(round(DURATION_S / step_s)) * step_s if step_s else None
        time_s = time_s if step_s else brute.graded_times_s(DURATION_S, self.moments_s, finest_s)
        terms = brute.View(self.station, self.orbit, time_s).epfd_0dbi_w_m2(self.emission, self.pointing_deg, **more)
        return terms.mean() if step_s else np.sum((terms[1:] + terms[:-1]) * np.diff(time_s)) / 2 / DURATION_S


def bump(random, centre, width, low, high):
    """Angles from ``low`` to ``high``, and a shape that is 1 at the centre and 0 beyond ``width`` from it."""
    top = width * random.choice([0, 0.5, 0.9])
    angles = np.unique(np.clip([low, *(centre + np.array([-width, -top, top, width])), high], low, high))
    return angles, np.interp(np.abs(angles - centre), [top, width], [1, 0])


def random_pass(random, moment_s, elevation_deg, geocentric=False):
    """An orbit, and a station that sees it at this elevation then. 90° is the zenith, or else the satellite's nadir."""
    orbit = {"altitude_km": random.uniform(350, 1500), "inclination_deg": random.uniform(10, 120)}
    orbit |= {"raan_deg": random.uniform(0, 360), "mean_anomaly_deg": random.uniform(0, 360)}
    x, y, z = position = brute.satellite(np.array([moment_s]), **orbit)[0][0]
    below_deg = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)])
    azimuth, elevation = random.choice([0, np.pi]) + np.pi / 2, np.radians(elevation_deg)  # east or west: any latitude
    azimuth += random.uniform(-1.5, 1.5) * (abs(below_deg[0]) < 45)
    wanted = np.cos(elevation) * np.array([np.sin(azimuth), np.cos(azimuth)])
    arc_deg = np.degrees(np.arccos(brute.RE / np.linalg.norm(position) * np.cos(elevation)) - elevation)

    def off(place_deg):
        home, east, north, _ = brute.place(*place_deg)
        path = brute.unit(position - home)
        if geocentric:
            return np.array([east, north]) @ (path - brute.unit(position))
        return np.array([east, north]) @ path * np.linalg.norm(position - home) / 1e6 - wanted * reach

    reach = (np.sqrt(position @ position - (brute.RE * np.cos(elevation)) ** 2) - brute.RE * np.sin(elevation)) / 1e6
    guess = below_deg - arc_deg * np.array([np.cos(azimuth), np.sin(azimuth) / np.cos(np.radians(below_deg[0]))])
    (latitude_deg, longitude_deg), *_, solved, _ = fsolve(off, guess, full_output=True)
    if solved != 1 or abs(latitude_deg) > 85:
        return random_pass(random, moment_s, elevation_deg, geocentric)
    station = {"latitude_deg": float(latitude_deg), "longitude_deg": float(longitude_deg % 360)}
    return station | {"antenna": {"model": "isotropic"}}, orbit


def narrow_case(kind, place, seed):
    """The feature is 0.0001° to 0.5° wide. A third are notches."""
    random = np.random.default_rng([KINDS.index(kind), PLACES.index(place), seed])
    moment_s, width = STEP_S * random.integers(1500, 4500), 10 ** random.uniform(-4, -0.3)
    height_db = random.uniform(30, 70) * (-1 if seed % 3 == 2 else 1)
    elevation_deg = {"on the axis": 90, "at the edge": 0}.get(place, random.uniform(15, 80))
    if kind == "horizon":
        elevation_deg = {"on the axis": 80, "at the edge": 2}.get(place, random.uniform(5, 40))
    station, orbit = random_pass(
        random, moment_s, elevation_deg, place == "on the axis" and kind != "pfd mask" != "horizon" != kind
    )
    then = brute.View(station, orbit, moment_s)
    pointing_deg = [random.uniform(0, 360), random.uniform(5, 80)]
    if place == "on the axis" and kind.startswith("station"):
        station, orbit = random_pass(random, moment_s, random.uniform(15, 80))
        then = brute.View(station, orbit, moment_s)
        pointing_deg = [float(then.azimuth_deg[0] % 360), float(then.elevation_deg[0])]

    def angles_deg(time_s):
        view = brute.View(station, orbit, time_s)
        if kind in ("pfd mask", "horizon"):
            return np.array([view.elevation_deg if kind == "pfd mask" else view.azimuth_deg % 360])
        pair = view.receive_angles_deg(pointing_deg) if kind.startswith("station") else view.transmit_angles_deg()
        return np.array(pair if kind.endswith("grid") else [brute.off_axis_deg(*pair)])

    if place == "grazed" and kind in CURVES:  # move the satellite on, so that its angle turns back at the moment
        around_s = np.linspace(-200, 200, 4001)
        turn_s = around_s[np.argmin(angles_deg(around_s)[0] * (-1 if kind == "pfd mask" else 1))]
        orbit["mean_anomaly_deg"] += np.degrees(np.sqrt(brute.MU / np.linalg.norm(then.position) ** 3)) * (
            turn_s - moment_s
        )
        orbit["mean_anomaly_deg"] %= 360
        path = angles_deg(np.linspace(0, DURATION_S, 6001))[0]
        moment_s = STEP_S * np.argmin(path * (-1 if kind == "pfd mask" else 1))
    reach = 0.95 if place == "grazed" else 0.4
    centre = angles_deg(moment_s)[:, 0] + width * random.uniform(-reach, reach, len(angles_deg(moment_s)))

    def miss_deg(time_s):
        return np.linalg.norm((angles_deg(time_s) - centre[:, None] + 180) % 360 - 180, axis=0)

    emission = {"eirp_dbw": 0}
    if kind == "horizon":
        station["horizon_mask"], pointing_deg = _horizon(random, centre[0], width, height_db, then), [0, 90]
    elif kind == "pfd mask":
        emission = {"pfd_mask": _curve(random, centre[0], width, height_db, 90, -170).tolist()}
    elif kind == "eirp mask":
        emission = {"eirp_mask": _curve(random, centre[0], width, height_db, 90, -40).tolist()}
    elif kind.startswith("nadir"):
        emission = {"power_dbw": 0, "antenna": table(random, centre, width, height_db)}
    else:
        station["antenna"] = table(random, centre, width, height_db)
    if height_db < 0 and kind in [*KINDS[:3], "nadir grid"]:  # a notch counts only if the station's beam picks it out
        then = brute.View(station, orbit, moment_s)
        pointing_deg = [float(then.azimuth_deg[0] % 360), float(np.clip(then.elevation_deg[0], 0, 90))]
        beam = {"angle_deg": [0, max(3 * width, 0.02), 180], "gain_dbi": [50, -10, -10]}
        station["antenna"] = {"model": "table", "data": beam}
    moments_s = brute.closest_moments_s(miss_deg, DURATION_S)
    if place == "at the edge":
        moments_s += brute.closest_moments_s(lambda t: abs(brute.View(station, orbit, t).elevation_deg), DURATION_S)
    return Case(station, orbit, emission, pointing_deg, moments_s, width)


def table(random, centre, width, height_db):
    """An antenna with the feature at one angle, or at an azimuth and an elevation."""
    if len(centre) == 1:
        angle_deg, gain_dbi = _curve(random, centre[0], width, height_db, 180, 0).T.tolist()
        return {"model": "table", "data": {"angle_deg": angle_deg, "gain_dbi": gain_dbi}}
    azimuth_deg, across = bump(random, centre[0], width, -180, 180)
    elevation_deg, up = bump(random, centre[1], width, -90, 90)
    gain_dbi = height_db * np.outer(across, up) + random.uniform(-0.03, 0.03) * elevation_deg
    data = {"azimuth_deg": azimuth_deg, "elevation_deg": elevation_deg, "gain_dbi": gain_dbi}
    return {"model": "table", "data": {key: values.tolist() for key, values in data.items()}}


def _curve(random, centre, width, height_db, end, base_db):
    angle_deg, shape = bump(random, centre, width, 0, end)
    return np.column_stack([angle_deg, base_db + height_db * shape + random.uniform(-0.1, 0) * angle_deg])


def _horizon(random, centre, width, height_db, then):
    """A wall with one gap, or with a notch in mind, a flat horizon with one mast. Half have vertical sides."""
    wall_deg, lean = min(float(then.elevation_deg[0]) + 15, 89.5), random.choice([0, 0.3])
    heights_deg = [wall_deg, 0, 0, wall_deg] if height_db > 0 else [0, wall_deg, wall_deg, 0]
    azimuths_deg = (centre + width * np.array([-1 - lean, -1, 1, 1 + lean])) % 360
    return sorted(map(list, zip(azimuths_deg.tolist(), heights_deg, strict=True)), key=lambda point: point[0])
