"""The satellites of one system, as seen from one station."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Literal

import numpy as np

from epfd.arrays import Floats, Ints
from epfd.orbits.elements import Elements
from epfd.orbits.frames import Site
from epfd.orbits.geostationary import StationKeeping
from epfd.orbits.kepler import Kepler
from epfd.orbits.lifetimes import Lifetimes
from epfd.orbits.propagator import Propagator
from epfd.orbits.sgp4_model import Sgp4


@dataclass(eq=False)
class Fleet:
    """Positions are metres from the station along its local axes; velocities are inertial, along the same axes."""

    elements: Elements
    model: Literal["keplerian", "sgp4"]
    start_us: int
    lifetimes: Lifetimes
    site: Site
    geostationary: tuple[int, ...] = ()  # the satellites that stay at their longitude, whatever the model

    def __len__(self) -> int:
        return len(self.elements)

    def __getstate__(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}  # not the propagator

    @cached_property
    def propagator(self) -> Propagator:
        """Built on first use in each process."""
        free = Sgp4(self.elements, self.start_us) if self.model == "sgp4" else Kepler(self.elements, self.start_us)
        return StationKeeping(free, self.elements, self.geostationary) if self.geostationary else free

    def states(self, satellites: Ints, times_s: Floats) -> tuple[Floats, Floats]:
        """Position and velocity (satellite, time, xyz). The position is NaN outside the satellite's lifetime."""
        position, velocity = self.propagator.states(satellites, times_s)
        first_s, last_s = self.lifetimes.first_s[satellites, None], self.lifetimes.last_s[satellites, None]
        position[(times_s < first_s) | (times_s > last_s)] = np.nan
        turn = self.site.turn_to_local
        return turn(position, times_s) + self.site.centre_m, turn(velocity, times_s)

    def positions(self, satellites: Ints, times_s: Floats) -> Floats:
        """Position (n, xyz) of each satellite at its own time."""
        return self.site.turn_to_local(self.propagator.positions(satellites, times_s), times_s) + self.site.centre_m
