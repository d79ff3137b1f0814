"""Do a user's work with the command on this platform, and compare the values with those of another platform.

    python benchmarks/validations/platforms.py FOLDER [--against OTHER_FOLDER]

Run it on one platform. Then run it on another, and give the first folder as --against.
It runs slow trials on two cores, kills and resumes that run, and makes a sweep, a baseline, a check and a report.
The exit status is 1 if a command fails, or if a value differs by more than 0.01 dB.
"""

import argparse
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import epfd

SCENARIO = """
station = { latitude_deg = 50.5, longitude_deg = 6.9, antenna = { model = "ra1631", diameter_m = 25 } }
band = { frequency_mhz = 1413.5, bandwidth_mhz = 27, threshold_dbw_m2 = -180 }
simulation = { trials = 24, time_step_s = 1 }

[systems.polar]
shells = [{ altitude_km = 780, inclination_deg = 86.4, planes = 24, satellites_per_plane = 22 }]
emission = { eirp_dbw = -70 }
"""
SLOW_RUN = "run study.toml -o slow.h5 --resume --workers=2 --set=simulation.method=direct --set=sky.rings=10"
COMMANDS = (
    SLOW_RUN,
    "sweep study.toml -o sweep --workers=2 --vary=systems.polar.emission.eirp_dbw=-70,-80",
    "baseline sweep/eirp_dbw=-70.h5 -o baseline.h5",
    "check baseline.h5 --workers=2",
    "report slow.h5 -o report.html",
)
TOLERANCE_DB = 0.01


def start(command: str, folder: Path) -> subprocess.Popen:
    """Start ``epfd``, without its summary."""
    return subprocess.Popen([sys.executable, "-m", "epfd", *command.split()], cwd=folder, stdout=subprocess.DEVNULL)


def kill_the_slow_run(folder: Path) -> None:
    """Kill it once it has stored a few trials."""
    path = folder / "slow.h5"
    with start(SLOW_RUN, folder) as process:
        while process.poll() is None and not (path.exists() and epfd.open_result(path).trials >= 3):
            time.sleep(0.2)
        process.kill()
    result = epfd.open_result(path)
    if result.complete:
        sys.exit("the slow run ended before it could be killed")
    print(f"killed after {result.trials} trials", flush=True)


def compare(folder: Path, other: Path) -> None:
    """Every value of every result."""
    for path in (folder / "slow.h5", *sorted(folder.glob("sweep/*.h5"))):
        here, there = (epfd.open_result(each / path.relative_to(folder)).epfd_0dbi() for each in (folder, other))
        np.testing.assert_allclose(here, there, rtol=0, atol=TOLERANCE_DB)
        seen = np.isfinite(here)
        print(f"{path.name}: {seen.sum()} values, all within {np.abs(here[seen] - there[seen]).max():.1e} dB")


def main() -> None:
    """Do the work in a new folder."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--against", type=Path)
    options = parser.parse_args()
    options.folder.mkdir()
    (options.folder / "study.toml").write_text(SCENARIO, encoding="utf-8")
    kill_the_slow_run(options.folder)
    for command in COMMANDS:
        if status := start(command, options.folder).wait():
            sys.exit(f"epfd {command}: ended with status {status}")
        print(f"epfd {command}: ok", flush=True)
    if options.against:
        compare(options.folder, options.against)


if __name__ == "__main__":
    main()
