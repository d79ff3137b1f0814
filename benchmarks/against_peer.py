"""Speed-up, error and memory beside the peer."""

import tempfile
import time
from pathlib import Path

import numpy as np
import peer
import workloads
from timing import additional_trial_s, note, target

from epfd.simulation.observation import draw_observation
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial

CELLS = 2334
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2"}


def peer_trial_s(changes: dict, cells: int) -> float:
    """Time the peer on so many cells of the first trial, scaled to all, and print how far our values are from its."""
    with tempfile.TemporaryDirectory() as folder:
        tle, shells = Path(folder, "elements.tle"), prepare(workloads.scenario(changes)).header
        peer.write_tle(shells.systems[0].elements, tle)
        same = {f"{workloads.SYSTEM}.elements": str(tle), "simulation.window_days": 1}
        scenario = workloads.scenario(changes, same)
        ours = run_trial(prepare(scenario), 0)
        chosen = np.linspace(0, CELLS - 1, cells).round().astype(int)
        theirs = peer.trial(scenario, tle, ours.start_s, ours.longitude_deg[chosen], ours.latitude_deg[chosen])
    seconds = theirs.propagation_s + CELLS * theirs.per_cell_s
    note("peer, a trial" + (f" (scaled from {cells} cells)" if cells < CELLS else ""), f"{seconds:.2f} s")
    note("  of which propagation", f"{theirs.propagation_s:.2f} s")
    differences = np.abs(10 * np.log10(ours.epfd_w_m2[0, chosen]) - theirs.epfd_0dbi)
    note("fast against the peer: median, worst", f"{np.median(differences):.4f}, {differences.max():.3f} dB")
    return seconds


def against_direct(cells: int) -> None:
    """The plain sum at some of the first trial's pointings."""
    seen = draw_observation(prepare(workloads.scenario()), 0)
    pointings = np.column_stack([seen.longitude_deg, seen.latitude_deg])
    fast = run_trial(seen.study, 0).epfd_w_m2[0]
    chosen, seconds = np.linspace(0, CELLS - 1, cells).round().astype(int), []
    for some in (chosen[:1], chosen):
        listed = {"sky.directions": pointings[some].tolist(), "simulation.method": "direct"}
        study, began = prepare(workloads.scenario(listed)), time.perf_counter()
        direct = run_trial(study, 0).epfd_w_m2[0]
        seconds.append(time.perf_counter() - began)
    whole_s = seconds[0] + (seconds[1] - seconds[0]) * (CELLS - 1) / (cells - 1)
    note("direct, a trial on one core" + (" (scaled)" if cells < CELLS else ""), f"{whole_s:.1f} s")
    errors = np.abs(10 * np.log10(fast[chosen] / direct))
    most, worst = np.quantile(errors, 0.99), errors.max()
    target(
        "fast against direct: 99 %, worst", f"{most:.4f}, {worst:.4f} dB", "0.01, 0.1 dB", most <= 0.01 and worst <= 0.1
    )


def reference(cells: int) -> None:
    """The reference workload."""
    print("Reference workload, all cores")
    peer_s = peer_trial_s({}, cells)
    fast_s, run = additional_trial_s({}, 1500)
    note("fast, an additional trial", f"{1e3 * fast_s:.1f} ms")
    target("speed-up", f"{peer_s / fast_s:.0f}", "at least 3000", peer_s >= 3000 * fast_s)
    note("whole command, 1500 trials", f"{run.seconds:.1f} s")
    target("peak memory of any process", f"{run.peak_mb:.0f} MB", "under 1000 MB", run.peak_mb < 1000)
    fifth = len(run.history_mb) // 5
    early, late = (max(run.history_mb[part * fifth : (part + 1) * fifth]) for part in (1, 3))
    target("memory early and late in the run", f"{early:.0f}, {late:.0f} MB", "no growth", late < 1.03 * early)
    continuous_s = additional_trial_s(workloads.CONTINUOUS, 1000)[0]
    note("continuous time, an additional trial", f"{1e3 * continuous_s:.1f} ms")
    target("  in stepped trials", f"{continuous_s / fast_s:.2f}", "at most 1.5", continuous_s <= 1.5 * fast_s)
    avx2_s = additional_trial_s({}, 750, **AVX2)[0]
    note("compiled for AVX2: a trial, speed-up", f"{1e3 * avx2_s:.1f} ms, {peer_s / avx2_s:.0f}")
    against_direct(cells)


def sparse() -> None:
    """Few satellites, where the cost for each cell is all that is left."""
    for name, changes in workloads.SPARSE.items():
        print(f"{name}, all cores")
        peer_s, fast_s = peer_trial_s(changes, CELLS), additional_trial_s(changes, 5000)[0]
        note("fast, an additional trial", f"{1e3 * fast_s:.2f} ms")
        target(f"speed-up for {name}", f"{peer_s / fast_s:.0f}", "at least 300", peer_s >= 300 * fast_s)
