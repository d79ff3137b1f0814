"""Where a reference trial's time goes."""

import cProfile
import pstats

import workloads
from timing import Workload

TRIALS = 60
STAGES = {
    "screening and tracks": ("candidates", "fit_tracks"),
    "passes and weights": ("above_horizon", "weigh"),
    "arcs": ("through_nodes",),
    "far part: onto the mesh": ("spread",),
    "far part: convolving, reading off": ("convolve", "values_at"),
    "near part": ("near_part",),
    "whole trial": ("run_trial",),
}


def stage_ms(workload: Workload) -> dict[str, float]:
    """For each trial."""
    with cProfile.Profile() as profiler:
        for index in range(TRIALS):
            workload.seconds(index)
    seconds = {name: row[3] for (path, _, name), row in pstats.Stats(profiler).stats.items() if "epfd" in path}
    return {stage: 1e3 * sum(seconds[name] for name in names) / TRIALS for stage, names in STAGES.items()}


def profile() -> None:
    """Print one line for each stage."""
    print("A reference trial on one core")
    stepped, continuous = stage_ms(Workload()), stage_ms(Workload(workloads.CONTINUOUS))
    print(f"  {'ms':<36}{'stepped':>9}{'continuous':>12}")
    for stage, ms in stepped.items():
        print(f"  {stage:<36}{ms:9.1f}{continuous[stage]:12.1f}", flush=True)
