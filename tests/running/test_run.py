"""``epfd.run`` in this process: outputs, resuming, stopping, and many jobs on one pool."""

import gc
import itertools
import tempfile
import tomllib

import numpy as np
import pytest
from typer.testing import CliRunner

import epfd
from epfd import InputError, RunError
from epfd.cli.app import app
from epfd.errors import option
from epfd.running import batches, job, progress, workers
from epfd.running.job import Job, write_rescaled
from epfd.running.loop import open_pool, run_jobs
from epfd.running.progress import Progress
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial
from epfd.store.stored import read_stored
from small_runs import SCENARIO, assert_identical, contents, scenario

SECOND = {"systems.high": {"orbits": [{"altitude_km": 20_000, "inclination_deg": 55}], "emission": {"eirp_dbw": -30}}}


@pytest.fixture
def run(tmp_path):
    def run(name="result.h5", overrides=None, *, resume=False, force=False, **simulation):
        loaded = scenario(tmp_path, overrides, **simulation)
        return epfd.run(loaded, tmp_path / name, workers=1, resume=resume, force=force)

    return run


def failing_from(monkeypatch, first):
    def trial(study, index):
        if index >= first:
            raise MemoryError("no room")
        return run_trial(study, index)

    monkeypatch.setattr(batches, "run_trial", trial)


def test_each_row_is_its_trial(run):
    result = run(overrides=SECOND)
    trial = run_trial(prepare(result.scenario), 13)
    np.testing.assert_allclose(10 ** (result.epfd_0dbi()[13] / 10), trial.epfd_w_m2.sum(axis=0), rtol=1e-5)
    np.testing.assert_array_equal(result.pointings_deg()[1][13], trial.latitude_deg)
    assert (result.start_s()[13], result.trials, result.complete) == (trial.start_s, 20, True)
    assert epfd.open_result(result.path).summary() == result.summary()


def test_a_result_is_replaced_only_by_force_and_only_by_a_run_that_starts(run, monkeypatch):
    path = run().path
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"result\.h5: exists.*resume=True.*force=True"):
        run(seed=1)
    with monkeypatch.context() as patch:
        failing_from(patch, 0)
        with pytest.raises(RunError, match="trial 0 failed: MemoryError: no room"):
            run(seed=1, force=True)
    assert path.read_bytes() == before
    assert run(seed=1, force=True).scenario.simulation.seed == 1
    assert sorted(each.name for each in path.parent.iterdir()) == ["result.h5", "small.toml"]


@pytest.mark.parametrize(
    ("name", "trials", "message"),
    [("none/result.h5", 1, "there is no folder"), (".", 1, "is a folder"), ("r.h5", 10**12, "GB, and the disk has")],
)
def test_a_bad_output_is_found_before_computing(run, monkeypatch, name, trials, message):
    failing_from(monkeypatch, 0)
    with pytest.raises(InputError, match=message):
        run(name, trials=trials, force=True)


def test_resume_starts_extends_and_leaves_alone(run):
    run(overrides=SECOND, trials=7, resume=True)
    extended = run(overrides=SECOND, resume=True)
    assert_identical(extended, run("unbroken.h5", SECOND))
    before = extended.path.stat()
    assert run(overrides=SECOND, resume=True).path.stat().st_mtime_ns == before.st_mtime_ns


def test_a_failed_run_leaves_a_partial_result_that_resumes(run, monkeypatch, tmp_path):
    with monkeypatch.context() as patch:
        failing_from(patch, 19)
        with pytest.raises(RunError, match="trial 19 failed"):
            run()
    partial = contents(tmp_path / "result.h5")
    assert not partial["complete"]
    assert 0 < partial["trials_done"] == len(partial["epfd_0dbi"]) < 20
    assert_identical(run(resume=True), run("unbroken.h5"))


def test_resume_refuses_changes_by_name(run):
    run()
    with pytest.raises(InputError, match=r"(?s)polar\.emission\.eirp_dbw: -56.* -> -50.*simulation\.seed: 0 -> 1"):
        run(overrides={"systems.polar.emission.eirp_dbw": -50}, seed=1, trials=30, resume=True)


def test_resume_with_fewer_trials_keeps_them_all(run):
    values = run().epfd_0dbi()
    result = run(trials=5, resume=True)
    np.testing.assert_array_equal(result.epfd_0dbi(), values)
    assert result.scenario.simulation.trials == 20
    assert "keeps them all" in result.summary()["warnings"][0]


def test_resume_notes_other_versions(run, monkeypatch):
    run(trials=5)
    monkeypatch.setattr(job, "package_versions", lambda: {"numpy": "99"})
    note = f"the first 5 trials were computed with other versions: numpy {np.__version__}"
    assert note in run(resume=True).summary()["warnings"]


