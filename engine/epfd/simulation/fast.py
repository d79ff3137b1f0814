"""``method = "fast"``: passes become weighted arcs, and the kernel sums them for every pointing."""

from collections.abc import Callable

import numpy as np

from epfd.arrays import Floats
from epfd.emission.draws import Draws
from epfd.kernel.arcs import NODES
from epfd.simulation.observation import Observation, Sums
from epfd.simulation.passes import find_passes
from epfd.simulation.study import Constellation
from epfd.simulation.summing import HeldStretches
from epfd.simulation.weighting import Weighted, weigh
from epfd.simulation.zones import Zone, without_outer_cone


def integrate(
    observation: Observation, constellation: Constellation, keep: Callable[[Weighted, Draws], None] | None = None
) -> Sums:
    """The mean over the integration. ``keep`` is given every batch of stretches, for statistics that need more."""
    receivers, duration_s = observation.study.receivers, observation.study.settings.integration_s
    epfd, silenced_s, visible_s = np.zeros(len(observation.pointings)), np.zeros(len(observation.pointings)), 0.0
    for passes in find_passes(observation, constellation):
        for stretches in weigh(observation, constellation, passes):
            if keep:
                keep(stretches, passes.draws)
            batch = HeldStretches(observation, stretches)
            epfd += _epfd(batch, constellation, passes.draws)
            visible_s += float(stretches.share.sum()) * duration_s
            if constellation.silent_deg:
                time_s = np.repeat(stretches.share * duration_s, len(NODES)).reshape(-1, len(NODES))
                batch.add(time_s, receivers.of_cone(constellation.silent_deg), silenced_s)
    return Sums(epfd, visible_s, silenced_s)


def _epfd(batch: HeldStretches, constellation: Constellation, draws: Draws) -> Floats:
    """One batch's sum. It starts from zero, because the kernel's tolerances are shares of the sum so far."""
    sums, share, pfd = np.zeros(len(batch.observation.pointings)), batch.stretches.share, batch.stretches.pfd_w_m2
    zones, jumps = constellation.zones, bool(constellation.source.model.dwell_s)

    def add(part: HeldStretches, share: Floats, zones: tuple[Zone, ...]) -> None:
        """Add the epfd at 0 dBi, with each stretch standing for this share of the integration."""
        for zone in zones:
            weight = share[:, None] * part.stretches.pfd_w_m2[:, zone.beam_set]
            if zone.tolerance_db:
                weight *= draws.factors("receive tolerance", zone.tolerance_db)[part.stretches.satellite, None]
            part.add(weight, part.observation.study.receivers.of_zone(zone), sums, jumps=jumps)

    if pfd.shape[1] == 1:
        add(batch, share, zones)
        return sums
    # Only the few stretches on which an outer cone moves a beam need a zone for that cone.
    moved = np.einsum("sn->s", np.abs(pfd[:, 0] - pfd[:, 1])) > 0
    add(batch, share * ~moved, without_outer_cone(zones))
    if moved.any():
        add(HeldStretches(batch.observation, batch.stretches.take(np.flatnonzero(moved))), share[moved], zones)
    return sums
