"""The summary, the result's methods and the CSV files, on values whose answers are known."""

import csv
import json

import numpy as np
import pytest
from scipy import stats
from typer.testing import CliRunner

import made_up
from epfd import InputError
from epfd.cli.app import app
from epfd.sky.cells import grid, listed

NOISE = np.random.default_rng(0).normal(0, 1, (3, 200, 24))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "result.h5"


def summary_command(*arguments):
    return CliRunner().invoke(app, ["summary", *map(str, arguments)], catch_exceptions=False).stdout


def test_loss_is_weighted_and_leaves_out_what_was_not_observable(path):
    cells = grid(3, min_elevation_deg=45)
    values = np.full((10, 23), -190.0)
    values[:, :12], values[:4, 12], values[0, 20], values[1:3, 21] = np.nan, -170, -170, np.nan
    summary = made_up.result(path, values, cells).summary()
    cut = (np.sqrt(3) - np.sqrt(2)) / (np.sqrt(3) - 1)
    assert summary["data_loss_percent"] == pytest.approx(100 * (4 * cut + 1) / (80 * cut + 28))
    assert summary["unobservable_values"] == 2
    worst = summary["worst_cell"]
    assert [worst[key] for key in ("index", "azimuth_deg", "elevation_deg", "data_loss_percent")] == [12, 22.5, 45, 40]
    assert worst["data_loss_interval_percent"] == pytest.approx(100 * np.array(stats.binomtest(4, 10).proportion_ci()))


def test_the_worst_cell_is_placed_in_the_part_that_is_observed(path):
    cells = grid(30, min_elevation_deg=5)
    values = np.where(cells.weight > 0, -200.0, np.nan) + 30 * (np.arange(len(cells)) == 120)
    worst = made_up.result(path, [values], cells, overrides={"station.min_elevation_deg": 5}).summary()["worst_cell"]
    assert (worst["index"], worst["elevation_deg"]) == (120, 5.5)


def test_the_share_of_the_sky_over_the_criterion_goes_by_solid_angle(path):
    cells, values = grid(3, min_elevation_deg=45), np.full((100, 23), -190.0)
    values[:, :12], values[:3, 12], values[:3, 20], values[:2, 21] = np.nan, -170, -170, -170
    cut = (np.sqrt(3) - np.sqrt(2)) / (np.sqrt(3) - 1)
    share = made_up.result(path, values, cells).summary()["sky_over_criterion_percent"]
    assert share == pytest.approx(100 * (cut + 1) / (8 * cut + 3))


def test_ties_for_the_worst_cell_go_to_the_higher_level(path):
    assert made_up.result(path, [[-200, -190, -195]] * 3).summary()["worst_cell"]["index"] == 1


def test_the_largest_emission_is_the_given_one_plus_the_margin(path):
    system = made_up.result(path, np.full((20, 5), -183.0)).summary()["systems"]["a"]
    assert (system["margin_db"], system["max_eirp_dbw"], system["satellites"], system["dropped"]) == (3, -87, 2, 1)
    assert system["max_field_strength_dbuv_m"] == pytest.approx(-87 + 10 * np.log10(0.12 / 27) + 114.77, abs=0.01)


def test_other_emission_has_no_largest_but_avoidance_has_its_cost(path):
    overrides = {"systems.a.emission.pfd_mask": [[0, -150], [90, -150]], "systems.a.avoidance.inner_deg": 1}
    system = made_up.result(path, NOISE[0] - 190, overrides=overrides).summary()["systems"]["a"]
    assert "max_eirp_dbw" not in system
    assert system["silenced_percent"] == 25


def test_systems_that_pass_alone_can_fail_together(path):
    summary = made_up.result(path, NOISE - 183, names=("a", "b", "c")).summary()
    assert [(each["criterion_percent"], each["verdict"]) for each in summary["systems"].values()] == [(2, "pass")] * 3
    assert (summary["criterion_percent"], summary["verdict"]) == (5, "fail")
    assert summary_command(path).startswith("FAIL  All systems together:")


def test_one_failing_system_fails_the_whole(path):
    values = NOISE[:2] + np.reshape([-220, -180 - stats.norm.isf(0.035)], (2, 1, 1))
    summary = made_up.result(path, values, names=("a", "[b]")).summary()
    assert (summary["aggregate_verdict"], summary["systems"]["[b]"]["verdict"]) == ("pass", "fail")
    assert summary_command(path).startswith("FAIL  System [b]:")


def test_worst_case_pointings_conclude_ring_by_ring_and_never_fail(path):
    cells = listed([[30, 15], [330, 15], [50, 45], [310, 45], [0, 75]], ring=np.array([0, 0, 1, 1, 2]))
    values = NOISE[0, :, :5] + [-200, -200, -200, -170, np.nan]
    summary = made_up.result(path, values, cells, overrides={"sky.pointing": "worst-case"}).summary()
    assert [ring["conclusion"] for ring in summary["rings"]] == ["met", "needs the full sky", "needs the full sky"]
    assert [ring["data_loss_percent"] for ring in summary["rings"]] == [0, 100, None]
    assert (summary["verdict"], summary["data_loss_percent"]) == ("undecided", None)
    assert "in 1 of 3 rings" in summary_command(path)


