"""Orbits and frames against skyfield, python-sgp4 and closed forms."""

from datetime import UTC, datetime

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

import element_files
from epfd.orbits.elements import to_epoch_us
from epfd.orbits.kepler import Kepler
from epfd.sky.directions import from_horizontal
from studies import MOLNIYA, shell, study

MU, RE, J2 = 398_600.4418e9, 6_378_137.0, 1.08263e-3


def fleet_of(*changes):
    return study(*changes).constellations[0].fleet


@pytest.mark.parametrize(
    "orbit",
    [
        {},
        {"MEAN_MOTION": 2.00563834, "ECCENTRICITY": 0.0099973, "BSTAR": 0},
        {"MEAN_MOTION": 2.00612345, "ECCENTRICITY": 0.7123456, "INCLINATION": 63.4},
        {"MEAN_MOTION": 1.00271234, "INCLINATION": 0.05, "BSTAR": 0},
    ],
    ids=["low", "navigation", "molniya", "geostationary"],
)
@pytest.mark.parametrize("place", [(50.5248, 6.8836, 417), (-30.7, -107.6, 2115), (90, 0, 0)])
def test_direction_and_range_agree_with_skyfield_to_a_metre(tmp_path, orbit, place):
    text = element_files.tle_text([element_files.element_set(**orbit)])
    (tmp_path / "one.tle").write_text(text)
    keys = dict(zip(("station.latitude_deg", "station.longitude_deg", "station.height_m"), place, strict=True))
    prepared = study(
        keys, {"systems.a.elements": str(tmp_path / "one.tle"), "simulation.start": "2026-04-27T00:00:00Z"}
    )
    times_s = np.array([0.0, 700.0, 5000.0])
    position = prepared.constellations[0].fleet.states(np.array([0]), times_s)[0][0]

    timescale = load.timescale(builtin=True)
    satellite = EarthSatellite(*text.splitlines()[-2:], ts=timescale)
    elevation, azimuth, distance = (
        (satellite - wgs84.latlon(*place)).at(timescale.utc(2026, 4, 27, 0, 0, times_s)).altaz()
    )
    expected = from_horizontal(azimuth.degrees, elevation.degrees) * distance.m[:, None]
    assert np.linalg.norm(position - expected, axis=1).max() < 1


def test_a_walker_shell_has_its_nodes_and_anomalies():
    elements = fleet_of(
        {"systems.a.shells": [shell(550, 53, 3, 4, phasing=2, raan_deg=10, raan_spread_deg=180)]}
    ).elements
    assert elements.raan_deg[::4] == pytest.approx([10, 70, 130])
    assert elements.mean_anomaly_deg[:6] == pytest.approx([0, 90, 180, 270, 60, 150])
    assert elements.mean_motion_rev_day == pytest.approx(86_400 / (2 * np.pi) * np.sqrt(MU / (RE + 550e3) ** 3))


def test_a_sun_synchronous_plane_turns_once_a_year():
    """98.19° at 700 km is the textbook sun-synchronous orbit."""
    model = fleet_of({"systems.a.shells": [shell(700, 98.19, 1, 1)]}).propagator
    position, velocity = model.states(np.array([0]), np.array([0.0, 30 * 86_400.0]))
    pole = np.cross(position[0], velocity[0])
    node_deg = np.degrees(np.arctan2(pole[:, 0], -pole[:, 1]))
    assert (node_deg[1] - node_deg[0]) / 30 == pytest.approx(360 / 365.2422, abs=0.003)


def test_at_the_critical_inclination_apogee_stays_in_the_north():
    critical = MOLNIYA | {"inclination_deg": np.degrees(np.arccos(np.sqrt(0.2)))}
    model, a, e = fleet_of({"systems.a.shells": [critical]}).propagator, RE + 20_184e3, 0.72
    n = np.sqrt(MU / a**3) * (1 + 1.5 * J2 * (RE / (a * (1 - e * e))) ** 2 * (1 - 1.5 * 0.8) * np.sqrt(1 - e * e))
    position = model.positions(np.array([0]), np.array([700.5 * 2 * np.pi / n]))[0]
    assert np.linalg.norm(position) == pytest.approx(a * (1 + e), abs=1)
    assert position[2] == pytest.approx(a * (1 + e) * np.sqrt(0.8), abs=1)


def test_keplerian_velocity_is_the_derivative_of_position():
    elements = fleet_of({"systems.a.shells": [MOLNIYA, shell()]}).elements
    model = Kepler(elements, to_epoch_us(datetime(2026, 1, 5, tzinfo=UTC)))
    position, velocity = model.states(np.arange(len(elements)), np.array([99.99, 100.0, 100.01]))
    np.testing.assert_allclose((position[:, 2] - position[:, 0]) / 0.02, velocity[:, 1], atol=1e-3)


def test_a_shell_under_sgp4_starts_where_the_keplerian_one_does():
    """They differ by SGP4's short-period terms, of about J2 Re."""
    both = (fleet_of({"systems.a.propagator": model}) for model in ("keplerian", "sgp4"))
    kepler, sgp4 = (fleet.states(np.arange(len(fleet)), np.zeros(1))[0] for fleet in both)
    assert 1e3 < np.linalg.norm(kepler - sgp4, axis=-1).max() < 25e3
