"""What writing, finishing and summarising a result cost, for each trial and in memory.

    python benchmarks/timings/storing.py [--trials 100 1000 10000]

The trials are random numbers on the 2334 cells, so no time goes to the kernel.
"""

import argparse
import tempfile
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from resource import RUSAGE_SELF, getrusage

import numpy as np

import epfd
from epfd.running.finishing import finish
from epfd.simulation.records import Header, Trial
from epfd.simulation.study import prepare
from epfd.store.rows import Rows
from epfd.store.writer import Writer

BATCH = 10


def seconds_to_write(writer: Writer, trials: int) -> float:
    """Without the time that making the numbers takes."""
    random, cells, seconds = np.random.default_rng(0), len(writer.header.cells), 0.0
    trial = Trial(0, 0.0, random.random(cells), random.random(cells), np.empty(0), np.ones(1), np.zeros(1))
    for first in range(0, trials, BATCH):
        indices = range(first, min(first + BATCH, trials))
        batch = [replace(trial, index=index, epfd_w_m2=random.lognormal(-43, 0.7, (1, cells))) for index in indices]
        began = time.perf_counter()
        writer.append(Rows.of(batch))
        writer.commit_if_due()
        seconds += time.perf_counter() - began
    return seconds


def measure(path: Path, header: Header, trials: int) -> list[float]:
    """Seconds to write, to finish, and to open and summarise."""
    with closing(Writer(path, header, trials)) as writer:
        writing_s, written = seconds_to_write(writer, trials), time.perf_counter()
        finish(writer, complete=True)
    finished = time.perf_counter()
    epfd.open_result(path).summary()
    return [writing_s, finished - written, time.perf_counter() - finished]


def main() -> None:
    """Print one line for each trial count."""
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", nargs="+", type=int, default=[100, 1000, 10_000])
    counts, header = sorted(parser.parse_args().trials), prepare(epfd.load_scenario("quickstart")).header
    print("trials  ms a trial: write  finish  summary  peak MB")
    with tempfile.TemporaryDirectory() as folder:
        for trials in counts:
            write, finish, summary = (1e3 * each / trials for each in measure(Path(folder, "r.h5"), header, trials))
            peak_mb = getrusage(RUSAGE_SELF).ru_maxrss / 1024
            print(f"{trials:6}  {write:17.3f}  {finish:6.3f}  {summary:7.3f}  {peak_mb:7.0f}")


if __name__ == "__main__":
    main()
