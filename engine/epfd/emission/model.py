"""What the engine asks of an emission model."""

from abc import ABC, abstractmethod

import numpy as np

from epfd.arrays import Bools, Floats
from epfd.emission.draws import Draws
from epfd.emission.sightings import Sightings


class Model(ABC):
    """The factor P G_t / (4 pi d²) of S.1586 equation (1), for a level of 0 dB. The system's level is applied last."""

    detail_deg: float = np.inf  # a stretch of track no longer than this cannot hide a peak or notch between its nodes
    dwell_s: float | None = None  # the pfd jumps this often, at the phases of ``dwell_phase_s``

    @abstractmethod
    def pfd_w_m2(self, seen: Sightings) -> Floats:
        """At the station (beam set, n). There is a second set only where beams move away from an outer cone."""

    def dwell_phase_s(self, draws: Draws) -> Floats:
        """For each satellite: dwell k begins at k ``dwell_s`` less this. Each has a random phase of its own."""
        assert self.dwell_s is not None
        return draws.uniform("dwell phase") * self.dwell_s

    def hides_detail(self, seen: Sightings, nodes: int) -> Bools:
        """For each stretch of so many sightings: could a peak or notch that only some tracks meet lie between them?"""
        return np.zeros(len(seen.time_s) // nodes, dtype=bool)


class Isotropic(Model):
    """The same EIRP in every direction."""

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        return seen.spreading_per_m2[None]
