"""Time the element readers in every format: python benchmarks/timings/reading.py [--sets 30000]

The targets are 30 000 sets in under 3 s, and ten times as many in about ten times as long.
"""

import argparse
import runpy
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from epfd.orbits.readers import read_elements

ELEMENT_FILES = runpy.run_path(str(Path(__file__).parents[2] / "tests" / "helpers" / "element_files.py"))


def reading_time_s(path: Path, count: int, repeats: int) -> float:
    """The shortest of several readings."""
    times_s = []
    for _ in range(repeats):
        start_s = time.perf_counter()
        elements = read_elements(path)
        times_s.append(time.perf_counter() - start_s)
        if len(elements) != count:
            raise SystemExit(f"{path.name}: read {len(elements)} sets of {count}")
    return min(times_s)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the element readers in every format.")
    parser.add_argument("--sets", type=int, default=30_000, help="in the smaller file; TLE allows up to 33 999")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    counts = (options.sets, 10 * options.sets)
    sets = ELEMENT_FILES["fleet"](counts[1])
    print(f"| Format | {counts[0]} sets | {counts[1]} sets | Ratio |\n|---|---|---|---|")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "elements"
        for name, write in ELEMENT_FILES["WRITERS"].items():
            times_s = []
            for count in counts:
                path.write_text(write(sets[:count]), encoding="utf-8")
                times_s.append(reading_time_s(path, count, options.repeats))
            small_s, large_s = times_s
            print(f"| {name.upper()} | {small_s:.2f} s | {large_s:.2f} s | {large_s / small_s:.1f} |", flush=True)


if __name__ == "__main__":
    main()
