"""Earth cells written the plain way, with no emission code of the engine: sort all pairs, and add in float64.

The engine gives only the satellites' positions, the pointings and the antennas' printed formulas. Vectors are ITRS.
"""

import numpy as np
from skyfield.api import wgs84

from epfd.simulation.observation import draw_observation


def axes_at(latitude_deg, longitude_deg):
    """East, north and up (..., axis, xyz)."""
    lat, lon = np.radians(latitude_deg), np.radians(longitude_deg)
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=-1)
    east = np.stack([-np.sin(lon), np.cos(lon), 0 * lon], axis=-1)
    return np.stack([east, np.cross(up, east), up], axis=-2)


def angle_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.sum(a * b, axis=-1)))


class PlainCells:
    """The one system of a prepared study, on cells at these (latitude, longitude)."""

    def __init__(self, study, places_deg):
        self.study, self.scenario = study, study.header.scenario
        (self.system,) = self.scenario.systems.values()
        self.beams, station = self.system.emission.beams, self.scenario.station
        latitude_deg, longitude_deg = np.asarray(places_deg, dtype=float).T[:2]
        self.ground_m = wgs84.latlon(latitude_deg, longitude_deg, station.height_m).itrs_xyz.m.T
        self.up = axes_at(latitude_deg, longitude_deg)[:, 2]
        self.station_m = wgs84.latlon(station.latitude_deg, station.longitude_deg, station.height_m).itrs_xyz.m
        self.axes = axes_at(station.latitude_deg, station.longitude_deg)
        self.distance_km = 6371 * np.radians(angle_deg(self.ground_m, self.station_m))

    def satellites_m(self, times_s):
        fleet = self.study.constellations[0].fleet
        return fleet.states(np.arange(len(fleet)), np.asarray(times_s, dtype=float))[0] @ self.axes + self.station_m

    def elevations_deg(self, time_s):
        """(satellite, cell)"""
        return 90 - angle_deg(self.satellites_m([time_s]) - self.ground_m, self.up)

    def from_arc_deg(self, satellite_m, cell):
        turn = np.radians(np.arange(0, 360, 0.05))
        arc_m = 42_164_170 * np.column_stack([np.cos(turn), np.sin(turn), 0 * turn]) - self.ground_m[cell]
        sight = satellite_m - self.ground_m[cell]
        cosines = arc_m @ sight / np.linalg.norm(arc_m, axis=1) / np.linalg.norm(sight)
        return np.degrees(np.arccos(cosines[arc_m @ self.up[cell] > 0].max(initial=-1)))

    def greedy(self, time_s):
        """The (satellite, cell) of each beam, from the highest pair down."""
        beams, elevation_deg, position_m = self.beams, self.elevations_deg(time_s), self.satellites_m([time_s])[:, 0]
        allowed = (elevation_deg >= beams.min_elevation_deg) & (self.distance_km >= beams.exclusion_radius_km)
        load, served, taken = np.zeros(len(position_m)), np.zeros(len(self.ground_m)), []
        for satellite, cell in sorted(zip(*np.nonzero(allowed), strict=True), key=lambda pair: -elevation_deg[pair]):
            if load[satellite] == beams.count or served[cell] == beams.satellites_per_cell:
                continue
            if beams.gso_avoidance_deg and self.from_arc_deg(position_m[satellite], cell) < beams.gso_avoidance_deg:
                continue
            load[satellite] += 1
            served[cell] += 1
            taken.append((int(satellite), int(cell)))
        return taken

    def epfd_w_m2(self, trial, emission_w, step_s=None):
        """For each pointing. ``emission_w`` is each cell's power or pfd; ``step_s`` is for continuous time."""
        observation, settings = draw_observation(self.study, trial), self.scenario.simulation
        start_s, dwell_s, pointings = observation.start_s, self.beams.dwell_s, observation.pointings @ self.axes
        end_s, total = start_s + settings.integration_s, np.zeros(len(pointings))
        for dwell in range(int(start_s // dwell_s), int(np.ceil(end_s / dwell_s))):
            first_s, last_s = max(dwell * dwell_s, start_s), min((dwell + 1) * dwell_s, end_s)
            if step_s:
                count = int(np.ceil((last_s - first_s) / step_s))
                each_s = (last_s - first_s) / count
                times_s = first_s + (np.arange(count) + 0.5) * each_s
            else:
                each_s = settings.time_step_s
                times_s = start_s + each_s * np.arange(round(settings.integration_s / each_s))
                times_s = times_s[(first_s <= times_s) & (times_s < last_s)]
            taken, tracks_m = np.array(self.greedy(dwell * dwell_s)).reshape(-1, 2), self.satellites_m(times_s)
            for satellite in np.unique(taken[:, 0]):
                track_m = tracks_m[satellite][(tracks_m[satellite] - self.station_m) @ self.axes[2] > 0]
                cells = taken[taken[:, 0] == satellite, 1]
                total += each_s * self._of_satellite(
                    track_m, cells, np.broadcast_to(emission_w, len(self.up)), pointings
                )
        return total / settings.integration_s

    def _of_satellite(self, track_m, cells, emission_w, pointings):
        emission, cones = self.system.emission, self.system.avoidance
        antenna = emission.antenna.build(self.scenario.band.frequency_mhz)
        down_m, beam_m = self.station_m - track_m[:, None], self.ground_m[cells] - track_m[:, None]
        power_w = emission_w[cells]
        if emission.constant_ground_pfd:
            power_w = power_w * 4 * np.pi * np.sum(beam_m**2, axis=-1) / 10 ** (antenna.gain_dbi(0.0) / 10)
        pfd = (
            power_w
            * 10 ** (antenna.gain_dbi(angle_deg(down_m, beam_m)) / 10)
            / (4 * np.pi * np.sum(down_m**2, axis=-1))
        )
        phi_deg, arriving = angle_deg(-down_m, pointings), pfd.sum(axis=1, keepdims=True)
        if cones:
            kept = pfd[:, self.distance_km[cells] >= cones.outer_exclusion_radius_km].sum(axis=1, keepdims=True)
            arriving = np.where(phi_deg < cones.outer_deg, kept, arriving) * (phi_deg >= cones.inner_deg)
        return np.sum(arriving * 10 ** (self.study.pattern.gain_dbi(phi_deg) / 10), axis=0)
