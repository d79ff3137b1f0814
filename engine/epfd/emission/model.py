"""What the engine asks of an emission model."""

from abc import ABC, abstractmethod

import numpy as np

from epfd.arrays import Floats
from epfd.emission.draws import Draws
from epfd.emission.sightings import Sightings


class Model(ABC):
    """The factor P G_t / (4 pi d²) of S.1586 equation (1), for an emission of 0 dB. The real one is applied last."""

    narrowest_deg: float = np.inf  # about the width of the narrowest peak or notch in its mask or pattern
    dwell_s: float | None = None  # the pfd jumps this often, at the phases of ``dwell_phase_s``

    @abstractmethod
    def pfd_w_m2(self, seen: Sightings) -> Floats:
        """At the station (beam set, n). There is a second set only where beams move away from an outer cone.

        A model that looks up a mask or a pattern must also call ``seen.look_for``, or a narrow feature can be missed.
        """

    def dwell_phase_s(self, draws: Draws) -> Floats:
        """For each satellite: dwell k begins at k ``dwell_s`` less this. Each has a random phase of its own."""
        assert self.dwell_s is not None
        return draws.uniform("dwell phase") * self.dwell_s


class Isotropic(Model):
    """The same EIRP in every direction."""

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        return seen.spreading_per_m2[None]
