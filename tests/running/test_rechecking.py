"""Resuming a result that another version began."""

from contextlib import nullcontext
from dataclasses import replace

import h5py
import numpy as np
import pytest
from typer.testing import CliRunner

import epfd
from epfd import InputError
from epfd.cli.app import app
from epfd.running import batches
from epfd.running.job import Job, write_rescaled
from epfd.running.loop import open_pool, run_jobs
from epfd.running.progress import Progress
from epfd.simulation.trial import run_trial
from epfd.store.stored import read_stored
from small_runs import scenario

EIRP = "systems.polar.emission.eirp_dbw"


def age(path, change=lambda values: None, package="epfd_engine", complete=False):
    """Make the file a partial result of another version, whose values were different by ``change``."""
    with h5py.File(path, "r+") as file:
        values = file["epfd_0dbi"][()]
        change(values)
        file["epfd_0dbi"][...] = values
        file.attrs.modify("complete", complete)
        file.attrs[f"{package}_version"] = "0.0.9"
    return values


def shift(where, by_db):
    def change(values):
        values[where] += by_db

    return change


@pytest.fixture
def path(tmp_path):
    return epfd.run(scenario(tmp_path), tmp_path / "old.h5", workers=1).path


def resume(path, trials=25):
    return epfd.run(scenario(path.parent, trials=trials), path, workers=1, resume=True)


@pytest.mark.parametrize("trials", [5, 20, 25])
@pytest.mark.parametrize("change", [shift(..., 0.015), shift((7, slice(5)), -0.19)])
def test_values_within_the_tolerance_resume_and_stay_as_they_are(path, change, trials):
    values = age(path, change)
    result = resume(path, trials)
    assert (result.trials, result.complete) == (max(trials, 20), True)
    assert result.versions["epfd-engine"] == epfd.__version__
    np.testing.assert_array_equal(result.epfd_0dbi()[:20], values)
    assert any("other versions: epfd-engine 0.0.9" in warning for warning in result.summary()["warnings"])


@pytest.mark.parametrize("trials", [5, 25])
@pytest.mark.parametrize(
    ("change", "evidence"),
    [
        (shift((0, 3), 0.25), "in trial 0, sky cell 3, systems.polar gave"),
        (shift((12, 30), -34), "in trial 12, sky cell 30"),
        (shift((19, 1), -np.inf), "gave no signal and now gives -"),
        (shift((4, 1), np.nan), "gave no observation"),
        (shift(..., 0.05), r"\d+ of \d+ values differ by more than 0.02 dB"),
    ],
)
def test_a_single_corrected_value_is_found_and_nothing_is_written(path, change, evidence, trials):
    age(path, change)
    before = path.read_bytes()
    with pytest.raises(InputError, match=f"epfd-engine 0.0.9.*corrected.*{evidence}.*force=True"):
        resume(path, trials)
    assert path.read_bytes() == before
    assert not list(path.parent.glob(".*"))


def test_an_interrupted_check_does_not_count(path, monkeypatch):
    def trial(study, index):
        if index == 15:
            raise MemoryError
        return run_trial(study, index)

    age(path)
    before = path.read_bytes()
    monkeypatch.setattr(batches, "run_trial", trial)
    with pytest.raises(epfd.RunError, match="trial 15 failed"):
        resume(path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(("package", "first"), [(None, 20), ("numpy", 10), ("epfd_engine", 0)])
def test_how_many_trials_are_computed_again(path, monkeypatch, package, first):
    computed = []
    if package:
        age(path, package=package)
    monkeypatch.setattr(batches, "run_trial", lambda study, index: computed.append(index) or run_trial(study, index))
    resume(path)
    assert computed == list(range(first, 25))


@pytest.mark.parametrize("moved_db", [0, 3])
def test_trials_that_a_sweep_rescales_are_checked_too(path, tmp_path, moved_db):
    values = age(path, shift((12, 30), moved_db))
    source = epfd.run(scenario(tmp_path, {EIRP: -50}, trials=25), workers=1)
    job = Job(scenario(tmp_path, trials=25), path, resume=True)
    header = replace(read_stored(path).header, scenario=job.scenario)
    with pytest.raises(InputError, match="in trial 12") if moved_db else nullcontext():
        write_rescaled(job, header, source.path, [-6])
    result = epfd.open_result(path)
    assert result.trials == (20 if moved_db else 25)
    np.testing.assert_array_equal(result.epfd_0dbi()[:20], values)


def test_a_sweep_reports_a_point_that_cannot_be_resumed(tmp_path):
    loaded, vary = scenario(tmp_path), {EIRP: [-56, -50]}
    first = epfd.sweep(loaded, tmp_path / "sweep", vary, workers=1)
    age(first.points[0].path, shift((12, 30), -34))
    refused, sound = epfd.sweep(loaded, tmp_path / "sweep", vary, workers=1).points
    assert ("in trial 12" in refused.error, sound.status) == (True, "done")


@pytest.mark.parametrize("moved_db", [0, 3])
def test_a_finished_result_is_checked_on_request_and_never_rewritten(path, tmp_path, moved_db):
    age(path, shift((12, 30), moved_db), complete=True)
    before = path.read_bytes()
    with open_pool(1, None) as pool:
        (job,) = run_jobs([Job(scenario(tmp_path), path, resume=True, recheck=True)], pool, Progress(shown=False))
    assert (job.result is None, "in trial 12" in str(job.error)) == (bool(moved_db), bool(moved_db))
    command = CliRunner().invoke(app, ["run", str(tmp_path / "small.toml"), "-o", str(path), "--resume", "--workers=1"])
    assert (command.exit_code, "was finished by epfd-engine 0.0.9" in command.stderr) == (0, True)
    assert path.read_bytes() == before