def test_auto_stops_at_the_first_checkpoint_within_the_tolerance(run):
    result = run(trials="auto", tolerance_db=1.5)
    steps = result.convergence()
    settled = (steps.high_db - steps.low_db <= 3) & (steps.trials >= 30)
    assert steps.trials[settled].tolist() == [result.trials]
    assert result.trials > 30
    assert result.summary()["stopping"]["reason"] == "tolerance"
    assert len(contents(result.path)["epfd_0dbi"]) == result.trials
    assert run("loose.h5", trials="auto", tolerance_db=100).trials == 30


def test_auto_says_that_it_ran_out_and_can_be_extended(run):
    summary = run(trials="auto", tolerance_db=1.5, max_trials=35).summary()
    assert (summary["trials"], summary["stopping"]["reason"]) == (35, "max_trials")
    assert "raise simulation.max_trials" in summary["warnings"][0]
    settings = {"trials": "auto", "tolerance_db": 1.5}
    assert_identical(run(resume=True, **settings), run("unbroken.h5", **settings))


def test_a_small_run_starts_no_worker(run, tmp_path, monkeypatch):
    run("compiled.h5", trials=1)
    monkeypatch.delattr(workers, "_Worker")
    monkeypatch.setattr(workers, "START_ABOVE_S", 60)  # so that a busy machine does not make the run a large one
    assert epfd.run(scenario(tmp_path, trials=3), tmp_path / "result.h5", workers=4).trials == 3


def test_many_jobs_on_workers_equal_single_runs_and_one_may_fail(run, tmp_path, monkeypatch):
    """The jobs go on until five more have begun after a worker became ready."""
    monkeypatch.setattr(workers, "START_ABOVE_S", 0)
    settings = [{"seed": 1}, {"seed": 2}, {"trials": "auto", "tolerance_db": 1.5}]
    expected = [run(f"single{index}.h5", **each) for index, each in enumerate(settings)]
    (tmp_path / "0.h5").write_text("precious")
    with open_pool(2, None) as pool:
        before = itertools.takewhile(lambda _: not pool._ready, itertools.repeat(None))
        jobs = (
            Job(scenario(tmp_path, **settings[index % 3]), tmp_path / f"{index}.h5")
            for index, _ in enumerate(itertools.chain(before, range(5)))
        )
        ended = {int(each.path.stem): each for each in run_jobs(jobs, pool, Progress(shown=False))}
    assert "exists" in str(ended.pop(0).error)
    for index, each in ended.items():
        assert_identical(each.result, expected[index % 3])


def test_rescaled_trials_equal_a_fresh_run(run, tmp_path):
    source = run(overrides=SECOND)
    fresh = run("fresh.h5", SECOND | {"systems.high.emission.eirp_dbw": -23})
    rescaled = Job(fresh.scenario, tmp_path / "rescaled.h5")
    write_rescaled(rescaled, read_stored(fresh.path).header, source.path, [0, 7])
    for system in (None, "polar", "high"):
        np.testing.assert_allclose(rescaled.result.epfd_0dbi(system), fresh.epfd_0dbi(system), atol=5e-5, rtol=0)
    assert rescaled.result.complete


def test_force_does_not_replace_an_input(run, tmp_path):
    (tmp_path / "study.toml").write_text("name = 'mine'")
    with pytest.raises(InputError, match="looks like an input"):
        run("study.toml", force=True)
    assert (tmp_path / "study.toml").read_text() == "name = 'mine'"


def test_with_no_output_the_file_lives_as_long_as_the_result(run, tmp_path, monkeypatch):
    (temporary := tmp_path / "temporary").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    result = epfd.run(tomllib.loads(SCENARIO), workers=1)
    gc.collect()
    np.testing.assert_array_equal(result.epfd_0dbi(), run().epfd_0dbi())
    assert result.path.is_relative_to(temporary.resolve())
    del result
    gc.collect()
    failing_from(monkeypatch, 3)
    with pytest.raises(RunError, match="trial 3 failed"):
        epfd.run(scenario(tmp_path), workers=1)
    assert not list(temporary.iterdir())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"resume": True}, "resume=True needs `output`"),
        ({"output": {"sky.rings": 3}}, "`output` is a dict.*load_scenario"),
        ({"workers": 2, "scheduler": "anything"}, "`workers` is for this machine and `scheduler`"),
    ],
)
def test_errors_in_python_speak_of_arguments(tmp_path, arguments, message):
    with pytest.raises(InputError, match=message):
        epfd.run(scenario(tmp_path), **arguments)


def test_errors_in_the_terminal_speak_of_flags(run, tmp_path):
    command = CliRunner().invoke(app, ["run", str(tmp_path / "small.toml"), "-o", str(run().path), "--workers=1"])
    assert "add --resume to continue it or --force to replace it" in str(command.exception)
    assert option("force") == "force=True"


def test_the_progress_of_a_sweep_counts_points_that_are_not_simulated(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_LOG_EVERY_S", -1)
    with Progress(shown=True, jobs=0, points=5) as bar:
        bar.count_points(2)
        bar.count_points()
    assert capsys.readouterr().err.splitlines()[-1].startswith("3/5 points")
