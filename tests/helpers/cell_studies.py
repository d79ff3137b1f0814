"""Small studies whose beams serve Earth cells."""

import numpy as np
from skyfield.api import wgs84

from epfd.simulation.observation import draw_observation
from plain_cells import axes_at
from studies import shell

EMISSION = "systems.a.emission"
SPOT = {"model": "s1528", "section": "1.2", "gmax_dbi": 34.1, "beamwidth_deg": 4, "sidelobe_db": -20}
TAYLOR = {"model": "s1528", "section": "1.4", "gmax_dbi": 34, "sidelobe_db": 20, "radial_size_m": 3, "floor_dbi": -20}
ISOTROPIC = {"model": "isotropic"}


def scattered(count=150, seed=0):
    """Places round the station of ``studies``, out to beyond its satellites' reach; the first is the station."""
    random = np.random.default_rng(seed)
    return [[50.5, 6.9], *(np.array([50.5, 6.9]) + random.uniform(-1, 1, (count - 1, 2)) ** 3 * [33, 48]).tolist()]


def with_cells(antenna=SPOT, carrier=None, **beams):
    """400 satellites for a minute, seen by a small dish. Each beam has 1 W unless a pfd or a carrier is given."""
    beams = {"count": 1000, "min_elevation_deg": 15} | beams
    strength = {"carrier": carrier} if carrier else {} if "ground_pfd_dbw_m2" in beams else {"power_dbw": 0}
    return {
        "systems.a.shells": [shell(planes=20, per_plane=20)],
        EMISSION: {"antenna": antenna, "beams": beams} | strength,
        "station.antenna": {"model": "ra1631", "diameter_m": 25},
        "station.height_m": 1000,
        "sky.rings": 3,
        "simulation.integration_s": 60,
    }


def model_of(prepared):
    return prepared.constellations[0].source.model


def beams_at(prepared, time_s, trial=0):
    """The satellite and the cell of each beam that may come in sight, and the whole assignment."""
    draws = draw_observation(prepared, trial).draws(prepared.constellations[0])
    satellites, _, may_rise, beams = model_of(prepared).dwell_at(draws, time_s)
    return np.repeat(satellites[may_rise], beams.load[may_rise]), beams.cell, beams


def places_of(prepared):
    """Latitude, longitude and height of each of the engine's cells, on skyfield's ellipsoid."""
    station = prepared.header.scenario.station
    origin_m = wgs84.latlon(station.latitude_deg, station.longitude_deg, station.height_m).itrs_xyz.m
    itrs_m = model_of(prepared).cells.position_m @ axes_at(station.latitude_deg, station.longitude_deg) + origin_m
    x, y, z = itrs_m.T
    latitude_deg = np.degrees(np.arctan2(z, np.hypot(x, y)))
    longitude_deg = np.degrees(np.arctan2(y, x))
    for _ in range(6):
        off_m = itrs_m - wgs84.latlon(latitude_deg, longitude_deg, station.height_m).itrs_xyz.m.T
        _, north_m, up_m = np.einsum("cai,ci->ac", axes_at(latitude_deg, longitude_deg), off_m)
        latitude_deg = latitude_deg + np.degrees(north_m / 6.37e6)
    return np.column_stack([latitude_deg, longitude_deg, station.height_m + up_m])