def test_a_ring_is_met_only_if_each_system_meets_it_too(path):
    """System b loses 2.5 % in the upper ring: within the 5 % of all together, and beyond its own 2 %."""
    cells, values = listed([[0, 20], [0, 70]], ring=np.array([0, 1])), np.full((2, 1000, 2), -200.0)
    values[1, :25, 1] = -170
    summary = made_up.result(path, values, cells, ("a", "b"), {"sky.pointing": "worst-case"}).summary()
    assert (summary["aggregate_verdict"], summary["verdict"]) == ("pass", "undecided")
    assert [ring["conclusion"] for ring in summary["rings"]] == ["met", "needs the full sky"]
    assert [ring["conclusion"] for ring in summary["systems"]["a"]["rings"]] == ["met", "met"]
    text = summary_command(path)
    assert 'in 1 of 2 rings; run pointing = "cells"' in " ".join(text.split())
    assert text.split()[-5:] == ["needs", "the", "full", "sky", "(b)"]


@pytest.mark.parametrize(
    ("trials", "latitude", "verdict"), [(182, 50, "undecided"), (183, 50, "pass"), (2, 90, "pass")]
)
def test_an_empty_sky(path, trials, latitude, verdict):
    """A loss of 2 % goes unseen in 0.98 ** 182 = 2.53 % of such runs, and in 0.98 ** 183 = 2.48 %."""
    result = made_up.result(path, np.full((trials, 4), -np.inf), overrides={"station.latitude_deg": latitude})
    summary = json.loads(summary_command(path, "--json"))
    assert (summary["verdict"], summary["data_loss_percent"], summary["margin_db"]) == (verdict, 0, None)
    assert "no satellite was visible" in summary["warnings"][-1]
    assert np.isneginf(result.sky_cdf().level_dbw_m2).all()
    assert "margin unlimited" in summary_command(path)
    assert "+inf to +inf" not in summary_command(path)


def test_a_sky_that_was_never_observable(path):
    result = made_up.result(path, np.full((40, 2), np.nan))
    summary = result.summary()
    assert (summary["verdict"], summary["data_loss_percent"], summary["worst_cell"]) == ("undecided", None, None)
    assert np.isnan(result.convergence().margin_db).all()
    assert summary_command(path).startswith("UNDECIDED  No pointing was observable")


def test_too_little_of_the_period_is_warned_of(path):
    warnings = made_up.result(path, NOISE[0, :3], overrides={"simulation.window_days": 0.01}).summary()["warnings"]
    assert ["to 15 or more" in warnings[1], "shorter than the orbital period" in warnings[2]] == [True, True]
    assert made_up.result(path, NOISE[0]).summary()["warnings"] == ["a warning"]


@pytest.mark.parametrize(("trials", "warned"), [(2, True), (8, True), (29, True), (30, False)])
def test_intervals_from_few_trials_are_warned_of(path, trials, warned):
    """Where a trial's cells rise and fall together, a few trials can all miss the high ones, and nothing shows it."""
    made_up.result(path, NOISE[0, :trials] - 190)
    shown = CliRunner().invoke(app, ["summary", str(path), "--json"], catch_exceptions=False)
    warning = f"intervals from only {trials} trials can be too narrow"
    assert any(each.startswith(warning) for each in json.loads(shown.stdout)["warnings"]) == warned
    assert (warning in shown.stderr) == warned


def test_cdfs_and_convergence(path):
    values = (NOISE[:2] - 185).astype(np.float32)
    result = made_up.result(path, values, names=("a", "b"))
    percent = [0, 12.34, 50, 99.99, 100]
    expected = np.percentile(values[1], percent, axis=0, method="inverted_cdf").T
    np.testing.assert_array_equal(result.cell_cdf("b", percent).level_dbw_m2, expected)
    expected = np.percentile(values[1], percent, method="inverted_cdf")
    np.testing.assert_array_equal(result.sky_cdf("b", percent).level_dbw_m2, expected)
    steps = result.convergence("a")
    assert steps.margin_db[steps.trials == 25] == -180 - np.sort(values[0, :25], axis=None)[587]
    assert [steps.low_db[-1], steps.high_db[-1]] == result.summary()["systems"]["a"]["margin_interval_db"]
    np.testing.assert_array_equal(result.epfd_0dbi("a", slice(-2, None)), values[0, -2:])
    with pytest.raises(InputError, match="no system 'c'; give one of a, b"):
        result.cell_losses("c")


def test_csv_files(path):
    made_up.result(path, [[-170, np.nan], [-190, np.nan]])
    cells, cdf = path.with_name("cells.csv"), path.with_name("cdf.csv")
    summary_command(path, "--cells", cells, "--cdf", cdf)
    seen, hidden = csv.DictReader(cells.read_text().splitlines())
    assert [float(seen[key]) for key in ("trials", "data_loss_percent", "margin_db")] == [2, 50, -10]
    assert (hidden["trials"], hidden["data_loss_percent"]) == ("0", "")
    seen, _ = csv.DictReader(cdf.read_text().splitlines())
    assert [float(seen[key]) for key in ("elevation_deg", "p50_dbw_m2", "p51_dbw_m2")] == [45, -190, -170]
    with pytest.raises(InputError, match="--force"):
        summary_command(path, "--cells", cells)
    with pytest.raises(InputError, match="different files"):
        summary_command(path, "--cdf", path, "--force")


def test_directions_that_were_seldom_or_never_observable_are_named(path):
    values = np.full((40, 3), np.nan)
    values[:, 0], values[:2, 1] = -200, -100
    summary = made_up.result(path, values, overrides={"sky.directions": [[0, 45]] * 3}).summary()
    assert (summary["worst_cell"]["index"], summary["worst_cell"]["trials"]) == (1, 2)
    assert "100 % loss, in the 2 trial(s)" in summary_command(path)
    assert "sky.directions: observable in no trial, and left out: item 2" in summary["warnings"]
