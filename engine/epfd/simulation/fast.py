"""``method = "fast"``: passes become weighted arcs, and the kernel sums them for every pointing."""

from functools import cached_property

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.emission.draws import Draws
from epfd.kernel.arcs import NODES, through_nodes
from epfd.kernel.ordering import compact_order
from epfd.kernel.shaped import ShapedReceiver, add_shaped_sums
from epfd.kernel.tree import grow
from epfd.kernel.walk import Receiver, add_sums
from epfd.simulation.observation import Observation, Sums
from epfd.simulation.passes import find_passes
from epfd.simulation.study import Constellation
from epfd.simulation.weighting import Weighted, weigh
from epfd.simulation.zones import Zone, without_outer_cone


def integrate(observation: Observation, constellation: Constellation) -> Sums:
    """The mean over the integration."""
    receivers, duration_s = observation.study.receivers, observation.study.settings.integration_s
    epfd, silenced_s, visible_s = np.zeros(len(observation.pointings)), np.zeros(len(observation.pointings)), 0.0
    for passes in find_passes(observation, constellation):
        for stretches in weigh(observation, constellation, passes):
            sky = _Sky(observation, stretches)
            epfd += _epfd(sky, constellation.zones, passes.draws)
            visible_s += float(stretches.share.sum()) * duration_s
            if constellation.silent_deg:
                time_s = np.repeat(stretches.share * duration_s, len(NODES)).reshape(-1, len(NODES))
                sky.add(time_s, receivers.of_cone(constellation.silent_deg), silenced_s)
    return Sums(epfd, visible_s, silenced_s)


class _Sky:
    """A batch of stretches in the held frame, to be summed with one set of weights after another."""

    def __init__(self, observation: Observation, stretches: Weighted) -> None:
        self.observation, self.stretches = observation, stretches
        self._direction = observation.held(stretches.position_m, stretches.time_s)

    def add(self, weight: Floats, pattern: Receiver | ShapedReceiver, sums: Floats) -> None:
        """Add weight (stretch, node) × gain to the sum of each pointing."""
        arcs, pointings = through_nodes(self._direction, weight, self.stretches.samples), self.observation.pointings
        if isinstance(pattern, Receiver):
            add_sums(arcs, grow(arcs, self._order), pattern, pointings, sums)
        else:
            zenith = through_nodes(self.observation.held_zenith(self.stretches.time_s), weight, arcs.samples)
            add_shaped_sums(arcs, zenith, pattern, pointings, sums)

    def add_zones(self, share: Floats, zones: tuple[Zone, ...], draws: Draws, sums: Floats) -> None:
        """Add equation (2), with each stretch standing for this share of the integration."""
        for zone in zones:
            weight = share[:, None] * self.stretches.pfd_w_m2[:, zone.beam_set]
            if zone.tolerance_db:
                weight *= draws.factors("receive tolerance", zone.tolerance_db)[self.stretches.satellite, None]
            self.add(weight, self.observation.study.receivers.of_zone(zone), sums)

    @cached_property
    def _order(self) -> Ints:
        return compact_order(self._direction)


def _epfd(sky: _Sky, zones: tuple[Zone, ...], draws: Draws) -> Floats:
    """One batch's sum. It starts from zero, because the kernel's tolerances are shares of the sum so far."""
    sums, share, pfd = np.zeros(len(sky.observation.pointings)), sky.stretches.share, sky.stretches.pfd_w_m2
    if pfd.shape[1] == 1:
        sky.add_zones(share, zones, draws, sums)
        return sums
    # Only the few stretches on which an outer cone moves a beam need a zone for that cone.
    moved = np.einsum("sn->s", np.abs(pfd[:, 0] - pfd[:, 1])) > 0
    sky.add_zones(share * ~moved, without_outer_cone(zones), draws, sums)
    if moved.any():
        _Sky(sky.observation, sky.stretches.take(np.flatnonzero(moved))).add_zones(share[moved], zones, draws, sums)
    return sums
