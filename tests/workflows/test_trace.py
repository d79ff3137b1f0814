"""One integration, moment by moment."""

import json
from datetime import UTC, datetime, timedelta
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

import brute_force as brute
import epfd
from epfd.cli.app import app
from narrow_cases import DURATION_S, narrow_case
from studies import db, scenario

CASES = Path(__file__).parents[1] / "cases" / "narrow"


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    changes = {"simulation.trials": 4, "simulation.time_step_s": "continuous", "sky.rings": 2}
    changes |= {"systems.a.emission.eirp_dbw": -50, "systems.a.propagator": "keplerian"}
    return epfd.run(scenario(changes), tmp_path_factory.mktemp("trace") / "result.h5", workers=1)


def series_mean_db(trace, duration_s):
    ratio = 10 ** (trace.epfd_0dbi / 10)
    return db(np.sum((ratio[1:] + ratio[:-1]) * np.diff(trace.time_s)) / 2 / duration_s)


def test_a_narrow_transmit_beam_is_in_the_mean_and_in_the_curve():
    trace = epfd.trace(epfd.run(CASES / "trace-narrow-beam.toml", workers=1), 3, 0)
    assert (trace.mean_0dbi, trace.stored_0dbi) == pytest.approx((-146.18, -146.18), abs=0.01)
    assert series_mean_db(trace, 1000) == pytest.approx(-146.18, abs=0.05)


@pytest.mark.parametrize("kind", ["pfd mask", "nadir grid", "horizon", "steered table"])
def test_the_curve_is_that_of_the_brute_force_and_shows_the_feature(kind):
    case = narrow_case(kind, "anywhere", 1)
    trace = epfd.trace(epfd.run(case.scenario(), workers=1))
    expected = case.view(trace.time_s).epfd_0dbi_w_m2(case.emission, case.pointing_deg, [case.target])
    assert np.median(np.abs(trace.epfd_0dbi[expected > 0] - db(expected[expected > 0]))) < 0.02
    assert trace.mean_0dbi == pytest.approx(trace.stored_0dbi, abs=0.01)
    assert series_mean_db(trace, DURATION_S) == pytest.approx(db(case.expected_w_m2()), abs=0.2)


def test_the_closest_approach():
    case = narrow_case("station table", "anywhere", 0)
    view = case.view(10.0)
    pointing_deg = [view.azimuth_deg[0] % 360, view.elevation_deg[0] + 0.7]
    changes = {"sky.directions": [pointing_deg], "station.antenna": {"model": "isotropic"}}
    (satellite,) = epfd.trace(epfd.run(case.scenario(changes), workers=1)).satellites
    time_s = np.arange(0, DURATION_S, 0.002)
    angle_deg = brute.off_axis_deg(*case.view(time_s).receive_angles_deg(pointing_deg))
    assert satellite.closest_deg == pytest.approx(angle_deg.min(), abs=0.01)
    assert satellite.closest_s == pytest.approx(time_s[angle_deg.argmin()], abs=0.05)


def test_the_default_is_the_highest_trial_of_the_worst_cell(result):
    trace, cell = epfd.trace(result), result.summary()["worst_cell"]["index"]
    assert (trace.cell, trace.trial) == (cell, result.epfd_0dbi()[:, cell].argmax())
    assert trace.start_utc == datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=result.start_s()[trace.trial])
    assert np.all(trace.main_epfd_0dbi <= trace.epfd_0dbi + 1e-9)
    with pytest.raises(epfd.InputError, match=r"no cell 0\.5"):
        epfd.trace(result, cell=0.5)


def test_the_command_gives_utc(result, tmp_path):
    words, trace = ["trace", str(result.path)], epfd.trace(result)
    document = json.loads(CliRunner().invoke(app, [*words, "--json", "--csv", str(tmp_path / "trace.csv")]).stdout)
    assert (document["cell"], datetime.fromisoformat(document["start_utc"])) == (trace.cell, trace.start_utc)
    closest = datetime.fromisoformat(document["satellites"][0]["closest_utc"]) - trace.start_utc
    assert closest.total_seconds() == pytest.approx(trace.satellites[0].closest_s, abs=1e-5)
    header, *rows = (line.split(",") for line in (tmp_path / "trace.csv").read_text().splitlines())
    assert header == ["time_s", "epfd", "epfd_0dbi", "utc"]
    assert (datetime.fromisoformat(rows[-1][3]) - trace.start_utc).total_seconds() == pytest.approx(float(rows[-1][0]))
    text = CliRunner().invoke(app, words, env={"COLUMNS": "80"}).stdout
    assert f"{trace.start_utc:%Y-%m-%d at %H:%M}" in text
    assert trace.satellites[0].name in text
