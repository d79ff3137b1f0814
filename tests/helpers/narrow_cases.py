"""Random studies of one satellite, whose track goes through a narrow peak or notch in one mask, table or horizon."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import fsolve

import brute_force as brute
from epfd.simulation.observation import draw_observation
from epfd.simulation.study import prepare
from epfd.simulation.timeline import Timeline
from studies import db, linear, scenario

DURATION_S, STEP_S = 24.0, 0.004
CURVES = ["pfd mask", "eirp mask", "nadir table", "station table"]
KINDS = [*CURVES, "nadir grid", "station grid", "horizon", "steered table", "steered grid"]
PLACES = ["anywhere", "grazed", "on the axis", "at the edge"]


class Case(NamedTuple):
    station: dict
    orbit: dict
    emission: dict
    pointing_deg: list
    moments_s: tuple = ()  # at which the satellite is nearest to the feature
    width_deg: float = 0.01
    cell_deg: tuple = ()  # the latitude and longitude of the Earth cell on which a steered beam stays

    @property
    def target(self):
        return brute.place(*self.cell_deg)[0] if self.cell_deg else None

    def view(self, time_s):
        return brute.View(self.station, self.orbit, time_s)

    def scenario(self, *changes):
        keys = {f"station.{key}": value for key, value in self.station.items()}
        keys |= {"systems.a.shells": [], "systems.a.orbits": [self.orbit], "systems.a.emission": self.emission}
        keys |= {"sky.directions": [self.pointing_deg], "simulation.integration_s": DURATION_S}
        keys |= {"simulation.window_days": 0, "simulation.trials": 1, "simulation.time_step_s": "continuous"}
        return scenario(brute.CLOCK, keys, *changes)

    def expected_w_m2(self, step_s=None, silent_deg=0.0):
        """The brute force's mean, over the steps or over continuous time."""
        if step_s:
            time_s = np.arange(round(DURATION_S / step_s)) * step_s
        else:
            time_s = brute.graded_times_s(DURATION_S, self.moments_s, self.width_deg / 2000)
        terms = self.view(time_s).epfd_0dbi_w_m2(self.emission, self.pointing_deg, [self.target], silent_deg)
        return terms.mean() if step_s else np.sum((terms[1:] + terms[:-1]) * np.diff(time_s)) / 2 / DURATION_S

    def errors_db(self):
        """Against the brute force: fast in continuous time, fast with steps, direct, and the mean of the trace."""
        continuous, stepped = self.expected_w_m2(), self.expected_w_m2(STEP_S)
        ways = {}, {"simulation.time_step_s": STEP_S}, {"simulation.method": "direct"}
        studies = [prepare(self.scenario(way)) for way in ways]
        (parts,) = Timeline(draw_observation(studies[0], 0)).parts.values()
        found = [*(linear(each).item() for each in studies), parts.mean_w_m2.sum()]
        expected = continuous, stepped, continuous, continuous
        return np.array([0.0 if a == b else db(np.divide(a, b)) for a, b in zip(found, expected, strict=True)])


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


def narrow_case(kind, place, seed, scale=1.0):
    """The feature is 0.0001° to 0.5° wide. Every third seed makes it a notch. ``scale`` changes its height."""
    random = np.random.default_rng([KINDS.index(kind), PLACES.index(place), seed])
    moment_s, width = STEP_S * random.integers(1500, 4500), 10 ** random.uniform(-4, -0.3)
    height_db = scale * random.uniform(30, 70) * (-1 if seed % 3 == 2 else 1)
    case = _geometry(random, kind, place, moment_s)._replace(width_deg=width)
    if place == "grazed" and kind in CURVES:
        case, moment_s = _at_turning_point(case, kind, moment_s)
    then, reach = case.view(moment_s), 0.95 if place == "grazed" else 0.4
    centre = np.array([each[0] + width * random.uniform(-reach, reach) for each in _angles_deg(case, kind, moment_s)])

    def miss_deg(time_s):
        return np.linalg.norm((_angles_deg(case, kind, time_s) - centre[:, None] + 180) % 360 - 180, axis=0)

    moments_s = brute.closest_moments_s(miss_deg, DURATION_S)
    if place == "at the edge":
        moments_s += brute.closest_moments_s(lambda time_s: abs(case.view(time_s).elevation_deg), DURATION_S)
    case = case._replace(moments_s=moments_s)
    if kind == "horizon":
        case.station["horizon_mask"] = _horizon(random, centre[0], width, height_db, then)
        return case._replace(pointing_deg=[0, 90])
    if kind.startswith("station"):
        case.station["antenna"] = table(random, centre, width, height_db)
        return case
    if height_db < 0:  # a notch counts only if the station's beam picks it out
        beam = {"angle_deg": [0, max(3 * width, 0.02), 180], "gain_dbi": [50, -10, -10]}
        case.station["antenna"] = {"model": "table", "data": beam}
        case = case._replace(pointing_deg=_toward(then), moments_s=[*moments_s, moment_s])
    if kind.endswith("mask"):
        mask = _curve(random, centre[0], width, height_db, 90, -170 if kind == "pfd mask" else -40)
        return case._replace(emission={kind.replace(" ", "_"): mask.tolist()})
    emission = {"power_dbw": 0, "antenna": table(random, centre, width, height_db)}
    if case.cell_deg:
        emission["beams"] = {"cells": [case.cell_deg], "count": 1, "dwell_s": 100, "min_elevation_deg": 0}
    return case._replace(emission=emission)


