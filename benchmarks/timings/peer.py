"""One trial as the field's scripts compute it: cysgp4 for the orbits, pycraf for the angles and the gain.

Both are GPL, and only this benchmark calls them. They use all cores, through OpenMP.
"""

import time
import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from sgp4.api import WGS72, Satrec
from sgp4.exporter import export_tle

from epfd.orbits.elements import Elements

with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    import cysgp4
    from astropy import units
    from pycraf import antenna, geometry

_TERMS_AT_ONCE = 2_000_000
_STEPS_AT_ONCE = 100


class PeerTrial(NamedTuple):
    """Equation (2) in the cells that were asked for, and the time that it took."""

    epfd_0dbi: np.ndarray
    propagation_s: float
    per_cell_s: float


def write_tle(elements: Elements, path: Path) -> None:
    """The peer reads only TLEs. Their rounding moves a satellite by metres, so both sides are given this file."""
    lines = []
    for k in range(len(elements)):
        record = Satrec()
        angles = np.radians([elements.perigee_deg[k], elements.inclination_deg[k], elements.mean_anomaly_deg[k]])
        motion, node = elements.mean_motion_rev_day[k] * 2 * np.pi / 1440, np.radians(elements.raan_deg[k])
        epoch = elements.epoch_us[k] / 86_400e6 + 7306
        record.sgp4init(WGS72, "i", k + 1, epoch, 0, 0, 0, elements.eccentricity[k], *angles, motion, node)
        record.classification, record.intldesg = "U", "26001A"
        lines += [f"S{k + 1}", *export_tle(record)]
    path.write_text("\n".join(lines) + "\n")


def trial(scenario, tle: Path, start_s: float, azimuth_deg: np.ndarray, elevation_deg: np.ndarray) -> PeerTrial:
    """For a scenario of one isotropic system and an RA.1631 dish, at these pointings."""
    station, settings, (system,) = scenario.station, scenario.simulation, scenario.systems.values()
    satellites = np.array(cysgp4.tles_from_text(tle.read_text()))
    observer = cysgp4.PyObserver(station.longitude_deg, station.latitude_deg, station.height_m / 1e3)
    times_s = settings.start.timestamp() + start_s + np.arange(0, settings.integration_s, settings.time_step_s)

    began, seen = time.perf_counter(), []
    for mjd in np.array_split(40_587 + times_s / 86_400, len(times_s) // _STEPS_AT_ONCE):
        wanted = {"do_eci_pos": False, "do_eci_vel": False, "do_geo": False}
        topo = cysgp4.propagate_many(mjd[:, None], satellites, observer, **wanted)["topo"]
        seen.append(topo[topo[..., 1] > 0])
    azimuth, elevation, range_km = np.concatenate(seen)[:, :3].T
    pfd = 10 ** (system.emission.eirp_dbw / 10) / (4 * np.pi * (1e3 * range_km) ** 2)
    propagated = time.perf_counter()

    azimuth, elevation = azimuth * units.deg, elevation * units.deg
    diameter = station.antenna.model_dump()["diameter_m"] * units.m
    wavelength, sums = 299.792458 / scenario.band.frequency_mhz * units.m, []
    chunks = min(len(azimuth_deg) * len(pfd) // _TERMS_AT_ONCE + 1, len(azimuth_deg))
    for cells in np.array_split(np.arange(len(azimuth_deg)), chunks):
        pointing = azimuth_deg[cells, None] * units.deg, elevation_deg[cells, None] * units.deg
        gain = antenna.ras_pattern(geometry.true_angular_distance(*pointing, azimuth, elevation), diameter, wavelength)
        sums.append(np.sum(10 ** (gain.value / 10) * pfd, axis=1))
    per_cell_s = (time.perf_counter() - propagated) / len(azimuth_deg)
    return PeerTrial(10 * np.log10(np.concatenate(sums) / len(times_s)), propagated - began, per_cell_s)
