"""What patterns, beams and size cost, in trials of the reference workload; and the time to start."""

import sys
import tempfile

import workloads
from timing import Workload, note, target, watch, whole_run

EPFD = [sys.executable, "-m", "epfd"]


def features() -> None:
    """Each pattern at either end, and steered beams."""
    print("Cost in reference trials, one core")
    reference = Workload()
    cases = {f"receiving, {name}": workloads.receiving(each) for name, each in workloads.ROUND.items()}
    for name, antenna in (workloads.ROUND | workloads.NOT_ROUND).items():
        cases[f"transmitting, {name}"] = workloads.transmitting(antenna)
    for name, changes in cases.items():
        cost = Workload(changes).cost(reference, 15)
        target(name, f"{cost:.2f}", "at most 1.5", cost <= 1.5)
    cost = Workload(workloads.BEAMS_AND_CONES).cost(reference, 15)
    target("8 S.1528 beams and both cones", f"{cost:.2f}", "at most 5", cost <= 5)
    for name in ("F.1336 sector", "M.2101 8 × 8"):
        note(f"receiving, {name}", f"{Workload(workloads.receiving(workloads.NOT_ROUND[name])).cost(reference, 1):.0f}")


def scaling() -> None:
    """Growth with satellites, cells and trials. Linear growth is 1."""
    print("Time, as a share of linear growth")
    reference = Workload()
    before, before_factor = reference, 1
    for factor, most_mb in ((10, 1000), (228, 4000)):
        larger, count = Workload(workloads.enlarged(factor)), 4408 * factor
        growth = larger.cost(before, 3) * before_factor / factor
        target(f"{4408 * before_factor} to {count} satellites", f"{growth:.2f}", "at most 1.2", growth <= 1.2)
        note("  a trial on one core", f"{larger.seconds(1):.2f} s")
        peak_mb = whole_run(workloads.enlarged(factor), 4000 // count + 8).peak_mb
        target(f"  peak memory at {count}", f"{peak_mb:.0f} MB", f"under {most_mb} MB", peak_mb < most_mb)
        before, before_factor = larger, factor
    finer = Workload({"sky.rings": 90})
    growth = finer.cost(reference, 9) * len(reference.study.header.cells) / len(finer.study.header.cells)
    target("30 to 90 rings", f"{growth:.2f}", "at most 1.2", growth <= 1.2)

    with tempfile.TemporaryDirectory() as folder:
        words = [*EPFD, "run", "quickstart", "--force", *(f"--set={k}={v}" for k, v in workloads.REFERENCE.items())]
        few, some, many = (watch([*words, f"--set=simulation.trials={n}"], folder) for n in (100, 1000, 10_000))
        summary = watch([*EPFD, "summary", "quickstart.h5"], folder)
    note("100, 1000 and 10 000 trials", f"{few.seconds:.1f}, {some.seconds:.1f}, {many.seconds:.0f} s")
    growth = (many.seconds - some.seconds) / (some.seconds - few.seconds) / 10
    target("an additional trial, after 1000 and before", f"{growth:.2f}", "at most 1.2", growth <= 1.2)
    note("summarising 10 000 trials", f"{summary.seconds:.1f} s")
    target("  its peak memory", f"{summary.peak_mb:.0f} MB", "under 1000 MB", summary.peak_mb < 1000)


def start() -> None:
    """Whole commands, as a user meets them."""
    print("Commands")
    with tempfile.TemporaryDirectory() as folder:
        seconds = min(watch([*EPFD, "--help"], folder).seconds for _ in range(5))
        target("epfd --help", f"{seconds:.2f} s", "within 0.4 s", seconds <= 0.4)
        for name, most_s in (("the quickstart, compiling", 60), ("the quickstart, compiled", 15)):
            seconds = watch([*EPFD, "run", "quickstart", "--force"], folder, NUMBA_CACHE_DIR=folder).seconds
            target(name, f"{seconds:.1f} s", f"within {most_s} s", seconds <= most_s)
