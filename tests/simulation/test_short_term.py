"""The distribution in time of one trial, against brute force, closed forms, the stored mean and the direct method."""

import numpy as np
import pytest

import brute_force
import short_term_cases as cases
from epfd.simulation.observation import draw_observation
from epfd.simulation.trial import run_trial
from studies import MOLNIYA, db, shell, study

SHELL = shell(1200, 53, 8, 9)
DURATION_S = 1000


def highest_satellite(start_s):
    """The azimuth and elevation of the highest satellite, halfway through the trial."""
    views = [brute_force.View(cases.PLACE, orbit, start_s + DURATION_S / 2) for orbit in brute_force.walker(**SHELL)]
    view = max(views, key=lambda view: view.elevation_deg[0])
    return [view.azimuth_deg[0] % 360, view.elevation_deg[0]]


@pytest.mark.parametrize("emission", cases.EMISSIONS)
@pytest.mark.parametrize("diameter_m", [0.6, 34])
def test_every_level_agrees_with_brute_force(diameter_m, emission):
    length = {"simulation.integration_s": DURATION_S, "simulation.seed": 3}
    start_s = draw_observation(cases.prepared(diameter_m, emission, SHELL, [[0, 90]], length), 0).start_s
    pointing_deg = np.add(highest_satellite(start_s), [0, 0.01]).tolist()
    trial = run_trial(cases.prepared(diameter_m, emission, SHELL, [pointing_deg], length), 0)
    expected = cases.levels_of_samples(*cases.samples(diameter_m, emission, SHELL, pointing_deg, start_s, DURATION_S))
    assert np.isfinite(expected).all()
    assert expected[-1] - expected[0] > 25  # the main beam is crossed
    np.testing.assert_allclose(cases.levels_of_trial(trial), expected, rtol=0, atol=0.05)


@pytest.mark.parametrize("diameter_m", [0.6, 34])
def test_one_straight_crossing_has_its_closed_form(diameter_m):
    """A satellite crosses the zenith of the pole at a steady rate. The beam's top is 2.5e-3 (D phi / lambda)² down."""
    orbit = {"altitude_km": 1200, "inclination_deg": 90, "mean_anomaly_deg": 85}
    system = {"systems.a.shells": None, "systems.a.orbits": [orbit], "station.latitude_deg": 90}
    timing = {"simulation.window_days": 0, "simulation.integration_s": 200}
    pfd = {"systems.a.emission": {"pfd_mask": [[0, -140], [90, -140]]}}
    trial = run_trial(cases.prepared(diameter_m, "isotropic", SHELL, [[0, 90]], system, timing, pfd), 0)
    position = brute_force.satellite(np.array([0.0, 1.0]), **orbit)[0]
    radius_m, speed_deg_s = np.linalg.norm(position[0]), brute_force.between_deg(*position)
    rate_deg_s = speed_deg_s * radius_m / (radius_m - brute_force.RE * (1 - brute_force.FLATTENING))
    down_db = np.array([0.1, 0.5, 1, 3, 6, 10])
    angle_deg = np.sqrt(down_db / 2.5e-3) / (diameter_m * cases.FREQUENCY_MHZ / 299.792458)
    percent = 100 * 2 * angle_deg / rate_deg_s / 200
    np.testing.assert_allclose(cases.levels_of_trial(trial, 0, np.r_[0, percent]), -140 - np.r_[0, down_db], atol=0.03)


@pytest.mark.parametrize("step", ["continuous", 10])
def test_one_geostationary_satellite_is_steady(step):
    """From the equator, straight below it, the epfd is the pfd all the time."""
    system = {"systems.a.shells": None, "systems.a.orbits": [{"geostationary_longitude_deg": 11}]}
    changes = {"station.latitude_deg": 0, "simulation.time_step_s": step}
    levels, above = run_trial(cases.prepared(3, "isotropic", SHELL, [[0, 90]], system, changes), 0).short_term[:, 0]
    np.testing.assert_allclose(levels, -db(4 * np.pi * (42_164_170 - brute_force.RE) ** 2), rtol=0, atol=0.001)
    assert (above[0], above[-1]) == (0, pytest.approx(100))


