"""A verdict claims only what the trials and the window can show."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import epfd
import made_up
import small_runs
from epfd.sky.cells import grid
from epfd.statistics.unseen import unseen_of

CELLS = grid(4)
IRIDIUM = Path(__file__).parents[3] / "shared" / "data" / "iridium_next.tle"
RARE_SATELLITE = {  # one satellite of 289 is 55 dB stronger, and rises in about 4 % of the trials
    "station": {"latitude_deg": 50.5, "longitude_deg": 6.9, "antenna": {"model": "ra1631", "diameter_m": 25}},
    "band": {"preset": "151-continuum"},
    "sky": {"rings": 4},
    "systems": {
        "leo": {
            "shells": [
                {"altitude_km": 1200, "inclination_deg": 55, "planes": 16, "satellites_per_plane": 18, "phasing": 1}
            ],
            "orbits": [{"name": "bright", "altitude_km": 400, "inclination_deg": 32}],
            "emission": {"eirp_dbw": -84, "levels": [["bright", 55]]},
        }
    },
}
SPOT = {"systems.a.emission.eirp_mask": [[0, -30], [2, -30], [3, -90], [70, -90]]}


def run(scenario, overrides):
    return epfd.run(epfd.load_scenario(scenario, overrides), workers=1).summary()


@pytest.fixture
def steady(tmp_path):
    """The summary of trials that are all alike, and about 8 dB below the threshold."""

    def summary(trials, overrides=None, cells=CELLS):
        values = np.random.default_rng(0).normal(-190, 1, (trials, cells if isinstance(cells, int) else len(cells)))
        return made_up.result(tmp_path / "result.h5", values, cells, overrides=overrides).summary()

    return summary


def test_a_strong_satellite_that_has_not_risen_yet_prevents_a_pass():
    """The margin of the long run is -6.6 dB. The first 30 trials of this seed have not met the satellite."""
    summary = run(RARE_SATELLITE, {"simulation.trials": 30})
    low_db, high_db = summary["margin_interval_db"]
    assert (summary["data_loss_percent"], summary["verdict"], low_db < -6.6 < high_db) == (0, "undecided", True)
    assert "much stronger than the others" in summary["warnings"][0]
    assert run(RARE_SATELLITE, {"simulation.trials": 30, "systems.leo.emission.levels": []})["warnings"] == []


def test_auto_goes_on_until_it_meets_the_strong_satellite():
    summary = run(RARE_SATELLITE, {"simulation.trials": "auto", "simulation.max_trials": 600})
    low_db, high_db = summary["margin_interval_db"]
    assert (summary["trials"], summary["margin_db"] < 0, low_db < -6.6 < high_db) == (600, True, True)


def test_the_strongest_pass_is_at_least_that_of_a_straight_line_overhead():
    """At height h and speed v, the pfd EIRP / (4 pi (h² + v² t²)) integrates to EIRP / (4 h v)."""
    mean_w_m2 = 1e-9 / (4 * 550e3 * 7300) / 2000
    unseen = unseen_of(made_up.header(CELLS), ("a",), 1.0)
    assert 1 < unseen.rise_w_m2 / (2 * mean_w_m2) < 2  # a gain averages 2 over half of the sphere
    assert not unseen.unequal


def test_equal_weak_satellites_pass_on_few_trials_with_no_warning(steady):
    summary = steady(30)
    assert (summary["verdict"], summary["warnings"]) == ("pass", ["a warning"])


@pytest.mark.parametrize(
    "overrides",
    [
        SPOT,
        {"systems.a.emission.spread_db": 25},
        {"systems.a.emission.pfd_mask": [[0, -200], [88, -200], [90, -150]]},
        {
            "systems.a": made_up.SYSTEM
            | {"emission": {"power_dbw": -80, "antenna": {"model": "ra1631", "diameter_m": 25}}}
        },
    ],
)
def test_a_pass_that_one_strong_pass_could_overturn_has_a_warning(steady, overrides):
    """A kind of trial that makes 2 % of all goes unseen in 2.5 % of the runs of 183 trials."""
    assert "can miss a rare kind of trial" in steady(100, overrides)["warnings"][-1]
    assert "run 183 trials or more" in steady(100, overrides)["warnings"][-1]
    assert (steady(183, overrides)["verdict"], steady(183, overrides)["warnings"]) == ("pass", ["a warning"])


def test_the_data_loss_that_was_seen_leaves_less_room_for_what_was_not(tmp_path):
    """1.5 % is lost in every trial, so a kind of 0.5 % would be enough. It takes 736 trials to rule that out."""
    values = np.tile(np.linspace(-200, -180 + 20 / 66, 200), (300, 1))
    summary = made_up.result(tmp_path / "result.h5", values, overrides=SPOT).summary()
    needed = math.ceil(math.log(0.025) / math.log(0.995))
    assert (summary["data_loss_percent"], summary["verdict"]) == (1.5, "pass")
    assert any(f"run {needed} trials" in warning for warning in summary["warnings"])


def test_auto_does_not_stop_on_a_pass_that_is_in_doubt(tmp_path):
    spot = {"systems.polar.emission.eirp_mask": [[0, -20], [0.01, -20], [0.02, -90], [70, -90]]}
    scenario = small_runs.scenario(tmp_path, spot, trials="auto", tolerance_db=100)
    summary = epfd.run(scenario, workers=1).summary()
    assert (summary["trials"], summary["verdict"], summary["warnings"]) == (200, "pass", [])


@pytest.mark.parametrize(("integration_s", "separate"), [(2000, 43.2), (1, 144)])
def test_many_trials_in_one_day_count_as_the_few_separate_ones(steady, integration_s, separate):
    summary = steady(2000, {"simulation.window_days": 1, "simulation.integration_s": integration_s}, cells=1)
    assert summary["data_loss_interval_percent"][1] == pytest.approx(100 * (1 - 0.025 ** (1 / separate)))
    assert f"room for only {int(separate)} separate integrations" in summary["warnings"][-1]


def test_a_longer_window_is_warned_of_only_if_it_could_overturn_the_pass(tmp_path):
    """1.4 % is surely under 2 % of 5000 trials, but not of the 432 separate integrations of ten days."""
    values = stats.norm.ppf((np.arange(5000) + 0.5) / 5000, -180 - stats.norm.isf(0.014))[:, None]
    for days, warned in ((10, True), (120, False)):
        summary = made_up.result(tmp_path / f"{days}.h5", values, overrides={"simulation.window_days": days}).summary()
        assert (summary["verdict"], "separate integrations" in summary["warnings"][-1]) == ("pass", warned)


@pytest.mark.skipif(not IRIDIUM.exists(), reason="needs the real elements of Iridium")
def test_one_day_of_one_source_does_not_pass():
    """This day gives +3.40 dB, the day four days later -5.78 dB, and twelve days -0.39 dB."""
    antenna = {"model": "ra1631", "diameter_m": 100}
    scenario = {
        "station": {"latitude_deg": 50.5, "longitude_deg": 6.9, "height_m": 370, "antenna": antenna},
        "band": {"frequency_mhz": 1612, "bandwidth_mhz": 1, "threshold_dbw_m2": -180},
        "sky": {"frame": "equatorial", "directions": [[350.85, 58.815]]},
        "systems": {"a": {"elements": str(IRIDIUM), "emission": {"eirp_dbw": -60}}},
    }
    summary = run(scenario, {"simulation.trials": 600})
    assert (summary["verdict"], summary["margin_db"]) == ("undecided", pytest.approx(3.4, abs=0.05))
    assert summary["margin_interval_db"][0] < -0.39
    assert "a longer window is needed" in summary["reason"]


def test_auto_stops_when_only_a_longer_window_could_help(tmp_path):
    scenario = small_runs.scenario(tmp_path, trials="auto", tolerance_db=1.5, window_days=0.25)
    summary = epfd.run(scenario, workers=1).summary()
    assert (summary["stopping"]["reason"], summary["trials"] < 1000) == ("window", True)


def test_one_observation_has_a_value_and_a_margin_but_no_verdict(tmp_path):
    overrides = {"simulation.window_days": 0, "sky.directions": [[0, 45]]}
    summary = made_up.result(tmp_path / "result.h5", np.full((200, 1), -184.0), overrides=overrides).summary()
    assert (summary["verdict"], summary["systems"]["a"]["verdict"]) == (None, None)
    assert (summary["no_verdict"], summary["level_dbw_m2"], summary["margin_db"]) == ("one-observation", -184, 4)
    assert (summary["margin_interval_db"], summary["data_loss_interval_percent"]) == ([-math.inf, math.inf], None)
    assert summary["observation"][0]["margin_db"] == 4


def test_a_direction_that_fails_among_many_that_pass_is_named(tmp_path):
    values = np.full((400, 100), -200.0)
    values[::10, 7] = -170
    summary = made_up.result(tmp_path / "result.h5", values, overrides={"sky.directions": [[0, 45]] * 100}).summary()
    assert (summary["verdict"], summary["sky_over_criterion_percent"]) == ("pass", 1)
    assert "item 7 alone loses more than 2 %" in summary["warnings"][-1]


def test_trials_that_observed_nothing_are_no_evidence(tmp_path):
    values = np.random.default_rng(0).normal(-200, 1, (400, 1))
    values[20:] = np.nan
    warnings = made_up.result(tmp_path / "result.h5", values).summary()["warnings"]
    assert "only 20 trials can be too narrow, and the verdict too sure; run 600 trials" in warnings[-1]
