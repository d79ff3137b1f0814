"""A scenario whose trials take a few milliseconds, and ways to run and compare it."""

import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import h5py
import numpy as np
import psutil
import pytest

import epfd
from epfd.operating_system import OWN_PROCESS_GROUP, WINDOWS

SCENARIO = """
station = { latitude_deg = 50.5, longitude_deg = 6.9, antenna = { model = "ra1631", diameter_m = 25 } }
band = { frequency_mhz = 1413.5, bandwidth_mhz = 27, threshold_dbw_m2 = -180 }
sky = { rings = 4 }
simulation = { trials = 20 }

[systems.polar]
shells = [{ altitude_km = 780, inclination_deg = 86.4, planes = 4, satellites_per_plane = 6 }]
emission = { eirp_dbw = -56 }
"""
ENDLESS = 200_000  # trials

needs_ctrl_c = pytest.mark.skipif(WINDOWS, reason="on Windows, only a console can send Ctrl-C")


def scenario(folder, overrides=None, **simulation):
    """Also leaves ``small.toml`` in the folder."""
    (folder / "small.toml").write_text(SCENARIO)
    settings = {f"simulation.{key}": value for key, value in simulation.items()}
    return epfd.load_scenario(folder / "small.toml", (overrides or {}) | settings)


def contents(path):
    """Every dataset, and the root's attributes."""
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        return {name: file[name][()] for name in names if isinstance(file[name], h5py.Dataset)} | dict(file.attrs)


def assert_identical(result, other):
    np.testing.assert_equal(contents(result.path), contents(other.path))


def stored_trials(path):
    return epfd.open_result(path).trials if path.exists() else 0


def wait_for(condition, timeout_s=120):
    """The condition's first true value. The time allows for compiling on a busy machine."""
    deadline = time.monotonic() + timeout_s
    while not (value := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return value


def press_ctrl_c(process):
    os.killpg(process.pid, signal.SIGINT)


def workers_of(process):
    """A run's worker processes. On Windows, each may be the child of a launcher with the same command line."""
    try:
        family = psutil.Process(process.pid).children(recursive=True)
        found = [each for each in family if "epfd.running.worker" in each.cmdline()]
        return [each for each in found if not set(each.children()) & set(found)]
    except psutil.Error:
        return []


@contextmanager
def python(folder, *arguments):
    """A Python process in its own process group, which does not outlive the block."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, **OWN_PROCESS_GROUP}
    with subprocess.Popen([sys.executable, *arguments], cwd=folder, **options) as process:
        try:
            yield process
        finally:
            process.kill()
