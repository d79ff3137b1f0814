"""The command in processes of its own: killed, interrupted, and beside a second writer."""

import json

import psutil
import pytest

import epfd
from epfd.operating_system import WINDOWS
from epfd.running import startup
from epfd.running.job import Job
from epfd.running.loop import open_pool, run_jobs
from epfd.running.progress import Progress
from small_runs import (
    ENDLESS,
    assert_identical,
    contents,
    needs_ctrl_c,
    press_ctrl_c,
    python,
    scenario,
    stored_trials,
    wait_for,
    workers_of,
)

RUN = ("-m", "epfd", "run", "small.toml")


@pytest.fixture
def running(tmp_path):
    """An endless run that has stored trials and started its two workers."""
    scenario(tmp_path)
    with python(tmp_path, *RUN, f"--set=simulation.trials={ENDLESS}", "--workers=2") as process:
        wait_for(lambda: process.poll() is not None or stored_trials(tmp_path / "small.h5") > 1)
        wait_for(lambda: len(workers_of(process)) == 2)
        yield process, workers_of(process)


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def assert_resumes(folder):
    longer = scenario(folder, trials=stored_trials(folder / "small.h5") + 10)
    resumed = epfd.run(longer, folder / "small.h5", workers=1, resume=True)
    assert_identical(resumed, epfd.run(longer, folder / "unbroken.h5", workers=1))
    assert not list(folder.glob(".*"))


def test_kill_9_ends_the_workers_and_the_run_resumes(running, tmp_path):
    process, workers = running
    with pytest.raises(epfd.InputError, match="another run is writing"):
        epfd.run(scenario(tmp_path), tmp_path / "small.h5", force=True)
    process.kill()
    process.wait()
    wait_for(lambda: all(map(ended, workers)), 20)
    assert not epfd.open_result(tmp_path / "small.h5").summary()["complete"]
    assert_resumes(tmp_path)


@needs_ctrl_c
def test_ctrl_c_leaves_a_partial_result(running, tmp_path):
    process, workers = running
    press_ctrl_c(process)
    _, errors = process.communicate(timeout=20)
    assert (process.returncode, "--resume" in errors, "Traceback" in errors) == (130, True, False)
    assert all(map(ended, workers))
    stored = contents(tmp_path / "small.h5")
    assert stored["trials_done"] == len(stored["epfd_0dbi"]) == len(stored["trials/azimuth_deg"])
    assert "partial" in epfd.open_result(tmp_path / "small.h5").summary()["warnings"][0]
    assert_resumes(tmp_path)


def test_a_dead_worker_is_an_error(running, tmp_path):
    process, workers = running
    workers[0].kill()
    _, errors = process.communicate(timeout=20)
    assert process.returncode == 3
    assert ("ended with status" if WINDOWS else f"worker process {workers[0].pid} was killed by signal 9") in errors
    assert "lower number for --workers" in errors
    assert stored_trials(tmp_path / "small.h5") > 1


def test_json_is_all_that_goes_to_standard_output(tmp_path):
    scenario(tmp_path)
    with python(tmp_path, *RUN, "--json", "--set=simulation.trials=3") as process:
        output, errors = process.communicate(timeout=120)
    assert (process.returncode, json.loads(output)["trials"], stored_trials(tmp_path / "small.h5")) == (0, 3, 3)
    assert "warning: systems.polar: 3 " in errors


SCRIPT = """
import threading, epfd
from epfd.running import batches, workers

workers.START_ABOVE_S = workers._QUICK_TRIAL_S = 0  # every trial counts as slow
answered, collect, run_trial = threading.Event(), workers.LocalPool.collect, batches.run_trial

def watching(pool, *arguments):
    if batch := collect(pool, *arguments):
        answered.set()
    return batch

def waiting(study, index):
    assert answered.wait(240), "no worker computed a trial"
    return run_trial(study, index)

workers.LocalPool.collect, batches.run_trial = watching, waiting
print("once", epfd.run("small.toml", "script.h5", workers=2).trials)
"""


def test_a_script_needs_no_main_guard_and_a_worker_starts_beside_a_slow_trial(tmp_path):
    """The caller's own first trial lasts until a worker, which was given nothing to do at first, has answered."""
    alone = epfd.run(scenario(tmp_path), tmp_path / "alone.h5", workers=1)
    (tmp_path / "script.py").write_text(SCRIPT)
    with python(tmp_path, "script.py") as process:
        assert process.communicate(timeout=300) == ("once 20\n", "")
    assert_identical(epfd.open_result(tmp_path / "script.h5"), alone)


def test_workers_that_start_early_are_used_or_ended(tmp_path):
    with startup.early_workers(3):
        first, second = startup._early
        with open_pool(2, None) as pool:
            next(run_jobs([Job(scenario(tmp_path), tmp_path / "small.h5")], pool, Progress(shown=False)))
            assert [worker.process for worker in pool._workers] == [second]
    assert None not in (first.poll(), second.poll())
