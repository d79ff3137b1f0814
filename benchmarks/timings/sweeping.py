"""The cost of a sweep over power against one run, and two workers against one.

    python benchmarks/timings/sweeping.py [--trials 500] [--scaling-trials 2000] [--repeats 1]

Each figure is the shortest wall time of the whole command on the quickstart, start-up included. Exit status 1 if the
sweep costs 1.5 runs or more, or two workers are less than 1.7 times as fast as one.
"""

import argparse
import subprocess
import sys
import tempfile
import time

TEN_POWERS = "--vary=systems.starlink.emission.eirp_dbw=-90:-81:1"


def seconds(repeats: int, command: str, trials: int, *options: str) -> float:
    """Of one command, each time into an empty folder."""
    words, times = [sys.executable, "-m", "epfd", command, "quickstart", f"--set=simulation.trials={trials}"], []
    for _ in range(repeats):
        with tempfile.TemporaryDirectory() as folder:
            began = time.perf_counter()
            subprocess.run([*words, *options], cwd=folder, check=True, capture_output=True)
            times.append(time.perf_counter() - began)
    return min(times)


def main() -> int:
    """Print the two comparisons."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=500)
    parser.add_argument("--scaling-trials", type=int, default=2000, help="for two workers against one")
    parser.add_argument("--repeats", type=int, default=1)
    options = parser.parse_args()
    seconds(1, "run", 1)  # compiles
    run_s = seconds(options.repeats, "run", options.trials)
    sweep_s = seconds(options.repeats, "sweep", options.trials, TEN_POWERS)
    print(f"{options.trials} trials: one run {run_s:.1f} s, ten powers {sweep_s:.1f} s: {sweep_s / run_s:.2f} runs")
    one_s, two_s = (seconds(options.repeats, "run", options.scaling_trials, f"--workers={count}") for count in (1, 2))
    print(f"{options.scaling_trials} trials: one worker {one_s:.1f} s, two {two_s:.1f} s: {one_s / two_s:.2f} times")
    return int(sweep_s >= 1.5 * run_s or one_s < 1.7 * two_s)


if __name__ == "__main__":
    sys.exit(main())
