"""Where a reference trial's time goes, and a floor for each stage.

A floor is measured here, and is what the stage could not do without: SGP4 at the nodes of only the satellites that do
rise; one copy of the arrays that a stage writes; and for the sum, the same pointings with a flat pattern, for which the
walk ends at the root.
"""

import cProfile
import pstats
import timeit

import numpy as np
import workloads
from timing import Workload

from epfd.kernel.arcs import through_nodes
from epfd.kernel.tree.groups import grow
from epfd.kernel.tree.ordering import compact_order
from epfd.simulation.observation import draw_observation
from epfd.simulation.passes import find_passes
from epfd.simulation.weighting import weigh

TRIALS = 40
STAGES = {
    "screening and tracks": ("candidates", "fit_tracks"),
    "passes and weights": ("above_horizon", "weigh"),
    "arcs and their tree": ("through_nodes", "compact_order", "grow"),
    "sum for 2334 pointings": ("add_sums",),
    "whole trial": ("run_trial",),
}


def stage_ms(workload: Workload) -> dict[str, float]:
    """For each trial."""
    with cProfile.Profile() as profiler:
        for index in range(TRIALS):
            workload.seconds(index)
    seconds = {name: row[3] for (path, _, name), row in pstats.Stats(profiler).stats.items() if "epfd" in path}
    return {stage: 1e3 * sum(seconds[name] for name in names) / TRIALS for stage, names in STAGES.items()}


def floors_ms(workload: Workload) -> list[float]:
    """In the order of ``STAGES``."""
    seen, (system,) = draw_observation(workload.study, 0), workload.study.constellations
    (passes,) = find_passes(seen, system)
    (stretches,) = weigh(seen, system, passes)
    arcs = through_nodes(stretches.position_m, stretches.pfd_w_m2[:, 0], stretches.samples)
    tree = grow(arcs, compact_order(stretches.position_m))
    risen, nodes = np.unique(stretches.satellite), passes.tracks.powers.shape[1]
    print(f"  {len(risen)} satellites rise, with {stretches.samples.sum()} samples on {len(arcs.samples)} arcs")
    essentials = (
        lambda: system.fleet.propagator.states(risen, seen.start_s + np.linspace(0, 2000, nodes)),
        lambda: [each.copy() for each in stretches],
        lambda: [each.copy() for each in (arcs.middle, arcs.powers, tree.fields, tree.child)],
    )
    floors = [1e3 * min(timeit.repeat(each, number=1, repeat=20)) for each in essentials]
    floors.append(stage_ms(Workload(workloads.receiving({"model": "isotropic"})))["sum for 2334 pointings"])
    return [*floors, sum(floors)]


def profile() -> None:
    """Print one line for each stage."""
    print("A reference trial on one core")
    stepped = Workload()
    floors, continuous = floors_ms(stepped), stage_ms(Workload(workloads.CONTINUOUS))
    print(f"  {'ms':<26}{'stepped':>9}{'continuous':>12}{'floor':>8}")
    for (stage, ms), floor_ms in zip(stage_ms(stepped).items(), floors, strict=True):
        print(f"  {stage:<26}{ms:9.1f}{continuous[stage]:12.1f}{floor_ms:8.2f}", flush=True)
