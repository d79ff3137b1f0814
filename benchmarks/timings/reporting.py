"""The size of a report and the time that ``epfd report`` takes, against 5 MB and 15 s for 1000 trials.

    python benchmarks/timings/reporting.py [--trials 1000] [--scenarios quickstart three-systems] [--workers N]

Each scenario is simulated first, which is not timed. The time is that of the whole command, from a new interpreter.
The exit status is 1 if a limit is missed.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import epfd

LIMIT_MB, LIMIT_S = 5, 15


def measure(result: Path) -> tuple[float, float]:
    """Megabytes and seconds."""
    page, began = result.with_suffix(".html"), time.perf_counter()
    subprocess.run([sys.executable, "-m", "epfd", "report", result, "-o", page], check=True, stdout=subprocess.DEVNULL)
    return page.stat().st_size / 1e6, time.perf_counter() - began


def main() -> int:
    """Print one line for each scenario."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=1000)
    parser.add_argument("--scenarios", nargs="+", default=["quickstart", "three-systems"])
    parser.add_argument("--workers", type=int, help="for the simulation; all cores by default")
    options, missed = parser.parse_args(), False
    print(f"{'scenario':16} trials  cells  systems     MB       s  under {LIMIT_MB} MB and {LIMIT_S} s")
    for name in options.scenarios:
        scenario = epfd.load_scenario(name, {"simulation.trials": options.trials})
        with tempfile.TemporaryDirectory() as folder:
            result = epfd.run(scenario, Path(folder, "result.h5"), workers=options.workers)
            size_mb, seconds = measure(result.path)
            shape = f"{result.trials:6}  {len(result.cells):5}  {len(scenario.systems):7}"
        met = size_mb < LIMIT_MB and seconds < LIMIT_S
        missed |= not met
        print(f"{name:16} {shape}  {size_mb:5.2f}  {seconds:6.1f}  {'yes' if met else 'NO'}", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
