"""How often the statistical test of `epfd check` fails on a change of seed alone, and how often it finds a change.

    python benchmarks/validations/false_alarms.py [--tries 500] [--trials 200] [--set KEY=VALUE]...

Each try is two runs with seeds that no other try has. Exit status 1 if more than 1 % of the tries are false alarms,
or if +0.5 dB is found in fewer than 99 %.
"""

import argparse
import shutil
import sys
import tempfile
from collections import Counter
from pathlib import Path

import h5py
import numpy as np
from interval_coverage import SCENARIO

import epfd
from epfd.scenario.reading.overrides import parse_assignments
from epfd.statistics.intervals import binomial_interval

SEED_ALONE, HALF_DB = "seed alone", "+0.5 dB"
CHANGES = {SEED_ALONE: (0, None), "+0.25 dB": (0.25, None), HALF_DB: (0.5, None), "+1 dB in ring 2": (1, 2)}


def changed(result: Path, shift_db: float, ring: int | None) -> Path:
    """A copy of the result with one ring, or all, raised."""
    copy = shutil.copy(result, result.with_name("changed.h5"))
    with h5py.File(copy, "r+") as file:
        file["epfd_0dbi"][...] += shift_db * (1 if ring is None else file["cells/ring"][()] == ring)
    return Path(copy)


def failures(folder: Path, overrides: dict[str, object], index: int) -> list[str]:
    """The changes on which one try fails."""
    for seed, name in enumerate(("old.h5", "new.h5"), 2 * index):
        scenario = epfd.load_scenario(folder / "scenario.toml", overrides | {"simulation.seed": seed})
        epfd.run(scenario, folder / name, workers=1, force=True)
    baseline = epfd.save_baseline(folder / "old.h5", folder / "baseline.h5", force=True)
    return [name for name, change in CHANGES.items() if not epfd.check(baseline, changed(folder / "new.h5", *change))]


def main() -> int:
    """Print one line for each change."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--tries", type=int, default=500)
    parser.add_argument("--trials", type=int, default=200)
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    overrides, tries = {"simulation.trials": options.trials} | parse_assignments(options.set), options.tries
    with tempfile.TemporaryDirectory() as scratch:
        (Path(scratch) / "scenario.toml").write_text(SCENARIO)
        failed = Counter(name for index in range(tries) for name in failures(Path(scratch), overrides, index))
    for name in CHANGES:
        low, high = 100 * np.array(binomial_interval(failed[name], tries))
        print(f"{name:<16} fails {failed[name]:4} of {tries} tries  (95 %: {low:.1f} to {high:.1f} %)")
    return int(failed[SEED_ALONE] > 0.01 * tries or failed[HALF_DB] < 0.99 * tries)


if __name__ == "__main__":
    sys.exit(main())