S1528 = {"model": "s1528", "section": "1.2", "gmax_dbi": 30, "beamwidth_deg": 5, "sidelobe_db": -20}
SECTOR = {"model": "f1336-sector", "gmax_dbi": 17, "azimuth_beamwidth_deg": 65, "mechanical_tilt_deg": -20}
ELLIPSE = {"model": "s1528", "section": "1.4", "gmax_dbi": 30, "sidelobe_db": 20}
RING = {"angle_deg": [0, 1, 5, 20, 20.05, 20.1, 180], "gain_dbi": [40, 30, 0, -10, 35, -10, -10]}
BEAMS = {"systems.a.emission": {"power_dbw": 0, "antenna": S1528, "beams": {"count": 4}}}
CONES = {"systems.a.avoidance": {"inner_deg": 5, "outer_deg": 30, "outer_exclusion_radius_km": 600}}
TRACKING = {"sky.frame": "equatorial", "sky.directions": [[20, 70], [200, 80]]}
VARIANTS = {
    "a dish": {},
    "two systems": {"systems.b": {"shells": [MOLNIYA], "emission": {"eirp_dbw": 25, "duty_cycle": 0.5}}},
    "masks": {
        "systems.a.emission": {"pfd_mask": [[0, -150], [20, -150], [21, -130], [90, -135]], "spread_db": 3},
        "station.horizon_mask": [[0, 3], [90, 25], [200, 0]],
    },
    "beams and cones": BEAMS | CONES,
    "random side lobes": {"station.antenna": {"model": "sa1811", "diameter_m": 34, "tolerance": True}},
    "a narrow ring": {"station.antenna": {"model": "table", "data": RING}},
    "a sector": {"station.antenna": SECTOR},
    "tracking": TRACKING,
    "tracking, not round": TRACKING | {"station.antenna": ELLIPSE | {"radial_size_m": 3, "transverse_size_m": 1}},
}
SMALL = {
    "systems.a.shells": [shell(1200, 60, 6, 6)],
    "sky.directions": [[170, 50], [20, 28]],
    "short_term": {},
    "simulation.integration_s": 1000,
}


@pytest.mark.parametrize("step", ["continuous", 0.1, 20])
@pytest.mark.parametrize("name", VARIANTS)
def test_the_mean_of_the_distribution_is_the_stored_mean(name, step):
    prepared = study(SMALL, VARIANTS[name], {"simulation.time_step_s": step})
    trial = run_trial(prepared, 0)
    stored_db = db(trial.epfd_w_m2.sum(axis=0)) - prepared.header.gmax_dbi
    np.testing.assert_allclose([cases.mean_of_trial_db(trial, cell) for cell in (0, 1)], stored_db, rtol=0, atol=0.02)


@pytest.mark.parametrize(("name", "step"), [*((name, 0.25) for name in VARIANTS), ("beams and cones", "continuous")])
def test_fast_agrees_with_direct(name, step):
    """With steps, the per cents lie between those of two samples, where the level is well defined."""
    ways = ({"simulation.time_step_s": step, "simulation.method": method} for method in ("fast", "direct"))
    fast, direct = (run_trial(study(SMALL, VARIANTS[name], way), 1) for way in ways)
    percent = np.r_[0, (np.geomspace(1, 2000, 30).round() + 0.5) / 40]
    for cell in (0, 1):
        expected = cases.levels_of_trial(direct, cell, percent)
        assert np.isfinite(expected[0])
        np.testing.assert_allclose(cases.levels_of_trial(fast, cell, percent), expected, rtol=0, atol=0.06)


def test_the_mean_does_not_depend_on_the_table():
    with_table, without = (run_trial(study(SMALL, {"short_term": table}), 0) for table in ({}, None))
    np.testing.assert_array_equal(with_table.epfd_w_m2, without.epfd_w_m2)
    assert without.short_term is None


def test_an_empty_sky_has_no_power_and_a_hidden_direction_has_no_value():
    far = {"systems.a.shells": [shell(550, 0, 1, 4)], "station.horizon_mask": [[0, 40], [180, 40]]}
    levels, above = run_trial(study(SMALL, far), 0).short_term
    assert np.isneginf(levels[0]).all()
    assert not above[0].any()
    assert np.isnan([levels[1], above[1]]).all()
