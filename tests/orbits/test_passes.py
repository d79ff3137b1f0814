"""Screening, fitting and pass finding against the propagator evaluated at every step."""

from importlib import resources
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sgp4.api import Satrec

from epfd.orbits import lifetimes
from epfd.orbits.elements import Elements
from epfd.orbits.fleet import Fleet
from epfd.orbits.frames import Site
from epfd.orbits.passes import above_horizon
from epfd.orbits.tracks import candidates, fit_tracks, positions_at
from studies import shell, study

TOLERANCE_M = 0.05  # at a range of 550 km: the beam sees an angle, so the budget grows with the range


def assert_same_passes(fleet, start_s, expected_m):
    """``expected_m`` is (satellite, second, xyz). Returns how many samples were above the horizon."""
    times_s = start_s + np.arange(expected_m.shape[1])
    tracks = fit_tracks(fleet, candidates(fleet, start_s, times_s[-1] + 1), start_s, times_s[-1] + 1, TOLERANCE_M)
    found = np.zeros(expected_m.shape[:2], dtype=int)
    for track, begin_s, end_s in zip(*above_horizon(tracks), strict=True):
        within, satellite = (times_s >= begin_s - 1e-7) & (times_s < end_s - 1e-7), tracks.satellite[track]
        found[satellite, within] += 1
        fitted_m = positions_at(tracks, np.full(within.sum(), track), times_s[within])
        allowed_m = TOLERANCE_M * np.maximum(np.linalg.norm(fitted_m, axis=1) / 550e3, 1)
        assert np.all(np.linalg.norm(fitted_m - expected_m[satellite, within], axis=1) < allowed_m)
    np.testing.assert_array_equal(found, expected_m[..., 2] > 0)
    return found.sum()


@settings(max_examples=40, deadline=None, derandomize=True, database=None)
@given(
    perigee_km=st.floats(170, 3000) | st.floats(3000, 40_000),
    eccentricity=st.just(0.0) | st.floats(0, 0.8),
    inclination_deg=st.floats(0, 179),
    perigee_deg=st.floats(0, 360),
    latitude_deg=st.floats(-90, 90),
    start_s=st.floats(0, 86_400),
    propagator=st.sampled_from(["keplerian", "sgp4"]),
)
def test_no_pass_is_missed(perigee_km, eccentricity, inclination_deg, perigee_deg, latitude_deg, start_s, propagator):
    altitude_km = (6378.137 + perigee_km) / (1 - eccentricity) - 6378.137
    orbits = shell(altitude_km, inclination_deg, 13, 11, eccentricity=eccentricity, perigee_deg=perigee_deg)
    changes = {"systems.a.shells": [orbits], "systems.a.propagator": propagator, "station.latitude_deg": latitude_deg}
    fleet = study(changes, {"simulation.window_days": 1}).constellations[0].fleet
    assert_same_passes(fleet, start_s, fleet.states(np.arange(len(fleet)), start_s + np.arange(2000.0))[0])


def test_a_grazing_pass_of_a_fraction_of_a_second_is_found():
    def heights_m(latitude_deg):
        changes = {"systems.a.shells": [shell(550, 0, 1, 1)], "station.latitude_deg": latitude_deg}
        fleet = study(changes, {"station.longitude_deg": -60}).constellations[0].fleet
        return fleet, fleet.states(np.array([0]), np.arange(0, 2000, 0.02))[0][0, :, 2]

    low, high = 15.0, 30.0
    for _ in range(40):  # the latitude from which the satellite peaks 5 cm above the horizon
        middle = (low + high) / 2
        low, high = (middle, high) if heights_m(middle)[1].max() > 0.05 else (low, middle)
    fleet, height_m = heights_m(low)
    passes = above_horizon(fit_tracks(fleet, candidates(fleet, 0.0, 2000.0), 0.0, 2000.0, 0.001))
    assert 0 < np.sum(height_m > 0) * 0.02 < 0.5
    assert passes.end_s - passes.begin_s == pytest.approx([np.sum(height_m > 0) * 0.02], abs=0.03)


def verification_records():
    lines = (resources.files("sgp4") / "SGP4-VER.TLE").read_text().splitlines()
    return [Satrec.twoline2rv(a[:69], b[:69]) for a, b in pairwise(lines) if a.startswith("1 ")]


@pytest.mark.parametrize("record", verification_records(), ids=lambda record: str(record.satnum))
def test_the_sgp4_verification_set_gives_the_passes_of_every_step(record):
    """Deep-space, eccentric and failing orbits, through the day after their epoch, from three stations."""
    epoch_us = round((record.jdsatepoch - 2_440_587.5) * 86_400e6) + round(record.jdsatepochF * 86_400e6)
    angles_deg = np.degrees([record.inclo, record.nodeo, record.argpo, record.mo])
    columns = (1, "test", epoch_us, record.no_kozai * 1440 / (2 * np.pi), record.ecco, *angles_deg, record.bstar)
    elements = Elements(*(np.array([column]) for column in columns))
    times_s = np.arange(86_000.0)
    error, teme_km, _ = record.sgp4_array(
        np.full(len(times_s), record.jdsatepoch), record.jdsatepochF + times_s / 86_400
    )
    apogee_km = (398_600.4418 / (record.no_kozai / 60) ** 2) ** (1 / 3) * (1 + record.ecco)
    absurd = np.linalg.norm(teme_km, axis=1) > 1.1 * apogee_km
    teme_km[np.cumsum((error > 0) | absurd) > 0] = np.nan  # out from its first failure on
    lives = lifetimes.scan(elements, epoch_us, 86_000.0)
    assert np.isfinite(lives.last_s[0]) == error.any()

    for latitude_deg, longitude_deg in ((50, 7), (-30, 140), (0, -100)):
        site = Site(latitude_deg, longitude_deg, 0.0, epoch_us, 0.0)
        expected_m = site.turn_to_local(teme_km * 1e3, times_s) + site.centre_m
        fleet = Fleet(elements, "sgp4", epoch_us, lives, site)
        for start in range(0, 86_000, 2000):
            assert_same_passes(fleet, float(start), expected_m[None, start : start + 2000])


@pytest.mark.parametrize("eccentricity", [0, 0.009])
@pytest.mark.parametrize("altitude_km", [230, 550, 5500])
def test_the_states_for_screening_are_those_of_sgp4(altitude_km, eccentricity):
    shells = [shell(altitude_km, i, 7, 9, eccentricity=eccentricity) for i in (0, 30, 53, 63.4, 90, 98, 148, 179)]
    model = study({"systems.a.shells": shells, "systems.a.propagator": "sgp4"}).constellations[0].fleet.propagator
    for time_s in (0.0, 3e5, 3e7):
        exact_m = model.states(np.arange(63 * len(shells)), np.array([time_s]))[0][:, 0]
        assert np.linalg.norm(model.rough_states(time_s)[0] - exact_m, axis=1).max() < 0.01
