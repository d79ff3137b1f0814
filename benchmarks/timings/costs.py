"""What patterns, beams and size cost, in trials of the reference workload."""

import tempfile
import time

import workloads
from timing import EPFD, Workload, note, target, watch, whole_run

# Each with a change that gives another antenna of its kind, which shares the compiled code but no table.
_WIDE = {"F.1336 sector": {"gmax_dbi": 16}, "M.2101 8 × 8": {"rows": 7}}


def patterns() -> None:
    """The station antennas that are hardest for the kernel."""
    print("Cost in reference trials, one core")
    for antenna, change in _WIDE.items():  # only to compile, which is done once for an installation
        Workload(workloads.receiving(workloads.NOT_ROUND[antenna] | change))
    for name, timing in (("1 s steps", {}), ("continuous", workloads.CONTINUOUS)):
        reference = Workload(timing)
        for antenna, changes in workloads.RIPPLED.items():
            cost = Workload(timing, changes).cost(reference, 15)
            target(f"{antenna}, {name}", f"{cost:.2f}", "at most 2", cost <= 2)
        for antenna in _WIDE:
            began = time.perf_counter()
            workload = Workload(timing, workloads.receiving(workloads.NOT_ROUND[antenna]))
            ready_s, cost = time.perf_counter() - began, workload.cost(reference, 5)
            target(f"{antenna}, {name}", f"{cost:.2f}", "at most 5", cost <= 5)
            target("  preparation and the first trial", f"{ready_s:.1f} s", "under 2 s", ready_s < 2)


def features() -> None:
    """Every pattern at either end, and steered beams."""
    print("Cost in reference trials, one core")
    reference = Workload()
    cases = {f"receiving, {name}": workloads.receiving(each) for name, each in workloads.ROUND.items()}
    for name, antenna in (workloads.ROUND | workloads.NOT_ROUND).items():
        cases[f"transmitting, {name}"] = workloads.transmitting(antenna)
    cases["8 S.1528 beams and both cones"] = workloads.BEAMS_AND_CONES
    for name, changes in cases.items():
        note(name, f"{Workload(changes).cost(reference, 7):.2f}")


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
