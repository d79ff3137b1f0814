"""A study with a short-term limit, through every workflow."""

import json

import numpy as np
import pytest
from typer.testing import CliRunner

import epfd
import small_runs
from epfd.cli.app import app

SYSTEM = {
    "shells": [{"altitude_km": 1200, "inclination_deg": 55, "planes": 6, "satellites_per_plane": 8}],
    "emission": {"eirp_dbw": -20},
}
STUDY = {
    "station": {"latitude_deg": 48, "longitude_deg": 11, "antenna": {"model": "s1428", "diameter_m": 1.2}},
    "band": {"frequency_mhz": 11_000, "bandwidth_mhz": 0.04},
    "systems": {"a": SYSTEM},
    "sky": {"geostationary_longitudes_deg": [10]},
    "short_term": {"limit": [[-195, 50], [-180, 5]]},
    "simulation": {"trials": 30},
}
EIRP = "systems.a.emission.eirp_dbw"
LEVELS = np.arange(-215.0, -140.0)


def run(changes=None, output=None, **options):
    return epfd.run(epfd.load_scenario(STUDY, changes), output, workers=1, **options)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return run(output=tmp_path_factory.mktemp("study") / "study.h5")


def margin_db(result):
    return result.summary()["short_term"]["margin_db"]


def test_the_terminal_speaks_of_time_and_not_of_data_loss(result):
    text = CliRunner().invoke(app, ["summary", str(result.path)]).stdout
    assert text.startswith(f"PASS  The short-term limit is met, margin {margin_db(result):+.2f} dB")
    assert "loss" not in text.lower()
    assert max(len(line) for line in text.splitlines() if "Result" not in line) <= 80
    document = json.loads(CliRunner().invoke(app, ["summary", str(result.path), "--json"]).stdout)
    assert (document["verdict"], document["data_loss_percent"]) == ("pass", None)
    assert document["short_term"]["margin_db"] == margin_db(result)


@pytest.mark.parametrize(("threshold", "rise", "verdict"), [(-250, 0, "fail"), (-50, 30, "fail"), (-50, 0, "pass")])
def test_with_a_threshold_too_the_verdict_is_the_worse(threshold, rise, verdict):
    assert run({"band.threshold_dbw_m2": threshold, EIRP: -20 + rise}).summary()["verdict"] == verdict


def test_a_resumed_run_equals_a_whole_one(result, tmp_path):
    run({"simulation.trials": 11}, tmp_path / "part.h5")
    small_runs.assert_identical(run(output=tmp_path / "part.h5", resume=True), result)


def test_a_sweep_of_one_system_moves_the_distribution(result, tmp_path):
    sweep = epfd.sweep(STUDY, tmp_path / "sweep", {EIRP: [-27, -20]}, workers=1)
    assert sum(point.rescaled for point in sweep.points) == 1
    for point, rise_db in zip(sweep.points, (-7, 0), strict=True):
        found = epfd.open_result(point.path).time_above(LEVELS + rise_db)
        np.testing.assert_allclose(found, result.time_above(LEVELS), rtol=1e-3)


def test_a_sweep_of_one_system_among_two_is_computed_again(tmp_path):
    two = {"systems.b": SYSTEM | {"shells": [SYSTEM["shells"][0] | {"altitude_km": 900}]}, "simulation.trials": 3}
    sweep = epfd.sweep(epfd.load_scenario(STUDY, two), tmp_path / "sweep", {EIRP: [-40, -20]}, workers=1)
    for point, eirp_dbw in zip(sweep.points, (-40, -20), strict=True):
        expected = run(two | {EIRP: eirp_dbw}).time_above(LEVELS)
        np.testing.assert_allclose(epfd.open_result(point.path).time_above(LEVELS), expected, rtol=1e-3)


def test_solve_and_the_largest_emission_agree_with_the_margin(result):
    allowed_dbw = -20 + margin_db(result)
    assert result.summary()["systems"]["a"]["max_emission"]["value"] == pytest.approx(allowed_dbw)
    assert epfd.solve(STUDY, EIRP, -40, 10, workers=1).value == pytest.approx(allowed_dbw, abs=0.05)


def test_a_baseline_sees_a_change_that_the_mean_does_not_show(result, tmp_path):
    """Steps of 1 s miss the top of each crossing, and hardly move a mean."""
    baseline = epfd.save_baseline(result, tmp_path / "baseline.h5")
    assert epfd.check(baseline, workers=1)
    outcome = epfd.check(baseline, run({"simulation.time_step_s": 1}))
    assert (outcome.passed, outcome.sky, outcome.cells) == (False, [], [])
    assert max(move["percent"] for move in outcome.short_term) < 1


def test_a_baseline_is_compared_with_another_seed_by_statistics(result, tmp_path):
    baseline = epfd.save_baseline(result, tmp_path / "baseline.h5")
    assert epfd.check(baseline, run({"simulation.seed": 1}))
    moves = epfd.check(baseline, run({"simulation.seed": 1, EIRP: -14})).short_term
    assert (moves[0]["percent"], moves[0]["shift_db"]) == (50, pytest.approx(6, abs=1.5))


def test_the_figure_shows_the_curve_and_the_limit(result):
    axes = epfd.plot(result, "short-term").axes[0]
    curve, limit = (line.get_xydata() for line in axes.lines)
    shown = curve[curve[:, 1] > 0.01]
    assert axes.get_yscale() == "log"
    np.testing.assert_allclose(shown[:, 1], result.time_above(shown[:, 0])[0], rtol=0.02)
    assert limit.tolist() == STUDY["short_term"]["limit"]


def test_the_report_begins_with_the_time(result, tmp_path):
    page = epfd.write_report(result, tmp_path / "report.html").read_text(encoding="utf-8")
    assert page.index("The short-term limit is met") < page.index('id="short-term"') < page.index('id="study"')
    assert "Data loss" not in page
