"""``method = "fast"``: passes become weighted arcs, and the kernel sums them for every pointing."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from epfd.arrays import Floats, Ints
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
        for stretches, zones in _with_zones(weigh(observation, constellation, passes), constellation.zones):
            sky = _Sky(observation, stretches)
            for zone in zones:
                share = stretches.share
                if zone.tolerance_db:
                    share = share * passes.draws.factors("receive tolerance", zone.tolerance_db)[stretches.satellite]
                sky.add(share[:, None] * stretches.pfd_w_m2[:, zone.beam_set], receivers.of_zone(zone), epfd)
            visible_s += float(stretches.share.sum()) * duration_s
            if constellation.silent_deg:
                time_s = np.outer(stretches.share * duration_s, np.ones(len(NODES)))
                sky.add(time_s, receivers.of_cone(constellation.silent_deg), silenced_s)
    return Sums(epfd, visible_s, silenced_s)


def _with_zones(batches: Iterator[Weighted], zones: tuple[Zone, ...]) -> Iterator[tuple[Weighted, tuple[Zone, ...]]]:
    """Only the few stretches on which an outer cone moves a beam need a zone for it."""
    for batch in batches:
        if batch.pfd_w_m2.shape[1] == 1:
            yield batch, zones
            continue
        moved = np.any(batch.pfd_w_m2[:, 0] != batch.pfd_w_m2[:, 1], axis=1)
        for chosen, own_zones in ((~moved, without_outer_cone(zones)), (moved, zones)):
            if chosen.any():
                yield batch.take(np.flatnonzero(chosen)), own_zones


class _Sky:
    """A batch of stretches in the held frame, to be summed with one set of weights after another."""

    def __init__(self, observation: Observation, stretches: Weighted) -> None:
        self._observation, self._stretches = observation, stretches
        self._direction = observation.held(stretches.position_m, stretches.time_s)

    def add(self, weight: Floats, pattern: Receiver | ShapedReceiver, sums: Floats) -> None:
        """Add weight (stretch, node) × gain to the sum of each pointing."""
        arcs, pointings = through_nodes(self._direction, weight, self._stretches.samples), self._observation.pointings
        if isinstance(pattern, Receiver):
            add_sums(arcs, grow(arcs, self._order), pattern, pointings, sums)
        else:
            zenith = through_nodes(self._observation.held_zenith(self._stretches.time_s), weight, arcs.samples)
            add_shaped_sums(arcs, zenith, pattern, pointings, sums)

    @cached_property
    def _order(self) -> Ints:
        return compact_order(self._direction)
