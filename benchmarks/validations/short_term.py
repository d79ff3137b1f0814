"""The long checks of the short-term statistics. It prints the tables of docs/background/short-term.md.

    python benchmarks/validations/short_term.py [brute-force] [coverage]

Exit status 1 if a tolerance is missed.
"""

import sys
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

import epfd
from epfd.statistics.short_term import along, assess_time
from epfd.store.stored import read_stored

sys.path.insert(0, str(Path(__file__).parents[2] / "tests" / "helpers"))
import short_term_cases as cases
from studies import shell

SHELL, POINTING_DEG, TRIALS = shell(1200, 53, 12, 12), [185.0, 60.0], 5

SEEDS, TRIALS_OF_A_SEED = 200, 100
SMALL = {
    "station": {"latitude_deg": 48, "longitude_deg": 11, "antenna": {"model": "s1428", "diameter_m": 1.2}},
    "band": {"frequency_mhz": 11_000, "bandwidth_mhz": 0.04},
    "systems": {"a": {"shells": [shell(1200, 53, 8, 9)], "emission": {"eirp_dbw": -20}}},
    "sky": {"directions": [[180, 40]]},
    "short_term": {},
    "simulation": {"trials": TRIALS_OF_A_SEED},
}
LIMITS = {f"one point at {percent:g} %": [[-170, percent]] for percent in (10, 1, 0.1, 0.01)} | {
    "a curve from 20 % to 0.01 %": [[-190, 20], [-178, 1], [-150, 0.01]]
}


def brute_force(folder: Path) -> bool:
    """The pooled levels of a few trials, and the mean of each trial's distribution."""
    print("dish    emission     largest error of a level   of the mean   the levels span")
    met = True
    for diameter_m, emission in product((0.6, 34), cases.EMISSIONS):
        prepared = cases.prepared(diameter_m, emission, SHELL, [POINTING_DEG], {"simulation.trials": TRIALS})
        result = epfd.run(prepared.header.scenario, folder / "result.h5", workers=1, force=True)
        parts = [
            cases.samples(diameter_m, emission, SHELL, POINTING_DEG, start_s, 2000) for start_s in result.start_s()
        ]
        expected = cases.levels_of_samples(*map(np.concatenate, zip(*parts, strict=True)))
        error_db = np.abs(result.time_curve(0).levels(cases.PERCENT)[0] - expected).max()
        grid = np.linspace(-320, expected[-1] + 60, 400_001)
        mean_w_m2 = np.trapezoid(result.time_above(grid)[0] / 100, 10 ** (grid / 10))
        stored_w_m2 = np.mean(10 ** ((result.epfd_0dbi().astype(float) - result.gmax_dbi) / 10))
        mean_db = abs(10 * np.log10(mean_w_m2 / stored_w_m2))
        print(f"{diameter_m:4g} m  {emission:<12} {error_db:21.3f} dB {mean_db:10.3f} dB {np.ptp(expected):14.0f} dB")
        met &= error_db <= 0.1 and mean_db <= 0.02
    return met


def coverage(folder: Path) -> bool:
    """How often the margin's interval contains the long-run margin, which is that of all the seeds together."""
    grid = np.arange(-215, -140, 0.005)
    pooled, intervals = np.zeros(len(grid)), {name: [] for name in LIMITS}
    judged = {name: epfd.load_scenario(SMALL, {"short_term.limit": pairs}) for name, pairs in LIMITS.items()}
    for seed in range(SEEDS):
        result = epfd.run(
            epfd.load_scenario(SMALL, {"simulation.seed": seed}), folder / "seed.h5", workers=1, force=True
        )
        pooled += result.time_above(grid)[0] / SEEDS
        stored = read_stored(result.path)
        for name, scenario in judged.items():
            margin = assess_time(replace(stored, header=replace(stored.header, scenario=scenario))).margin
            intervals[name].append((margin.low_db, margin.high_db))
    print("limit                        contained   wholly above   unresolved   median width")
    met = True
    for name, pairs in LIMITS.items():
        limit, percent = along(pairs).T
        long_run_db = np.min(limit - np.interp(-percent, -pooled, grid))
        low, high = np.transpose(intervals[name])
        shares = [
            np.mean((low <= long_run_db) & (long_run_db <= high)),
            np.mean(low > long_run_db),
            np.isinf(low).mean(),
        ]
        print(
            f"{name:<28}"
            + "".join(f"{100 * share:8.1f} %    " for share in shares)
            + f"{np.median(high - low):8.2f} dB"
        )
        met &= 0.9 <= shares[0] <= 0.99
    return met


if __name__ == "__main__":
    checks = {"brute-force": brute_force, "coverage": coverage}
    with tempfile.TemporaryDirectory() as scratch:
        sys.exit(0 if all([checks[name](Path(scratch)) for name in sys.argv[1:] or checks]) else 1)  # noqa: C419
