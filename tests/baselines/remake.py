"""Remake the baselines of the bundled scenarios, after a change that is meant to move their values.

python tests/baselines/remake.py [NAME]...
"""

import sys
import tempfile
from pathlib import Path

import epfd
from epfd.scenario import bundled
from epfd.workflows.check import BUNDLED

MOST_TRIALS = 30  # for the full grid, to keep the files small and the checks quick; the quickstart keeps all its own
FEWER_TRIALS = {"direct-to-device": 6, "article-22": 8, "deep-space-short-term": 30, "sector": 30, "vsat": 50}  # slow


def remake(name: str, folder: Path) -> Path:
    """Run one scenario, and replace its baseline."""
    scenario = epfd.load_scenario(name)
    if name != "quickstart" and scenario.sky.pointing == "cells" and scenario.sky.rings >= 30:
        scenario = epfd.load_scenario(name, {"simulation.trials": MOST_TRIALS})
    if name in FEWER_TRIALS:
        scenario = epfd.load_scenario(name, {"simulation.trials": FEWER_TRIALS[name]})
    return epfd.save_baseline(epfd.run(scenario, folder / f"{name}.h5"), BUNDLED / f"{name}.h5", force=True)


if __name__ == "__main__":
    BUNDLED.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as scratch:
        for each in sys.argv[1:] or bundled.files("scenarios"):
            print(f"{each}: {remake(each, Path(scratch)).stat().st_size / 1e3:.0f} kB", flush=True)
