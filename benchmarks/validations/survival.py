"""Kill a run at random moments, resume it each time, and compare it with an unbroken run.

    python benchmarks/validations/survival.py [--kills 100] [--trials 1500] [--workers 2]

Each result is first run to a third of its trials and then extended, so that kills also fall in copying and finishing.
Every other result uses trials = "auto". Exit status 1 if any value differs, or if a kill loses stored trials.
"""

import argparse
import random
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import h5py
import numpy as np

import epfd

SCENARIO = """
station = { latitude_deg = 50.5, longitude_deg = 6.9, antenna = { model = "ra1631", diameter_m = 25 } }
band = { frequency_mhz = 1413.5, bandwidth_mhz = 27, threshold_dbw_m2 = -180 }
simulation = { tolerance_db = 0.5 }

[systems.polar]
shells = [{ altitude_km = 780, inclination_deg = 86.4, planes = 4, satellites_per_plane = 6 }]
emission = { eirp_dbw = -56 }
"""


def start(output: Path, settings: list[str], workers: int) -> subprocess.Popen:
    """Start or resume a run, and return once it has claimed its output or ended."""
    command = ["run", output.with_name("scenario.toml"), "-o", output, "--resume", f"--workers={workers}", *settings]
    lock = output.with_name(f".{output.name}.lock")
    process = subprocess.Popen([sys.executable, "-m", "epfd", *command], stdout=subprocess.DEVNULL)
    while process.poll() is None:
        with suppress(FileNotFoundError):
            if lock.read_text().endswith(f" {process.pid}"):
                break
        time.sleep(0.005)
    return process


def finish_despite_kills(output: Path, settings: list[str], workers: int, chance: random.Random, truth: Path) -> int:
    """Run to the end, checking what is stored after each kill. Returns the number of kills."""
    expected, kills, stored = epfd.open_result(truth).epfd_0dbi(), 0, 0
    while True:
        with start(output, settings, workers) as process:
            try:
                if process.wait(chance.expovariate(1 / (1.5 + 0.1 * kills))):
                    raise SystemExit(f"the run failed with status {process.returncode}")
                return kills
            except subprocess.TimeoutExpired:
                process.kill()
        kills += 1
        if stored or output.exists():
            result = epfd.open_result(output)
            if result.trials < stored or not np.array_equal(result.epfd_0dbi(), expected[: result.trials]):
                raise SystemExit(f"after kill {kills}, trials are lost or wrong")
            stored = result.trials


def contents(path: Path) -> dict[str, object]:
    """Every dataset, and the root's attributes."""
    with h5py.File(path) as file:
        names: list[str] = []
        file.visit(names.append)
        return {name: file[name][()] for name in names if isinstance(file[name], h5py.Dataset)} | dict(file.attrs)


def main() -> None:
    """Go on until there have been enough kills."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--kills", type=int, default=100)
    parser.add_argument("--trials", type=int, default=1500)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    chance, kills, results = random.Random(0), 0, 0
    with tempfile.TemporaryDirectory() as name:
        Path(name, "scenario.toml").write_text(SCENARIO)
        while kills < options.kills:
            key, auto = ("max_trials", ["--set=simulation.trials=auto"]) if results % 2 else ("trials", [])
            short, full = ([*auto, f"--set=simulation.{key}={n}"] for n in (options.trials // 3, options.trials))
            truth, output = Path(name, f"unbroken-{key}.h5"), Path(name, "broken.h5")
            start(truth, full, 1).wait()
            output.unlink(missing_ok=True)
            kills += sum(finish_despite_kills(output, each, options.workers, chance, truth) for each in (short, full))
            np.testing.assert_equal(contents(output), contents(truth))
            results += 1
            print(f"{kills} kills, {results} results, each identical to its unbroken run", flush=True)


if __name__ == "__main__":
    main()
