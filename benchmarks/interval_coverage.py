"""How often the 95 % intervals hold the long-run value.

    python benchmarks/interval_coverage.py [--seeds 200] [--trials 5 30 100 auto] [--set KEY=VALUE]...

Exit status 1 if a share for 30 trials or more, or for "auto", is outside 90 to 99 %.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

import epfd
from epfd.scenario.overrides import parse_assignments, parse_value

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


def held_percent(runs: list[dict], truth: dict, figure: str) -> float:
    """The share of the runs whose interval of this figure holds its long-run value."""
    return 100 * statistics.mean(low <= truth[figure] <= high for low, high in (run[FIGURES[figure]] for run in runs))


def main() -> int:
    """Print one line for each trial count."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, default=200)
    parser.add_argument("--trials", nargs="+", type=parse_value, default=[5, 30, 100, "auto"])
    parser.add_argument("--long-run", type=int, default=20_000, help="trials behind the long-run value")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
    options = parser.parse_args()
    overrides, missed = parse_assignments(options.set), False
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "scenario.toml").write_text(SCENARIO)
        truth = summary(folder, overrides, options.long_run, options.seeds)
        print(f"long run: loss {truth['data_loss_percent']:.3f} %, margin {truth['margin_db']:+.3f} dB")
        print("trials  median trials  loss held  margin held")
        for trials in options.trials:
            runs = [summary(folder, overrides, trials, seed) for seed in range(options.seeds)]
            loss, margin = (held_percent(runs, truth, figure) for figure in FIGURES)
            median = statistics.median(run["trials"] for run in runs)
            print(f"{trials:>6}  {median:13g}  {loss:7.1f} %  {margin:9.1f} %", flush=True)
            missed |= median >= 30 and not (90 <= loss <= 99 and 90 <= margin <= 99)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
