"""Speed-up, error and memory beside the peer."""

import tempfile
import time
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import numpy as np
import peer
import workloads
from timing import Watched, additional_trial_s, note, target

from epfd.simulation.observation import draw_observation
from epfd.simulation.study import prepare
from epfd.simulation.trial import run_trial

CELLS = 2334
ROUNDS = 3
AVX2 = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": "+avx2,+fma,+bmi,+bmi2"}


class Round(NamedTuple):
    """The peer on one trial, and then the engine on many."""

    peer_s: float
    propagation_s: float
    differences_db: np.ndarray
    fast_s: float
    run: Watched


def one_round(changes: dict, index: int, cells: int, trials: int) -> Round:
    """The peer takes so many cells of trial ``index``, and its time is scaled to all."""
    with tempfile.TemporaryDirectory() as folder:
        tle, shells = Path(folder, "elements.tle"), prepare(workloads.scenario(changes)).header
        peer.write_tle(shells.systems[0].elements, tle)
        scenario = workloads.scenario(changes, {f"{workloads.SYSTEM}.elements": str(tle), "simulation.window_days": 1})
        ours = run_trial(prepare(scenario), index)
        chosen = np.linspace(0, CELLS - 1, cells).round().astype(int)
        theirs = peer.trial(scenario, tle, ours.start_s, ours.longitude_deg[chosen], ours.latitude_deg[chosen])
    differences_db = np.abs(10 * np.log10(ours.epfd_w_m2[0, chosen]) - theirs.epfd_0dbi)
    peer_s = theirs.propagation_s + CELLS * theirs.per_cell_s
    return Round(peer_s, theirs.propagation_s, differences_db, *additional_trial_s(changes, trials))


def speed_up(name: str, changes: dict, cells: int, trials: int, least: int) -> list[Round]:
    """The two take turns, so that a machine whose speed drifts favours neither."""
    print(f"{name}, all cores, mean of {ROUNDS} rounds")
    rounds = [one_round(changes, index, cells, trials) for index in range(ROUNDS)]
    peer_s, fast_s = mean(each.peer_s for each in rounds), mean(each.fast_s for each in rounds)
    note("peer, a trial" + (f" (scaled from {cells} cells)" if cells < CELLS else ""), f"{peer_s:.2f} s")
    note("  of which propagation", f"{mean(each.propagation_s for each in rounds):.2f} s")
    note("fast, an additional trial", f"{1e3 * fast_s:.2f} ms")
    target(f"speed-up, {name}", f"{peer_s / fast_s:.0f}", f"at least {least}", peer_s >= least * fast_s)
    note("  round by round", ", ".join(f"{each.peer_s / each.fast_s:.0f}" for each in rounds))
    differences = np.concatenate([each.differences_db for each in rounds])
    note("fast against the peer: median, worst", f"{np.median(differences):.4f}, {differences.max():.3f} dB")
    return rounds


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


def reference(cells: int) -> float:
    """The reference workload. Returns the peer's time for a trial."""
    rounds = speed_up("Reference workload", {}, cells, 1000, 7000)
    run = max((each.run for each in rounds), key=lambda each: each.peak_mb)
    note("whole command, 1000 trials", f"{mean(each.run.seconds for each in rounds):.1f} s")
    target("peak memory of any process", f"{run.peak_mb:.0f} MB", "under 1000 MB", run.peak_mb < 1000)
    fifth = len(run.history_mb) // 5
    early, late = (max(run.history_mb[part * fifth : (part + 1) * fifth]) for part in (1, 3))
    target("memory early and late in the run", f"{early:.0f}, {late:.0f} MB", "no growth", late < 1.03 * early)
    against_direct(cells)
    peer_s = mean(each.peer_s for each in rounds)
    for name, changes, environment in (("continuous time", workloads.CONTINUOUS, {}), ("compiled for AVX2", {}, AVX2)):
        fast_s = additional_trial_s(changes, 1000, **environment)[0]
        figure = f"{1e3 * fast_s:.2f} ms, {peer_s / fast_s:.0f}"
        target(f"{name}: a trial, speed-up", figure, "at least 7000", peer_s >= 7000 * fast_s)
    return peer_s


def sparse() -> None:
    """Few satellites, where the cost for each cell is all that is left."""
    for name, changes in workloads.SPARSE.items():
        speed_up(name, changes, CELLS, 1500, 300)
