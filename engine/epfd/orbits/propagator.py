"""What the engine asks of an orbit model."""

from typing import Protocol

from epfd.arrays import Floats, Ints


class Propagator(Protocol):
    """Times are seconds after the start of the study; positions are TEME metres, and NaN where the model fails."""

    def states(self, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
        """Position and velocity (satellite, time, xyz) of each of the ascending ``satellites`` at every time."""
        ...

    def quick_positions(self, satellites: Ints, times_s: Floats) -> Floats:
        """The positions of ``states``, within a few millimetres, by the quickest way that there is."""
        ...

    def rough_states(self, time_s: float) -> tuple[Floats, Floats]:
        """Position and velocity (satellite, xyz) of all satellites, within 30 km: good enough for screening."""
        ...

    def positions(self, satellites: Ints, times_s: Floats) -> Floats:
        """Position (n, xyz) of each satellite at its own time."""
        ...
