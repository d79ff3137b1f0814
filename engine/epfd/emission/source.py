"""A system's emission: its model, and what differs from satellite to satellite."""

from dataclasses import dataclass

from epfd.arrays import Floats
from epfd.emission.atmosphere import Transmission
from epfd.emission.model import Model
from epfd.emission.sightings import Sightings


@dataclass(frozen=True, eq=False)
class Source:
    """``pfd_w_m2`` leaves out ``scale``, which is applied to the finished sum: that keeps the sum exactly linear."""

    model: Model
    scale: float  # the emission as a ratio, times the duty cycle and the transmission at the zenith
    levels: Floats | None  # (satellite): a ratio
    spread_db: float
    active_share: float = 1.0  # the chance that a satellite emits in a trial
    transmission: Transmission | None = None  # relative to the zenith, whose own attenuation is in ``scale``

    def pfd_w_m2(self, seen: Sightings) -> Floats:
        """At the station (beam set, n)."""
        pfd = self.model.pfd_w_m2(seen)
        if self.levels is not None:
            pfd = pfd * self.levels[seen.satellite]
        if self.spread_db:
            pfd = pfd * seen.draws.factors("spread", self.spread_db)[seen.satellite]
        if self.active_share < 1:
            pfd = pfd * (seen.draws.uniform("active") < self.active_share)[seen.satellite]
        return pfd if self.transmission is None else pfd * self.transmission.toward(seen)
