"""Small studies for tests of the engine, built in memory."""

import json
from contextlib import contextmanager
from unittest import mock

import numpy as np

from epfd.scenario.load import restore_scenario
from epfd.simulation import summing
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial


def shell(altitude_km=550, inclination_deg=53, planes=6, per_plane=8, **more):
    return {
        "altitude_km": altitude_km,
        "inclination_deg": inclination_deg,
        "planes": planes,
        "satellites_per_plane": per_plane,
        "phasing": 1,
    } | more


MOLNIYA = shell(20_184, 63.4, 3, 2, eccentricity=0.72, perigee_deg=270)
GEOSTATIONARY = {"semi_major_axis_km": 42_164.17, "inclination_deg": 0}

_BASE = {
    "station": {"latitude_deg": 50.5, "longitude_deg": 6.9, "antenna": {"model": "ra1631", "diameter_m": 100}},
    "band": {"frequency_mhz": 1413.5, "bandwidth_mhz": 27, "threshold_dbw_m2": -180},
    "systems": {"a": {"shells": [shell()], "emission": {"eirp_dbw": 0}}},
    "sky": {"rings": 6},
    "simulation": {"time_step_s": 1},
}


def scenario(*changes, element_sets=None):
    """The base scenario with each dict of dotted keys applied in turn."""
    merged = {key: value for change in changes for key, value in change.items()}
    return restore_scenario(json.dumps(_BASE), element_sets or {}, merged)


def study(*changes):
    return prepare(scenario(*changes))


def linear(prepared, trials=1):
    """(trial, system, cell) in W/m²."""
    return np.array([run_trial(prepared, index).epfd_w_m2 for index in range(trials)])


def db(ratio):
    with np.errstate(divide="ignore"):
        return 10 * np.log10(ratio)


def errors_db(values, expected):
    """Absolute differences; NaN and zero must fall in the same places."""
    np.testing.assert_array_equal(np.isnan(values), np.isnan(expected))
    np.testing.assert_array_equal(values == 0, expected == 0)
    counted = expected > 0
    assert counted.any()
    return np.abs(db(values[counted] / expected[counted]))


def assert_fast_matches_direct(*changes, trials=2):
    fast, direct = (linear(study(*changes, {"simulation.method": method}), trials) for method in ("fast", "direct"))
    return assert_within_promise(fast, direct)


def assert_within_promise(fast, direct):
    """The promised accuracy: 99 % of values within 0.01 dB, and all within 0.1 dB."""
    errors = errors_db(fast, direct)
    assert np.mean(errors <= 0.01) >= 0.99, np.sort(errors)[-10:]
    assert errors.max() <= 0.1
    return errors


DENSE = {"systems.a.shells": [shell(1200, 80, 37, 23)], "simulation.time_step_s": 10, "sky.rings": 9}


@contextmanager
def mesh_answers():
    """A list that says, for each time that the mesh method is tried, whether it gave sums."""
    answers, real = [], summing.mesh_sums

    def noting(*arguments):
        sums = real(*arguments)
        answers.append(sums is not None)
        return sums

    with mock.patch.object(summing, "mesh_sums", noting):
        yield answers


def assert_mesh_matches_direct(*changes):
    """On a dense sky the mesh method is used, and has the promised accuracy."""
    with mesh_answers() as answers:
        errors = assert_fast_matches_direct(DENSE, *changes, trials=1)
    assert any(answers)
    return errors
