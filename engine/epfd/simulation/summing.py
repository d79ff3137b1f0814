"""One batch of stretches, summed for every pointing by the quickest of the kernel's methods that is accurate enough.

The choice depends only on the batch, so every worker and every resumed run makes the same one.
"""

from functools import cached_property

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.constants import EARTH_RATE_RAD_S
from epfd.kernel.arcs import NODES, Arcs, through_nodes
from epfd.kernel.mesh.sixteen import in_lanes
from epfd.kernel.mesh.sums import mesh_sums, near_part
from epfd.kernel.shaped import add_shaped_sums
from epfd.kernel.tree.groups import grow
from epfd.kernel.tree.ordering import compact_order
from epfd.kernel.tree.walk import add_sums
from epfd.simulation.observation import Observation
from epfd.simulation.receivers import NotRound, Round
from epfd.simulation.resolution import MANY_POINTINGS, is_crowded
from epfd.simulation.study import Study
from epfd.simulation.weighting import Weighted

_FEWEST_SATELLITES = 100  # in sight. With fewer, the mesh would usually decline after its work was done
_FEWEST_POINTINGS_NOT_ROUND = 50
_CHECKED_POINTINGS = 6  # for a pattern that is not round, so many of the mesh's sums are compared with exact ones
_CHECK_TOLERANCE = 1e-3


def rehearse(study: Study) -> None:
    """Sum one made-up arc, so that the code which a trial needs last is compiled while another process starts it."""
    system = max(study.constellations, key=lambda each: len(each.fleet))
    pattern = study.receivers.of_zone(system.zones[0]) if system.zones else None
    if not isinstance(pattern, Round) or study.settings.method == "direct":
        return
    direction, pointings = np.ones((1, len(NODES), 3)), np.array([[0.0, 0.0, 1.0]])
    arcs = through_nodes(direction, np.ones((1, len(NODES))), np.ones(1, dtype=np.int64))
    if is_crowded(study, system) and not system.source.model.dwell_s:
        near_part(arcs, in_lanes(arcs), pattern.for_mesh(_lowest_angle(study)), pointings)
    else:
        add_sums(arcs, grow(arcs, np.zeros(1, dtype=np.int64)), pattern.for_tree, pointings, np.zeros(1))


def _lowest_angle(study: Study) -> float:
    """The lowest elevation in the held frame. While the antenna tracks, the horizon turns in that frame."""
    tracking = study.header.cells.frame == "equatorial"
    return -min(EARTH_RATE_RAD_S * study.settings.integration_s, np.pi / 2) if tracking else 0.0


class HeldStretches:
    """Stretches in the held frame, to be summed with one set of weights after another."""

    def __init__(self, observation: Observation, stretches: Weighted) -> None:
        self.observation, self.stretches = observation, stretches
        self._direction = observation.held(stretches.position_m, stretches.time_s)
        self._tracking = observation.study.header.cells.frame == "equatorial"

    def add(self, weight: Floats, pattern: Round | NotRound, sums: Floats, *, jumps: bool = False) -> None:
        """Add weight (stretch, node) × gain to the sum of each pointing. Tolerances are shares of the new sums.

        ``jumps`` says that the weight jumps every few stretches, as with steered beams. The tree is then the quicker.
        """
        arcs = through_nodes(self._direction, weight, self.stretches.samples)
        if isinstance(pattern, Round):
            self._add_round(arcs, pattern, sums, jumps)
        else:
            self._add_not_round(arcs, pattern, sums)

    def _add_round(self, arcs: Arcs, pattern: Round, sums: Floats, jumps: bool) -> None:
        pointings = self.observation.pointings
        if len(pointings) >= MANY_POINTINGS and self._is_dense and not jumps:
            found = mesh_sums(arcs, pattern.for_mesh(_lowest_angle(self.observation.study)), pointings, sums)
            if found is not None:
                sums += found
                return
        add_sums(arcs, grow(arcs, self._order), pattern.for_tree, pointings, sums)

    def _add_not_round(self, arcs: Arcs, pattern: NotRound, sums: Floats) -> None:
        pointings, times_s = self.observation.pointings, self.stretches.time_s
        zenith = through_nodes(self.observation.held_zenith(times_s), np.ones(times_s.shape), arcs.samples)
        worth_trying = len(pointings) >= _FEWEST_POINTINGS_NOT_ROUND and pattern.fits_mesh and not self._tracking
        if (
            worth_trying
            and self._is_dense
            and (found := mesh_sums(arcs, pattern.for_mesh, pointings, sums)) is not None
        ):
            chosen = np.linspace(0, len(pointings) - 1, _CHECKED_POINTINGS).astype(np.int64)
            exact = sums[chosen]
            add_shaped_sums(arcs, zenith, pattern.exact, pointings[chosen], exact)
            if np.all(np.abs((sums + found)[chosen] - exact) <= _CHECK_TOLERANCE * exact):
                sums += found
                return
        add_shaped_sums(arcs, zenith, pattern.exact, pointings, sums)

    @cached_property
    def _is_dense(self) -> bool:
        return bool(np.count_nonzero(np.bincount(self.stretches.satellite)) >= _FEWEST_SATELLITES)

    @cached_property
    def _order(self) -> Ints:
        return compact_order(self._direction)
