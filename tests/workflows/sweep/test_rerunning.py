"""A sweep run again does only what is missing, and a failure loses nothing."""

import csv
import json
import math
import subprocess

import numpy as np
import pytest

import epfd
from epfd.operating_system import WINDOWS
from epfd.results.sweeps.folder import open_sweep
from epfd.running import batches
from epfd.store.lock import write_lock
from small_runs import contents, needs_ctrl_c, press_ctrl_c, python, scenario, stored_trials, wait_for

EIRP = "systems.polar.emission.eirp_dbw"
GRID = {"simulation.seed": [0, 1], EIRP: [-56, -66]}
COMMAND = ("-m", "epfd", "sweep", "small.toml", "-o", "out", "--workers=1")


@pytest.fixture
def sweep(tmp_path):
    scenario(tmp_path)

    def run(vary=GRID, output="out", force=False, workers=1, **simulation):
        overrides = {f"simulation.{key}": value for key, value in ({"trials": 5} | simulation).items()}
        file = tmp_path / "small.toml"
        return epfd.sweep(file, tmp_path / output, vary, overrides=overrides, workers=workers, force=force)

    return run


@pytest.fixture
def simulated(monkeypatch):
    """The seed and index of each trial that is simulated. Those of seed 13 fail."""
    calls, run_trial = [], batches.run_trial

    def counting(study, index):
        if study.settings.seed == 13:
            raise MemoryError("unlucky")
        calls.append((study.settings.seed, index))
        return run_trial(study, index)

    monkeypatch.setattr(batches, "run_trial", counting)
    return calls


def stamps(points):
    return [point.path.stat().st_mtime_ns for point in points]


