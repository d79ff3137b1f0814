"""Points that use the trials of another equal a fresh run, and all other points are simulated."""

import numpy as np
import pytest

import epfd
from epfd.running import batches
from small_runs import contents, scenario

EMISSION = "systems.polar.emission"
EIRP = f"{EMISSION}.eirp_dbw"
ANTENNA = {f"{EMISSION}.antenna": {"model": "ra1631", "diameter_m": 3}}
CARRIER = {f"{EMISSION}.carrier": {"power_dbw": 0, "frequency_mhz": 1600, "bandwidth_mhz": 10}} | ANTENNA
BEAMS = {f"{EMISSION}.beams": {"count": 1, "dwell_s": 500, "min_elevation_deg": 25, "ground_pfd_dbw_m2": -150}}
SECOND = {"systems.other": {"preset": "galileo", "emission": {"eirp_dbw": -45, "spread_db": 3}}}
CHANNELS = ANTENNA | {
    f"{EMISSION}.carrier": {"power_dbw": 0, "frequency_mhz": 1432, "bandwidth_mhz": 10, "channels": 3},
    f"{EMISSION}.beams": {"count": 2, "dwell_s": 1000, "min_elevation_deg": 40, "cell_spacing_km": 1500, "reuse": 3},
}
LISTED = {"sky.rings": None, "sky.directions": [[0, 45]]}
ONLY_SHORT_TERM = LISTED | {"band.threshold_dbw_m2": None}
FLOAT32_DB = 5e-5  # three roundings of a value near -200


@pytest.fixture
def swept(tmp_path, monkeypatch):
    """Sweeps, compares every point with a fresh run, and gives the points and the number of trials simulated."""
    simulated, run_trial = [], batches.run_trial
    monkeypatch.setattr(batches, "run_trial", lambda *arguments: simulated.append(1) or run_trial(*arguments))

    def sweep(vary, overrides):
        scenario(tmp_path)
        points = epfd.sweep(tmp_path / "small.toml", tmp_path / "out", vary, overrides=overrides, workers=1).points
        count = len(simulated)
        for point in points:
            fresh = epfd.run(scenario(tmp_path, overrides | point.values), tmp_path / "fresh.h5", workers=1, force=True)
            assert_equal(point, fresh)
        return points, count

    return sweep


def assert_equal(point, fresh):
    ours, theirs = contents(point.path), contents(fresh.path)
    assert ours.keys() == theirs.keys()
    for name, values in theirs.items():
        if name.endswith("epfd_0dbi") or name.startswith("short_term"):
            np.testing.assert_allclose(ours[name], values, rtol=0, atol=FLOAT32_DB, err_msg=name)
        else:
            np.testing.assert_equal(ours[name], values, err_msg=name)
    for key in ("margin_db", "margin_interval_db", "data_loss_percent"):
        assert point.summary[key] == pytest.approx(fresh.summary()[key], abs=FLOAT32_DB)
    for key in ("verdict", "warnings"):
        assert point.summary[key] == fresh.summary()[key]


@pytest.mark.parametrize(
    ("vary", "overrides"),
    [
        ({EIRP: [-56, -70.3], f"{EMISSION}.duty_cycle": [1, 0.3]}, {}),
        ({f"{EMISSION}.field_strength_dbuv_m": [30], f"{EMISSION}.field_distance_m": [10, 30]}, {}),
        ({f"{EMISSION}.eirp_density_dbw_hz": [-130], "band.bandwidth_mhz": [27, 1]}, {}),
        ({"band.threshold_dbw_m2": [-180, -195], "band.max_data_loss_percent": [2, 10]}, {}),
        ({"band.reference_gmax_dbi": [51.4, 60]}, {"band.epfd_limit_dbw_m2": -230}),  # one of them has a warning
        ({f"{EMISSION}.pfd_mask": [[[0, -190.1], [90, -180.1]], [[0, -170.3], [90, -160.3]]]}, {}),
        ({f"{EMISSION}.carrier.power_dbw": [0, 10, 25]}, CARRIER),  # not linear: the spurious limit changes at 50 W
        ({f"{EMISSION}.beams.ground_pfd_dbw_m2": [-150, -141]}, BEAMS | ANTENNA),
        ({EIRP: [-56, -66], "systems.other.emission.eirp_dbw": [-45, -30]}, SECOND),
        ({EIRP: [-56, -60]}, {"sky.frame": "equatorial", "systems.polar.avoidance.inner_deg": 5}),
        ({EIRP: [-56, -60]}, {"sky.pointing": "worst-case", "simulation.time_step_s": 10}),
        ({"simulation.trials": [3, 8, 5]}, {}),
        ({f"{EMISSION}.reference_bandwidth_khz": [4, 1000]}, {"station.atmosphere.zenith_attenuation_db": 1}),
        (
            {f"{EMISSION}.range_km": [900, 1460], f"{EMISSION}.line_width_khz": [12, 90]},
            {f"{EMISSION}.flux_density_jy": 9},
        ),
        ({"band.threshold_dbw_m2": [-180, -195]}, {EMISSION: None}),
        ({"systems.other.operator": ["polar", "x"]}, SECOND),
        ({f"{EMISSION}.carrier.filter_db": [0, 12]}, CHANNELS),
        (
            {EIRP: [-56, -66.3], "short_term.limit": [[[-250, 100], [-230, 5]], [[-240, 100], [-220, 1]]]},
            ONLY_SHORT_TERM,
        ),
    ],
)
def test_levels_and_thresholds_are_simulated_once(swept, vary, overrides):
    points, simulated = swept(vary, ({} if "simulation.trials" in vary else {"simulation.trials": 8}) | overrides)
    assert simulated == 8
    assert sum(point.rescaled for point in points) == len(points) - 1


@pytest.mark.parametrize(
    ("vary", "overrides"),
    [
        ({f"{EMISSION}.pfd_mask": [[[0, -190], [90, -180]], [[0, -185], [90, -180]]]}, {}),
        ({f"{EMISSION}.spread_db": [0, 3]}, {}),
        ({"band.frequency_mhz": [1413.5, 1420]}, {}),
        ({"simulation.seed": [0, 1]}, {}),
        ({f"{EMISSION}.active_share": [0.5, 0.8]}, {}),
        ({"station.atmosphere.zenith_attenuation_db": [0.5, 1]}, {}),
        ({f"{EMISSION}.carrier.frequency_mhz": [1432, 1437]}, CHANNELS),
        ({"band.bandwidth_mhz": [27, 10]}, CHANNELS),
        ({EIRP: [-56, -66]}, SECOND | LISTED | {"short_term": {}}),
        ({"station.preset": ["parkes", "yebes"]}, {}),
        ({"systems.polar.shells.0.altitude_km": [780, 781]}, {}),
    ],
)
def test_anything_else_is_simulated_anew(swept, vary, overrides):
    assert swept(vary, {"simulation.trials": 4} | overrides)[1] == 8


def test_auto_stops_each_point_where_a_fresh_run_would(swept):
    auto = {"simulation.trials": "auto", "simulation.max_trials": 200, "sky.rings": 3}
    points, _ = swept({"simulation.tolerance_db": [6, 4.5], EIRP: [-56, -65]}, SECOND | auto)
    trials = [point.summary["trials"] for point in points]
    assert trials[0] < max(trials) < 200
    assert sum(not point.rescaled for point in points) <= len(set(trials))