def _geometry(random, kind, place, moment_s):
    """A track that is then on the antenna's axis, or on the horizon, or anywhere."""
    usual_deg = random.uniform(15, 80)
    elevation_deg = {"on the axis": 90, "at the edge": 0}.get(place, usual_deg)
    if kind == "horizon":
        elevation_deg = {"on the axis": 80, "at the edge": 2}.get(place, usual_deg / 2)
    elif kind.startswith(("station", "steered")) and place == "on the axis":
        elevation_deg = usual_deg
    station, orbit = random_pass(random, moment_s, elevation_deg, elevation_deg == 90 and kind != "pfd mask")
    case = Case(station, orbit, {"eirp_dbw": 0}, [random.uniform(0, 360), random.uniform(5, 80)])
    then = case.view(moment_s)
    if kind.startswith("station") and place == "on the axis":
        return case._replace(pointing_deg=_toward(then))
    if kind.startswith("steered"):  # an Earth cell from which the satellite is in sight, 1 km or 300 km away
        ground = brute.unit(then.path[0] - then.up * (then.path[0] @ then.up) + 3e5 * random.uniform(-1, 1, 3))
        x, y, z = then.up + ground * (1e3 if place == "on the axis" else 3e5) / brute.RE
        return case._replace(cell_deg=np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).tolist())
    return case


def _angles_deg(case, kind, time_s):
    """The one or two angles (angle, time) against which the mask or table is given."""
    view = case.view(time_s)
    if kind in ("pfd mask", "horizon"):
        return np.array([view.elevation_deg if kind == "pfd mask" else view.azimuth_deg % 360])
    receives = kind.startswith("station")
    pair = view.receive_angles_deg(case.pointing_deg) if receives else view.transmit_angles_deg(case.target)
    return np.array(pair if kind.endswith("grid") else [brute.off_axis_deg(*pair)])


def _at_turning_point(case, kind, moment_s):
    """Move the satellite along its orbit, so that its angle turns back near the moment."""
    around_s, steps_s = np.linspace(-200, 200, 4001), np.arange(0, DURATION_S, STEP_S)
    sign = -1 if kind == "pfd mask" else 1
    turn_s = around_s[np.argmin(sign * _angles_deg(case, kind, around_s)[0])]
    rate_deg_s = np.degrees(np.sqrt(brute.MU / (brute.RE + 1e3 * case.orbit["altitude_km"]) ** 3))
    anomaly_deg = (case.orbit["mean_anomaly_deg"] + rate_deg_s * (turn_s - moment_s)) % 360
    case = case._replace(orbit=case.orbit | {"mean_anomaly_deg": anomaly_deg})
    return case, steps_s[np.argmin(sign * _angles_deg(case, kind, steps_s)[0])]


def _toward(view):
    return [float(view.azimuth_deg[0] % 360), float(np.clip(view.elevation_deg[0], 0, 90))]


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
    """A wall with one gap or, for a notch, a flat horizon with one mast. Half have vertical sides."""
    wall_deg, lean = min(float(then.elevation_deg[0]) + 15, 89.5), random.choice([0, 0.3])
    heights_deg = [wall_deg, 0, 0, wall_deg] if height_db > 0 else [0, wall_deg, wall_deg, 0]
    azimuths_deg = (centre + width * np.array([-1 - lean, -1, 1, 1 + lean])) % 360
    return sorted(map(list, zip(azimuths_deg.tolist(), heights_deg, strict=True)), key=lambda point: point[0])