def table(folder):
    with (folder / "sweep.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_folder_holds_what_was_returned(sweep):
    done = sweep()
    assert open_sweep(done.folder) == done
    assert len(list(done.folder.iterdir())) == 6
    for point, row in zip(done.points, table(done.folder), strict=True):
        summary = epfd.open_result(done.folder / row["result"]).summary()
        assert point.summary == summary
        assert [int(row[key]) for key in GRID] == list(point.values.values())
        figures = [float(row[f"margin{end}_db"]) for end in ("", "_low", "_high")]
        assert figures == pytest.approx([summary["margin_db"], *summary["margin_interval_db"]], abs=1e-6)


def test_an_empty_sky_and_a_name_like_a_formula_survive_the_files(sweep):
    done = sweep({"name": ["=Infinity"], "systems.polar.shells.0.inclination_deg": [0]})
    assert open_sweep(done.folder).points[0].summary["margin_db"] == math.inf
    json.loads((done.folder / "sweep.json").read_text(), parse_constant=pytest.fail)
    assert open_sweep(done.folder).points[0].values["name"] == "=Infinity"
    assert table(done.folder)[0]["name"] == "'=Infinity"


def test_only_what_is_missing_is_done(sweep, simulated):
    first = sweep()
    before = stamps(first.points)
    simulated.clear()
    assert sweep() == first
    wider = sweep({EIRP: [-50, -56.0, -66], "simulation.seed": [0, 1, 2]})
    assert simulated == [(2, index) for index in range(5)]
    assert stamps(first.points) == before
    assert [point.status for point in wider.points] == ["done"] * 9
    simulated.clear()
    first.points[0].path.unlink()
    (first.folder / "sweep.json").unlink()
    (first.folder / "sweep.csv").unlink()
    assert sweep().points[0].summary["margin_db"] == pytest.approx(first.points[0].summary["margin_db"], abs=1e-4)
    assert not simulated


def test_more_trials_extend_every_point(sweep, simulated):
    sweep()
    simulated.clear()
    longer = sweep(trials=7)
    assert sorted(simulated) == [(0, 5), (0, 6), (1, 5), (1, 6)]
    for point, unbroken in zip(longer.points, sweep(trials=7, output="other").points, strict=True):
        np.testing.assert_equal(contents(point.path), contents(unbroken.path))


def test_a_changed_scenario_is_refused_until_forced(sweep):
    first = sweep()
    (first.folder / "notes.txt").write_text("mine")
    with pytest.raises(epfd.InputError, match=r"(?s)integration_s: 2000.0 -> 500.0.*force=True"):
        sweep(integration_s=500)
    assert open_sweep(first.folder) == first
    forced = sweep(integration_s=500, force=True)
    assert {epfd.open_result(point.path).scenario.simulation.integration_s for point in forced.points} == {500}
    assert (first.folder / "notes.txt").read_text() == "mine"


def test_a_failing_point_loses_no_other(sweep, simulated):
    done = sweep({"simulation.seed": [0, 13, 1], EIRP: [-56, -66]})
    assert [row["status"] for row in table(done.folder)] == ["done", "done", "failed", "failed", "done", "done"]
    assert "unlucky" in open_sweep(done.folder).points[2].error


def test_a_damaged_result_is_set_aside_and_made_again(sweep):
    first = sweep()
    first.points[1].path.write_bytes(b"cut short")
    again = sweep()
    assert again.points[1].summary == first.points[1].summary
    assert [path.read_bytes() for path in first.folder.glob("*.unreadable-*")] == [b"cut short"]
    assert "is kept as" in again.warnings[0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("sweep.csv", "mine", "exists"),
        ("sweep.json", "mine", "not the manifest"),
        ("sweep.json", '{"format": "epfd-sweep", "format_version": 2}', "format version 2"),
        ("sweep.json", '{"format": "epfd-sweep", "format_version": 1}', "damaged"),
    ],
)
def test_files_that_are_not_ours_are_kept(sweep, tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(epfd.InputError, match=f"{name}: .*{message}"):
        sweep(output=".")
    assert (tmp_path / name).read_text() == text


def test_a_second_sweep_and_a_file_as_folder_are_refused(sweep, tmp_path):
    with write_lock(tmp_path / "sweep.json"), pytest.raises(epfd.InputError, match="another run is writing"):
        sweep(output=".")
    with pytest.raises(epfd.InputError, match="it is a file"):
        sweep(output="small.toml")


def test_workers_do_not_change_a_value(sweep, monkeypatch):
    monkeypatch.setattr("epfd.running.workers.START_ABOVE_S", 0)
    one, two = (sweep(output=f"{count}", workers=count, trials=400) for count in (1, 2))
    for point, other in zip(one.points, two.points, strict=True):
        np.testing.assert_equal(contents(point.path), contents(other.path))


@pytest.mark.parametrize(
    ("blow", "status"),
    [pytest.param(press_ctrl_c, 130, marks=needs_ctrl_c), (subprocess.Popen.kill, 1 if WINDOWS else -9)],
)
def test_an_interrupted_sweep_goes_on(sweep, simulated, tmp_path, blow, status):
    """The second family has so many steps that it is still running when the blow comes."""
    vary = {"simulation.time_step_s": [1000, 0.5], EIRP: [-56, -66]}
    arguments = [f"--vary={key}={values[0]},{values[1]}" for key, values in vary.items()]
    slow = tmp_path / "out" / "time_step_s=0.5,eirp_dbw=-56.h5"
    with python(tmp_path, *COMMAND, *arguments, "--set=simulation.trials=40", "--set=simulation.method=direct") as job:
        wait_for(lambda: job.poll() is not None or stored_trials(slow))
        blow(job)
        _, errors = job.communicate(timeout=20)
    assert (job.returncode, "Traceback" in errors) == (status, False)
    assert open_sweep(tmp_path / "out").points[3].status == "pending"
    kept = stored_trials(slow)
    resumed = sweep(vary, trials=40, method="direct")
    assert simulated == [(0, index) for index in range(kept, 40)]
    for point, unbroken in zip(resumed.points, sweep(vary, "other", trials=40, method="direct").points, strict=True):
        np.testing.assert_equal(contents(point.path), contents(unbroken.path))


def test_the_command_reports_a_failed_point_after_the_others(sweep, tmp_path):
    (tmp_path / "out" / "eirp_dbw=-56.h5").mkdir(parents=True)
    with python(tmp_path, *COMMAND, f"--vary={EIRP}=-56,-66,-76") as job:
        text, errors = job.communicate()
    assert (job.returncode, "1 of 3 points failed" in errors) == (3, True)
    low, high = open_sweep(tmp_path / "out").points[2].summary["margin_interval_db"]
    assert f"{low:+.2f} to {high:+.2f}" in text
    (tmp_path / "out" / "eirp_dbw=-56.h5").rmdir()
    with python(tmp_path, *COMMAND, f"--vary={EIRP}=-56,-66,-76", "--json") as job:
        margins = [point["margin_db"] for point in json.loads(job.communicate()[0])["points"]]
    assert (job.returncode, *np.diff(margins)) == pytest.approx((0, 10, 10), abs=1e-4)
