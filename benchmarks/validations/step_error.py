"""What a time step of 1 s does to the 98 % level, for a 100 m dish at Effelsberg.

    python benchmarks/validations/step_error.py [--trials 100] [--step-s 1]

Both runs of a row have the same start times and pointings. It prints the table of docs/background/time-step.md.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np

import epfd

CASES = [("starlink-gen1", band) for band in ("151", "1413", "4995", "10650", "43000")] + [("oneweb", "10650")]


def values_dbw_m2(folder: Path, constellation: str, band: str, trials: int, step_s: float | str) -> np.ndarray:
    """Every trial of every cell. With no elevation limit, all have the same weight."""
    overrides = {
        "systems.starlink.preset": constellation,
        "band.preset": f"{band}-continuum",
        "station.min_elevation_deg": 0,
        "simulation.trials": trials,
        "simulation.time_step_s": step_s,
    }
    return epfd.run(epfd.load_scenario("quickstart", overrides), folder / "result.h5", force=True).epfd_0dbi()


def main() -> None:
    """Print one row for each case."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=100)
    parser.add_argument("--step-s", type=float, default=1.0)
    options = parser.parse_args()
    print("| Constellation | MHz | 98 % level with the step, less the true one | A true loss of 2 % reads as |")
    print("|---|---|---|---|")
    with tempfile.TemporaryDirectory() as name:
        for constellation, band in CASES:
            exact, stepped = (
                values_dbw_m2(Path(name), constellation, band, options.trials, step_s)
                for step_s in ("continuous", options.step_s)
            )
            level = np.quantile(exact, 0.98)
            error_db, loss_percent = np.quantile(stepped, 0.98) - level, 100 * np.mean(stepped > level)
            print(f"| `{constellation}` | {band} | {error_db:+.1f} dB | {loss_percent:.1f} % |", flush=True)


if __name__ == "__main__":
    main()
