"""The command in processes of its own: killed, interrupted, and beside a second writer."""

import json
import os
import signal

import psutil
import pytest

import epfd
from small_runs import ENDLESS, assert_identical, contents, python, scenario, stored_trials, wait_for

RUN = ("-m", "epfd", "run", "small.toml")


@pytest.fixture
def running(tmp_path):
    """An endless run that has stored trials and started its two workers."""
    scenario(tmp_path)
    with python(tmp_path, *RUN, f"--set=simulation.trials={ENDLESS}", "--workers=2") as process:
        parent = psutil.Process(process.pid)
        wait_for(lambda: process.poll() is not None or stored_trials(tmp_path / "small.h5") > 1)
        wait_for(lambda: len(parent.children()) == 2)
        yield process, parent.children()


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


def test_ctrl_c_leaves_a_partial_result(running, tmp_path):
    process, workers = running
    os.killpg(process.pid, signal.SIGINT)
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
    assert f"error: worker process {workers[0].pid} was killed by signal 9" in errors
    assert stored_trials(tmp_path / "small.h5") > 1


def test_json_is_all_that_goes_to_standard_output(tmp_path):
    scenario(tmp_path)
    with python(tmp_path, *RUN, "--json", "--set=simulation.trials=3") as process:
        output, errors = process.communicate(timeout=120)
    assert (process.returncode, json.loads(output)["trials"], stored_trials(tmp_path / "small.h5")) == (0, 3, 3)
    assert "warning: systems.polar: 3 × 2000 s of trials" in errors


def test_a_script_needs_no_main_guard(tmp_path):
    scenario(tmp_path)
    (tmp_path / "script.py").write_text(
        "import epfd, epfd.running.workers as workers\n"
        "workers.START_ABOVE_S = workers._QUICK_TRIAL_S = 0  # leave the trials to the workers\n"
        "print('once', epfd.run('small.toml', 'script.h5', workers=3).trials)\n"
    )
    with python(tmp_path, "script.py") as process:
        assert process.communicate(timeout=120) == ("once 20\n", "")
    alone = epfd.run(tmp_path / "small.toml", tmp_path / "alone.h5", workers=1)
    assert_identical(epfd.open_result(tmp_path / "script.h5"), alone)
