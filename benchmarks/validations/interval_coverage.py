"""How often the 95 % intervals hold the long-run value.

    python benchmarks/validations/interval_coverage.py [--seeds 200] [--trials 5 30 100 auto] [--set KEY=VALUE]...
    python benchmarks/validations/interval_coverage.py --normal SHARED_DB [--seeds 200] [--trials 5 30 100]

With --normal nothing is simulated: 50 cells have normal values of 3 dB, of which SHARED_DB is common to a trial.
Exit status 1 if a share for 30 trials or more, or for "auto", is outside 90 to 99 %.
"""

import argparse
import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import epfd
from epfd.scenario.reading.overrides import parse_assignments, parse_value
from epfd.statistics.assessment import Assessment, assess_distribution
from epfd.statistics.distribution import Distribution

SCENARIO = """
station = { latitude_deg = 50.5, longitude_deg = 6.9, antenna = { model = "ra1631", diameter_m = 25 } }
band = { frequency_mhz = 1413.5, bandwidth_mhz = 27, threshold_dbw_m2 = -180 }
sky = { rings = 6 }
simulation = { tolerance_db = 0.75 }

[systems.polar]
shells = [{ altitude_km = 780, inclination_deg = 86.4, planes = 4, satellites_per_plane = 6 }]
emission = { eirp_dbw = -56 }
"""
FIGURES = {"data_loss_percent": "data_loss_interval_percent", "margin_db": "margin_interval_db"}


def summary(folder: Path, overrides: dict[str, object], trials: object, seed: int) -> dict:
    """Of one run."""
    overrides = overrides | {"simulation.trials": trials, "simulation.seed": seed}
    scenario = epfd.load_scenario(folder / "scenario.toml", overrides)
    return epfd.run(scenario, folder / "result.h5", workers=1, force=True).summary()


def normal_summary(shared_db: float, trials: int, seed: int) -> dict:
    """Of made-up values, of which 2 % exceed the threshold in the long run."""
    random = np.random.default_rng(seed)
    own = random.normal(0, np.sqrt(9 - shared_db**2), (trials, 50))
    values = (random.normal(-190, shared_db, (trials, 1)) + own).astype(np.float32)
    blank = Assessment(2.0, statistics.NormalDist(-190, 3).inv_cdf(0.98))
    found = assess_distribution(Distribution(lambda: [values], np.ones(50)), blank, seed)
    return {"trials": trials} | {interval: getattr(found, interval) for interval in FIGURES.values()}


def held_percent(runs: list[dict], truth: dict, figure: str) -> float:
    """The share of the runs whose interval of this figure holds its long-run value."""
    return 100 * statistics.mean(low <= truth[figure] <= high for low, high in (run[FIGURES[figure]] for run in runs))


def main() -> int:
    """Print one line for each trial count."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--trials", nargs="+", type=parse_value)
    parser.add_argument("--normal", type=float, metavar="SHARED_DB", help="made-up values; from 0 to 3")
    parser.add_argument("--long-run", type=int, default=20_000, help="trials behind the long-run value")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    overrides, missed = parse_assignments(options.set), False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "scenario.toml").write_text(SCENARIO)
        if options.normal is None:
            run, counts = partial(summary, folder, overrides), [5, 30, 100, "auto"]
            truth = run(options.long_run, options.seeds)
        else:
            run, counts = partial(normal_summary, options.normal), [5, 30, 100]
            truth = {"data_loss_percent": 2, "margin_db": 0}
        print(f"long run: loss {truth['data_loss_percent']:.3f} %, margin {truth['margin_db']:+.3f} dB")
        print("trials  median trials  loss held  margin held")
        for trials in options.trials or counts:
            runs = [run(trials, seed) for seed in range(options.seeds)]
            loss, margin = (held_percent(runs, truth, figure) for figure in FIGURES)
            median = statistics.median(run["trials"] for run in runs)
            print(f"{trials:>6}  {median:13g}  {loss:7.1f} %  {margin:9.1f} %", flush=True)
            missed |= median >= 30 and not (90 <= loss <= 99 and 90 <= margin <= 99)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
